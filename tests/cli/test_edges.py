"""Text that lies exactly on an edge: of a range, of binary data, of a code range or of a mask."""

import csv
import io
import itertools
import json
import shutil
import unittest

from support import UTF8, InputPath, TestCase, run_command

WHOLE = InputPath("whole")
HEAD = b"-" * (96 * 1024 - 1) + b"\n"


def in_chunks(size):
    return InputPath(f"chunks of {size}", ("-j1", "--no-mmap"), block_size=size)


def listing(items):
    return "".join(f"{item}\n" for item in items)


class Range(TestCase):
    def each_range(self, length):
        ranges = itertools.combinations_with_replacement(range(length + 2), 2)
        return zip(ranges, itertools.cycle((WHOLE, in_chunks(1), in_chunks(4), in_chunks(5))))

    def test_a_line_counts_if_it_starts_within(self):
        lines = {0: "k1", 3: "", 4: "x", 6: "k22", 10: "k"}
        for (first, end), path in self.each_range(11):
            for invert in ([], ["-v"]):
                wanted = [f"{at}:{line}" for at, line in lines.items()
                          if first <= at < end and ("k" in line) != bool(invert)]
                result = self.search_by(path, ["-b", *invert, f"--range={first}:{end}", "k"],
                                        "\n".join(lines.values()))
                self.assert_result(result, listing(wanted))

    def test_an_occurrence_counts_if_it_starts_within(self):
        text, patterns = "aabaaab.ab", ["aab", "ab", "b"]
        found = [(at + len(pattern), at) for at in range(len(text)) for pattern in patterns
                 if text.startswith(pattern, at)]
        for (first, end), path in self.each_range(len(text)):
            args = [f"--range={first}:{end}", "--starts", "\n".join(patterns)]
            starts = [at for _, at in sorted(found) if first <= at < end]
            self.assert_result(self.search_by(path, args, text), listing(starts))
            self.assert_result(self.search_by(path, ["-c", *args], text), f"{len(starts)}\n",
                               0 if starts else 1)


class BinaryData(TestCase):
    """Past the head, a NUL makes the text binary from its own line on."""

    PATHS = (WHOLE, InputPath("small chunks", ("-j1",), block_size=1))

    def expect(self, args, data, stdout, status=0, stderr=("binary file matches",)):
        for path in self.PATHS:
            with self.subTest(args=args, path=path.name):
                self.assert_result(self.search_by(path, args, data), stdout, status, stderr)

    def test_the_line_just_before_the_nul_is_shown(self):
        data = HEAD + b"x\nk1\n\0k2\n"
        self.expect(["k"], data, "k1\n")
        self.expect(["-o", "k"], data, "k\n")
        self.expect(["-v", "-e-", "-ex"], data, "k1\n")
        self.expect(["-A2", "x"], data, "x\nk1\n", stderr=())
        self.expect(["-A2", "x"], HEAD + b"x\nk1\ny\0\nz\n", "x\nk1\n", stderr=())

    def test_so_is_a_record(self):
        self.expect(["--field=2", "-ek"], b"a,b\n" * 25000 + b"1,k\n\0,k\n", "1,k\n")

    def test_so_is_a_header(self):
        header = b"-" + HEAD
        self.expect(["--header", "k"], header + b"\0k\n", header)
        self.expect(["--header", "k"], header[:-1] + b"\0\nk\n", "")

    def test_an_input_that_is_skipped_loses_its_earlier_results(self):
        data = HEAD + b"k\nx\n\0\nx\nx\n"
        self.expect(["-Ic", "k"], data, "0\n", 1, ())
        self.expect(["-Ic", "-m9", "k"], data, "0\n", 1, ())
        self.expect(["-Ic", f"--range=:{len(HEAD) + 5}", "k"], data, "0\n", 1, ())
        self.expect(["-Ic", f"--range=:{len(HEAD) + 4}", "k"], data, "1\n", 0, ())


class CodeRanges(TestCase):
    EDGES = "\x7f\x80\xff\u07ff\u0800\ud7ff\ue000\uffff\U00010000\U0010ffff"

    def test_the_first_and_last_character_of_each_length(self):
        text = listing(f"k{'.' * run}{edge}{edge}" for edge in self.EDGES for run in (0, 7, 8, 70))
        for encoding in ("utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"):
            self.check(["k"], ("\ufeff" + text).encode(encoding), text)

    def test_lone_surrogates_beside_each_edge(self):
        units = "\ud7ff\ud800\udbff\udc00\udfff\ue000"
        text = listing(f"k{a}{b}" for a in units for b in units)
        for encoding in ("utf-16-le", "utf-16-be"):
            data = ("\ufeff" + text).encode(encoding, "surrogatepass")
            self.check(["k"], data, data.decode(encoding, "replace")[1:])

    def test_utf8_that_threads_decode_is_not_cut_inside_a_character(self):
        text = "k\u0400\u4e00\u0400\n" * 60000
        args = ["--encoding=UTF-8", "-j3", "-cx", text[:4]]
        for size in ("1000", "1003", "1006"):
            self.write("f", text)
            result = self.kmpgrep([*args, "f"], env={"KMPGREP_BLOCK_SIZE": size})
            self.assert_result(result, "60000\n")

    def test_damage_that_only_a_thread_meets_draws_the_hint(self):
        self.write("f", "é\n".encode() * 90000 + b"\xff\n" + "é\n".encode() * 9000)
        result = self.kmpgrep(["--encoding=UTF-8", "-j3", "ü", "f"],
                              env={"KMPGREP_BLOCK_SIZE": "1000"})
        self.assert_result(result, "", 1, ["hint:"])

    def test_a_live_character_of_each_length_is_whole_before_it_is_judged(self):
        for letter in "ª\u07fa\u0800\U00010000\U000f0000\U00100000":
            self.check(["--ends", "--chars", "k"], f"{letter}k{letter}{letter}k", "2\n5\n",
                       env=UTF8)

    def test_a_secret_at_each_edge_is_found_in_the_other_encodings(self):
        for last in "~\xa0\xff€Ÿ\uffff\U00010000":
            secret = f"se{last}cret"
            for encoding in ("utf-16-le", "utf-16-be", "cp1252"):
                spelled = secret.encode(encoding, "ignore")
                if spelled.decode(encoding) == secret:
                    line = b"plain text " * 20
                    result = self.kmpgrep(["-s", "--redact=X", secret], line + spelled + b"\n")
                    self.assert_result(result, line + b"X\n")
                    result = self.kmpgrep(["-s", "--redact=X", secret.encode("cp1252", "ignore")],
                                          line + secret.encode() + b"\n")
                    self.assertEqual(result.stdout == line + b"X\n", last < "\uffff")

    def test_the_longest_secret_that_is_respelled(self):
        for extra, is_found in ((0, True), (1, False)):
            secret = "s" * (64 * 1024 + extra)
            self.write("secret", secret)
            result = self.kmpgrep(["--redact=X", "-f", "secret"],
                                  b"." * 5000 + secret.encode("utf-16-le"))
            self.assertEqual((b"X" in result.stdout, b"too long" in result.stderr),
                             (is_found, not is_found))

    def test_a_byte_beside_ascii_is_no_word_and_no_letter(self):
        self.check(["-aw", "--starts", "k"], b"\xc4\x80k k\xc4\x80 \x80k", "9\n", env=UTF8)
        self.check(["-ic", "-e", "@", "-e", "[", "-e", "ā"], "`\n{\nĀ\n", "1\n", env=UTF8)


class Masks(TestCase):
    """Records are indexed 64 bytes at a time, so each form is moved across such an edge."""

    def test_quotes(self):
        rows = [["k", 'a"b', ""], ["x\nk", ",", '"'], ["", "k,k", "k"], ['"k"', "\n", "x"]]
        for shift, ending in zip(range(66), itertools.cycle(("\n", "\r\n"))):
            text = io.StringIO()
            csv.writer(text, lineterminator=ending).writerows([["." * shift, "b", "c"], *rows] * 3)
            result = self.kmpgrep(["--tally", "--field=1,3", "--delimiter=,", "-ek", '-e"', "-e,"],
                                  text.getvalue())
            self.assert_result(result, '12\tk\n9\t"\n0\t,\n')

    def test_backslashes_before_a_wide_delimiter(self):
        for shift in range(66):
            data = f"{'.' * shift}¦a\\¦k¦k\n1¦\\\\¦k\n1¦k\\\nk¦x\n"
            result = self.kmpgrep(["--field=2", "--delimiter=¦", "--quoting=backslash", "--starts",
                                   "-c", "k"], data)
            self.assert_result(result, "3\n")

    def test_titles_and_comments(self):
        for shift in range(66):
            data = f">a\n{'T' * shift}\n>b\nAC\n;G\nG T\n>c\nACGT\n>d"
            self.assert_result(self.kmpgrep(["--bed", "ACGT"], data),
                               "b\t0\t4\tACGT\t0\t+\nc\t0\t4\tACGT\t0\t+\n")

    def test_blanks_in_a_long_sequence_are_no_bases(self):
        data = ">a\n" + "ACGTACGTAC " * 40 + "\n"
        self.check(["--fastx", "-c", "ACGTACGTAC" * 40], data, "1\n")
        self.check(["--fastx", "-ob", "CAC"], ">a\nAC A C\n", "4:CAC\n")
        result = self.kmpgrep(["--fastx", "--json", "CA"], ">a\nA  C A C\n")
        match = json.loads(result.stdout.splitlines()[1])["data"]["submatches"][0]
        self.assertEqual((match["start"], match["end"]), (6, 9))

    def test_a_title_that_ends_the_input(self):
        for title, id in ((">", ""), (">  ", ""), ("> a", "a"), (">ab", "ab")):
            self.check(["--fastx", "--field=id", "-cx", id], ">z\nAC\n" + title, "1\n")


@unittest.skipUnless(shutil.which("grep"), "needs GNU grep")
class LikeGrep(TestCase):
    def compare(self, args, data, env=None):
        self.write("f", data)
        theirs = run_command(["grep", "-F", *args, "f"], env=env, cwd=self.dir)
        with self.subTest(args=args, data=data, env=env):
            self.assert_result(self.kmpgrep([*args, "f"], env=env), theirs.stdout,
                               theirs.returncode)

    def test_line_colours_where_nothing_is_left_of_a_line(self):
        for colours in ("sl=1:cx=2", "sl=1:cx=2:rv", "cx=2:rv", "mt=:sl=1", "ms=:mc=7", "ms=7:mc="):
            for args in (["-C1"], ["-vC1"], ["-v"]):
                self.compare(["--color=always", *args, "k"], "k\r\n\r\nak\n\nka\r\nx\n",
                             {"GREP_COLORS": colours})

    def test_the_width_of_numbers_at_each_power_of_ten(self):
        for size in (8, 9, 10, 11, 99, 100):
            for option in ("-n", "-b"):
                self.compare(["-T", option, ""], "\nk\n".ljust(size, "x"))

    def test_characters_of_five_and_six_bytes(self):
        for character in (b"\xf8\x88\x80\x80\x80", b"\xfb\xbf\xbf\xbf\xbf",
                          b"\xfc\x84\x80\x80\x80\x80", b"\xfd\xbf\xbf\xbf\xbf\xbf"):
            self.compare(["k"], b"k" + character + b"\n", UTF8)
            self.check(["k"], b"k" + character[:-1], "", 0, UTF8, ["binary file matches"])
