"""Quotes, escapes and titles of records at each place in a 64-bit mask."""

import csv
import io
import itertools
import json

from support import TestCase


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
