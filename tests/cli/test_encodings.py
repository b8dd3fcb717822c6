"""Files as people save them: byte-order marks, UTF-16, CRLF, legacy encodings."""


import gzip
import os
import random
import re
import shutil
import struct
import unittest

import support
from support import UTF8

BOM = "\ufeff"
TEXT = "one\ncafé 😀\n中文 café\n"
WIDE = ("utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be")

# Whole code units that start with no byte-order mark, and end in a byte that most encodings lack.
NOISE = b"    " + random.Random(1).randbytes(40_000) + b"\x80\x80\xff\xff"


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
        self.check(["-c", ""], BOM.encode("utf-16-be"), "0\n", 1)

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

    def test_both_line_ends_of_ebcdic_end_a_line(self):
        data = b"\x81\x15\x92\x15\x92\x25"  # a, NL, k, NL, k, LF
        for name in ("IBM037", "IBM1047", "IBM939"):
            self.check([f"--encoding={name}", "-nx", "k"], data, "2:k\n3:k\n")
        self.check(["--encoding=IBM037", "-cx", "k"], data * 100_000, "200000\n")
        self.check(["--encoding=IBM939", "-x", "k"], b"\x0e\x41\x15\x92\x15", "k\n")
        self.check(["--encoding=latin1", "-c", ""], b"a\x85k\x15k\n", "1\n")

    def test_second_byte_of_a_decoded_character_is_not_ascii(self):
        self.check(["--encoding=Shift_JIS", "\\"], "表\n".encode("shift_jis"), "",
                   stderr=["its bytes have"])

    def test_damage_does_not_hide_the_rest_of_the_file(self):
        lone_surrogate = (BOM + "a\ud800b\nhit\n").encode("utf-16-le", "surrogatepass")
        self.check(["-n", "hit"], lone_surrogate, "2:hit\n")
        self.check(["hit"], (BOM + "hit\n").encode("utf-16-le") + b"x", "hit\n")
        self.check(["--encoding=GBK", "-n", "hit"], b"\xff\xff\nhit\n", "2:hit\n")

    def test_bad_character_gives_one_mark_and_spares_what_follows(self):
        for name, data, text in (
                ("EUC-JP", b"\xa9\xa1\xc6\xfc\xa4a", "\ufffd日\ufffda"),
                ("GBK", b"\x81\x7f\x81 a", "\ufffd\x7f\ufffd a"),
                ("ISO-2022-JP", b"\033$B)!F|)~F|\033(Ba", "\ufffd日\ufffd日a"),
                ("ISO-2022-JP", b"\033$BF F|F\x7fF|\033(Ba", "\ufffd 日\ufffd\x7f日a")):
            self.check([f"--encoding={name}", "a"], data + b"\n", text + "\n")

    def test_wide_text_is_pointed_out_in_an_operand_though_its_start_has_no_nul(self):
        data = ("привет" * 30 + " and some plain text\n" * 99).encode("utf-16-le")
        self.assert_result(self.kmpgrep(["plain"], data), "", 1, ["UTF-16"])

    def test_values_that_are_no_characters_are_replaced(self):
        for name, data in (("UTF-8", b"a\xf4\x90\x80\x80b\xf8\x88\x80\x80\x80c\n"),
                           ("UCS-4LE", struct.pack("<6I", 97, 0x110000, 98, 1 << 30, 99, 10))):
            self.check([f"--encoding={name}", "a"], data, "a\ufffdb\ufffdc\n")

    def test_wide_text_with_no_mark_is_named_with_its_width_and_order(self):
        for right, wrong in zip(WIDE, (WIDE[1], WIDE[0], WIDE[3], WIDE[2])):
            data = "some plain text\n".encode(right)
            right, wrong = (name[:6].upper() + name[7:].upper() for name in (right, wrong))
            self.assert_result(self.kmpgrep(["plain"], data), "", 1, [f"like {right[:6]}"])
            self.assert_result(self.kmpgrep([f"--encoding={wrong}", "plain"], data), "", 1,
                               [f"try --encoding={right}"])

    def test_a_miss_draws_no_hint_if_no_other_encoding_fits_better(self):
        self.check(["--encoding=UTF-16LE", "absent"], "some text\n".encode("utf-16-le"), "")
        self.check(["--encoding=GBK", "absent"], b"a \xb0\xa1\xff\n", "")

    def test_only_what_reads_as_text_is_taken_for_utf16_or_utf32(self):
        for encoding, texts, others in (
                ("utf-16-le", ["ab", "a\t\r\x1b ~" * 9 + "\xa0\ufffd😀", "a" * 9 + "\u6161",
                               "\u0161" * 99 + "\n", "\u6180" * 99 + " "],
                 ["a", "a" * 8 + "\u6161", "\u0161" * 100 + "\n", "\u6161" * 9 + " ",
                  *("a" * 30 + odd + "a" for odd in "\b\x0e\x7f\x9f\ufffe\ud800\udc00")]),
                ("utf-32-be", ["ab", "a\xa0\U0001ffff"], ["a\U00020000", "a\x9f", "a\1"])):
            for text in texts + others:
                with self.subTest(encoding, text=ascii(text)):
                    result = self.kmpgrep(["zz"], text.encode(encoding, "surrogatepass"))
                    self.assert_result(result, "", 1, [encoding[:6].upper()] * (text in texts))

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

    def test_list_that_cannot_be_read_as_lines_of_text_is_pointed_out(self):
        for data, word in ((gzip.compress(b"k\n", mtime=0), "compressed"), (b"k\rl\r", "CR alone"),
                           ("some words".encode("utf-16-le"), "UTF-16"), (b"caf\xe9", "not UTF-8")):
            self.write("p", data)
            self.check(["-f", "p"], "x\n", "", env=UTF8, stderr=["p: hint:", word])
        self.check(["-f", "/dev/null"], "x\n", "")

    def test_binary_option_keeps_the_mark_and_the_cr(self):
        self.write("p", BOM + "a\nb\r\n")
        self.check(["-Unf", "p"], f"a\nb\n{BOM}a\nb\r\n", f"3:{BOM}a\n4:b\r\n")


class Names(support.TestCase):
    def test_legacy_names_mean_what_they_do_in_browsers(self):
        for names, codec, text in (
                (("Shift_JIS", "sjis", "shift-jis//", "MS_KANJI"), "cp932", "C:\\tmp~①"),
                (("gb2312", "EUC-CN"), "gb18030", "镕😀"), (("EUC-KR", "euckr"), "cp949", "똠")):
            for name in names:
                self.check([f"--encoding={name}", text], f"{text}\n".encode(codec), f"{text}\n")

    def test_every_spelling_of_a_name_without_byte_order_is_refused(self):
        for name in ("UTF-16//", "utf16//IGNORE", "ISO-10646/UCS2/", "csUnicode", "UTF-32//"):
            self.check([f"--encoding={name}", "k"], b"k\0\0\0", "", 2, stderr=["byte-order mark"])

    def test_list_takes_the_first_that_fits_each_file(self):
        for name in ("utf-8", "gbk", "utf-16"):
            self.write(name, ("ascii\n" * 3000 + "设置\n").encode(name))
        self.write("damaged", "设置\n".encode("gbk") + b"\xff")
        self.check_files(["-h", "--encoding=UTF-8,GBK", "设置", "utf-8", "gbk", "utf-16", "damaged"],
                         "设置\n" * 4)
        self.check(["--encoding=latin1,UTF-8", "-c", "Ã©"], "é\n", "1\n")

    def test_of_two_that_fit_equally_far_the_first_is_taken(self):
        self.check(["--encoding=UTF-8,GBK", "é"], b"\xc3\xa9\n\xff\n", "é\n")
        self.check(["--encoding=UTF-16,UTF-8", "k"], "k\n", "k\n")

    def test_beginning_may_end_inside_a_character(self):
        self.check(["-c", "--encoding=UTF-8,latin1", "设置"], "a" + "设置\n" * 20_000, "20000\n")

    def test_bad_list_is_refused(self):
        self.check_refused(["--encoding=UTF-8,nonsense", "a"], "'nonsense' is unknown")
        self.check_refused(["--encoding=UTF-8,", "a"], "'' is unknown")
        self.check_refused(["--encoding=" + ",".join(["GBK"] * 9), "a"], "at most 8")


class Locales(support.TestCase):
    def test_missing_locale_that_says_utf8_is_utf8(self):
        for name in ("xx_XX.UTF-8", "xx_XX.utf8@euro", "UTF-8"):
            self.check(["-i", "été"], "ÉTÉ\n", "ÉTÉ\n", env={"LC_ALL": name})
        self.check(["-i", "été"], "ÉTÉ\n", "ÉTÉ\n", env={"LC_ALL": "", "LANG": "xx_XX.UTF-8"})
        self.check(["-i", "été"], "ÉTÉ\n", "", env={"LC_ALL": "xx_XX"})

    def test_text_is_utf8_with_an_encoding_in_any_locale(self):
        self.check(["--encoding=latin1", "-iw", "été"], b"\xc9T\xc9\n\xc9T\xc9\xc9\n", "ÉTÉ\n")


class Columns(support.TestCase):
    def test_byte_order_mark_takes_no_column(self):
        data = f"{BOM}ab k k\n{BOM}k\n"
        self.check(["--column", "k"], data, f"1:4:{BOM}ab k k\n2:4:{BOM}k\n")
        self.check(["--column", "--chars", "-o", "k"], data, "1:4:k\n1:6:k\n2:2:k\n")
        self.check(["--column", "-oU", "-m1", "k"], data, "1:7:k\n1:9:k\n")


class Trim(support.TestCase):
    def test_what_a_spreadsheet_leaves_is_dropped(self):
        for line in ('"A1"', "A1 ", "\tA1", "A1,,", "A1;", "A1\u00a0", ' "A1" ;', '" A1\u202f"',
                     "\u3000A1", b"A1\xa0"):
            self.write("p", b"\n \n,,\n" + support.to_bytes(line) + b'\r\n""\n')
            self.check(["--trim", "--tally", "-f", "p"], "A1,x\n", "1\tA1\n")

    def test_each_kind_of_blank_is_dropped_and_its_neighbours_are_kept(self):
        blanks = "\t\v\f\r \u00a0\u2000\u200b\u202f\u3000\ufeff"
        others = "\b\x0e!\u00a1\u1fff\u200c\u2030\u3001"
        self.write("p", "".join(f"{each}{number}{each}\n"
                                for number, each in enumerate(blanks + others)))
        kept = [str(number) if each in blanks else f"{each}{number}{each}"
                for number, each in enumerate(blanks + others)]
        self.check(["--trim", "--tally", "-f", "p"], "x\n", "".join(f"0\t{k}\n" for k in kept), 1)

    def test_no_break_space_of_latin1_is_dropped_unless_it_may_be_part_of_a_character(self):
        self.write("p", b'\xa01\n\xa0\n\xa0@\n\x80\xa0\n"\n')
        self.check(["--trim", "-s", "--tally", "-f", "p"], "x\n",
                   b'0\t1\n0\t\xa0@\n0\t\x80\xa0\n0\t"\n', 1)

    def test_separators_at_the_ends_of_lines_call_for_it_and_are_not_taken_for_columns(self):
        self.write("p", "A1,\nB2,\n")
        result = self.kmpgrep(["-f", "p"], "A1\n")
        self.assert_result(result, "", 1, ["--trim"])
        self.assertNotIn(b"columns", result.stderr)

    def test_the_inside_of_a_pattern_is_kept(self):
        self.write("p", '"a,"\n"say ""b"""\nc d\n"e\nà\n')
        self.check(["--trim", "--tally", "-f", "p"], "à\n",
                   '0\ta,\n0\tsay "b"\n0\tc d\n0\t"e\n1\tà\n')


@unittest.skipUnless(shutil.which("iconv"), "needs iconv")
class EveryEncoding(support.TestCase):
    """A sample of the names that iconv lists, or all of them with KMPGREP_EVERY_ENCODING=1."""

    def test_full_inner_buffer_does_not_hang_iconv(self):
        for count in (8159, 16319, 65535):
            self.check(["--encoding=EUC-JISX0213", "-c", "k"], b"a" * count + b"\xa4\xf7x\nk\n",
                       "1\n")

    def sweep(self, name):
        """Returns None if a line is found after noise and damage, or else what went wrong."""
        encoded = support.run_command(["iconv", "-t", name], b"\n\nKK\n")
        if encoded.returncode != 0:  # it cannot spell the line, but it must not hang or crash
            return None if self.search(name, NOISE).returncode in (0, 1) else "failed on noise"
        alone = self.search(name, encoded.stdout)
        if alone.stdout != b"1\n":
            return None if b"byte-order mark" in alone.stderr else "missed a clean line"
        line = encoded.stdout.lstrip(b"\xff\xfe")
        noisy = self.search(name, NOISE + line)
        if noisy.returncode not in (0, 1):
            return None if b"byte-order mark" in noisy.stderr else "failed on noise"
        return "missed a line after noise" if noisy.stdout != b"1\n" else None

    def search(self, name, data):
        return self.kmpgrep([f"--encoding={name}", "-axc", "KK"], data)

    def test_no_damage_hides_a_later_line(self):
        names = support.run_command(["iconv", "-l"]).stdout.decode().replace(",", " ").split()
        self.assertGreater(len(names), 20)
        step = 1 if os.environ.get("KMPGREP_EVERY_ENCODING") else 40 if support.SANITIZED else 8
        chosen = names[::step] + [
            name for name in names if re.search("2022|UTF-7|0213|93.//", name)
        ]
        self.assertEqual({name: fault for name in chosen if (fault := self.sweep(name))}, {})
