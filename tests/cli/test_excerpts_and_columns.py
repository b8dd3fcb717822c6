"""--excerpt and --column."""

import random

import support
from support import UTF8


class Excerpt(support.TestCase):
    def test_each_match_gets_its_own_surroundings(self):
        for args, data, expected in (
                (["--excerpt=2"], "12345k6789\n", "45k67\n"),
                (["--excerpt=0"], "1k2\n", "k\n"),
                (["--excerpt=9"], "above\n1k2\nbelow", "1k2\n"),
                (["--excerpt=2"], "..k.k..", "..k.k\nk.k..\n"),
                (["--excerpt=1", "-Hnb"], "\n123k4\n", "input:2:4:3k4\n"),
                (["--excerpt=1", "-e", "kkk"], "12kkk34\n", "2kkk3\n"),
                (["--excerpt=1", "-iw"], "ak (K)\n", "(K)\n"),
                (["--excerpt=3"], "<" * 99_999 + "k" + ">" * 99_999, "<<<k>>>\n")):
            self.check([*args, "-e", "k"], data, expected)

    def test_characters_are_counted_whole(self):
        self.check(["--excerpt=2", "k"], "aé中k😀яz\n", "é中k😀я\n", env=UTF8)

    def test_excerpt_stops_short_of_a_stray_byte_unless_that_may_be_printed(self):
        self.check(["--excerpt=3", "k"], b"k \xff k.\n", "k \n k.\n", env=UTF8)
        self.check(["--excerpt=2", "-a", "k"], b"k \xff.\n", b"k \xff\n", env=UTF8)

    def test_a_line_in_many_chunks_gives_what_it_gives_in_one(self):
        for seed in range(12):
            rng = random.Random(seed)
            pieces = [b"k", b"kk", b"pin", b" ", "é😀".encode(), b"\xff", b"." * 40, b"\n"]
            data = rng.choice([b"", b"\xef\xbb\xbf"]) + b"".join(rng.choices(pieces, k=90))
            args = [f"--excerpt={rng.choice([0, 1, 3, 20])}", "-ek", "-ekk", "-epin",
                    *rng.sample(["-a", "-b", "-w", "-m2", "--column", "--with-pattern"], 3)]
            self.write("whole", data)
            self.check(args, data, self.kmpgrep([*args, "whole"], env=UTF8).stdout, env=UTF8)

    def test_an_excerpt_reaches_into_the_holes_of_a_sparse_file(self):
        self.shell("printf k >f; truncate -s 9M f; printf ak >>f; truncate -s 30M f")
        for width in (2, 300_000):
            nuls = "\0" * width
            self.assert_result(self.kmpgrep(["-ab", f"--excerpt={width}", "k", "f"]),
                               f"0:k{nuls}\n{(9 << 20) + 1}:{nuls[1:]}ak{nuls}\n")

    def test_bad_width_is_refused(self):
        for width in ("x", "-1", ""):
            self.check_refused([f"--excerpt={width}", "a"], "excerpt")


class Column(support.TestCase):
    def test_column_of_the_first_match_follows_the_line_number(self):
        for args, data, expected in (
                ([], "k\n\n..k.k\n", "1:1:k\n3:3:..k.k\n"),
                (["-H"], ".k\n", "input:1:2:.k\n"),
                (["-b"], "\n.k\n", "2:2:1:.k\n"),
                (["-w"], "kk k\n", "1:4:kk k\n"),
                (["-e", "akz"], ".akz\n", "1:2:.akz\n"),
                ([], "é中k\n", "1:6:é中k\n"),
                (["--chars"], "é\né中k\n", "2:3:é中k\n")):
            self.check(["--column", *args, "-e", "k"], data, expected, env=UTF8)
