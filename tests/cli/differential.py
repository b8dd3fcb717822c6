#!/usr/bin/env python3
"""Compares kmpgrep with the installed GNU `grep -F` on random cases: stdout and exit status.

    KMPGREP=build/kmpgrep tests/cli/differential.py --cases 200000 --seed 7 --jobs 2

A case depends only on the seed and its number. Each difference is shrunk, and printed as shell
commands that reproduce it in an empty directory. EXEMPTIONS lists the differences allowed.
"""

from __future__ import annotations

import argparse
import collections
import contextlib
import dataclasses
import functools
import itertools
import multiprocessing
import os
import platform
import random
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any, Callable, Iterator, NamedTuple, Optional, Sequence, TypeVar

import grep_model
import support
from grep_model import Input, Result, Settings, Span

T = TypeVar("T")
Pairs = tuple[tuple[str, str], ...]

C_LOCALE: Pairs = (("LC_ALL", "C"),)
SAME, DIFFERENT = "same", "different"
HUNG = -1000  # the status of a run that had to be stopped


@dataclasses.dataclass(frozen=True)
class Case:
    """One search. Both programs get all of it, except `tuning` and `tuning_env`."""

    options: tuple[str, ...]
    patterns: tuple[bytes, ...]
    inputs: tuple[Input, ...]
    env: Pairs = ()
    delivery: str = "-e"  # how the patterns are given: one of DELIVERIES
    spelling: str = "short"  # how the options are written: one of SPELLINGS
    tuning: tuple[str, ...] = ()
    tuning_env: Pairs = ()

    @functools.cached_property
    def settings(self) -> Settings:
        return Settings(self.options, dict(self.env))

    @property
    def text(self) -> bytes:
        return b"\n".join(source.data or b"" for source in self.inputs)

    @property
    def lines(self) -> list[bytes]:
        eol = b"\0" if self.has("z") else b"\n"
        return [line for source in self.inputs for line in (source.data or b"").split(eol)]

    def has(self, flag: str) -> bool:
        return flag in self.settings.flags


# ---- Where GNU grep 3.8 is not the standard ----

class Exemption(NamedTuple):
    """A fault of GNU grep's. In a case that it applies to, kmpgrep may agree with the model."""

    name: str
    applies: Callable[[Case], bool]


def _shows_matches(case: Case) -> bool:
    return case.has("o") or case.settings.colored


def _goes_by_regex(case: Case) -> bool:
    """Says whether GNU may hand these fixed strings to its regular-expression engine."""
    return case.settings.utf8 and (
        case.has("i") or not all(map(grep_model.is_valid, case.patterns)))


def _words_and_non_words(case: Case) -> Iterator[tuple[Span, Span]]:
    """Pairs each match that -w takes with each match on the same line that it turns down."""
    if case.has("w") and not case.has("x"):
        fold = "i" * case.has("i")
        words, parts = (grep_model.Matcher(case.patterns, flags, case.settings.utf8)
                        for flags in (fold + "w", fold))
        for line in case.lines:
            whole = set(words.occurrences(line))
            yield from itertools.product(whole, set(parts.occurrences(line)) - whole)


def _adjoining_words(case: Case) -> bool:
    """`-ow -e a -e -` on `a-` prints the `-`: GNU forgets what precedes the place it resumes at."""
    return _shows_matches(case) and any(
        word[0] < word[1] == other[0] < other[1] for word, other in _words_and_non_words(case))


def _shorter_word(case: Case) -> bool:
    """`-iwo -e é -e 'é '` on `é é é` prints two of the three.

    After a line's first match, GNU's second try with a shorter pattern goes wrong.
    """
    return _shows_matches(case) and _goes_by_regex(case) and any(
        0 < word[0] == other[0] and word[1] < other[1]
        for word, other in _words_and_non_words(case))


def _words_and_lines(case: Case) -> bool:
    """`-owx a` on `a` prints a blank line too, though the manual has -w do nothing beside -x."""
    return case.has("w") and case.has("x") and _shows_matches(case)


def _inverted_without_limit(case: Case) -> bool:
    """`-v -m-1` selects nothing, though the manual has -1 stand for no limit."""
    return case.has("v") and case.settings.numbers.get("m", 0) < 0


def _number_after_operand(case: Case) -> bool:
    """`grep a file -12` reads the context as 2; anywhere else on the line it is 12."""
    return case.spelling == "last" and case.options[:1] == ("-12",)


def _nul_in_pattern(case: Case) -> bool:
    """With -z, a pattern that holds a NUL matches across the end of a line."""
    return case.has("z") and any(b"\0" in pattern for pattern in case.patterns)


def _context_of_hidden_line(case: Case) -> bool:
    """After a line held back for bad UTF-8, "trailing context" comes from earlier in the buffer.

    With -v, whether a separator follows that line depends on where the buffer ends.
    """
    settings = case.settings
    has_context = max(settings.before, settings.after) >= 0
    return (settings.utf8 and settings.values["binary-files"] != "text"
            and (settings.after > 0 or (case.has("v") and has_context))
            and not grep_model.is_valid(case.text))


def _empty_word_among_others(case: Case) -> bool:
    """`-iw -e '' -e ' s'` misses the empty word that starts ` sx`; `-w -e ''` finds it."""
    return _goes_by_regex(case) and any(
        word[0] == word[1] == other[0] for word, other in _words_and_non_words(case))


def _one_way_folding(case: Case) -> bool:
    """With -i, `в` does not select a line with its old form U+1C80, yet -o prints that form."""
    return case.settings.utf8 and case.has("i") and "\u1c80".encode() in case.text


def _reversed_colors_without_patterns(case: Case) -> bool:
    """With an empty -f file, the `rv` of GREP_COLORS ignores -v."""
    return not case.patterns and case.has("v") and "rv" in case.settings.colors


def _part_of_a_character(case: Case) -> bool:
    """Stray bytes in a pattern match inside a character, but with -i or -w only at times.

    The manual leaves matching unspecified for such patterns. Without -i and -w we follow GNU,
    and with them the model.
    """
    if not (case.settings.utf8 and (case.has("i") or case.has("w"))):
        return False
    strays = [pattern for pattern in case.patterns if not grep_model.is_valid(pattern)]
    matchers = [grep_model.Matcher(strays, flags, True) for flags in ("", "i" * case.has("i"))]
    for line in case.lines if strays else ():
        edges = {0, *itertools.accumulate(map(len, grep_model.characters(line, True)))}
        if any(not edges.issuperset(span) for each in matchers for span in each.occurrences(line)):
            return True
    return False


EXEMPTIONS = (
    Exemption("-i or -w: a pattern that is part of a character", _part_of_a_character),
    Exemption("-w: a match that adjoins the one before", _adjoining_words),
    Exemption("-w: a word that starts a longer non-word", _shorter_word),
    Exemption("-w with -x: the line end shown as part of the match", _words_and_lines),
    Exemption("-v with a negative -m", _inverted_without_limit),
    Exemption("-NUM of two digits after an operand", _number_after_operand),
    Exemption("-z: a NUL in a pattern", _nul_in_pattern),
    Exemption("context around a line held back as binary", _context_of_hidden_line),
    Exemption("-w: an empty pattern among others", _empty_word_among_others),
    Exemption("-i: a letter that folds one way only", _one_way_folding),
    Exemption("-v with no patterns: rv ignored", _reversed_colors_without_patterns),
)


# ---- Making cases ----

def _units(text: str) -> list[bytes]:
    return [character.encode() for character in text]


# Few letters to an alphabet, so that matches, near misses and overlaps are all common.
ALPHABETS = [_units(letters) for letters in (
    "ab", "ab ", "aab -", "aAbB ", "abAB_1 -.", "ab\r\t ", "a.*[]\\^$ ", "aA@`[{zZ", "etaoin ETQ,",
    "aéÉ ", "a中文€😀 ", "sSſx ", "kK\u212a ", "iIİı ", "ǄǅǆD ", "σςΣ ", "µμΜ ", "ßẞsS ", "Ⱥⱥa ",
    "аАбБяЯёЁ ", "вВ\u1c80 ", "åÅ\u212bωΩ\u2126-", "a\ufeff\u00a0٣ ")]
INVALID = [b"\xff", b"\xc3", b"\xa9", b"\x80", b"\xe4\xb8", b"\xf0\x9f\x98", b"\xc0\xaf",
           b"\xed\xa0\x80", b"\xf4\x90\x80\x80", b"\xfe"]
DELIVERIES = ("-e", "operand", "one -e", "-f", "-f unterminated", "-e and -f")
SPELLINGS = ("short", "long", "joined", "detached", "last")
LONG_NAMES = {
    "i": "ignore-case", "w": "word-regexp", "x": "line-regexp", "v": "invert-match", "a": "text",
    "z": "null-data", "m": "max-count", "o": "only-matching", "b": "byte-offset", "c": "count",
    "n": "line-number", "l": "files-with-matches", "L": "files-without-match", "q": "quiet",
    "H": "with-filename", "h": "no-filename", "T": "initial-tab", "Z": "null", "C": "context",
    "A": "after-context", "B": "before-context", "s": "no-messages", "U": "binary"}
# The chance of each option, and its forms. N stands for a small number.
OPTIONS = (
    (.3, "-i"), (.25, "-w"), (.12, "-x"), (.2, "-v"), (.08, "-z"), (.25, "-o"), (.25, "-b"),
    (.3, "-n"), (.1, "-c"), (.04, "-l"), (.04, "-L"), (.03, "-q"), (.1, "-H"), (.06, "-h"),
    (.08, "-T"), (.06, "-Z"), (.04, "-s"), (.03, "-U"), (.15, "-m1 -m1 -m2 -m3 -mN -m-1 -m40"),
    (.14, "-AN"), (.14, "-BN"), (.1, "-CN -N -N -12"), (.06, "--label=in --label="),
    (.06, "--group-separator=== --group-separator= --no-group-separator"),
    (.2, "--color=always"), (.02, "--color=never --color=auto --color"), (.2, "-a"),
    (.08, "-I --binary-files=binary --binary-files=text --binary-files=without-match"),
    (.02, "--no-ignore-case"), (.02, "--line-buffered"))
COLORS = ("ms=4", "mc=7", "mt=1;32", "ms=", "mc=", "mt=", "sl=1", "sl=44", "cx=2", "cx=33", "fn=",
          "fn=34", "ln=", "ln=1", "bn=5", "se=", "se=9", "rv", "ne", "xy=1", "", "sl=red", "ms")
MAX_TEXT = 8000  # well under GNU's first buffer, which decides whether a file is binary


@functools.lru_cache(maxsize=None)
def kernels() -> list[str]:
    """Returns the values of KMPGREP_SIMD that this processor can run."""
    if platform.machine() in ("aarch64", "arm64"):
        return ["scalar", "neon"]
    cpuinfo = Path("/proc/cpuinfo")
    flags = cpuinfo.read_text().split() if cpuinfo.exists() else []
    needs = {"sse2": "sse2", "avx2": "avx2", "avx512": "avx512bw"}
    return ["scalar"] + [kernel for kernel, flag in needs.items() if flag in flags]


def random_options(rng: random.Random) -> list[str]:
    density = rng.choice((.5, 1, 1, 1.5))
    options = [rng.choice(forms.split()).replace("N", str(rng.randrange(4)))
               for chance, forms in OPTIONS if rng.random() < chance * density]
    rng.shuffle(options)
    return options


def random_patterns(rng: random.Random, letters: list[bytes]) -> list[bytes]:
    count = rng.choices((0, 1, 2, 3, 6, 20, rng.randint(100, 300)), (1, 45, 20, 14, 10, 6, 4))[0]
    shortest = rng.choice((1, 1, 1, 2) if count < 20 else (1, 3, 5, 8))
    longest = shortest + rng.choice((1, 2, 2, 3, 5, 40 if count < 20 else 9))
    patterns: list[bytes] = []
    for _ in range(count):
        pattern = b"".join(rng.choices(letters, k=rng.randint(shortest, longest)))
        if patterns and rng.random() < .3:  # a duplicate, or nested
            other = rng.choice(patterns)
            pattern = rng.choice((other, other + rng.choice(letters), rng.choice(letters) + other))
        patterns.append(pattern)
    if patterns and rng.random() < .08:
        patterns[rng.randrange(count)] = b""
    if patterns and rng.random() < .04:  # perhaps part of a character
        patterns[0] = rng.choice((patterns[0][1:], patterns[0][:-1]))
    return patterns


def random_text(rng: random.Random, letters: list[bytes], patterns: list[bytes],
                eol: bytes) -> bytes:
    large = rng.random() < .08
    filler = [b"q" * rng.randint(1, 70), b" " * rng.randint(1, 9), b"y y"] * 4 if large else []
    pieces = letters + filler
    lines = []
    for _ in range(rng.randint(1, 60) if large else rng.choice((0, 1, 1, 2, 3, 4, 6, 9, 14))):
        parts = rng.choices(pieces, k=rng.choice((0, 0, 1, 2, 3, 5, 8, 40 if large else 12)))
        while patterns and rng.random() < .4:
            pattern = rng.choice(patterns)
            recased = pattern.decode(errors="surrogateescape").swapcase()
            parts.insert(rng.randint(0, len(parts)),
                         pattern if rng.random() < .8 else support.to_bytes(recased))
        lines.append(b"".join(parts))
    return (eol.join(lines) + (eol if lines and rng.random() < .75 else b""))[:MAX_TEXT]


def random_inputs(rng: random.Random, make_text: Callable[[], bytes]) -> list[Input]:
    count = rng.choices((1, 2, 3), (7, 2, 1))[0]
    inputs = [Input(f"f{index}", None if rng.random() < .03 * count - .02 else make_text())
              for index in range(count)]
    if rng.random() < .35:
        inputs[rng.randrange(count)] = Input("-", make_text(), piped=rng.random() < .8)
    return inputs


def random_tuning(rng: random.Random, case: Case) -> Case:
    """Adds the settings that must never change a result."""
    tuning = [rng.choice(("", "--mmap", "--no-mmap")), rng.choice(("", "-j1", "-j2", "-j3"))]
    env = {}
    if rng.random() < .5:
        env["KMPGREP_SIMD"] = kernels()[int(rng.random() * len(kernels()))]
    if rng.random() < .65:
        sizes = (1, 2, 3, 4, 5, 7, 16, 33) if len(case.text) < 500 else (13, 64, 100, 257, 1024)
        env["KMPGREP_BLOCK_SIZE"] = str(rng.choice(sizes))
    tuned = dataclasses.replace(case, tuning=tuple(filter(None, tuning)),
                                tuning_env=tuple(env.items()))
    return tuned if in_scope(tuned) else dataclasses.replace(tuned, tuning_env=())


def in_scope(case: Case) -> bool:
    """Rules out small reads of a pipe with a NUL, which makes it binary only once it arrives."""
    return (case.has("z") or case.settings.values["binary-files"] == "text"
            or "KMPGREP_BLOCK_SIZE" not in dict(case.tuning_env)
            or not any(source.piped and b"\0" in (source.data or b"") for source in case.inputs))


def generate(seed: int, number: int) -> Case:
    rng = random.Random(f"{seed}/{number}")
    options = random_options(rng)
    env = {"LC_ALL": rng.choice(("C", "C.UTF-8"))}
    if "--color=always" in options and rng.random() < .6:
        env["GREP_COLORS"] = ":".join(rng.choices(COLORS, k=rng.randint(1, 5)))
    if "--color=always" in options and rng.random() < .05:
        env["GREP_COLOR"] = rng.choice(("1;35", "", "red"))
    letters = list(rng.choice(ALPHABETS[:5] if rng.random() < .3 else ALPHABETS))
    strays = rng.sample(INVALID, 2) if rng.random() < .15 else []
    strays += [b"\0"] if rng.random() < .1 else []
    patterns = random_patterns(rng, letters * 2 + (strays if rng.random() < .3 else []))
    eol = b"\0" if "-z" in options else b"\r\n" if rng.random() < .04 else b"\n"
    letters = letters * 2 + strays + ([b"\n"] if "-z" in options else [])
    inputs = random_inputs(rng, lambda: random_text(rng, letters, patterns, eol))
    case = Case(tuple(options), tuple(patterns), tuple(inputs), tuple(env.items()),
                rng.choice(DELIVERIES), rng.choice(("short", *SPELLINGS)))
    return random_tuning(rng, case)


# ---- Running them ----

def pattern_arguments(case: Case) -> tuple[list[bytes], Optional[bytes]]:
    """Returns the words that give the patterns, and the contents of the file "p" if they use it."""
    patterns, delivery = list(case.patterns), case.delivery
    joined = b"\n".join(patterns)
    if delivery == "-f unterminated" and patterns and patterns[-1]:
        return [b"-f", b"p"], joined
    if delivery.startswith("-f") or not patterns or b"\0" in joined:
        return [b"-f", b"p"], joined + b"\n" if patterns else b""
    if delivery == "-e and -f":
        return [b"-e", patterns[0], b"--file=p"], b"".join(each + b"\n" for each in patterns[1:])
    if delivery == "operand":
        return [b"--", joined], None
    if delivery == "one -e":
        return [b"--regexp=" + joined], None
    return [word for pattern in patterns for word in (b"-e", pattern)], None


def spell(options: Sequence[str], spelling: str) -> list[bytes]:
    words: list[str] = []
    for option in options:
        letter, value = option[1], option[2:]
        if spelling == "long" and letter in LONG_NAMES:
            words.append(f"--{LONG_NAMES[letter]}{'=' if value else ''}{value}")
        elif spelling == "detached" and letter.isalpha() and value:
            words += [option[:2], value]
        elif (spelling == "joined" and letter != "-" and words
              and re.fullmatch("-[A-Za-z]+", words[-1])):
            words[-1] += option[1:]
        else:
            words.append(option)
    return [word.encode() for word in words]


def needs_raw_bytes(case: Case, pattern_file: Optional[bytes]) -> bool:
    """Says whether kmpgrep would, without -U, make allowance for a byte-order mark or a CR."""
    marks = (b"\xef\xbb\xbf", b"\xff\xfe", b"\xfe\xff", b"\0\0\xfe\xff")
    files = [pattern_file or b"", *(source.data or b"" for source in case.inputs)]
    return (any(data.startswith(marks) for data in files) or b"\r" in files[0]
            or (case.has("x") and b"\r" in case.text))


def prepare(case: Case) -> tuple[list[bytes], dict[str, bytes]]:
    """Returns the arguments for both programs and the files they need; "-" is standard input."""
    patterns, pattern_file = pattern_arguments(case)
    files = {source.name: source.data for source in case.inputs if source.data is not None}
    if pattern_file is not None:
        files["p"] = pattern_file
    options = spell(case.options + ("-U",) * needs_raw_bytes(case, pattern_file), case.spelling)
    names = [source.name.encode() for source in case.inputs]
    if names == [b"-"] and case.spelling != "long":
        names = []
    if case.spelling == "last" and patterns[0] != b"--":
        return patterns + names + options, files
    return options + patterns + names, files


class Runner:
    """Runs cases in a scratch directory."""

    def __init__(self, directory: Path) -> None:
        self.directory = directory
        self.grep = shutil.which("grep") or "grep"
        self.env = {name: value for name, value in support.environment().items()
                    if name in ("PATH", "LC_ALL") or name.endswith("SAN_OPTIONS")}
        self.stderr = b""  # of the latest run

    def _run(self, command: Sequence[support.Text], env: Pairs, case: Case) -> Result:
        source = next((each for each in case.inputs if each.name == "-"), Input("-", b"", True))
        if source.piped:
            stdin, write_end = os.pipe()
            os.write(write_end, source.data or b"")
            os.close(write_end)
        else:
            stdin = os.open(self.directory / "-", os.O_RDONLY)
        try:
            done = subprocess.run(command, stdin=stdin, capture_output=True, cwd=self.directory,
                                  env={**self.env, **dict(env)}, timeout=support.TIMEOUT)
        except subprocess.TimeoutExpired:
            self.stderr = b"timed out"
            return Result(b"", HUNG)
        finally:
            os.close(stdin)
        self.stderr = done.stderr
        return Result(done.stdout, done.returncode)

    @contextlib.contextmanager
    def _staged(self, case: Case) -> Iterator[list[bytes]]:
        args, files = prepare(case)
        for name, data in files.items():
            (self.directory / name).write_bytes(data)
        yield args
        for name in files:
            (self.directory / name).unlink()

    def run_gnu(self, case: Case) -> Result:
        with self._staged(case) as args:
            return self._run([self.grep, "-F", *args], case.env, case)

    def run_both(self, case: Case) -> tuple[Result, Result]:
        """Returns GNU grep's result, then kmpgrep's."""
        with self._staged(case) as args:
            return (self._run([self.grep, "-F", *args], case.env, case),
                    self._run([support.PROGRAM, *case.tuning, *args], case.env + case.tuning_env,
                              case))

    def judge(self, case: Case) -> str:
        """Returns SAME, DIFFERENT, or the name of the exemption that allows the difference."""
        gnu, ours = self.run_both(case)
        if gnu == ours:
            return SAME
        exemption = next((each for each in EXEMPTIONS if each.applies(case)), None)
        if exemption is None:
            return DIFFERENT
        return exemption.name if ours == model(case) else DIFFERENT


def model(case: Case) -> Result:
    return grep_model.grep(case.settings, case.patterns, case.inputs)


# ---- Shrinking and reporting ----

def _cuts(length: int) -> Iterator[tuple[int, int]]:
    """Yields ranges to try deleting, the longest first."""
    size = length
    while size:
        for start in range(0, length, size if size > 3 else 1):
            yield start, start + size
        size = size // 2 if size > 6 else min(size - 1, 3)


def _replaced(items: tuple[T, ...], index: int, item: T) -> tuple[T, ...]:
    return (*items[:index], item, *items[index + 1:])


def simpler(case: Case) -> Iterator[Case]:
    """Yields cases that are each a step simpler than `case`."""
    def change(**fields: Any) -> Case:
        return dataclasses.replace(case, **fields)

    if (case.delivery, case.spelling) != ("-e", "short"):
        yield change(delivery="-e", spelling="short")
    for field in ("tuning", "tuning_env", "inputs", "options", "env", "patterns"):
        items = getattr(case, field)
        for start, end in _cuts(len(items)):
            rest = items[:start] + items[end:]
            if rest or field not in ("inputs", "patterns"):
                yield change(**{field: rest})
    for index, source in enumerate(case.inputs):
        data = source.data or b""
        for start, end in _cuts(len(data)):
            shorter = source._replace(data=data[:start] + data[end:])
            yield change(inputs=_replaced(case.inputs, index, shorter))
    for index, pattern in enumerate(case.patterns):
        for start, end in _cuts(len(pattern)):
            yield change(patterns=_replaced(case.patterns, index, pattern[:start] + pattern[end:]))


def shrink(case: Case, fails: Callable[[Case], bool], budget: int = 1500) -> Case:
    """Returns the simplest case found, in `budget` tries, that still fails."""
    while True:
        for candidate in simpler(case):
            budget -= 1
            if budget < 0:
                return case
            if in_scope(candidate) and fails(candidate):
                case = candidate
                break
        else:
            return case


def _escape(data: bytes) -> str:
    return "".join(chr(byte) if 32 <= byte < 127 and byte not in b"\\'" else
                   "\\n" if byte == 10 else f"\\x{byte:02x}" for byte in data)


def _quote(word: support.Text) -> str:
    data = support.to_bytes(word)
    return data.decode() if re.fullmatch(rb"[-\w=./]+", data) else f"$'{_escape(data)}'"


def script(case: Case) -> str:
    """Returns bash commands that run the case through both programs."""
    args, files = prepare(case)
    lines = [f"printf %b '{_escape(data)}' >./{name}" for name, data in files.items()]
    feed = "".join("cat ./- | " if source.piped else "<./- "
                   for source in case.inputs if source.name == "-")
    for env, command in ((case.env, ("grep", "-F")),
                         (case.env + case.tuning_env, (support.PROGRAM, *case.tuning))):
        variables = [f"{name}={_quote(value)}" for name, value in dict(C_LOCALE + env).items()]
        lines.append(feed + " ".join([*variables, *map(_quote, command), *map(_quote, args)]))
    return "\n".join(lines)


@contextlib.contextmanager
def scratch_runner() -> Iterator[Runner]:
    with tempfile.TemporaryDirectory(prefix="kmpgrep-differential-") as directory:
        yield Runner(Path(directory))


def report(seed: int, number: int) -> str:
    """Shrinks a case that differs, and describes it."""
    with scratch_runner() as runner:
        case = generate(seed, number)
        gnu, ours = runner.run_both(case)
        if HUNG not in (gnu.status, ours.status):
            case = shrink(case, lambda candidate: runner.judge(candidate) == DIFFERENT)
            gnu, ours = runner.run_both(case)
        lines = [f"# seed {seed}, case {number}", script(case)]
        for name, result in (("grep", gnu), ("kmpgrep", ours), ("model", model(case))):
            lines.append(f"# {name:>7}: exit {result.status}, {result.stdout!r:.1000}")
        if runner.stderr:
            lines.append(f"# kmpgrep's stderr: {runner.stderr!r:.2000}")
        if gnu == ours:
            lines.append("# The difference did not come back: suspect a race.")
        return "\n".join(lines)


def _judge_batch(seed: int, numbers: range) -> list[tuple[int, str]]:
    with scratch_runner() as runner:
        return [(number, runner.judge(generate(seed, number))) for number in numbers]


def verdicts(seed: int, numbers: range, jobs: int) -> Iterator[tuple[int, str]]:
    """Yields each case's number and verdict, in order."""
    batches = [numbers[start:start + 100] for start in range(0, len(numbers), 100)]
    with multiprocessing.Pool(jobs) as pool:
        for batch in pool.imap(functools.partial(_judge_batch, seed), batches):
            yield from batch


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--cases", type=int, default=3000, help="how many cases to run")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--first", type=int, default=0, help="the number of the first case")
    parser.add_argument("--jobs", type=int, default=os.cpu_count() or 1)
    parser.add_argument("--limit", type=int, default=10, help="stop after so many differences")
    args = parser.parse_args()
    totals: collections.Counter[str] = collections.Counter()
    for number, verdict in verdicts(args.seed, range(args.first, args.first + args.cases),
                                    args.jobs):
        totals[verdict] += 1
        if verdict == DIFFERENT:
            print(report(args.seed, number), end="\n\n", flush=True)
            if totals[DIFFERENT] >= args.limit:
                break
    print(f"{sum(totals.values())} cases: {totals.pop(SAME, 0)} the same, "
          f"{totals[DIFFERENT]} different")
    for exemption in EXEMPTIONS:
        print(f"{totals[exemption.name]:>8} allowed: {exemption.name}")
    return 1 if totals[DIFFERENT] else 0


if __name__ == "__main__":
    sys.exit(main())
