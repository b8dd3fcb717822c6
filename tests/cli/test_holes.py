"""Sparse files, whose holes are skipped."""

import unittest

import support

MIB = 1 << 20


class Holes(support.TestCase):
    def write_sparse(self, name, pieces, size):
        with open(self.dir / name, "wb") as file:
            for offset, data in pieces:
                file.seek(offset)
                file.write(data)
            file.truncate(size)

    @unittest.skipIf(support.POSIX_ONLY, "POSIX 2008 cannot find holes")
    def test_terabyte_of_holes_is_skipped(self):
        self.write_sparse("f", ((0, b"a\n"), (1 << 39, b"\nneedle\n")), 1 << 40)
        at = (1 << 39) + 1
        for args, expected in ((["-anb"], f"3:{at}:needle\n"), (["-c"], "1\n"),
                               (["--starts", "-n"], f"3:{at}\n"), (["-zc"], "1\n")):
            self.assert_result(self.kmpgrep([*args, "needle", "f"]), expected)

    def test_results_are_those_of_the_same_bytes_in_a_pipe(self):
        pieces = ((0, b"a needle\nb"), (6 * MIB - 3, b"nee"), (12 * MIB, b"dle needle\nx\n"),
                  (18 * MIB - 6, b"needle"))
        self.write_sparse("f", pieces, 24 * MIB)
        data = (self.dir / "f").read_bytes()
        for args in ("-anb needle", "-aonb needle", "-c needle", "-zonb needle", "-azc -v needle",
                     "-acx x", "-Ic needle", "needle", "--starts -n --chars needle",
                     "--hex 650000", "--hex 000064", "-c --hex 0000", "-an -C1 x",
                     "--tally -e needle -e dle", "-ac --all -e b -e dle",
                     "--starts --range=7M:20M needle", "--json -m2 needle"):
            command = ["-h", "--label=f", *args.split()] if "--json" not in args else [
                "--label=f", *args.split()]
            piped, sparse = self.kmpgrep(command, data), self.kmpgrep([*command, "f"])
            with self.subTest(args):
                status = 1 if args.startswith("-I") else 0
                self.assertEqual((sparse.returncode, piped.returncode), (status, status))
                self.assertEqual(sparse.stderr, piped.stderr)
                self.assertTrue(sparse.stdout.split(b'{"type":"end"')[0]
                                == piped.stdout.split(b'{"type":"end"')[0])


class AroundHoles(support.TestCase):
    SIZE = 8 << 20

    def setUp(self):
        super().setUp()
        with open(self.dir / "f", "wb") as file:
            file.write(b"k a")
            file.seek(self.SIZE)
            file.write(b"k b")

    def test_positions_and_line_numbers_count_what_is_skipped(self):
        self.assert_result(self.kmpgrep(["-zn", "--starts", "k", "f"]),
                           f"1:0\0{self.SIZE - 2}:{self.SIZE}\0")
        self.assert_result(self.kmpgrep(["-aob", "k", "f"]), f"0:k\n{self.SIZE}:k\n")

    def test_all_patterns_may_lie_on_both_sides(self):
        self.assert_result(self.kmpgrep(["-al", "--all", "-ea", "-eb", "f"]), "f\n")
