"""--forms finds random values as Python's encoders write them, and does not find their neighbours.

A run has many values, or many writings of one: what the program decodes depends on its patterns.
"""

import bisect
import itertools
import json
import random
from typing import NamedTuple

import encoders
import support
from encoders import ESCAPERS, Written
from support import UTF8, InputPath

# The margins of --forms overrule a much smaller size.
BLOCK = 32768
WHOLE = InputPath("whole", ("--mmap",))
CHUNKED = (InputPath("windows", ("--mmap", "-j1"), BLOCK),
           InputPath("reads", ("--no-mmap", "-j1"), BLOCK),
           InputPath("windows on threads", ("--mmap", "-j3"), BLOCK),
           InputPath("reads on threads", ("--no-mmap", "-j3"), BLOCK),
           InputPath("pipe", ("-j1",), BLOCK, piped=True))
SURROUNDINGS = (("id=", "; ok"), ("my: ", " is it"), ("at (", ") ."), ("<pw>", "</pw>"))
SPELLINGS = {
    "base64": encoders.in_base64,
    "base64 for URLs": lambda written: encoders.in_base64(written, url_safe=True),
    "hex": encoders.in_hex,
    "HEX": lambda written: encoders.in_hex(written, upper=True),
    "NFD": encoders.decomposed,
    "UTF-16LE": lambda written: encoders.in_utf16(written, "le"),
    "UTF-16BE": lambda written: encoders.in_utf16(written, "be"),
}
LAYERS = list(ESCAPERS)


class Case(NamedTuple):
    value: str
    steps: tuple[str, ...]
    written: Written
    is_neighbour: bool = False

    def __str__(self):
        return (f"{'a neighbour of ' * self.is_neighbour}{self.value!r}"
                f" through {', '.join(self.steps)}: {self.written.data!r:.400}")


def write(rng, value, steps):
    written = Written.of(value, *rng.choice(SURROUNDINGS))
    for step in steps:
        if step in SPELLINGS:
            written = SPELLINGS[step](written)
        elif step == "color":
            written = encoders.in_color(rng, written)
        else:
            written = written.through(encoders.mixed(rng) if step == "mixed" else ESCAPERS[step])
    return written


def pair(rng, value, steps):
    """Returns a value and a neighbour of it, written by the same steps."""
    return [Case(value, tuple(steps), write(rng, value, steps)),
            Case(value, tuple(steps), write(rng, encoders.neighbour(rng, value), steps), True)]


def random_steps(rng):
    steps = [rng.choice(list(SPELLINGS))] if rng.random() < 0.4 else []
    if steps and steps[0].startswith("UTF-16"):
        return steps
    if rng.random() < 0.2:
        return [*steps, "mixed", *rng.choices(LAYERS, k=rng.randint(0, 2))]
    return steps + ["color"] * (rng.random() < 0.2) + rng.choices(LAYERS, k=rng.randint(0, 3))


def random_cases(rng, chains, **kind):
    return [case for steps in chains
            for case in pair(rng, encoders.random_value(rng, **kind), steps)]


def packed(cases, separator=b"\n"):
    """Returns a text of all the cases, and the offset of each."""
    pieces = [case.written.data + separator for case in cases]
    return b"".join(pieces), [0, *itertools.accumulate(map(len, pieces))][:-1]


def is_right(case, offset, found):
    """`found` has the start and end within the case, the pattern and the form of each match."""
    written = case.written
    if case.is_neighbour or len(found) != 1:
        return case.is_neighbour and not found
    (start, end, value, form), = found
    if value != case.value:
        return False
    if written.lead or written.trail:
        # The quotes at an edge of the value may be read as those around it.
        first, last = written.core_span
        return ((0 <= start <= first if written.lead else start == first)
                and (last <= end <= len(written.data) if written.trail else end == last))
    spans = [written.span]
    if written.form == "utf16" and (offset + written.span[0]) % 2:
        # Amid UTF-16, the other byte order may fit too, and then it is at an even offset.
        shift = -1 if case.steps == ("UTF-16LE",) else 1
        spans.append((written.span[0] + shift, written.span[1] + shift))
    return (start, end) in spans and form == written.form


class Property(support.TestCase):
    def list_patterns(self, cases):
        values = list(dict.fromkeys(case.value for case in cases))
        self.write("patterns", "".join(
            "".join(f"\\x{byte:02x}" for byte in value.encode()) + "\n" for value in values))
        return values

    def search(self, path, args, text):
        """Keeps the size of the chunks, however long the text is."""
        env = {**UTF8, **path.env()}
        result = self.search_by(path, ["--forms", "--escapes", "-f", "patterns", *args], text, env)
        self.assertEqual(result.returncode, 0, result.stderr)
        return result

    def check_cases(self, cases, text, offsets, paths=(WHOLE,)):
        values = self.list_patterns(cases)
        for path in paths:
            found = [[] for _ in cases]
            for line in self.search(path, ["--json", "--starts"], text).stdout.splitlines():
                match = json.loads(line)["data"]
                index = bisect.bisect_right(offsets, match["start"]) - 1
                found[index].append((match["start"] - offsets[index], match["end"] - offsets[index],
                                     values[match["pattern"]], match.get("form")))
            wrong = [f"{case}\n  at {offset}: {case.written.span} {case.written.form}, got {each}"
                     for case, offset, each in zip(cases, offsets, found)
                     if not is_right(case, offset, each)]
            if wrong:
                self.fail(f"{path.name}: {len(wrong)} of {len(cases)} are wrong, such as\n"
                          + "\n".join(sorted(wrong, key=len)[:8]))

    def check_ambiguous_chains(self, seed, chains, **kind):
        """For texts that can be decoded in two ways, of which the manual warns: no neighbour is
        found, and most values are."""
        cases = random_cases(random.Random(seed), chains, **kind)
        values = [case for case in cases if not case.is_neighbour]
        neighbours = [case for case in cases if case.is_neighbour]
        text, offsets = packed(values)
        self.list_patterns(cases)
        starts = self.search(WHOLE, ["--starts"], text).stdout.split()
        found = {bisect.bisect_right(offsets, int(start)) for start in starts}
        self.assertGreater(len(found), len(values) * 0.85)
        self.assertEqual(self.search(WHOLE, ["--starts"], text + packed(neighbours)[0])
                         .stdout.split(), starts)

    def check_chains(self, seed, chains, **kind):
        cases = random_cases(random.Random(seed), chains, **kind)
        self.check_cases(cases, *packed(cases))


class Encoders(Property):
    def test_each_alone(self):
        self.check_chains(1, [[step] for step in (*LAYERS, *SPELLINGS, "color", "mixed")] * 40)

    def test_every_two_layers(self):
        self.check_chains(2, list(itertools.product(LAYERS, repeat=2)) * 4)

    def test_every_three_layers(self):
        self.check_chains(3, itertools.product(LAYERS, repeat=3))

    def test_escapes_and_color_on_top_of_a_spelling(self):
        spellings = [name for name in SPELLINGS if not name.startswith("UTF-16")]
        self.check_chains(4, list(itertools.product(spellings, [*LAYERS, "color", "mixed"])) * 8)

    def test_any_mix_under_layers(self):
        rng = random.Random(9)
        self.check_chains(9, [["mixed", *rng.choices(LAYERS, k=depth)] for depth in (1, 2) * 300])

    def test_any_mix_on_top_of_layers(self):
        """Some characters of an escape are escaped in turn, and others are not."""
        rng = random.Random(10)
        for steps in (["color", "mixed"], ["mixed", "mixed"], [None, "mixed"],
                      [None, None, "mixed"], [None, "mixed", None]):
            with self.subTest(steps=steps):
                self.check_ambiguous_chains(10, [[step or rng.choice(LAYERS) for step in steps]
                                                 for _ in range(300)])

    def test_values_with_escapes_of_their_own(self):
        rng = random.Random(11)
        for first, depths in (([], (1, 2, 3)), (["mixed"], (0, 1, 2)), (["color"], (0, 1, 2, 3)),
                              (["NFD"], (0, 1)), (["base64"], (0, 1))):
            for depth in depths:
                with self.subTest(first=first, layers=depth):
                    chains = [first + rng.choices(LAYERS, k=depth) for _ in range(300)]
                    may_split_escapes = first in (["mixed"], ["color"])
                    check = self.check_ambiguous_chains if may_split_escapes else self.check_chains
                    check(11, chains, with_escapes=True)

    def test_color_under_layers(self):
        rng = random.Random(5)
        self.check_chains(5, [["color", *rng.choices(LAYERS, k=depth)]
                              for depth in (1, 2, 3) * 200])

    def test_one_pattern_written_in_many_ways(self):
        for seed in range(60):
            rng = random.Random(seed)
            value = encoders.random_value(rng)
            cases = [case for _ in range(25) for case in pair(rng, value, random_steps(rng))]
            with self.subTest(seed=seed):
                self.check_cases(cases, *packed(cases))

    def test_lines_and_tallies(self):
        rng = random.Random(6)
        cases = random_cases(rng, [random_steps(rng) for _ in range(600)], line_ends=False)
        cases = [case for case in cases if b"\n" not in case.written.data]
        text, _ = packed(cases)
        values = self.list_patterns(cases)
        for path in (WHOLE, *CHUNKED):
            for args, inverted in ((["-an"], False), (["-anv"], True)):
                self.assert_result(self.search(path, args, text), b"".join(
                    b"%d:%s\n" % (number, case.written.data)
                    for number, case in enumerate(cases, 1) if case.is_neighbour == inverted))
            held = {case.value for case in cases if not case.is_neighbour}
            tallies = self.search(path, ["--tally"], text).stdout.splitlines()
            self.assertEqual({value: int(line.split()[0]) for value, line in zip(values, tallies)},
                             {value: int(value in held) for value in values})


class ChunkEdges(Property):
    CHAINS = (["json"], ["urllib.quote_plus"], ["html, named"], ["shlex"], ["csv"],
              ["repr of bytes"], ["color"], ["color", "json"], ["base64", "urllib.quote"], ["hex"],
              ["NFD"], ["UTF-16LE"], ["UTF-16BE"], ["json", "html", "urllib.quote"])
    VALUE = "é'a \"😀/z"

    def test_each_byte_of_a_value_at_an_edge(self):
        rng = random.Random(7)
        for number, steps in enumerate(self.CHAINS):
            case = Case(self.VALUE, tuple(steps), write(rng, self.VALUE, steps))
            start, end = case.written.span
            cuts = range(start - 1, end + 2)
            offsets = [BLOCK * edge - cut for edge, cut in enumerate(cuts, 1)]
            for filler in (b"." * 63 + b"\n", b"." * 64):
                text = bytearray(filler * (BLOCK // 64 * (len(cuts) + 1)))
                for offset in offsets:
                    text[offset:offset + len(case.written.data)] = case.written.data
                with self.subTest(steps=steps, one_line=b"\n" not in filler):
                    self.check_cases([case] * len(cuts), bytes(text), offsets,
                                     (*CHUNKED[:2], CHUNKED[2 + number % 3]))

    def test_text_that_is_all_values(self):
        """Its period is odd, so that edges fall on each of its bytes, wherever the first lies."""
        unit = b"\\\\u00e9%2Fa\x1b[m&amp;z"
        self.write("patterns", "é/a&z\n")
        for separator in (b"\n", b" "):
            period = len(unit + separator)
            self.assertEqual(period % 2, 1)
            text = (unit + separator) * BLOCK
            starts = range(0, len(text), period)
            for path in CHUNKED:
                with self.subTest(path.name, separator=separator):
                    self.assert_result(self.search(path, ["--starts", "--ends"], text), b"".join(
                        b"%d:%d\n" % (start, start + len(unit)) for start in starts))
                    self.assert_result(self.search(path, ["-wbo"], text),
                                       b"".join(b"%d:%s\n" % (start, unit) for start in starts))
                    self.assert_result(self.search(path, ["-c"], text),
                                       f"{text.count(10) or 1}\n")

    def test_random_values_across_edges(self):
        rng = random.Random(8)
        cases = random_cases(rng, [random_steps(rng) for _ in range(1200)])
        for separator in (b"\n", b" . "):
            with self.subTest(separator=separator):
                self.check_cases(cases, *packed(cases, separator), CHUNKED)
