"""Memory, held to a limit on data: the heap, anonymous mappings and the stacks of threads.

The input is one line of 64 MiB: NULs, and then "k needle".
"""

import unittest

import support

MIB = 1 << 20
NULS = 64 * MIB
TAIL = b"k needle\n"
END = NULS + len(TAIL) - 1

# What each mode prints.
FRUGAL = {
    "-ac needle": "1\n",
    "-c -e needle -e pin": "1\n",
    "-acvx needle": "1\n",
    "-aciw NEEDLE": "1\n",
    "-ac --all -e k -e needle": "1\n",
    "-a --excerpt=3 needle": "\0k needle\n",
    "-a --excerpt=1 --column --with-pattern needle": f"1:{NULS + 3}:needle\t needle\n",
    "-al needle": "line\n",
    "-aq needle": "",
    "--ends -n --chars needle": f"1:{END}\n",
    "--ends --no-overlap -e need -e needle": f"{END}\n",
    "--tally -e needle -e k": "1\tneedle\n1\tk\n",
}


@unittest.skipIf(support.SANITIZED, "a sanitizer needs memory of its own")
class Memory(support.TestCase):
    def setUp(self):
        super().setUp()
        self.write_line(NULS)

    def write_line(self, nuls):
        with open(self.dir / "line", "wb") as file:
            file.write(bytes(nuls))
            file.write(TAIL)

    def limited(self, mib, args, piped=False, then="cat"):
        """Searches the line, and passes the output through `then`."""
        source, operand = ("cat line 2>&- |", "--label=line") if piped else ("", "line")
        search = f'(ulimit -d {mib * 1024}; exec "$K" {args} {operand})'
        return self.shell(f"{source} {search} | {then}; exit ${{PIPESTATUS[-2]}}", support.UTF8)

    def check_frugal(self, mib, way, piped):
        for args, expected in FRUGAL.items():
            with self.subTest(args, way=way, piped=piped):
                self.assert_result(self.limited(mib, f"{way} {args}", piped), expected, 0)

    def test_counting_and_locating_take_a_few_megabytes(self):
        self.check_frugal(6, "-j1", piped=True)
        self.check_frugal(6, "-j1 --mmap", piped=False)

    def test_two_threads_take_under_sixteen_megabytes(self):
        self.check_frugal(16, "-j2", piped=True)
        self.check_frugal(16, "-j2 --no-mmap", piped=False)

    def test_passing_through_holds_no_line(self):
        for mib, way, piped in ((8, "-j1", True), (32, "-j2", False)):
            result = self.limited(mib, f"{way} --redact=pin needle", piped, then="tail -c 6")
            self.assert_result(result, "k pin\n")

    def test_a_sequence_is_not_held_unless_it_is_printed(self):
        for wrap in (b"", b"\n"):
            self.write("line", b"\n>x\n" + (b"ACGT" * 16 + wrap) * MIB + b"AA\n")
            for mib, args, piped, expected in ((8, "-j1 --starts", True, f"x\t{64 * MIB - 1}\n"),
                                               (20, "-j2 -c", False, "1\n")):
                self.assert_result(self.limited(mib, f"--fastx {args} TAA", piped), expected)

    def test_a_log_takes_no_more_for_being_long(self):
        for unit in (b'{"a":["k","\\u006b"],"b":{}}\n', b"#Fields: b a\n" + b"-------- k\n" * 99):
            count = 32 * MIB // len(unit)
            self.write("line", unit * count)
            for mib, way, piped in ((8, "-j1", True), (24, "-j2", False)):
                result = self.limited(mib, f"{way} --field=a -c k", piped)
                self.assert_result(result, f"{count * max(unit.count(b' k'), 1)}\n")

    def test_dense_results_take_no_more(self):
        self.write_line(8 * MIB)
        for mib, way in ((6, "-j1"), (16, "-j2")):
            for args, count in (("--ends", 8 * MIB - 1), ("--ends --no-overlap", 4 * MIB)):
                with self.subTest(args, way=way):
                    result = self.limited(mib, f"{way} {args} --hex 0000", then="wc -l")
                    self.assert_result(result, f"{count}\n")

    def test_decoding_holds_no_line(self):
        for option, unit in (("--forms", "\\"), ("--forms", "%2525"), ("--forms", "&amp;"),
                             ("--forms", "\x1b[31m"), ("--forms", "%6e"), ("--forms", "\\u00"),
                             ("--ignore-accents", "\u0301"), ("--ignore-accents", "ñ")):
            flood = unit.encode() * (16 * MIB // len(unit.encode()))
            data = b"n" + flood + (b" n%65edle" if option == "--forms" else " néedle".encode())
            self.write("line", data + b"\n")
            for mib, args, piped, expected in ((12, "-j1 -c", True, 1),
                                               (24, "-j2 --ends", False, len(data))):
                with self.subTest(option, unit=unit, args=args):
                    result = self.limited(mib, f"{option} {args} needle", piped)
                    self.assert_result(result, f"{expected}\n")

    def test_line_of_a_file_is_not_kept_unless_it_is_printed(self):
        self.assert_result(self.limited(6, "-j1 -a absent"), "")
        self.assert_result(self.limited(6, "-j1 -av needle"), "")

    def test_printing_takes_about_the_longest_line(self):
        for mib in (33, 50):  # just past a power of two, and well past it
            self.write_line(mib * MIB)
            for piped in (False, True):
                with self.subTest(mib=mib, piped=piped):
                    result = self.limited(mib * 5 // 4 + 6, "-j1 -a needle", piped, then="wc -c")
                    self.assert_result(result, f"{mib * MIB + len(TAIL)}\n")

    def test_line_that_does_not_fit_is_an_error_and_the_next_file_is_searched(self):
        self.write("next", "needle\n")
        for args in ("-j1", "-j2", "-j1 -B1 -e absent"):
            with self.subTest(args):
                result = self.shell(f'ulimit -d 32768; "$K" -a {args} -e needle line next')
                self.assert_result(result, "next:needle\n", 2, ["line: ", "memory"])

    def test_ignoring_case_of_a_letter_that_can_shrink_takes_little_more(self):
        self.write("p", "s" * 5_000_000)
        self.write("f", "Sſ" * 2_500_000)
        self.assert_result(self.shell('ulimit -v 300000; "$K" -icf p f', support.UTF8), "1\n")

    def test_patterns_that_do_not_fit_are_an_error(self):
        self.write_line(8 * MIB)
        for mib in (4, 24):  # to read them, and to compile them
            with self.subTest(mib=mib):
                self.assert_result(self.limited(mib, "--needle=line"), "", 2, ["memory"])
