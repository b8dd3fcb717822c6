"""--explain and --trace."""

import json
import random
import re
import tempfile
import unicodedata
import unittest

from support import run

MAX_TEXT = 1024
MAX_PATTERN = 256
UTF8 = {"LC_ALL": "C.UTF-8"}
PATTERN = "abcabcacab"
TEXT = b"babcbabcabcaabcabcabcacabc"
TABLES = {
    "pmt": [0, 0, 0, 1, 2, 3, 4, 0, 1, 2],
    "next": [-1, 0, 0, 0, 1, 2, 3, 4, 0, 1, 2],
    "f": [0, 1, 1, 1, 2, 3, 4, 5, 1, 2],
    "next_knuth": [0, 1, 1, 0, 1, 1, 0, 5, 0, 1],
    "z": [10, 0, 0, 4, 0, 0, 1, 0, 2, 0],
    "prefix_counts": [4, 3, 2, 2, 1, 1, 1, 1, 1, 1],
    "short_borders": [0, 0, 0, 1, 1, 1, 1, 0, 1, 1],
    "borders": [2, 0],
    "periods": [8, 10],
    "repeats": 1,
}


def screen_width(text):
    return sum(2 if unicodedata.east_asian_width(char) == "W" else 1 for char in text)


def cells(line, label):
    """Maps the screen column at which each cell of a row ends to what the cell holds."""
    line = " " * len(label) + line[len(label):]
    return {screen_width(line[:cell.end()]): cell[0] for cell in re.finditer(r"\S+", line)}


def row(output, label):
    """Returns the cells of a row, over all its blocks. The legend is no row."""
    lines = output.split("\nA border is")[0].split("\nsearch ")[0].splitlines()
    return [cell for line in lines if line.startswith(label + " ")
            for cell in cells(line, label).items()]


def words(output, label):
    return [word for _, word in row(output, label)]


def columns(output, label):
    return [column for column, _ in row(output, label)]


class LessonTest(unittest.TestCase):
    def output(self, args, stdin=b"", env=None):
        result = run(args, stdin, env)
        self.assertEqual((result.returncode, result.stderr), (0, b""))
        output = result.stdout.decode()
        self.assertNotIn(" \n", output)
        self.assertLessEqual(max(map(screen_width, output.splitlines())), 100)
        return output

    def json(self, args, stdin=b""):
        result = run(["--json", *args], stdin)
        self.assertEqual(result.stderr, b"")
        self.assertEqual(result.stdout.count(b"\n"), 1)
        return json.loads(result.stdout)

    def assert_refused(self, args, stdin=b"", word=""):
        result = run(args, stdin)
        self.assertEqual((result.returncode, result.stdout), (2, b""))
        self.assertNotEqual(result.stderr, b"")
        self.assertIn(word, result.stderr.decode())


class Explain(LessonTest):
    def test_json_holds_every_table(self):
        self.assertEqual(self.json(["--explain", PATTERN]), TABLES)

    def test_text_holds_every_table_and_its_meaning(self):
        output = self.output(["--explain", PATTERN])
        for name, values in TABLES.items():
            expected = values if isinstance(values, list) else [values]
            self.assertEqual(words(output, name), [str(value) for value in expected])
            self.assertRegex(output, rf"(?m)^{name} +[a-z]+ [a-z]+")

    def test_escapes_are_one_byte_each(self):
        output = self.output(["--explain", "--escapes", r"a \n\0\t\\"])
        self.assertEqual(words(output, "pattern"), ["a", "sp", r"\n", r"\0", r"\t", "\\"])

    def test_every_byte_has_its_own_name_and_column(self):
        output = self.output(["--explain", "--hex", bytes(range(256)).hex()])
        self.assertTrue(output.isascii() and output.replace("\n", "").isprintable())
        self.assertEqual(len(set(words(output, "pattern"))), 256)
        self.assertEqual(columns(output, "pattern"), columns(output, "pmt"))

    def test_characters_stand_under_their_first_byte(self):
        output = self.output(["--explain", "é 日x"], env=UTF8)
        self.assertEqual(words(output, "pattern"), ["C3", "A9", "␣", "E6", "97", "A5", "x"])
        at = columns(output, "pmt")
        self.assertEqual(columns(output, "pattern"), at)
        self.assertEqual(cells(output.splitlines()[3], ""), {at[0]: "é", at[3]: "日"})

    def test_a_long_pattern_wraps_and_stays_aligned(self):
        output = self.output(["--explain", "a" * 1200])
        self.assertEqual(words(output, "pmt"), [str(i) for i in range(1200)])
        self.assertEqual(len(words(output, "next")), 1201)
        for label in ("j (from 1)", "pmt", "z"):
            self.assertEqual(columns(output, label), columns(output, "pattern"))

    def test_an_empty_pattern_is_refused(self):
        self.assert_refused(["--explain", ""])


class Trace(LessonTest):
    def test_the_example_of_knuth_morris_and_pratt(self):
        self.assertEqual(self.json(["--trace", "-m1", PATTERN], TEXT), {
            "kmp": {"alignments": [1, 2, 6, 9, 13, 16], "comparisons": 28},
            "naive": {"alignments": list(range(1, 17)), "comparisons": 47},
            "extend": [0, 3, 0, 0, 0, 7, 0, 0, 4, 0, 0, 1, 7, 0, 0, 10, 0, 0, 4, 0, 0, 1, 0, 3,
                       0, 0],
        })

    def test_the_picture(self):
        output = self.output(["--trace", "-m1", "abcac"], b"ababcabcacbab")
        self.assertIn("""
position    1  2  3  4  5  6  7  8  9 10 11 12 13
text T      a  b  a  b  c  a  b  c  a  c  b  a  b
at 1        a  b [c] .  .                           T[3] != P[3]: next_knuth(3) = 1, shift 2
at 3              a  b  c  a [c]                    T[7] != P[5]: next_knuth(5) = 2, shift 3
at 6                      (a) b  c  a  c            match: pmt(5) = 0, shift 5
extend      2  0  4  0  0  5  0  0  1  0  0  2  0

search      alignments  comparisons  matches
KMP                  3           12        1
naive                6           16        1
""", output)

    def test_it_goes_on_after_a_match_unless_told_to_stop(self):
        self.assertEqual(self.json(["--trace", "aba"], b"ababa")["kmp"],
                         {"alignments": [1, 3], "comparisons": 5})
        self.assertEqual(self.json(["--trace", "-m1", "aba"], b"ababa")["kmp"],
                         {"alignments": [1], "comparisons": 3})

    def test_kmp_visits_every_match_in_linear_time(self):
        generator = random.Random(1977)
        for _ in range(40):
            pattern = "".join(generator.choices("aab", k=generator.randint(1, 6)))
            text = "".join(generator.choices("aab", k=60))
            with self.subTest(pattern=pattern, text=text):
                trace = self.json(["--trace", pattern], text.encode())
                starts = {i + 1 for i in range(len(text)) if text.startswith(pattern, i)}
                self.assertLessEqual(starts, set(trace["kmp"]["alignments"]))
                self.assertLessEqual(trace["kmp"]["comparisons"],
                                     min(2 * len(text), trace["naive"]["comparisons"]))

    def test_a_text_shorter_than_the_pattern_has_no_alignment(self):
        none = {"alignments": [], "comparisons": 0}
        for text, extend in ((b"", []), (b"ab", [2, 0])):
            self.assertEqual(self.json(["--trace", "abc"], text),
                             {"kmp": none, "naive": none, "extend": extend})

    def test_a_file_is_traced_like_standard_input(self):
        with tempfile.NamedTemporaryFile() as file:
            file.write(TEXT)
            file.flush()
            self.assertEqual(self.output(["--trace", PATTERN, file.name]),
                             self.output(["--trace", PATTERN], TEXT))

    def test_any_bytes_are_traced(self):
        text = b"\xff\0\n\0\n"
        for args in (["--hex", "000a"], ["--escapes", r"\0\n"]):
            self.assertEqual(self.json(["--trace", *args], text)["extend"], [0, 2, 0, 2, 0])
            output = self.output(["--trace", *args], text)
            self.assertEqual(words(output, "text T"), ["FF", r"\0", r"\n", r"\0", r"\n"])
            self.assertEqual(columns(output, "text T"), columns(output, "position"))

    def test_the_largest_input_wraps_with_one_note_for_each_alignment(self):
        output = self.output(["--trace", "a" * MAX_PATTERN], b"a" * MAX_TEXT)
        self.assertEqual(words(output, "position"), [str(i + 1) for i in range(MAX_TEXT)])
        self.assertEqual(columns(output, "text T"), columns(output, "extend"))
        self.assertEqual(output.count("match: "), MAX_TEXT - MAX_PATTERN + 1)

    def test_longer_input_is_refused_with_the_limit(self):
        self.assert_refused(["--trace", "a"], b"a" * (MAX_TEXT + 1), str(MAX_TEXT))
        self.assert_refused(["--trace", "a" * (MAX_PATTERN + 1)], b"a", str(MAX_PATTERN))

    def test_an_empty_pattern_is_refused(self):
        self.assert_refused(["--trace", ""], b"a")


class Characters(unittest.TestCase):
    def as_json(self, *args, text=""):
        return json.loads(run(["--json", *args], text.encode()).stdout)

    def test_tables_and_traces_are_those_of_letters_in_the_same_order(self):
        rng = random.Random(1)
        spell = str.maketrans("abcd", "上é😀x")
        for _ in range(30):
            pattern, text = ("".join(rng.choices("aabcd", k=k)) for k in (rng.randint(1, 9), 40))
            for mode in ("--explain", "--trace", "--trace=next"):
                self.assertEqual(
                    self.as_json(mode, "--chars",
                                 pattern.translate(spell), text=text.translate(spell)),
                    self.as_json(mode, pattern, text=text))

    def test_a_column_is_a_character(self):
        lines = run(["--explain", "--chars", "上海自来水来自海上"], env=UTF8).stdout.decode().splitlines()
        pattern, pmt = cells(lines[2], "pattern"), cells(lines[3], "pmt")
        self.assertEqual([(pattern[column], pmt[column]) for column in pattern],
                         list(zip("上海自来水来自海上", "000000001")))
        self.assertIn(b"U+4E0A", run(["--explain", "--chars", "上"]).stdout)

    def test_each_table_has_its_names_from_textbooks(self):
        names = run(["--explain", "a"], env=UTF8).stdout.decode().split("In textbooks:")[1]
        self.assertRegex(names, r"\npmt +prefix function.*部分匹配表")
        self.assertRegex(names, r"\nnext_knuth +nextval")

    def test_limits_count_characters(self):
        self.assertEqual(
            run(["--trace", "--chars", "上" * MAX_PATTERN], "上".encode() * MAX_TEXT).returncode, 0)
        for args, text, word in [(["--trace", "上"], "上" * (MAX_TEXT + 1), "1024 characters"),
                                 (["--explain", "".join(map(chr, range(0x4e00,
                                                                       0x4f00)))], "", "255")]:
            result = run(["--chars", *args], text.encode())
            self.assertEqual((result.returncode, result.stdout), (2, b""))
            self.assertIn(word.encode(), result.stderr)

    def test_plain_next_takes_more_alignments(self):
        for option, alignments in [("--trace", [1, 5]), ("--trace=nextval", [1, 5]),
                                   ("--trace=next", [1, 2, 3, 4, 5])]:
            self.assertEqual(
                self.as_json(option, "aaaab", text="aaabaaaab")["kmp"]["alignments"], alignments)

    def test_a_text_that_is_no_file(self):
        result = run(["--trace", "aaaab", "aaabaaaab"])
        self.assertEqual(result.returncode, 2)
        self.assertIn(b"printf %s TEXT | kmpgrep --trace", result.stderr)


class Blocks(LessonTest):
    def test_a_block_that_has_only_the_last_entry_of_next_has_no_other_rows(self):
        lines = self.output(["--explain", "a" * 28]).split("\n\n")[1].splitlines()
        self.assertEqual([line.split() for line in lines],
                         [["i", "(from", "0)", "28"], ["next", "27"]])

    def test_cells_grow_for_the_widest_symbol(self):
        lines = self.output(["--explain", "--chars", "a\u0301"]).splitlines()
        self.assertEqual(lines[2], "pattern            a U+0301")
        self.assertEqual(lines[3], "pmt                0      0")

    def test_characters_stand_under_bytes_only_in_utf8_and_only_if_there_are_any(self):
        for args, env, count in ((["é"], UTF8, 11), (["é"], None, 10), (["ab"], UTF8, 10),
                                 (["--chars", "éa"], UTF8, 10)):
            block = self.output(["--explain", *args], env=env).split("\n\n")[0]
            self.assertEqual(len(block.splitlines()), count, block)

    def test_a_block_has_the_alignments_that_compare_in_it_and_no_others(self):
        blocks = self.output(["--trace", "ab"], b"ab" * 40).split("\nposition")[1:]
        self.assertGreater(len(blocks), 2)
        for block in blocks:
            positions = [int(word) for word in block.splitlines()[0].split()]
            grid = block[:block.index("\nextend")]
            self.assertEqual([int(at) for at in re.findall(r"^at (\d+)", grid, re.M)],
                             sorted({at - (at + 1) % 2 for at in positions}))
