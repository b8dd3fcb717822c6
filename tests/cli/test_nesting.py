"""Counts of nested patterns, which are never listed, equal the number of listed occurrences."""

import collections
import random

import support
from support import UTF8

UNITS = [
    b"a", b"a", b"\n", b" ", b"\xc3", b"\xa9", b"\xef\xbb\xbf", b"\xbf", b"\r", "ſ".encode(), b"S"
]


class Nesting(support.TestCase):
    def test_tally_and_count_agree_with_each_pattern_alone(self):
        rng = random.Random(1)
        for _ in range(15 if support.SANITIZED else 80):
            units = rng.sample(UNITS, 3)
            text = rng.choice([b"", b"\xef\xbb\xbf"]) + b"".join(rng.choices(units, k=14))
            ends = rng.choices(range(1, len(text) + 1), k=2)
            patterns = sorted({text[rng.randrange(end):end] for end in ends * 3})
            written = ["".join(f"\\x{byte:02x}" for byte in pattern) for pattern in patterns]
            first = rng.choice([0, 0, rng.randrange(len(text))])
            args = ["--escapes", "-s", rng.choice(["-x", "-w", "-iw", "-i"]),
                    f"--range={first}:{rng.randrange(first, 2 * len(text))}"]
            counts = collections.Counter({each: self.kmpgrep(
                [*args, "--ends", each], text, UTF8).stdout.count(b"\n") for each in written})
            status = 0 if any(counts.values()) else 1
            self.check([*args, "--tally", "\n".join(written)], text,
                       "".join(f"{counts[each]}\t{each}\n" for each in written), status, UTF8)
            if "-i" not in args and "-iw" not in args:  # patterns that fold alike count once
                self.check([*args, "--ends", "-c", "\n".join(written)], text,
                           f"{sum(counts.values())}\n", status, UTF8)

    def test_line_after_a_byte_order_mark_that_a_longer_pattern_covers(self):
        for longer in ("\\xef\\xbb\\xbfa", "\\xbfa"):
            self.check(["-x", "--escapes", "--starts", "-e", "a", "-e", longer], "\ufeffa\n",
                       "0\n3\n" if "xef" in longer else "3\n")
