"""The options for a source tree, against ripgrep and in vim."""

import random
import shutil
import tarfile
import unittest

from support import PROGRAM, UTF8, TestCase, run_command
from value_model import CASES

FILES = {
    "a.c": "a foo Foo foo\nbar\nfoo\n",
    "b.py": "foo\n",
    "Makefile": "é foo\n",
    "#x#": "foo\n",
    "src/a.c": "bar\nfoo\n",
    "src/a.h": "FOO\n",
    "src/x/b.py": "foo\n",
    "src/x/src/c.rs": "foo\n",
    "doc/a,b.md": "foo\n",
    "doc/.d.md": "foo\n",
    "doc/src": "foo\n"
}
RG = ["rg", "-F", "--no-config", "--hidden", "--sort=path"]


class Tree(TestCase):
    def setUp(self):
        super().setUp()
        for name, text in FILES.items():
            self.write(name, text)


@unittest.skipUnless(shutil.which("rg"), "needs ripgrep")
class LikeRipgrep(Tree):
    def compare(self, *args, ours=()):
        expected = run_command([*RG, *args], env=UTF8, cwd=self.dir)
        with self.subTest(args=args):
            self.assertRegex(expected.stderr, rb"\A(\Z|(rg: )?No files were searched)")
            result = self.kmpgrep([*ours, *args], env=UTF8)
            self.assert_result(result, expected.stdout, int(not expected.stdout), None)
            self.assertRegex(result.stderr, rb"\A\Z" if expected.stdout else rb"\A(.*hint:.*\n)?\Z")

    def test_globs_types_and_depths(self):
        choices = [*(f"--glob={sign}{glob}" for sign in ("", "!") for glob in (
            "*.c", "*.{c,h}", "src", "src/", "/src", "src/*", "src/**", "**/x/**", "?.[a-p]*", "*",
            "{src,doc}/*.{md,c}", "/a.c", "src/**/*.py", "[!a]*", "a[,]b.md", "*.MD")),
            *(f"--type{sign}={name}" for sign in ("", "-not") for name in (
                "c", "py", "rust", "md", "make", "all")),
            *(f"--max-depth={depth}" for depth in range(4))]
        rng = random.Random(1)
        for _ in range(CASES // 2):
            args = list({each.split("=")[0] if "depth" in each else each: each
                         for each in rng.sample(choices, rng.randint(1, 3))}.values())
            args.sort(key=lambda each: "-not" in each)  # versions differ on the other order
            operands = rng.choice([["."], ["src"], ["./src/", "b.py"], [str(self.dir.resolve())]])
            self.compare(*args, *rng.choice([["--files"], ["-l", "foo"]]), *operands)
        self.compare("--files")
        self.compare("--files", "--null", "src")

    def test_a_glob_overrules_git(self):
        self.write(".git/HEAD", "ref: refs/heads/main\n")
        self.write(".gitignore", "*.py\ndoc\n")
        for args in (["-g*.py"], ["-tpy"], ["-g*.md"], ["-g!*.c", "-g!.git"]):
            self.compare("--files", *args, ours=["--gitignore"])

    def test_smart_case(self):
        for args in (["-S", "foo"], ["-S", "Foo"], ["-S", "-efoo", "-eBar"], ["-Si", "Foo"],
                     ["-iS", "Foo"], ["-S", "É"], ["-S", "é FOO"], ["-S", "é foo"]):
            self.compare("-n", *args, ".", ours=["-r"])

    def test_headings_and_vimgrep(self):
        for style in (["--heading"], ["--vimgrep"], ["--vimgrep", "--no-heading", "--smart-case"],
                      ["--heading", "--no-heading"], ["--pretty", "--color=never"]):
            for more in ([], ["-n"], ["-o"], ["-A1"], ["-l"], ["-v"], ["-m1"], ["--null"]):
                for operand in (".", "a.c"):
                    self.compare(*style, *more, "foo", operand, ours=["-r"])


class Cases(Tree):
    def test_choosing_files_implies_recursion(self):
        for args in (["-g*.rs"], ["-trust"], ["--gitignore", "--include=*.rs"]):
            self.check_files([*args, "foo"], "src/x/src/c.rs:foo\n")
        self.check_files(["--max-depth=1", "-l", "bar"], "a.c\n")
        self.check_files(["-g*.rs", "-dskip", "foo", "src"], "")

    def test_braces_nest_and_a_hash_is_no_comment(self):
        self.check_files(["--files", "-g*.{rs,{h,py}}", "src"],
                         "src/a.h\nsrc/x/b.py\nsrc/x/src/c.rs\n")
        self.check_files(["--files", "-g#*"], "#x#\n")
        self.check_files(["--files", "-g{/a.c,b.py," + "{x,y}," * 30 + "}"], "a.c\nb.py\n")
        self.check_files(["--files", "-g[[:upper:]{]*[\\]e}]"], "Makefile\n")

    def test_a_brace_in_brackets_or_after_a_backslash_is_text(self):
        self.write("odd/{", "")
        self.write("odd/]", "")
        for glob, names in (("\\{", "{"), ("[]{]", "]{"), ("[^]{]", ""), ("[!{]", "]"),
                            ("{[,{],x}", "{")):
            self.check_files(["--files", "-s", f"-g{glob}", "odd"],
                             "".join(f"odd/{name}\n" for name in names))

    def test_listing_names_standard_input_and_warns_of_loops(self):
        self.check_files(["--files", "--label=in", "-", "a.c"], "in\na.c\n")
        (self.dir / "src/x/src/up").symlink_to(".")
        self.check_files(["--files", "-R", "src/x/src"], "src/x/src/c.rs\n", stderr=["up: warning"])

    def test_summaries_and_positions_have_no_headings(self):
        self.check_files(["--heading", "-c", "bar", "a.c", "b.py"], "a.c:1\nb.py:0\n")
        self.check_files(["--heading", "--starts", "foo", "b.py", "#x#"], "b.py:0\n#x#:0\n")

    def test_a_binary_file_adds_no_blank_line_before_a_heading(self):
        self.write("binary", "\0foo\n")
        self.check_files(["--heading", "foo", "binary", "b.py"], "b.py\nfoo\n", stderr=["binary"])

    def test_globs_choose_members(self):
        with tarfile.open(self.dir / "t.tar", "w") as archive:
            archive.add(self.dir / "src", "./src")
        self.check_files(["--archives", "-l", "-tpy", "foo", "t.tar"], "t.tar{./src/x/b.py}\n")
        self.check_files(["--archives", "-l", "-g!x", "foo", "t.tar"], "t.tar{./src/a.c}\n")
        self.check_files(["--archives", "-l", "-gsrc/*.c", "foo"], "src/a.c\nt.tar{./src/a.c}\n")

    def test_pretty(self):
        self.check_files(
            ["--pretty", "FOO", "b.py", "src/a.h"],
            "\033[35msrc/a.h\033[m\n\033[32m1\033[m\033[36m:\033[m\033[01;31mFOO\033[m\n",
            env={"GREP_COLORS": "ne"})

    def test_each_type_is_listed_and_accepted(self):
        listed = dict(
            line.split(": ") for line in self.kmpgrep(["--type-list"]).stdout.decode().splitlines())
        self.assertGreater(len(listed), 36)
        self.assertEqual(listed["py"], "*.py, *.pyi")
        result = self.kmpgrep(["--files", *(f"-t{name}" for name in listed)])
        self.assertEqual(len(result.stdout.splitlines()), len(FILES) - 2)

    def test_errors_and_hints(self):
        for option, word in [("-g*.{c", "not closed"), ("-g[a", "not closed"), ("-g!", "empty"),
                             ("-g" + "{a,b}" * 40, "limit"), ("-tcobol", "--type-list")]:
            self.check_refused([option, "a"], word)
        self.check_files(["--files", "none", "b.py"], "b.py\n", 2, stderr=["none: No such"])
        self.check_files(["-tzig", "foo"], "", stderr=["hint: no file was left", "-t"])
        self.check_files(["-r", "--include=*.{c,h}", "foo"], "", stderr=["-g understands"])

    def test_a_glob_that_can_work_draws_no_hint(self):
        for args in (["-r", "--exclude={a}"], ["-r", "--exclude={a,b"], ["-r", "--exclude=a,b}"],
                     ["--exclude=x/y", "a.c"], ["-g!{x,y}/z"]):
            self.check_files(["absent", *args], "")

    def test_a_miss_is_not_blamed_on_globs_or_git_if_a_file_was_searched(self):
        self.write(".gitignore", "*.py\n")
        self.check_files(["-tc", "absent"], "")
        self.check_files(["--gitignore", "absent"], "")

    @unittest.skipUnless(shutil.which("vim"), "needs vim")
    def test_vim_jumps_to_each_match(self):
        self.write("script", "\n".join([
            "let &grepprg = shellescape($K) . ' --vimgrep -S'", "set grepformat=%f:%l:%c:%m",
            "silent grep! -tc -tmake foo", "let seen = []",
            "silent cdo call add(seen, expand('%') . ' ' . line('.') . ' ' . expand('<cword>'))",
            "call writefile(seen, 'seen')", "qall!"]))
        run_command(["vim", "-es", "-u", "NONE", "-i", "NONE", "-N", "-S", "script"],
                    env={"K": PROGRAM, "SHELL": "/bin/sh", **UTF8}, cwd=self.dir)
        self.assertEqual((self.dir / "seen").read_text().splitlines(), [
            "Makefile 1 foo", "a.c 1 foo", "a.c 1 Foo", "a.c 1 foo", "a.c 3 foo", "src/a.c 2 foo",
            "src/a.h 1 FOO"])


class Globs(TestCase):
    def listed(self, *args):
        return self.kmpgrep(["-s", "--files", *args]).stdout.decode().split()

    def test_the_last_of_equal_plain_names_decides(self):
        self.write("d/a")
        self.write("d/b")
        self.assertEqual(self.listed("--include=a", "--include=b", "--exclude=a", "d"), ["d/b"])
        self.assertEqual(self.listed("--exclude=a", "--exclude=b", "--include=a", "d"), ["d/a"])

    def test_braces_and_commas_in_brackets_are_text(self):
        for name in "],{x":
            self.write(name)
        for glob, names in (("[],]", ",]"), ("[!],]", "x{"), ("[^]{]", ",x"), ("{[,],x}", ",x"),
                            ("[{]", "{"), ("{[x],[]]}", "]x")):
            self.assertEqual(self.listed("-g", glob), list(names), glob)
        for glob in ("[", "[!", "[]", "[!]"):
            self.check_refused(["-g", glob, "k"], "is not closed")

    def test_an_anchor_is_at_the_working_directory_however_that_is_spelled(self):
        for name in (".x", "x", "d/x"):
            self.write(name)
        self.assertEqual(self.listed("-g", "/x", "."), ["./x"])
        self.assertEqual(self.listed("-g", "/.x"), [".x"])
        self.assertEqual(self.listed("-g", "/x", "d"), [])

    def test_a_file_of_globs_may_have_lines_of_blanks(self):
        self.write("d/a")
        self.write("d/b")
        self.write("globs", " \t\n\na \n")
        self.assertEqual(self.listed("--exclude-from=globs", "d"), ["d/b"])
