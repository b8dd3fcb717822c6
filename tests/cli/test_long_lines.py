"""Lines that span many chunks."""

import unittest

import support

MIB = 1 << 20


class LongLines(support.TestCase):
    @unittest.skipIf(support.SANITIZED, "a sanitizer needs memory of its own")
    def test_only_matching_keeps_no_more_than_the_matches(self):
        line = "(printf ab; head -c 200M /dev/zero | tr '\\0' x; echo ab)"
        for args in ("-ob ab", "-aob ab", "-oib -e AB -e other"):
            result = self.shell(f'{line} | (ulimit -d 16000; "$K" -j2 {args})')
            self.assert_result(result, f"0:ab\n{200 * MIB + 2}:ab\n")

    def test_nul_late_in_the_line_hides_its_matches(self):
        self.check(["-o", "ab"], b"ab\n" + b"ab x" * 50_000 + b"\0\n", "ab\n", stderr=["binary"])


class OpenLines(support.TestCase):
    def test_matches_that_are_listed_before_their_line_ends_have_its_number(self):
        line = "k" + "." * 100 + "k" + "." * 100
        self.check(["-aon", "k"], f"x\n{line}\n{line}", "2:k\n2:k\n3:k\n3:k\n")

    def test_a_whole_line_matches_without_its_line_end(self):
        line = "k" * 100
        self.check(["-oxb", line], f"{line}\n{line}.\n{line}", f"0:{line}\n203:{line}\n")
