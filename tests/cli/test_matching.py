"""Words, case, empty patterns and binary files, where search tools are known to go wrong."""

import mmap
import re
import shutil
import unittest

import support
from support import UTF8, InputPath, TestCase, run_command

WHOLE = InputPath("whole")
HEAD = b"-" * (96 * 1024 - 1) + b"\n"


class Matching(support.TestCase):
    def test_run_of_one_letter_gives_the_same_counts_on_any_threads(self):
        self.write("f", b"a" * 1_000_001)
        for args, expected in ((["-o"], "aa\n" * 500_000), (["--ends", "-c"], "1000000\n"),
                               (["-c"], "1\n")):
            for threads, block in (("-j1", None), ("-j2", None), ("-j2", "4097"), ("-j7", "999")):
                with self.subTest(args, threads=threads, block=block):
                    env = block and {"KMPGREP_BLOCK_SIZE": block}
                    self.assert_result(self.kmpgrep([*args, threads, "aa", "f"], env=env), expected)

    def test_end_of_input_does_not_make_a_word(self):
        self.check(["-w", "ab"], "xabxabxab", "")
        for size in (mmap.PAGESIZE - 1, mmap.PAGESIZE, mmap.PAGESIZE + 1, 16 * mmap.PAGESIZE):
            self.check(["-w", "ab"], ("xab" * size)[-size + 1:].rjust(size, "x"), "")

    def test_longest_pattern_wins(self):
        self.check(["-o", "-e", "car", "-e", "carpet"], "carpet\n", "carpet\n")

    def test_word_may_overlap_a_rejected_match(self):
        self.check(["-owb", "a a"], "xa a a\n", "3:a a\n")

    def test_shorter_pattern_is_tried_when_the_longer_is_no_word(self):
        self.check(["-ow", "-e", "ab", "-e", "ab cd"], "ab cde\n", "ab\n")

    def test_word_is_judged_by_its_neighbours_not_its_own_edges(self):
        self.check(["-w", "-e", "-7"], "f(-7)\nx-7\n-75\n", "f(-7)\n")

    def test_match_after_another_is_still_judged_by_what_precedes_it(self):
        self.check(["-ow", "-e", "a", "-e", "-"], "a-\n", "a\n")

    def test_word_characters_follow_the_locale(self):
        self.check(["-w", "a"], "éa\n", "éa\n")
        self.check(["-w", "a"], "éa\n", "", env=UTF8)

    def test_case_folds_one_character_to_one_of_any_length(self):
        self.check(["-i", "été"], "ÉTÉ\n", "ÉTÉ\n", env=UTF8)
        self.check(["-i", "ß"], "SS\n", "", env=UTF8)
        self.check(["-iob", "sx"], "ſx sx\n", "0:ſx\n4:sx\n", env=UTF8)

    def test_inverted_whole_lines_with_nested_patterns(self):
        self.check(["-vx", "-e", "c", "-e", "ccc"], "c\ncc\nccc\n", "cc\n")

    def test_nul_ends_a_line_in_a_binary_file_only(self):
        self.check(["-c", "k"], "k\0k\n", "2\n")
        self.check(["-ac", "k"], "k\0k\n", "1\n")

    def test_late_nul_makes_input_binary_from_its_line(self):
        lines = "k.......\n" * 12000
        self.check(["k"], lines + "k \0\nk\n", lines, stderr=["input: binary file matches"])

    def test_early_nul_makes_a_whole_file_binary(self):
        self.write("f", "k.......\n" * 10000 + "\0\n")
        self.check_files(["k", "f"], "", 0, stderr=["f: binary file matches"])

    def test_match_that_is_not_utf8_is_withheld_with_the_rest_of_its_line(self):
        for more in ([], ["--column"], ["-A1", "--no-group-separator"]):
            first, last = ("1:1:k\n", "2:1:k\n") if "--column" in more else ("k\n", "k\n")
            self.check(["-o", *more, "-e", "k", "-e", b"\xff"], b"k \xff k\nk\n", first + last,
                       env=UTF8, stderr=["binary file matches"])

    def test_line_with_a_character_beyond_unicode_is_printed_as_gnu_grep_prints_it(self):
        for odd in (b"\xf4\x90\x80\x80", b"\xf8\x88\x80\x80\x80", b"\xfd\xbf\xbf\xbf\xbf\xbf"):
            line = b"x" + odd + "é".encode() + odd + b"\n"
            self.check(["x"], line, line, env=UTF8)
        for odd in (b"\xf8\x87\xbf\xbf\xbf", b"\xfc\x83\xbf\xbf\xbf\xbf", b"\xf8\x88\x80\x80",
                    b"\xf8\x88\x80\x80a", b"\xfe\xbf\xbf\xbf\xbf\xbf", b"\xf4\x90\x80\x80\x80"):
            self.check(["x"], b"x" + odd + b"\n", "", 0, UTF8, ["binary file matches"])

    def test_matches_in_many_lines_together_are_those_of_each_line(self):
        lines = [("ab abab " * (n % 4) + "b" * (n % 3)) for n in range(3000)]
        found = [f"{n}:{word}\n" for n, line in enumerate(lines, 1)
                 for word in re.findall("abab|ab|bb", line)]
        self.check(["-on", "-eab", "-eabab", "-ebb"], "\n".join(lines), "".join(found))

    def test_empty_word_fits_inside_a_wide_character_that_is_no_letter(self):
        self.check(["-w", ""], "a—b\naéb\n", "a—b\n", env=UTF8)

    def test_letter_that_shrinks_when_folded_may_lie_across_two_pieces(self):
        for pad in range(6):
            data = "\n" * pad + "ı\nⱯ\n"
            for option in ("-iw", "-ix", "-i"):
                self.check([option, "-e", "I", "-e", "zz", "-e", "ɐ"], data, "ı\nⱯ\n", env=UTF8)
                self.check([option, "-c", "-e", "I", "-e", "zz"], data, "1\n", env=UTF8)
            self.check(["-i", "--starts", "--no-overlap", "I\nɐ"], data, f"{pad}\n{pad + 3}\n",
                       env=UTF8)

    def test_empty_pattern_file_matches_nothing(self):
        self.write("p")
        self.check(["-f", "p"], "a\n\n", "", stderr=["hint", "empty"])
        self.check(["-vf", "p"], "a\n\n", "a\n\n")

    def test_empty_pattern_is_the_whole_of_an_empty_line_only(self):
        self.check(["-vxn", "-e", ""], "a\n\n", "1:a\n")

    def test_million_patterns(self):
        self.assert_result(self.shell('seq 1000000 >p; "$K" -cxf p p'), "1000000\n")

    def test_match_past_the_limit_is_printed_as_context(self):
        self.check(["-n", "-m1", "-A1", "k"], "k\nk\nk\nz\n", "1:k\n2-k\n")

    def test_inverted_context_is_grouped(self):
        self.check(["-nv", "-A1", "k"], "k\na\nk\nk\nb\n", "2:a\n3-k\n--\n5:b\n")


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
