"""A plain model of a search in the values of records, and seeded inputs for it."""

from __future__ import annotations

import gzip
import os
import random
import re
import subprocess
from typing import Iterator, NamedTuple, Optional, Sequence

from support import INPUT_PATHS, UTF8, InputPath, TestCase

# CI lowers it where the program is slow.
CASES = int(os.environ.get("KMPGREP_CASES", 2000)) // 4


class Query(NamedTuple):
    patterns: list[str]
    ignore_case: bool = False
    extent: str = ""  # or "-w", or "-x"
    unwanted: Sequence[str] = ()

    def written(self) -> list[str]:
        return [each.replace("\\", "\\\\").replace("\n", "\\n").replace("\0", "\\0")
                for each in self.patterns]

    def args(self) -> list[str]:
        return ["--escapes", *(f"--regexp={each}" for each in self.written()),
                *(f"--not={each}" for each in Query([*self.unwanted]).written()),
                *["-i"] * self.ignore_case, *[self.extent] * bool(self.extent)]

    def occurrences(self, value: str) -> list[tuple[int, int, int]]:
        """Returns the start, the end and the pattern of each, by end and then by start."""
        before, after = {"": ("", ""), "-w": (r"(?<!\w)", r"(?!\w)"),
                         "-x": (r"\A", r"\Z")}[self.extent]
        found = [(match.start(), match.end(1), index)
                 for index, pattern in enumerate(self.patterns)
                 for match in re.finditer(f"{before}(?=({re.escape(pattern)}){after})", value,
                                          re.IGNORECASE if self.ignore_case else 0)]
        return sorted(found, key=lambda each: (each[1], each[0], each[2]))

    def places(self, value: str) -> list[tuple[int, int]]:
        """The same, but each place once."""
        return list(dict.fromkeys((start, end) for start, end, _ in self.occurrences(value)))

    def leftmost_longest(self, value: str) -> Iterator[tuple[int, int, int]]:
        free = 0
        for start, end, index in sorted(self.occurrences(value), key=lambda m: (m[0], -m[1], m[2])):
            if free <= start < end:
                free = end
                yield start, end, index

    def selects(self, values: Sequence[str], every: bool = False) -> bool:
        if self.unwanted and Query([*self.unwanted], self.ignore_case, self.extent).selects(values):
            return False
        seen = {index for value in values for _, _, index in self.occurrences(value)}
        return len(seen) == len(self.patterns) if every else bool(seen)


def random_text(rng: random.Random, alphabet: Sequence[str], longest: int) -> str:
    return "".join(rng.choices(alphabet, k=rng.randint(0, longest)))


def random_query(rng: random.Random, values: Sequence[str], longest: int = 4) -> Query:
    """Its patterns are distinct, are not empty, and are mostly parts of the values."""
    extent = rng.choice(["", "", "", "-w", "-x"])
    patterns = []
    for value in rng.choices([*filter(None, values), "a"], k=rng.choice([1, 1, 2, 5, 40])):
        start = rng.randrange(len(value))
        whole = extent == "-x" or rng.random() < 0.1
        patterns.append(value if whole else value[start:start + rng.randint(1, longest)])
    return Query(list(dict.fromkeys(patterns)), rng.random() < 0.25, extent)


def with_exclusions(rng: random.Random, query: Query, mode: Sequence[str],
                    values: Sequence[str]) -> Query:
    """Sometimes adds --not, if the mode allows it."""
    if rng.random() < 0.7 or {"-v", "--tally", "--starts"} & {*mode} or (
            "--all" in mode and {"-l", "-L"} & {*mode}):
        return query
    return query._replace(unwanted=random_query(rng, values, 40).patterns[:2])


def random_path(rng: random.Random) -> InputPath:
    sized = InputPath("chunks on threads", ("-j3",), rng.choice([17, 64, 150, 700, 5000]),
                      rng.random() < 0.3)
    return rng.choice([*INPUT_PATHS, *[sized] * 7])


class Record(NamedTuple):
    """A line, a row or a sequence, as it is printed, and the values that are searched in it."""

    line: int
    text: str
    values: Sequence[str] = ()
    id: str = ""


class Input(NamedTuple):
    name: str
    data: Optional[bytes]  # None if there is no such file
    records: Sequence[Record] = ()
    header: Optional[Record] = None
    error: str = ""  # a regular expression for what is said if the search gets past the records


class Expected(NamedTuple):
    stdout: str
    matches: bool
    errors: list[str]  # a regular expression for each message

    @property
    def status(self) -> int:
        return 2 if self.errors else 0 if self.matches else 1


def missing(name: str) -> Input:
    return Input(name, None, error="No such file")


def stored(rng: random.Random, text: str) -> bytes:
    """Returns one of the forms in which --decompress finds this text."""
    data = ("\ufeff" + text).encode("utf-16-be") if rng.random() < 0.15 else text.encode()
    return gzip.compress(data, 1) if rng.random() < 0.15 else data


def message(source: Input) -> str:
    return f"{re.escape(source.name)}: .*{source.error}"


def results_in(source: Input, mode: Sequence[str], query: Query) -> list[str]:
    """Returns what is printed for each result, with no name, if nothing ends the search early."""
    values = [(record, value) for record in source.records for value in record.values]
    if "--tally" in mode:
        written = query.written()
        return [written[index] for _, value in values for _, _, index in query.occurrences(value)]
    if "--starts" in mode:
        return [f"{record.line}:{record.id}\t{span[0]}:{span[1]}\n" for record, value in values
                for span in (query.leftmost_longest(value) if "--no-overlap" in mode
                             else query.places(value))]
    if "--all" in mode and ("-l" in mode or "-L" in mode):
        return [""] * query.selects([value for _, value in values], True)
    return [f"{record.line}:{record.text}" for record in source.records
            if query.selects(record.values, "--all" in mode) != ("-v" in mode)]


def expect(mode: Sequence[str], query: Query, inputs: Sequence[Input]) -> Expected:
    """Models a run. `mode` has each option apart, -H for names, and -n if it lists results."""
    limit = 1 if "-l" in mode or "-L" in mode else 2 if "-m2" in mode else None
    printed, found, errors, last_header = [], [], [], None
    for source in inputs:
        results = results_in(source, mode, query)[:limit]
        found += results
        errors += [message(source)] * (bool(source.error) and len(results) != limit)
        prefix = f"{source.name}:" * ("-H" in mode)
        if source.data is None or "--tally" in mode:
            continue
        if limit == 1:
            printed += [f"{source.name}\n"] * (bool(results) == ("-l" in mode))
        elif "-c" in mode:
            printed.append(f"{prefix}{len(results)}\n")
        elif "-o" in mode:
            printed += [f"{prefix}{record.line}:{value[start:end]}\n"
                        for record in source.records if query.selects(record.values)
                        for value in record.values for start, end,
                        _ in query.leftmost_longest(value)]
        else:
            if source.header and (prefix or source.header.text.rstrip() != last_header):
                printed.append(f"{prefix}{source.header.line}:{source.header.text}")
                last_header = source.header.text.rstrip()
            printed += [prefix + result for result in results]
    if "--tally" in mode:
        printed = [f"{found.count(each)}\t{each}\n" for each in query.written()]
    return Expected("".join(printed), bool(found), errors)


def random_names(rng: random.Random) -> list[str]:
    """Names for the inputs of one run. Most runs have several, so that state may leak."""
    return [f"in{number}" for number in range(rng.choice([1, 2, 3, 5]))]


def random_mode(rng: random.Random, *more: str) -> list[str]:
    """Options that `expect` knows: one of the usual modes or of `more`, and what goes with it."""
    mode = rng.choice(["-n", "-n", "-n -v", "-c", "-v -c", "-n -m2", "-c -m2", "-o -n", "-n --all",
                       "-l", "-L", "--all -l", "--all -L", "--tally", *more]).split()
    names = [] if "--tally" in mode else [rng.choice(["-H", "-h"])]
    return [*mode, *names, *["-s"] * (rng.random() < 0.2)]


class ModelTest(TestCase):
    def search_all(self, rng: random.Random, args: Sequence[str],
                   inputs: Sequence[Input]) -> subprocess.CompletedProcess[bytes]:
        """Searches the inputs in one run. One of them may be a pipe, under the same name."""
        path = random_path(rng)
        piped = rng.choice(inputs) if path.piped else missing("")
        for source in inputs:
            (self.dir / source.name).unlink(missing_ok=True)
            if source.data is not None and source is not piped:
                self.write(source.name, source.data)
        operands = ["-" if each is piped and each.data is not None else each.name
                    for each in inputs]
        size = sum(len(each.data or b"") for each in inputs)
        return self.kmpgrep([*path.args, f"--label={piped.name}", *args, *operands],
                            piped.data or b"", {**UTF8, **path.env(size)})

    def assert_expected(self, result: subprocess.CompletedProcess[bytes],
                        expected: Expected) -> None:
        self.assert_result(result, expected.stdout, expected.status, None)
        self.assert_outcome(result, expected.matches, expected.errors)

    def assert_outcome(self, result: subprocess.CompletedProcess[bytes], matches: bool,
                       errors: list[str]) -> None:
        """Checks the status, and each message in turn. Hints are not modelled."""
        self.assertEqual(result.returncode, Expected("", matches, errors).status, result)
        messages = re.sub(r"(?m)^.*: hint: .*\n", "", result.stderr.decode())
        if b"-s" in result.args:
            self.assertEqual(result.stderr, b"")
        else:
            lines = "".join(f".*kmpgrep: {error}.*\n" for error in errors)
            self.assertRegex(messages, rf"\A{lines}\Z", result.args)
