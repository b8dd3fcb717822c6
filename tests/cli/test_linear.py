"""Ten times the text, with patterns ten times as long, costs about ten times the instructions.

Valgrind counts them, so the load on the machine does not matter. A cost that grows with the
product of text and pattern would rise a hundredfold.
"""

import base64
import functools
import os
import re
import shutil
import tempfile
import unittest
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Callable, NamedTuple

import support
from support import UTF8
from test_archives import zipped

TEXT, PATTERN, SCALE = 20_000, 200, 10
MOST_GROWTH = 16
VALGRIND = ("valgrind", "--tool=cachegrind", "--cache-sim=no", "--cachegrind-out-file=counts")
# The shim of the fault tests, set to make each read return a few bytes.
SHORT_READS = ("--trace-children=yes", "env", f"LD_PRELOAD={support.SHIM}", "FAULT_CALLS=read",
               "FAULT_FIRST=1", "FAULT_PERIOD=1", "FAULT_BYTES=50", "FAULT_LOG=struck")


class Case(NamedTuple):
    """`make(n, m)` returns patterns of about m characters in all, and a text of about n."""

    args: str
    make: Callable[[int, int], tuple[list[str], support.Text]]
    status: int = 0
    piped: bool = False
    env: support.Env = None
    short_reads: bool = False


def fibonacci(length):
    shorter, word = "a", "ab"
    while len(word) < length:
        shorter, word = word, word + shorter
    return word[:length]


def run_of(letters, pattern_letters=None):
    return lambda n, m: ([(pattern_letters or letters) * (m // len(letters))],
                         letters * (n // len(letters)))


def near_miss(n, m):
    return ["a" * (m // 2) + "b" + "a" * (m // 2)], ("a" * (m // 2 - 1) + "b") * (2 * n // m)


def self_similar(n, m):
    return [fibonacci(m)], fibonacci(n)


def lines_one_short(n, m):
    return ["a" * m, "b" + "a" * m], ("a" * (m - 1) + "\n") * (n // m)


def short_lines(n, m):
    return ["a", "a" * m + "b"], "aaa\n" * (n // 4)


def long_false_walk(unit, short):
    return lambda n, m: ([short, unit * (m // len(unit)) + "b"], unit * (n // len(unit)))


def long_false_suffix(n, m):
    return ["a", "b" + "a" * m], "a" * n


def shared_prefix(n, m):
    """At the larger scale, the trie is one of those that are walked from each candidate."""
    return ["ab" * 10 * m + f"{i:02}" for i in range(9)] + ["c" * 200 * m], "ab" * (5 * n)


def nested(unit, tail=""):
    """Each pattern is a prefix and a suffix of the next. Together they grow a hundredfold, but
    they stay shorter than the text."""
    def make(n, m):
        count = m // 10
        return ([(unit * i).rstrip() for i in range(1, count + 1)] + ([tail] if tail else []),
                unit * (n // len(unit)))
    return make


def nested_lines(n, m):
    return ["a\\n" * i + "a" for i in range(m // 10)], "a\n" * (n // 2)


def nested_lines_after_bom(n, m):
    patterns, text = nested_lines(n, m)
    return patterns + ["\ufeff" + pattern for pattern in patterns], "\ufeff" + text


def long_run(factor):
    """A pattern so long that each piece has a margin which is costly to search again."""
    return lambda n, m: (["a" * factor * m], "a" * 3 * factor * m)


def colliding_edges(n, m):
    """Patterns whose last edges all hash to one end of the trie's table, if its hash is the top of
    (node * 256 + byte) times 2^64 over the golden ratio."""
    stems = [bytes((65 + i // 1024, 65 + i // 32 % 32, 65 + i % 32)) for i in range(4 * m)]
    nodes = {}
    for stem in stems:
        for length in (1, 2, 3):
            nodes.setdefault(stem[:length], len(nodes) + 1)

    def worst_byte(node):
        return min(range(32, 127), key=lambda byte: (node << 8 | byte) * 0x9e3779b97f4a7c15 % 2**64)

    patterns = stems + [stem + bytes([worst_byte(nodes[stem])]) for stem in stems]
    return [pattern.decode() for pattern in patterns], "." * n


def rare_line(n, m):
    return ["k"], "a\n" * (n // 2) + "k\n"


def one_cell(unit, head='"', tail='"\n'):
    return lambda n, m: (["a" * m + "b", "a"], head + unit * (n // len(unit)) + tail)


def wrapped(width):
    return lambda n, m: (["a" * m], ">x\n" + ("a" * width + "\n") * (n // width))


def equal_primers(n, m):
    return ["ac", "gt"] * m + ["aaaa"], ">x\nacgt\n" * (n // 8)


def long_id(n, m):
    return ["acgt"], ">" + "x" * n + "\n" + ("a" * 60 + "\n") * (n // 60) + "acgt\n"


def flood(unit, meaning):
    """A text of nothing but `unit`. The pattern almost matches what that stands for."""
    return lambda n, m: ([meaning * m + "z"], unit * (n // len(unit)))


def written_as(unit, meaning):
    """The pattern is periodic, and occurs at every `unit` of the text."""
    return lambda n, m: ([meaning * (m // len(meaning))], unit * (n // len(unit)))


def stretched(filler):
    """Most of each match is `filler`."""
    return lambda n, m: (["a" * (m // 4)], ("a" + filler * 4) * (n // (1 + 4 * len(filler))))


def unclosed_quotes(n, m):
    """A dotenv file in which no quote that opens a value is closed by the end of its line."""
    return ["A='x", 'B="y', *['C=\\"z'] * m, *['D="y\\"'] * m], "." * n


def wrapped_base64(n, m):
    """One match runs through every line."""
    return ["a" * m], base64.encodebytes(b"a" * (n // 2)).decode()


def repeated(unit, start=b""):
    return lambda n, m: (["k"], start + unit * (n // len(unit)))


def lzip_members(n, m):
    return repeated(support.run_command(["lzip", "-0"], b"k\n").stdout)(n, m)


MAGIC_NUMBERS = b"PK\3\4" + b"PK\5\6" + b"7z\xbc\xaf\x27\x1c\0"
TINY_CHUNKS = {"KMPGREP_BLOCK_SIZE": "100"}

CASES = {
    "one letter, with --chars": Case("--ends -n --chars", run_of("é"), env=UTF8),
    "period of three, from a pipe": Case("--starts", run_of("aab"), piped=True),
    "self-similar": Case("--ends", self_similar),
    "near misses": Case("-c", near_miss, 1),
    "lines just too short": Case("-n", lines_one_short, 1),
    "-i": Case("-i --ends -c", run_of("A", "a")),
    "-i with letters that shrink": Case("-i --ends", run_of("ſS", "ss"), env=UTF8),
    "-io with letters that shrink": Case("-io", long_false_walk("ſ", "S"), env=UTF8),
    "-w with every match cut by a word": Case("-wo", run_of("a a"), 1),
    "-w with a set": Case("-cw", long_false_walk("a ", "b"), 1),
    "-w with nested words": Case("-w --ends -c", nested("a ")),
    "-wo with nested patterns that are no words": Case("-wo", lambda n, m: nested("a")(9 * n, m),
                                                       1),
    "-x": Case("-cx", run_of("a"), 1),
    "-x with a set": Case("-cx", lines_one_short, 1),
    "-x with nested patterns": Case("-x --ends", nested("a"), 1),
    "-o with a long false prefix": Case("-o", long_false_walk("a", "a")),
    "-o with a long false suffix": Case("-o", long_false_suffix),
    "-o on short lines": Case("-o", short_lines),
    "-o with columns": Case("-o --column --chars", long_false_walk("é", "é"), env=UTF8),
    "--no-overlap with a set, from a pipe": Case("--ends --no-overlap", long_false_walk("a", "a"),
                                                 piped=True),
    "shared prefixes": Case("-c", shared_prefix, 1),
    "edges that collide": Case("-c", colliding_edges, 1),
    "counting nested patterns": Case("--ends -c", nested("a")),
    "--tally of nested patterns": Case("--tally", nested("a")),
    "--tally in a range": Case("--tally --range=1:{last}", nested("a")),
    "counting in a range, with -i": Case("-i --ends -c --range={m}:{last}", nested("a")),
    "counting nested lines": Case("-x --escapes --ends -c", nested_lines),
    "--tally of nested lines after a BOM": Case("-x --escapes --tally", nested_lines_after_bom),
    "-w with nested words that are not UTF-8": Case("-w --ends -c", nested("a\udcff"), env=UTF8),
    "--all with words that are not UTF-8": Case("-w --all -c", nested("a\udcff", "b"), 1, env=UTF8),
    "a long pattern on a slow pipe": Case("--ends -c", long_run(30), piped=True, short_reads=True),
    "a long pattern with more hits than are held": Case("--ends", long_run(1000)),
    "--all in a line": Case("--all -c", nested("a", "b"), 1),
    "--all in short lines": Case("--all", short_lines, 1),
    "--all in a file": Case("--all -l", nested("a", "b"), 1),
    "a wide --excerpt of a long line": Case("--excerpt={m}", lambda n, m: (["k"], "a" * n + "k"),
                                            env=TINY_CHUNKS, piped=True),
    "zips end to end": Case("--archives -c", repeated(zipped({"m": b"k"}) + b"junk")),
    "magic numbers in a program": Case("--archives -c", repeated(MAGIC_NUMBERS, b"MZ"), 1),
    "the same on a slow pipe": Case("--archives -c", repeated(MAGIC_NUMBERS, b"MZ"), 1,
                                    piped=True, short_reads=True),
    "an endless index of a zip": Case(
        "--archives -c", repeated(b"PK\1\2" + bytes(42), zipped({"m": b"k"})[:-22]), 2),
    "members of lzip": Case("--decompress -c", lzip_members),
    "huge -B": Case("-B {m}0", rare_line, env=TINY_CHUNKS, piped=True),
    "a cell of many lines": Case("--field=1 -on", one_cell('a""\n'), env=TINY_CHUNKS),
    "a cell of spaces and stray quotes": Case("--field=1 -p", one_cell(' a" ', ",\n" * 30)),
    "positions after a doubled quote": Case("--field=1 -p",
                                            lambda n, m: (["a" * m], '"""' + "a" * n + '",b')),
    "escapes in one string of JSON": Case(
        "--field=a -p", lambda n, m: (["é" * m], '{"a":"' + "\\u00e9" * (n // 6) + '"}')),
    "nested JSON, and lines that are cut": Case(
        "--field=a.a -o", lambda n, m: (["1", "a" * m], (
            '{"a":' * 1000 + "[" + "1," * (n // 20) + "1]" + "}" * 1000 + '\n{"a":"\n') * 5)),
    "JSON whose long keys differ at their ends": Case(
        "--field=a -c", lambda n, m: (["a" * m], '{"a":1}\n' + "".join(
            f'{{"{"a" * m}{i % 40}":1}}\n' for i in range(n // (m + 8)))), 1),
    "JSON that nests without end": Case("--field=a -c", lambda n, m: (["a" * m], '{"a":' * n), 2),
    "a log with a header for each row": Case(
        "--field=a -c", lambda n, m: (["k"], "#Fields: a b\nk x\n#Fields: b a\nk x\n" * (n // 32))),
    "a log of comments and of quotes that do not close": Case(
        "--field=a -c", lambda n, m: (["k"], "#Fields: a\n\n" * (n // 24) + 'k "' * (n // 6))),
    "a sequence on a slow pipe": Case("--fastx -pc", wrapped(1), piped=True, short_reads=True),
    "matches across many wraps": Case("--fastx --color=always", wrapped(2)),
    "--all on both strands": Case("--fastx --both-strands --all -c", equal_primers, 1),
    "a long id": Case("--bed", long_id, env=TINY_CHUNKS),
    "redacting a run": Case("--redact", nested("a")),
    "redacting a cell": Case("--redact --field=1", lambda n, m: (["a" * m], "a" * n)),
    "redacting wrapped base64 by lines": Case("--redact -n", wrapped_base64),
    "a dotenv file of unclosed quotes": Case("--redact", unclosed_quotes, 1),
    "replacing with a long false prefix": Case("--passthru --replace=x", long_false_walk("a", "a")),
}

FLOODS = {
    "backslashes": flood("\\", "\\"),
    "short runs of backslashes": flood("\\" * 127 + "a", "\\"),
    "double quotes": flood('"', '"'),
    "quotes of a shell": flood("'\\''", "'"),
    "short runs of quotes": flood("'\"" * 60 + "a", "'"),
    "%25": flood("%25", "%"),
    "one endless %2525": lambda n, m: (["%" * m + "z"], "%" + "25" * (n // 2)),
    "&amp;": flood("&amp;", "&"),
    "one endless reference": lambda n, m: (["a" * m], "&#" + "0" * n),
    "colour codes": flood("\x1b[31m", "a"),
    "colour codes after a letter": lambda n, m: (["a" * m], "a" + "\x1b[m" * (n // 3)),
    "one endless colour code": lambda n, m: (["a" * m], "a\x1b[" + "1;" * (n // 2)),
    "cut escapes": flood("\\u00%4&#1\x1b[\\ud83d&am", "\\u00"),
    "bytes that begin a character": flood("%E2%82", "â"),
}
for name, make in FLOODS.items():
    CASES[f"--forms in {name}"] = Case("--forms -c", make, 1, env=UTF8)

for output in ("-n", "-o", "--ends -c"):
    CASES.update({
        f"--forms {output} in escaped periodic text": Case(
            f"--forms {output}", written_as("%61b\\\\x61&#98;", "ab")),
        f"--forms {output} in coloured periodic text": Case(
            f"--forms {output}", stretched("\x1b[m")),
        f"--ignore-accents {output} in periodic text": Case(
            f"--ignore-accents {output}", written_as("áa\u0301ａ", "a"), env=UTF8),
        f"--ignore-accents {output} in nothing but accents": Case(
            f"--ignore-accents {output}", lambda n, m: (["a" * m], "a" + "\u0301" * n), 1,
            env=UTF8),
    })

CASES.update({
    "--forms in periodic base64": Case("--forms --ends -c", written_as("YWFh", "a")),
    "--forms in periodic UTF-16": Case("--forms --ends -c", written_as("a\0", "a")),
    "--forms -w with every match cut by a word": Case("--forms -wo", written_as("%61", "a"), 1),
    "--forms -x in short lines": Case("--forms -cx", written_as("%61\n", "a"), 1),
    "--forms with a long false prefix": Case(
        "--forms -o", lambda n, m: (["a", "a" * m + "b"], "%61" * (n // 3))),
    "--indicators in one endless name": Case(
        "--indicators -o", lambda n, m: (["a." * (m // 2) + "a"], "a." * (n // 2) + "b"), 1),
    "--indicators from a feed of long lines": Case(
        "--indicators -c",
        lambda n, m: (["0.0.0.0" + " a[.]b" * (n // 50), "1.0.0.0/8"], "1." * (n // 2)), 1),
    "--forms on a slow pipe": Case("--forms --ends -c", written_as("%61", "a"), piped=True,
                                   short_reads=True),
    "--ignore-accents in stretched matches": Case("--ignore-accents --ends", stretched("\u0301"),
                                                  env=UTF8),
})

# Listing all occurrences of nested patterns cannot be linear: there are too many.
CONTROL = Case("--ends", lambda n, m: nested("a")(n // 10, m))


def count_instructions(case, n, m):
    patterns, text = case.make(n, m)
    data = support.to_bytes(text)
    with tempfile.TemporaryDirectory(prefix="kmpgrep-test-") as directory:
        Path(directory, "patterns").write_bytes(support.to_bytes("\n".join(patterns) + "\n"))
        Path(directory, "text").write_bytes(data)
        env = {"KMPGREP_SIMD": "", **(case.env or {})}
        result = support.run_command(
            [*VALGRIND, *SHORT_READS * case.short_reads, support.PROGRAM, "-j1",
             *case.args.format(m=m, last=n - 1).split(), "-f", "patterns",
             "-" if case.piped else "text"],
            data if case.piped else b"", env, directory)
        if result.returncode != case.status:
            raise AssertionError(f"exit status {result.returncode}: {result.stderr!r}")
        if case.short_reads and not Path(directory, "struck").exists():
            raise AssertionError("no read was shortened")
        return int(re.search(r"^summary: (\d+)", Path(directory, "counts").read_text(), re.M)[1])


@functools.cache
def start_up(folds_unicode):
    """Nothing else that is done only once costs as much as asking the locale about case."""
    args, env = ("-i", UTF8) if folds_unicode else ("", None)
    return count_instructions(Case(args, lambda n, m: (["s"], ""), 1, env=env), 0, 0)


def growth(case):
    fixed = start_up(case.args.startswith("-i") and case.env == UTF8)
    small = count_instructions(case, TEXT, PATTERN) - fixed
    large = count_instructions(case, TEXT * SCALE, PATTERN * SCALE) - fixed
    return large / small


@unittest.skipIf(support.SANITIZED or not shutil.which("valgrind"), "needs valgrind")
class Linear(unittest.TestCase):
    def test_cost_grows_with_text_plus_patterns(self):
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            futures = {name: pool.submit(growth, case) for name, case in CASES.items()}
        for name, future in futures.items():
            with self.subTest(name):
                self.assertLess(future.result(), MOST_GROWTH)

    def test_measure_notices_a_cost_that_grows_with_their_product(self):
        self.assertGreater(growth(CONTROL), 3 * MOST_GROWTH)
