"""Files as people save them: byte-order marks, UTF-16, CRLF, legacy encodings, and the hints."""

import gzip
import lzma

import support
from support import UTF8

BOM = "\ufeff"
TEXT = "one\ncafé 😀\n中文 café\n"
WIDE = ("utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be")


class Decoding(support.TestCase):
    def test_marked_utf16_and_utf32_are_searched_as_utf8(self):
        for encoding in WIDE:
            data = (BOM + TEXT).encode(encoding)
            for env in (None, UTF8):
                self.check(["-n", "café"], data, "2:café 😀\n3:中文 café\n", env=env)
            self.check(["-x", "one"], data, "one\n")

    def test_offsets_count_the_decoded_text(self):
        data = (BOM + TEXT).encode("utf-16-le")
        self.check(["-ob", "café"], data, "4:café\n22:café\n")
        self.check(["--starts", "--ends", "😀"], data, "10:14\n")
        self.check(["--starts", "--chars", "😀"], data, "9\n")

    def test_long_file_is_decoded_across_blocks(self):
        self.check(["-c", "é 😀"], (BOM + TEXT * 20_000).encode("utf-16-be"), "20000\n")

    def test_mark_alone_is_an_empty_file(self):
        self.check(["-c", ""], BOM.encode("utf-16-be"), "0\n", 1, stderr=None)

    def test_each_file_is_judged_by_itself(self):
        self.write("a", (BOM + "hit\n").encode("utf-16-le"))
        self.write("b", "hit\n")
        self.write("c", (BOM + "hit").encode("utf-32-be"))
        self.check_files(["hit", "a", "b", "c"], "a:hit\nb:hit\nc:hit\n")

    def test_named_encodings(self):
        for name, word in (("GBK", "中文"), ("Shift_JIS", "表示"), ("windows-1252", "€é"),
                           ("KOI8-R", "мир"), ("UTF-16LE", "é😀"), ("ISO-2022-JP", "日本")):
            self.check([f"--encoding={name}", "-nb", word], f"x\n<{word}>\n".encode(name),
                       f"2:2:<{word}>\n", env=UTF8)

    def test_second_byte_of_a_decoded_character_is_not_ascii(self):
        self.check(["--encoding=Shift_JIS", "\\"], "表\n".encode("shift_jis"), "")

    def test_damage_does_not_hide_the_rest_of_the_file(self):
        lone_surrogate = (BOM + "a\ud800b\nhit\n").encode("utf-16-le", "surrogatepass")
        self.check(["-n", "hit"], lone_surrogate, "2:hit\n", stderr=None)
        self.check(["hit"], (BOM + "hit\n").encode("utf-16-le") + b"x", "hit\n", stderr=None)
        self.check(["--encoding=GBK", "-n", "hit"], b"\xff\xff\nhit\n", "2:hit\n", stderr=None)

    def test_unknown_encoding_is_refused(self):
        self.check_refused(["--encoding=no-such-thing", "a"], "no-such-thing")

    def test_byte_order_is_never_guessed(self):
        for order in ("le", "be"):
            self.check(["--encoding=utf-16", "hit"], "hit\n".encode(f"utf-16-{order}"), "", 2,
                       stderr=["input", "UTF-16LE"])
            self.check(["--encoding=utf-16", "hit"], f"{BOM}hit\n".encode(f"utf-16-{order}"),
                       "hit\n")

    def test_binary_option_takes_bytes_as_they_are(self):
        data = (BOM + "hit\n").encode("utf-16-le")
        for option in ("-U", "--binary"):
            self.check([option, "hit"], data, "")
            self.check([option, "-aob", "t"], data, "6:t\n")


class WholeLines(support.TestCase):
    def test_final_cr_is_forgiven_and_printed(self):
        data = "a\r\na\na\r\r\n\ra\nab\r\n"
        self.check(["-xn", "a"], data, "1:a\r\n2:a\n")
        self.check(["-xn", "a\nzz"], data, "1:a\r\n2:a\n")
        self.check(["-xic", "A"], data, "2\n")
        self.check(["-xvn", "a"], data, "3:a\r\r\n4:\ra\n5:ab\r\n")
        self.check(["-xnU", "a"], data, "2:a\n")
        self.check(["-xn", ""], "a\r\n\r\n", "2:\r\n")

    def test_pattern_that_ends_in_cr_still_matches(self):
        self.check(["-xn", "a\r"], "a\r\na\n", "1:a\r\n")

    def test_only_the_mark_that_starts_the_file_is_forgiven(self):
        data = f"{BOM}a\r\n{BOM}a\na\n"
        self.check(["-xb", "a"], data, f"0:{BOM}a\r\n11:a\n")
        self.check(["-xbU", "a"], data, "11:a\n")
        self.check(["-xc", BOM + "a"], data, "2\n")

    def test_offsets_stay_file_offsets(self):
        self.check(["-ob", "a"], BOM + "a\r\na", "3:a\n6:a\n")
        self.check(["-x", "--starts", "--ends", "a"], BOM + "a\r\na\r\n", "3:4\n6:7\n")


class PatternFiles(support.TestCase):
    def test_every_way_of_saving_both_files_selects_the_same_lines(self):
        forms = [(mark, encoding, eol) for eol in ("\n", "\r\n") for mark, encoding in (
            ("", "utf-8"), (BOM, "utf-8"), (BOM, "utf-16-le"), (BOM, "utf-16-be"))]
        for number, (mark, encoding, eol) in enumerate(forms):
            self.write(f"text{number}", (mark + TEXT.replace("\n", eol)).encode(encoding))
        texts = [f"text{number}" for number in range(len(forms))]
        for mark, encoding, eol in forms:
            self.write("p", f"{mark}one{eol}中文 café{eol}".encode(encoding))
            for options in ("-hc", "-hcx", "-hcw"):
                with self.subTest(options, mark=mark, encoding=encoding, eol=eol):
                    self.assert_result(self.kmpgrep([options, "-f", "p", *texts], env=UTF8),
                                       "2\n" * len(texts))

    def test_binary_option_keeps_the_mark_and_the_cr(self):
        self.write("p", BOM + "a\nb\r\n")
        self.check(["-Unf", "p"], f"a\nb\n{BOM}a\nb\r\n", f"3:{BOM}a\n4:b\r\n")


class Hints(support.TestCase):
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

    def test_no_hint_for_files_found_by_recursion(self):
        self.write("d/f.gz", gzip.compress(b"text", mtime=0))
        self.check_files(["-r", "hit", "d"], "")
