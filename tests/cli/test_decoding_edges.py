"""Decoding at the edges of code ranges, of vectors, and of the blocks that threads share."""

import random

import support
from support import UTF8, TestCase


def listing(items):
    return "".join(f"{item}\n" for item in items)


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
