"""Inputs that take a path of their own: holes, very long lines, and encoded text
that is large enough for threads to share."""

import random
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


class LongLines(support.TestCase):
    @unittest.skipIf(support.SANITIZED, "a sanitizer needs memory of its own")
    def test_only_matching_keeps_no_more_than_the_matches(self):
        line = "(printf ab; head -c 200M /dev/zero | tr '\\0' x; echo ab)"
        for args in ("-ob ab", "-aob ab", "-oib -e AB -e other"):
            result = self.shell(f'{line} | (ulimit -d 16000; "$K" -j2 {args})')
            self.assert_result(result, f"0:ab\n{200 * MIB + 2}:ab\n")

    def test_nul_late_in_the_line_hides_its_matches(self):
        self.check(["-o", "ab"], b"ab\n" + b"ab x" * 50_000 + b"\0\n", "ab\n", stderr=["binary"])


class LargeEncodedText(support.TestCase):
    def test_threads_decode_as_one_would(self):
        rng = random.Random(2)
        for encoding, alphabet in (("utf-16", "aé中😀 "), ("utf-16-be", "aaaaaaaaaя"),
                                   ("utf-32", "aé😀"), ("gb18030", "a中文😀"), ("cp1251", "aяж"),
                                   ("shift_jis", "aソ表"), ("iso-2022-jp", "a日本")):
            lines = ["".join(rng.choices(alphabet, k=rng.randrange(90))) for _ in range(500)]
            text = "\n".join(rng.choices(lines, k=40_000)) + "\n" + "".join(lines) * 30 + "\n"
            self.write("f", text.encode(encoding))
            name = encoding.replace("-be", "be")
            for threads in ("-j1", "-j3"):
                with self.subTest(encoding=encoding, threads=threads):
                    self.assert_result(self.kmpgrep([threads, f"--encoding={name}", "", "f"]), text)

    def test_lone_surrogates_at_every_place_in_a_vector(self):
        for lone in ("\ud800", "\udc00"):
            text = "".join("a" * n + lone + "é" * (40 - n) + "\n" for n in range(40))
            self.check([""], text.encode("utf-16", "surrogatepass"), text.replace(lone, "\ufffd"))


if __name__ == "__main__":
    unittest.main()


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


class OpenLines(support.TestCase):
    def test_matches_that_are_listed_before_their_line_ends_have_its_number(self):
        line = "k" + "." * 100 + "k" + "." * 100
        self.check(["-aon", "k"], f"x\n{line}\n{line}", "2:k\n2:k\n3:k\n3:k\n")

    def test_a_whole_line_matches_without_its_line_end(self):
        line = "k" * 100
        self.check(["-oxb", line], f"{line}\n{line}.\n{line}", f"0:{line}\n203:{line}\n")
