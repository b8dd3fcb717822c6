"""Listing occurrences: --ends, --starts, --no-overlap and --chars."""

import random

import grep_model
import support
from support import UTF8


def lines(*values):
    return "".join(f"{value}\n" for value in values)


class Formats(support.TestCase):
    def test_fields(self):
        for options, expected in (
                ("-p", lines(3, 5)),
                ("--ends", lines(3, 5)),
                ("--starts", lines(0, 2)),
                ("--starts=0", lines(0, 2)),
                ("--starts=1", lines(1, 3)),
                ("--starts --ends", lines("0:3", "2:5")),
                ("--ends --starts", lines("0:3", "2:5")),
                ("-po", lines("3:aba", "5:aba")),
                ("-pn", lines("1:3", "1:5")),
                ("-pc", lines(2)),
                ("-p --no-overlap", lines(3)),
                ("-pc --no-overlap", lines(1)),
                ("-pHno --starts", lines("input:1:0:3:aba", "input:1:2:5:aba")),
                ("-pHZ", lines("input\0" "3", "input\0" "5")),
                ("-pHc", lines("input:2"))):
            self.check([*options.split(), "aba"], "ababa", expected)

    def test_several_files(self):
        self.write("d/a", "kk\n")
        self.write("d/b", "none\n")
        self.write("d/c", "\nk")
        for options, expected in (("-p", lines("d/a:1", "d/a:2", "d/c:2")),
                                  ("-ph", lines(1, 2, 2)),
                                  ("-pn", lines("d/a:1:1", "d/a:1:2", "d/c:2:2")),
                                  ("-pm1", lines("d/a:1", "d/c:2")),
                                  ("-pc", lines("d/a:2", "d/b:0", "d/c:1")),
                                  ("-pl", lines("d/a", "d/c")),
                                  ("-pL", lines("d/b")),
                                  ("-pq", "")):
            self.check_files([options, "k", "d/a", "d/b", "d/c"], expected, 0)
            self.check_files([options, "-r", "k", "d"], expected, 0)

    def test_no_occurrence_is_status_1(self):
        for options, data, expected in (("-p", "ab", ""), ("-p", "", ""), ("-pc", "ab", "0\n"),
                                        ("-pq", "ab", "")):
            self.check([options, "abc"], data, expected, 1)

    def test_meaningless_combinations_are_refused(self):
        self.check_refused(["-p", ""], "empty")
        self.check_refused(["--starts", "-e", "a", "-e", ""], "empty")
        self.check_refused(["-pv", "a"], "-v")
        self.check_refused(["--starts=2", "a"], "--starts")
        for option in ("-A1", "-B1", "-C1", "-1"):
            self.check_refused(["-p", option, "a"], "context")


class Occurrences(support.TestCase):
    def test_textbook_searches(self):
        for option, pattern, text, expected in (
                ("--ends", "14", "114514\n", lines(3, 6)),
                ("--starts", "14", "114514\n", lines(1, 4)),
                ("--starts=1", "14", "114514\n", lines(2, 5)),
                ("-pc", "14", "114514\n", lines(2)),
                ("--starts", "ababx", "abababx", lines(2)),
                ("--starts", "ABABCD", "ABADDABABD", ""),
                ("--starts", "abcac", "ababcabcacbab", lines(5)),
                ("--ends", "abcabcacab", "babcbabcabcaabcabcabcacabc", lines(25)),
                ("--ends", "a#a", "a#a#a", lines(3, 5)),
                ("-pc", "a" * 50_000, "a" * 100_000, lines(50_001))):
            self.check([option, pattern], text, expected)

    def test_order_is_by_end_then_by_start(self):
        self.check(["-po", "--starts", "c\nbc\nabcd\nb"], "abcd",
                   lines("1:2:b", "1:3:bc", "2:3:c", "0:4:abcd"))

    def test_no_overlap_is_leftmost_longest(self):
        self.check(["-po", "--no-overlap", "b\nab\nabc\ncd\nd"], "abcd", lines("3:abc", "4:d"))

    def test_pattern_given_twice_is_one_pattern(self):
        self.write("p", "ab\nab\n")
        self.check(["-p", "-e", "ab", "-f", "p"], "abab", lines(2, 4))

    def test_limit_counts_occurrences(self):
        self.check(["-pm3", "a"], "aa\naa\n", lines(1, 2, 4))
        self.check(["-pcm3", "a"], "aa\naa\n", lines(3))
        self.check(["-pm1", "abc\nb"], "abc", lines(2))
        self.check(["-pm0", "a"], "a", "")

    def test_selection_options_keep_their_meaning(self):
        self.check(["-pio", "ab"], "Ab aB", lines("2:Ab", "5:aB"))
        self.check(["-pw", "a a"], "a a a xa a", lines(3, 5))
        self.check(["-pxn", "ab"], "ab\nabab\nab", lines("1:2", "3:10"))
        self.check(["-pio", "--starts", "s"], "ſS", lines("0:2:ſ", "2:3:S"), env=UTF8)

    def test_binary_input_is_searched_like_any_other(self):
        self.check(["-pn", "k"], b"k\0k\xff\nk", lines("1:1", "1:3", "2:6"), env=UTF8)

    def test_chars_counts_characters_and_stray_bytes(self):
        for env in (None, UTF8):
            self.check(["-p", "--starts", "--chars", "中"], "é中\n😀中", lines("1:2", "4:5"), env=env)
            self.check(["-p", "--chars", "k"], b"\xff\x80k\xe4\xb8k", lines(3, 6), env=env)

    def test_chars_counts_no_character_twice_for_a_pattern_that_holds_part_of_one(self):
        for middle in ("", "x" * 20):
            pattern = f"é{middle}中".encode()[1:-1]
            self.check(["-p", "--starts", "--chars", pattern], f"aé{middle}中b" * 2,
                       lines(f"2:{3 + len(middle)}", f"{6 + len(middle)}:{7 + 2 * len(middle)}"))


def naive_output(patterns, text, flags, utf8, limit):
    """What the options in `flags` should print, from a search that tries every place."""
    matcher = grep_model.Matcher(patterns, "".join(f[1] for f in flags if len(f) == 2), utf8)
    spans, offset = [], 0
    for line in text.split(b"\n"):
        spans += [(offset + start, offset + end) for start, end in matcher.occurrences(line)]
        offset += len(line) + 1
    if "--no-overlap" in flags:
        spans = grep_model.leftmost_longest(spans)
    spans = sorted(spans, key=lambda span: span[::-1])[:limit]
    if "-c" in flags:
        return b"%d\n" % len(spans), int(not spans)

    def position(at):
        return b"%d" % (len(grep_model.characters(text[:at], True)) if "--chars" in flags else at)

    output = b""
    for start, end in spans:
        fields = {"-n": b"%d" % (text.count(b"\n", 0, start) + 1), "--starts": position(start),
                  "--ends": position(end), "-o": text[start:end]}
        output += b":".join(value for flag, value in fields.items() if flag in flags) + b"\n"
    return output, int(not spans)


class AgainstNaiveSearch(support.TestCase):
    ALPHABETS = ("ab", "ab ", "aAbB_ -", "sSſ é", "ȺⱥяЯ 中", "iIıİ.")
    CHANCES = {"-i": .35, "-w": .25, "-x": .1, "-n": .4, "-o": .4, "-c": .15, "--chars": .3,
               "--no-overlap": .3}

    def test_seeded_cases(self):
        for seed in range(150):
            rng = random.Random(seed)
            letters, utf8 = rng.choice(self.ALPHABETS), rng.random() < .6
            flags = rng.choice((["--ends"], ["--starts"], ["--starts", "--ends"]))
            flags += [flag for flag, chance in self.CHANCES.items() if rng.random() < chance]
            patterns = ["".join(rng.choices(letters, k=rng.randint(1, 4))).encode()
                        for _ in range(rng.choice((1, 1, 2, 3, 8, 120)))]
            pieces = [*map(str.encode, letters * 3), *patterns[:4], b"\n", b"\n", b"\n"]
            pieces += [b"\0", b"\xff", b"\xe4\xb8"] if rng.random() < .2 else []
            text = b"".join(rng.choices(pieces, k=rng.choice((5, 20, 40, 40, 300))))
            limit = rng.choice((None, None, None, 1, 2, 7))
            args = ["-U", *flags, *([f"-m{limit}"] if limit else []), "--", b"\n".join(patterns)]
            with self.subTest(seed=seed, utf8=utf8):
                self.check(args, text, *naive_output(patterns, text, flags, utf8, limit),
                           env=UTF8 if utf8 else None)
