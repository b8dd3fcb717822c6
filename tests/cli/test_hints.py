"""Hints name the cause of a miss and the way out, and do not nag. So do errors."""

import gzip
import io
import lzma
import os
import pty
import subprocess
import unicodedata
import zipfile

import support
from support import UTF8

BOM = "\ufeff"


def zipped(text):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("member", text)
    return data.getvalue()


class Operands(support.TestCase):
    CAUSES = (("hit", gzip.compress(b"hit " * 50, mtime=0), "--decompress"),
              ("hit", lzma.compress(b"h" * 50), "--decompress"),
              ("hit", "a hit, a palpable hit\n".encode("utf-16-le"), "UTF-16"),
              ("hit", "a hit, a palpable hit\n".encode("utf-16-be"), "UTF-16"),
              ("café", "un café noir\n".encode("latin-1"), "--encoding"))

    def test_blank_line_in_a_pattern_file_is_pointed_out(self):
        for blank in ("one\ntwo\n\nsix\n", "one\r\ntwo\r\n\r\n"):
            self.write("list", blank)
            self.check(["-f", "list"], "x\n", "x\n", stderr=["list", "3", "every line"])

    def test_blank_line_hint_can_be_silenced(self):
        self.write("list", "one\n\n")
        for option, expected in (("-s", "x\n"), ("-U", "x\n"), ("-x", "")):
            self.check([option, "-f", "list"], "x\n", expected)
        self.check(["-e", ""], "x\n", "x\n")

    def test_likely_cause_of_no_match_is_named(self):
        for pattern, data, word in self.CAUSES:
            for path, result in self.replay(["-c", pattern], data, UTF8):
                with self.subTest(word, path=path.name):
                    # A tiny first block may be too short to show the cause.
                    self.assert_result(result, "0\n", 1,
                                       None if path.block_size else ["input", word])

    def test_cause_hints_can_be_silenced(self):
        for pattern, data, _ in self.CAUSES:
            for option in ("-s", "-U"):
                self.assert_result(self.kmpgrep([option, pattern], data, UTF8), "")

    def test_no_hint_without_a_likely_cause(self):
        latin = "un café noir\n".encode("latin-1")
        self.check(["thé"], "un café noir\n", "", env=UTF8)
        self.check(["tea"], latin, "", env=UTF8)
        self.check(["-c", "noir\nthé"], latin, "1\n", env=UTF8)

    def test_lines_that_end_in_cr_alone_are_pointed_out_even_with_a_match(self):
        self.check(["-c", "k"], "a\rk\rk\r", "1\n", stderr=["input", "CR alone"])
        self.check(["-p", "k"], "a\rk\rk\r", "3\n5\n")

    def test_decoding_is_named_when_it_may_be_the_cause(self):
        self.check(["-p", "needle"], b"\xff\xfebinary needle.", "", stderr=["decoded", "-U"])
        self.check(["--encoding=latin1", b"caf\xe9"], b"caf\xe9\n", "", stderr=["UTF-8"])
        self.check(["tea"], f"{BOM}coffee\n".encode("utf-16-le"), "")

    def test_nuls_that_end_lines_are_not_taken_for_utf16(self):
        self.check(["-z", "x"], "a\0b\0" * 20, "")


class KeptForTheEnd(support.TestCase):
    def on_terminal(self, args, env):
        """Returns what a search says when its standard error is a terminal."""
        ours, theirs = pty.openpty()
        with open(ours, "rb", buffering=0) as terminal:
            process = self.start(args, env, stdin=subprocess.DEVNULL, stderr=theirs)
            process.communicate(timeout=support.TIMEOUT)
            os.write(theirs, b"<end>")
            said = support.read_until(terminal, b"<end>")
            os.close(theirs)
        return said.removesuffix(b"<end>")

    def check_hint(self, args, *words, env=UTF8, after_match=True):
        """With no match there is one hint. With a match elsewhere, only a terminal gets it."""
        with self.subTest(args=args):
            result = self.kmpgrep(args, env=env)
            self.assert_result(result, "", 1, ["hint:", *words])
            self.assertEqual(result.stderr.count(b"\n"), 1, result.stderr)
            for option in ("-s", "-q"):
                self.assert_result(self.kmpgrep([option, *args], env=env), "")
            if after_match is not None:
                self.write("other.c", BOM + "elsewhere\n")
                args = ["-h", "-e", "elsewhere", *args, "other.c"]
                self.assert_result(self.kmpgrep(args, env=env), BOM + "elsewhere\n")
                self.assertEqual(b"hint:" in self.on_terminal(args, env), after_match)

    def test_files_in_a_tree_that_were_not_looked_into(self):
        text = "设置 777\n" * 99
        for number, (data, word) in enumerate(
            ((gzip.compress(text.encode()), "--decompress"), (zipped(text), "archives"),
             (text.encode("gbk"), "--encoding"), (text.encode("utf-16-be"), "--encoding"),
             (text.encode("gbk") * 999, "--encoding"), (text.encode("utf-32-le"), "--encoding"))):
            for name in "abc":
                self.write(f"{number}/{name}", data)
            self.check_hint(["-r", "-e", "设置 777", str(number)], word, "3 files", f"{number}/a")

    def test_binary_and_ordinary_files_in_a_tree_draw_none(self):
        self.write("d/program", b"\x7fELF\2\1\1\0\0\0\xff")
        self.write("d/text", "déjà vu\n")
        self.check_files(["-r", "设置", "d"], "", env=UTF8)

    def test_no_file_was_left_to_search(self):
        self.write("d/a.c", "main\n")
        self.check_hint(["-r", "--include=*.h", "main", "d"], "--include", after_match=None)
        self.write("d/.gitignore", "*\n")
        self.check_hint(["-r", "--gitignore", "main", "d"], "--gitignore", after_match=None)

    def test_glob_that_cannot_match(self):
        self.write("d/a.c", "text\n")
        self.check_hint(["-r", "--include=*.{c,h}", "--include=*.c", "-e", "k", "d"], "{a,b}")
        self.check_hint(["-r", "--exclude-dir=a/b", "-e", "k", "d"], "--exclude-dir", "base name")
        self.check_files(["-r", "--exclude-dir=a/", "k", "d"], "")

    def test_decoding_hid_the_match(self):
        for encoding, data, pattern, word in (
                ("latin1", b"\xff\xfe\1\x10Board rev\0", "Board", "-U"),
                ("GBK", "设置\n".encode(), "设置", "--encoding=UTF-8"),
                ("UTF-16LE", b"plain text\n", "absent", "--encoding=UTF-8"),
                ("UTF-16LE", "some text\n".encode("utf-16-be"), "text", "--encoding=UTF-16BE"),
                ("UTF-32BE", "some text\n".encode("utf-32-le"), "text", "--encoding=UTF-32LE"),
                ("JOHAB", b"C:\\tmp\n", "C:\\tmp", "-U"),
                ("UTF-8,GBK", b"a\n" * 60_000 + "设置\n".encode("gbk"), "设置", "be decoded")):
            self.write("f", data)
            self.check_hint([f"--encoding={encoding}", "-e", pattern, "f"], word)

    def test_line_that_was_withheld(self):
        self.write("f", b"caf\xe9\n")
        self.assertNotIn(b"hint", self.kmpgrep(["caf", "f"], env=UTF8).stderr)
        self.assertRegex(self.on_terminal(["caf", "f"], UTF8), rb"hint:.*--encoding.*-a")

    def test_list_that_is_padded_or_empty(self):
        self.write("f", "A1,x\nB2,y\n")
        for patterns in ('"A1"\nB2 \n', "A1;\n", "\u00a0A1\n"):
            self.write("p", patterns)
            self.check_hint(["-wf", "p", "f"], "p:1", "--trim")
        self.write("p", "A1;Ann\nB2;Bob\n")
        self.check_hint(["-f", "p", "f"], "columns", after_match=False)
        self.write("p", "")
        self.check_hint(["-f", "p", "f"], "p: ", "empty")

    def test_accents_spelled_the_other_way(self):
        for one, other in (("café", "cafe\u0301"), ("한", "\u1112\u1161\u11ab"), ("が", "か\u3099")):
            self.write("f", other)
            self.check_hint(["-e", one, "f"], "NFD", after_match=False)
            self.write("f", one)
            self.check_hint(["-e", other, "f"], "NFC", after_match=False)

    def test_no_locale_is_set(self):
        self.write("f", "ÉTÉ\n")
        unset = dict.fromkeys(("LC_ALL", "LC_CTYPE", "LANG"), "")
        self.check_hint(["-i", "-e", "été", "f"], "LC_ALL=C.UTF-8", env=unset)
        self.check_files(["-i", "summer", "f"], "", env=unset)
        self.check_files(["-i", "été", "f"], "")

    def test_regular_expression_is_pointed_out_only_on_a_terminal(self):
        self.write("f", "a|b\n")
        for pattern, word in (("a\\|b", b"-e a -e b"), ("^a$", b"-x"), ("\\x41", b"--escapes")):
            self.check_files([pattern, "f"], "")
            self.assertIn(word, self.on_terminal([pattern, "f"], None))
            self.assertEqual(self.on_terminal(["-F", pattern, "f"], None), b"")
        for pattern in ("a|b", "a[i]", "x.y"):
            self.assertEqual(self.on_terminal([pattern, "f"], None), b"")


class Errors(support.TestCase):
    def test_next_step_is_named(self):
        (self.dir / "d").mkdir()
        for args, word in ((["--recursve", "a"], "--recursive?"), (["a",
                                                                    "--colr=auto"], "--color?"),
                           (["a", "d"], "-r"), (["->", "f"], "-e"), (["--some-flag"], "-e"),
                           (["-1"], "-e"), (["--hex", "7f ?? 4c"], "wildcards")):
            self.check_refused(args, word)


class Edges(support.TestCase):
    def test_the_last_letter_of_each_range_of_accents(self):
        for letter in "ÖöйЁЇ\ud7a3":
            self.write("f", unicodedata.normalize("NFD", letter) + "\n")
            self.assert_result(self.kmpgrep([letter, "f"], env=UTF8), "", 1, ["decomposed"])

    def test_one_pattern_with_a_comma_is_no_table(self):
        self.write("list", "a,b\n")
        self.assert_result(self.kmpgrep(["-f", "list"], "x\n"), "")
        self.write("list", "a,b\nc,d\n")
        self.assert_result(self.kmpgrep(["-f", "list"], "x\n"), "", 1, ["columns"])

    def test_an_input_that_is_not_read_draws_none(self):
        self.write("f.gz", gzip.compress(b"k\n"))
        self.assert_result(self.kmpgrep(["-L", "-m0", "k", "f.gz"]), "f.gz\n", 1)

    def test_a_cr_that_only_ends_the_input_is_no_line_end(self):
        self.write("f", "x\r")
        self.assert_result(self.kmpgrep(["k", "f"]), "")

    def test_globs_that_exclude_every_member(self):
        self.write("f.zip", zipped("k\n"))
        result = self.kmpgrep(["--archives", "-g", "!*", "k", "f.zip"])
        self.assert_result(result, "", 1, ["no file was left"])
