"""--hex, --escapes and --needle."""

import random

import support


class BytePatterns(support.TestCase):
    ELF = b"\x7fELF\0\n\x7fELF"

    def test_hex_lists_starts(self):
        for pattern in ("7f454c46", "7F 45 4C 46", "7f\t45 4c46\r"):
            self.check(["--hex", pattern], self.ELF, "0\n6\n")

    def test_hex_with_other_options(self):
        for args, expected in ((["-o", "7F45"], "0:7f45\n6:7f45\n"), (["-p", "000a7f"], "7\n"),
                               (["-c", "46"], "2\n"), (["-e", "00", "-e", "0a"], "4\n5\n"),
                               (["-m1", "45"], "1\n"), (["-l", "00"], "input\n"), (["ff"], "")):
            self.check(["--hex", *args], self.ELF, expected)

    def test_hex_searches_undecoded_bytes(self):
        self.check(["--hex", "fffe6100"], b"\xff\xfea\0", "0\n")

    def test_bad_hex_is_refused(self):
        for pattern in ("7", "7f4", "zz", "0/", "0:", "0@", "0G", "0`", "0g"):
            self.check_refused(["--hex", pattern], "hex")

    def test_escapes_within_a_line_select_lines(self):
        data = "a\tb\na\\tb\nJ\r\nn\0l\n"
        for pattern, expected in ((r"a\tb", "1:a\tb\n"), (r"a\\tb", "2:a\\tb\n"),
                                  (r"\x4a\r", "3:J\r\n"), (r"\x4A", "3:J\r\n"),
                                  (r"n\0l", "4:n\0l\n")):
            self.check(["--escapes", "-an", pattern], data, expected)
        self.check(["-an", r"a\tb"], data, "2:a\\tb\n")

    def test_escaped_newline_lists_starts(self):
        for args, expected in (([r"a\nb"], "0\n5\n"), ([r"a\x0ab"], "0\n5\n"),
                               (["-p", r"a\nb"], "3\n8\n"), (["-n", r"a\nb"], "1:0\n3:5\n"),
                               (["-n", r"\nb"], "1:1\n3:6\n"), (["-i", r"A\nB"], "0\n5\n")):
            self.check(["--escapes", *args], "a\nb\nxa\nb\n", expected)

    def test_escaped_nul_lists_starts_where_it_ends_lines(self):
        self.check(["--escapes", "-z", r"a\0b"], "xa\0b", "1\0")

    def test_nul_ends_a_line_of_binary_input_unless_an_escape_asks_for_one(self):
        self.write("p", "k\nx\0\n")
        for args, count in ((["--escapes", "k"], 2), (["-fp"], 2), (["--escapes", "k\nx\\0"], 1)):
            self.check(["-sc", *args], "k\0k\n", f"{count}\n")

    def test_bad_escape_is_refused(self):
        for pattern in (r"\q", "a\\", r"\x4", r"\xzz"):
            self.check_refused(["--escapes", pattern], "escape")

    def test_needle_is_one_pattern_with_every_byte_of_its_file(self):
        needle = b"\xff\xfea\r\n\0\n"
        self.write("needle", needle)
        data = needle + b"." + needle + needle[:-1]
        self.check(["--needle=needle"], data, "0\n8\n")
        self.check(["--needle=needle", "--ends"], data, "7\n15\n")

    def test_needle_may_be_longer_than_any_block(self):
        needle = random.Random(1).randbytes(1_500_000)
        self.write("needle", needle)
        self.check(["--needle=needle"], needle[:-1] + needle + b"." + needle, "1499999\n3000000\n")

    def test_missing_or_empty_needle_is_refused(self):
        self.write("nothing")
        self.check_refused(["--needle=gone"], "gone")
        self.check_refused(["--needle=nothing"], "empty")
