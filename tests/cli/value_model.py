"""A plain model of a search in the values of records, and seeded inputs for it."""

from __future__ import annotations

import os
import random
import re
from typing import Iterator, NamedTuple, Sequence

from support import INPUT_PATHS, InputPath

# CI lowers it where the program is slow.
CASES = int(os.environ.get("KMPGREP_CASES", 2000)) // 4


class Query(NamedTuple):
    patterns: list[str]
    ignore_case: bool = False
    extent: str = ""  # or "-w", or "-x"

    def args(self) -> list[str]:
        escaped = (each.replace("\\", "\\\\").replace("\n", "\\n") for each in self.patterns)
        return ["--escapes", *(f"--regexp={each}" for each in escaped),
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


def random_path(rng: random.Random) -> InputPath:
    sized = InputPath("chunks on threads", ("-j3",), rng.choice([17, 64, 150, 700, 5000]),
                      rng.random() < 0.3)
    return rng.choice([*INPUT_PATHS, *[sized] * 7])
