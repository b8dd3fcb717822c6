"""--gitignore skips what git itself ignores."""

import os
import pwd
import random
import shutil
import unittest

import support

NAMES = ["a", "b", "ab", "ba", "a.o", "b.c", "A", "1", "-", "]", "a b", "a ", "!a", "#a", "*", "é"]
ATOMS = ["a", "a", "b", "b", "*", "*", "?", ".o", ".c", "[ab]", "[!a]", "[^b]", "[a-c]", "[b-a]",
         "[]a]", "[a-]", "[[:upper:]]", "[[:digit:][:punct:]]", "[[:bad:]]", "[a/]", "[", "\\*",
         "\\ ", "\\!", "\\#", "\\", " ", "#", "é"]


def random_segment(rng):
    if rng.random() < 0.25:
        return rng.choice(["**", "**", "***", "*"])
    # Versions of git disagree on `a**/b`, so stars are doubled only as a whole segment.
    return "".join(rng.choices(ATOMS, k=rng.choice([1, 1, 2, 3]))).replace("**", "*?")


def random_rules(rng):
    return "".join(
        rng.choice(["", "", "!"]) + rng.choice(["", "", "", "/"])
        + "/".join(random_segment(rng) for _ in range(rng.choice([1, 1, 2, 2, 3])))
        + rng.choice(["", "", "", "/", " "]) + rng.choice(["\n", "\n", "\r\n"])
        for _ in range(rng.randint(1, 6)))


@unittest.skipUnless(shutil.which("git"), "needs git")
class GitignoreTest(support.TestCase):
    def setUp(self):
        super().setUp()
        self.env = {"HOME": str(self.dir / "home"), "XDG_CONFIG_HOME": "",
                    "GIT_CONFIG_NOSYSTEM": "1"}
        # A hook that runs the tests would otherwise aim these commands at its own repository.
        for name in [name for name in os.environ if name.startswith("GIT_")]:
            self.addCleanup(os.environ.__setitem__, name, os.environ.pop(name))
        self.git(".", "init", "-q", "--template=", "repo")

    def git(self, where, *args, stdin=b""):
        result = support.run_command(["git", *args], stdin, self.env, self.dir / where)
        self.assertIn(result.returncode, (0, 1), result.stderr)
        return result.stdout

    def touch(self, top, *paths):
        for path in paths:
            self.write(f"{top}/{path}", "text\n")

    def searched(self, where, operand="."):
        """Returns the files that kmpgrep searches, relative to the operand."""
        result = support.run(["-rlZ", "--gitignore", "", operand], b"", self.env, self.dir / where)
        self.assertRegex(result.stderr, rb"\A\Z" if result.stdout else rb"\A(.*hint:.*\n)?\Z")
        self.assertEqual(result.returncode, 0 if result.stdout else 1)
        return sorted(os.path.relpath(os.fsdecode(path), operand)
                      for path in result.stdout.split(b"\0")[:-1])

    def kept_by_git(self, where):
        top = self.dir / where
        paths = {path.relative_to(top) for path in top.rglob("*")
                 if path.is_file() and not path.is_symlink() and path.stat().st_size > 0}
        files = {str(path) for path in paths if ".git" not in path.parts}
        # Without ./ in front, git would take a name that begins with : for a special pathspec.
        ignored = self.git(where, "check-ignore", "--no-index", "-z", "--stdin",
                           stdin=os.fsencode("".join(f"./{path}\0" for path in sorted(files))))
        return sorted(files - {path[2:] for path in os.fsdecode(ignored).split("\0")})

    def check_kept(self, where, expected):
        """Checks kmpgrep and git alike. `expected` leaves out the .gitignore files."""
        searched = self.searched(where)
        self.assertEqual(searched, self.kept_by_git(where))
        self.assertEqual([path for path in searched if not path.endswith(".gitignore")], expected)

    def test_everyday_rules(self):
        self.write("repo/.gitignore",
                   "\ufeff*.log\r\n!keep.log  \n# note\n/top\ntmp/\ndoc/**/*.pdf\nout/**\n\\#x")
        self.touch("repo", "a.log", "keep.log", "top", "d/top", "d/tmp/keep.log", "e/tmp", "#x",
                   "# note", "doc/a.pdf", "doc/b/c/a.pdf", "d/doc/a.pdf", "out/a/b", ".hidden")
        self.check_kept("repo", ["# note", ".hidden", "d/doc/a.pdf", "d/top", "e/tmp", "keep.log"])

    def test_deeper_files_win(self):
        self.write("home/.config/git/ignore", "*.a\n*.b\n*.c\n*.d\n")
        self.write("repo/.git/info/exclude", "!*.b\n!*.c\n")
        self.write("repo/.gitignore", "*.c\n!*.d\n")
        self.write("repo/d/.gitignore", "!/x.c\n")
        self.touch("repo", "x.a", "x.b", "x.c", "x.d", "d/x.c", "d/e/x.c", "e/x.c")
        self.check_kept("repo", ["d/x.c", "x.b", "x.d"])

    def test_rules_above_the_operand_count(self):
        self.write(".gitignore", "*\n")
        self.write("repo/.git/info/exclude", "/d/e/one\n")
        self.write("repo/.gitignore", "d/*/two\n/kept\n")
        self.write("repo/d/.gitignore", "/e/three\n")
        self.touch("repo/d/e", "one", "two", "three", "kept")
        os.symlink("repo/d/e", self.dir / "link")
        self.check_kept("repo/d/e", ["kept"])
        for operand in ("repo/d/e", "repo/d/e/", "repo/d/../d/e", "link", f"{self.dir}/repo/d/e"):
            self.assertEqual(self.searched(".", operand), ["kept"], operand)

    def test_an_ignored_operand_is_searched(self):
        self.write("repo/.gitignore", "build/\n*.o\n")
        self.touch("repo/build", "a.c", "a.o")
        self.assertEqual(self.searched("repo", "build"), ["a.c"])

    def test_excludes_file_setting(self):
        self.touch("repo", "a", "b", "c")
        self.write("xdg/git/ignore", "a\n")
        self.write("home/my #rules", "b\n")
        self.write("repo/.git/rules", "c\n")
        self.env["XDG_CONFIG_HOME"] = str(self.dir / "xdg")
        self.check_kept("repo", ["b", "c"])
        self.write("home/.gitconfig",
                   '[Core] bare\n\tEXCLUDESFILE = ~/my" #"ru\\\nles  ; note\r\n'
                   '#excludesFile = no\n[core "sub"]\nexcludesFile = no\n[x]\nexcludesFile = no')
        self.check_kept("repo", ["a", "c"])
        self.git("repo", "config", "core.excludesFile", ".git/rules")
        self.check_kept("repo", ["a", "b"])
        self.git("repo", "config", "core.excludesFile", "")
        self.check_kept("repo", ["a", "b", "c"])

    def offer_rules(self):
        """Writes two files, rules against the first, and ~/extra, which names those rules."""
        self.touch("repo", "a", "b")
        rules = self.write("home/rules", "a\n")
        self.write("home/extra", f"[core]\nexcludesFile = {rules}\n")
        return rules

    def test_includes(self):
        self.offer_rules()
        self.write("home/sub/middle", "[include] path = ../extra")
        for path in ("extra", "~/extra", "sub/middle", f"{self.dir}/home/extra"):
            self.write("home/.gitconfig", f"[include]\npath = missing\npath = {path}\n")
            self.check_kept("repo", ["b"])
        self.write("home/.gitconfig", "[include]\npath = extra\n[core]\nexcludesFile =\n")
        self.check_kept("repo", ["a", "b"])
        self.git("repo", "config", "include.path", "../../home/extra")
        self.check_kept("repo", ["b"])

    def test_circle_of_includes_is_an_error(self):
        self.touch("repo", "a")
        self.write("home/.gitconfig", "[include]\npath = .gitconfig\npath = .gitconfig\n")
        self.assert_result(self.kmpgrep(["-r", "--gitignore", "text", "repo"], env=self.env),
                           "repo/a:text\n", 2, ["repo: ", "levels"])

    def test_conditional_includes(self):
        self.offer_rules()
        self.touch("repo", "d/a")
        self.git("repo", "symbolic-ref", "HEAD", "refs/heads/topic/x")
        self.git("repo", "remote", "add", "origin", "https://example.com/team/project")
        top = self.dir.resolve()
        true = (f"gitdir:{top}/", f"gitdir:{top}/repo/.git", "gitdir:repo/", "gitdir:r*/.git",
                "gitdir/i:REPO/", "onbranch:topic/", "onbranch:*/x",
                "hasconfig:remote.*.url:https://example.com/**")
        false = ("gitdir:REPO/", "gitdir:repo", "gitdir:~/", "gitdir:./", "onbranch:topic",
                 "hasconfig:remote.*.url:https://example.com/*", "unknown:x")
        for condition in true + false:
            with self.subTest(condition):
                self.write("home/.gitconfig", f'[includeIf "{condition}"]\npath = extra\n')
                self.check_kept("repo", ["b"] if condition in true else ["a", "b", "d/a"])
                self.check_kept("repo/d", [] if condition in true else ["a"])
                self.assertEqual("repo/a" in self.searched("."), condition in false)

    def test_condition_may_be_relative_to_home_or_to_its_file(self):
        self.offer_rules()
        (self.dir / "repo").rename(self.dir / "home/repo")
        for condition in ("~/repo/", "./repo/"):
            self.write("home/.gitconfig", f'[includeIf "gitdir:{condition}"]\npath = extra\n')
            self.check_kept("home/repo", ["b"])

    def test_configuration_of_the_work_tree(self):
        self.write("repo/.git/config.worktree", f"[core]\nexcludesFile = {self.offer_rules()}\n")
        self.check_kept("repo", ["a", "b"])
        self.git("repo", "config", "extensions.worktreeConfig", "true")
        self.check_kept("repo", ["b"])

    def test_configuration_in_the_environment(self):
        rules, plain = self.offer_rules(), self.env
        account = pwd.getpwuid(os.getuid())
        by_user = f"~{account.pw_name}/{os.path.relpath(rules, os.path.realpath(account.pw_dir))}"
        self.write("home/it's", "a\n")
        self.git("repo", "config", "core.excludesFile", "")
        for key, value in (("core.excludesFile", str(rules)), ("core.excludesfile", by_user),
                           ("core.excludesFile", f"%(prefix)/..{rules}"),
                           ("includeIf.gitdir:repo/.git.path", "~/extra")):
            self.env = {**plain, "GIT_CONFIG_COUNT": "1", "GIT_CONFIG_KEY_0": key,
                        "GIT_CONFIG_VALUE_0": value}
            self.check_kept("repo", ["b"])
        for words in ("'a.b'= 'core.excludesFile'='~/it'\\''s'", "'core.excludesFile=~/rules'"):
            self.env = {**plain, "GIT_CONFIG_PARAMETERS": words}
            self.check_kept("repo", ["b"])

    def test_files_of_configuration_named_in_the_environment(self):
        self.offer_rules()
        plain, extra = self.env, str(self.dir / "home/extra")
        for more, kept in (({"GIT_CONFIG_GLOBAL": extra}, ["b"]),
                           ({"GIT_CONFIG_SYSTEM": extra}, ["a", "b"]),
                           ({"GIT_CONFIG_SYSTEM": extra, "GIT_CONFIG_NOSYSTEM": "0"}, ["b"])):
            self.env = {**plain, **more}
            self.check_kept("repo", kept)

    def test_escapes_and_comments_in_configuration(self):
        self.touch("repo", "a", "b")
        self.write('home/r\t\n\b"\\;', "a\n")
        value = r'~/r\t\n\b\"\\";"'
        for end in ("", "#x", " \t", "\\\r\n"):
            self.write("home/.gitconfig", f'[x "a\\"]"]\n[core]\nexcludesFile = {value}{end}')
            self.check_kept("repo", ["b"])

    def test_setting_outside_any_section_is_passed_over(self):
        self.touch("repo", "a", "b")
        self.write("home/rules", "a\n")
        self.write("home/.gitconfig", "excludesFile = ~/rules\n")
        self.assertEqual(self.searched("repo"), ["a", "b"])

    def test_each_way_to_write_a_truth_value(self):
        self.write("repo/.gitignore", "A\n")
        self.touch("repo", "a", "b")
        for value in ("", "=yes", "=On", "=2", "=", "=no", "=OFF", "=0", "=false"):
            self.write("home/.gitconfig", f"[core]\nignoreCase{value}\n")
            self.check_kept("repo", ["b"] if value in ("", "=yes", "=On", "=2") else ["a", "b"])
        self.env["GIT_CONFIG_PARAMETERS"] = "'core.ignoreCase'"
        self.check_kept("repo", ["b"])

    def test_repository_with_a_detached_head_or_with_its_parts_elsewhere(self):
        self.write("repo/.git/info/exclude", "a\n")
        self.touch("repo", "a", "b")
        self.write("repo/.git/HEAD", "0123456789" * 4 + "\n")
        self.write("home/.gitconfig", '[includeIf "onbranch:**"]\npath = extra\n')
        self.write("home/extra", "[core]\nexcludesFile = ~/all\n")
        self.write("home/all", "*\n")
        self.check_kept("repo", ["b"])
        (self.dir / "repo/.git/objects").rename(self.dir / "objects")
        self.env["GIT_OBJECT_DIRECTORY"] = str(self.dir / "objects")
        self.check_kept("repo", ["b"])
        self.git(".", "init", "-q", "--template=", "other")
        self.write("other/.git/info/exclude", "b\n")
        self.env["GIT_COMMON_DIR"] = str(self.dir / "other/.git")
        self.check_kept("repo", ["a"])

    def test_repository_named_in_the_environment(self):
        self.write("repo/.git/info/exclude", "/d/a\n")
        self.touch("tree", "d/a", "d/b")
        self.env["GIT_DIR"] = "../repo/.git"
        self.check_kept("tree", ["d/b"])
        self.env.update(GIT_DIR=str(self.dir / "repo/.git"), GIT_WORK_TREE=str(self.dir / "tree"))
        self.check_kept("tree/d", ["b"])

    def test_no_repository_is_sought_above_a_ceiling(self):
        self.write("repo/.gitignore", "a\n")
        self.touch("repo", "d/a", "d/b")
        self.env["GIT_CEILING_DIRECTORIES"] = f"/nowhere:{self.dir}/repo"
        self.assertEqual(self.searched("repo/d"), ["a", "b"])

    def test_no_repository_is_sought_above_a_mount_unless_that_is_asked_for(self):
        self.write("repo/.gitignore", "a\n")
        (self.dir / "repo/d").mkdir()
        if self.shell("unshare -rm mount -t tmpfs none repo/d").returncode != 0:
            self.skipTest("needs a mount namespace")
        script = """unshare -rm sh -c 'mount -t tmpfs none repo/d && cd repo/d && touch a b &&
                    "$K" --files --gitignore'"""
        name = "GIT_DISCOVERY_ACROSS_FILESYSTEM"
        for more, kept in (({}, "a\nb\n"), ({name: "no"}, "a\nb\n"), ({name: "yes"}, "b\n")):
            self.assert_result(self.shell(script, {**self.env, **more}), kept)

    def test_each_operand_has_the_rules_of_its_own_place(self):
        self.write("repo/.gitignore", "a\n.*\n")
        for top in ("repo", "plain"):
            self.touch(top, "a", "b")
        self.check_files(["-l", "--gitignore", "text", "repo", "plain", "repo", "repo/a"],
                         "repo/b\nplain/a\nplain/b\nrepo/b\nrepo/a\n", env=self.env)
        self.check_files(["-l", "--gitignore", "text", "repo", "repo/a", "plain"],
                         "repo/b\nrepo/a\nplain/a\nplain/b\n", env=self.env)

    def test_ignore_case_setting(self):
        self.write("repo/.gitignore", "*.Log\n/dir/X\n")
        self.touch("repo", "a.LOG", "DIR/x", "b")
        self.check_kept("repo", ["DIR/x", "a.LOG", "b"])
        self.git("repo", "config", "core.ignoreCase", "true")
        self.check_kept("repo", ["b"])

    def test_brackets_when_case_is_ignored(self):
        self.git("repo", "config", "core.ignoreCase", "true")
        self.touch("repo", "A", "b", "Z", "_", "1")
        for rule, kept in (("[[:upper:]]", "1_"), ("[[:lower:]]", "1_"), ("[![:upper:]]", "AZb"),
                           ("[A-C]", "1Z_"), ("[Z-a]", "1b"), ("[0-Z]", "_"), ("B*", "1AZ_"),
                           ("[[:UPPER:]]", "1AZ_b")):
            with self.subTest(rule):
                self.write("repo/.gitignore", rule + "\n")
                self.check_kept("repo", list(kept))

    def test_an_optional_path_counts_only_if_its_file_is_there(self):
        self.touch("repo", "a", "b")
        self.write("home/no-a", "a\n")
        self.write("home/no-b", "b\n")
        self.write("home/extra", "[core]\nexcludesFile = ~/no-b\n")
        for setting, kept in (("excludesFile = :(optional)~/no-b", "a"),
                              ("excludesFile = :(optional)../home/no-b", "a"),
                              ("excludesFile = :(optional)~/absent", "b"),
                              ("[include]\npath = :(optional)extra", "a")):
            with self.subTest(setting):
                self.write("home/.gitconfig", f"[core]\nexcludesFile = ~/no-a\n{setting}\n")
                self.assertEqual(self.searched(".", "repo"), [kept])

    def test_incomplete_git_directory_is_no_repository(self):
        self.write("repo/.gitignore", "a\n")
        self.touch("repo", "sub/a", "sub/b")
        self.write("repo/sub/.git/HEAD", "ref: refs/heads/main\n")
        self.check_kept("repo", ["sub/b"])
        self.touch("repo/sub/.git", "objects/x", "refs/x", "HEAD")
        self.check_kept("repo/sub", ["b"])

    def test_linked_work_tree(self):
        self.git("repo", "-c", "user.name=a", "-c", "user.email=a@example.com", "commit", "-qm.",
                 "--allow-empty")
        self.git("repo", "worktree", "add", "-q", "../linked")
        self.write("repo/.git/info/exclude", "a\n")
        self.touch("linked", "a", "b")
        self.check_kept("linked", ["b"])

    def test_nested_repository_starts_afresh(self):
        self.git("repo", "init", "-q", "--template=", "sub")
        (self.dir / "repo/sub/.git").rename(self.dir / "repo/.git/sub")
        self.write("repo/sub/.git", "gitdir: ../.git/sub\n")
        self.write("repo/.git/sub/info/exclude", "b\n")
        self.write("repo/.gitignore", "a\n.gitignore\n")
        self.touch("repo", "sub/a", "sub/b", "z/a", "z/b", "z/.git/not-a-repository")
        self.check_kept("repo/sub", ["a"])
        self.assertEqual(self.searched("repo"), ["sub/a", "z/b"])

    def test_outside_a_repository(self):
        self.write(".gitignore", "a\n")
        self.write("plain/.gitignore", "b\n")
        self.touch("plain", "a", "b")
        self.assertEqual(self.searched("plain"), [".gitignore", "a"])

    def test_only_a_regular_gitignore_is_read(self):
        self.write("rules", "a\n")
        self.touch("repo", "fifo/a", "link/a", "directory/.gitignore/a")
        os.mkfifo(self.dir / "repo/fifo/.gitignore")
        os.mkfifo(self.dir / "repo/fifo/.git")
        os.symlink("../../rules", self.dir / "repo/link/.gitignore")
        self.assertEqual(self.searched("repo"), ["directory/.gitignore/a", "fifo/a", "link/a"])

    def test_paths_longer_than_path_max(self):
        name = "d" * 250
        self.write("repo/.gitignore", f"/{name}/**/a\n")
        result = self.shell(
            f"cd repo; for i in {{1..20}}; do mkdir {name}; cd {name}; done; echo k | tee a b >c;"
            f'echo /b >.gitignore; "$K" -rl --gitignore k .; cd "$HOME/../repo";'
            f'"$K" -rl --gitignore k .', {**self.env, "HOME": str(self.dir / "repo")})
        self.assert_result(result, "./c\n./" + f"{name}/" * 20 + "c\n")

    def test_random_rules(self):
        rng = random.Random(1)
        directories = ["", "a/", "a/a/", "a/b/", "a/b/ab/", "ba/", "ba/a/", "ba/a/b/"]
        files = [directory + name for directory in directories for name in NAMES
                 if f"{directory}{name}/" not in directories]
        self.touch("repo", *files)
        for _ in range(100):
            rules = {place: random_rules(rng)
                     for place in (".git/info/exclude", ".gitignore", "a/.gitignore")}
            for place, text in rules.items():
                self.write(f"repo/{place}", text)
            self.assertEqual(self.searched("repo"), self.kept_by_git("repo"), rules)

    def test_conditions_that_only_just_hold_or_fail(self):
        self.touch("repo", "a", "b")
        self.write("rules", "a\n")
        self.write("extra", f"[core]\nexcludesFile = {self.dir}/ru\\\r\nles\n")
        self.git("repo", "symbolic-ref", "HEAD", "refs/heads/main")
        for name in ("one", "two"):
            self.git("repo", "remote", "add", name, f"/{name}")
        for condition, holds in (("gitdir:.git", True), ("gitdir:.gi", False),
                                 ("onbranch:main", True), ("onbranch:mai", False),
                                 ("hasconfig:remote.*.url:/one", True),
                                 ("hasconfig:remote.*.url:/two", True),
                                 ("hasconfig:remote.*.url:/one/two", False)):
            with self.subTest(condition):
                self.write("home/.gitconfig", f'[includeIf "{condition}"]\npath = ../extra\n')
                self.check_kept("repo", ["b"] if holds else ["a", "b"])

    def test_the_settings_of_a_work_tree_count_only_when_they_are_switched_on(self):
        self.touch("repo", "A", "b")
        self.write("repo/.gitignore", "a\n")
        self.write("repo/.git/config.worktree", "[core]\nignoreCase\n")
        self.git("repo", "config", "extensions.worktreeConfig", "false")
        self.check_kept("repo", ["A", "b"])

    def test_case_counts_again_after_an_inner_repository_that_ignores_it(self):
        self.git("repo", "init", "-q", "--template=", "B")
        self.git("repo/B", "config", "core.ignoreCase", "true")
        self.touch("repo", "B/x", "C", "D")
        self.write("repo/.gitignore", "c\nD\n")
        self.assertEqual(self.searched("repo"), [".gitignore", "B/x", "C"])

    def test_rules_at_the_edges_of_the_syntax(self):
        self.touch("repo", "-", ":", "[", "a", "c", "x/ab/c", "x/a/b/c", "xa/y/b", "y/xa/b")
        for rules in ("/\n!\n!/\n\r\n", "[a-]", "[[:]", "[[::]]", "[a-c]", "*a", "x*/**/b",
                      "x/**/a*/c", "**/x*/b", "*/**/a*c"):
            with self.subTest(rules):
                self.write("repo/.gitignore", rules)
                self.assertEqual(self.searched("repo"), self.kept_by_git("repo"))

    def test_a_backslash_that_ends_a_file_of_settings_stands_for_nothing(self):
        self.touch("repo", "a", "b")
        self.write("rules", "a\n")
        self.write("home/.gitconfig", f"[core]\nexcludesFile = {self.dir}/rules\\")
        self.check_kept("repo", ["b"])
