#!/usr/bin/env python3
"""Measures kmpgrep alone at large sizes, and prints the result as Markdown.

Times are medians, with a warm cache. Resident memory comes from GNU time, and includes the mapped
pages of the input. Heap comes from heaptrack.
"""

from __future__ import annotations

import re
import shlex
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Callable, Optional

import measure
from measure import Command, Failed


class Bench:
    def __init__(self, kmpgrep: str, runs: int) -> None:
        self.kmpgrep = kmpgrep
        self.runs = runs

    def command(self, arguments: str, *wrapper: str, piped: Optional[str] = None) -> Command:
        return Command([*wrapper, self.kmpgrep, *shlex.split(arguments)], piped)

    def milliseconds(self, *searches: str) -> list[float]:
        """Runs the searches in turn, and returns the median for each."""
        rounds = [[measure.run_unseen(self.command(search)) for search in searches]
                  for _ in range(self.runs)]
        return [1000 * statistics.median(times) for times in zip(*rounds)]

    def resident_mb(self, arguments: str) -> float:
        # A child of this script would start with the script's own peak.
        with tempfile.NamedTemporaryFile("r") as report:
            measure.run_unseen(self.command(arguments, "time", "-q", "-f%M", "-o", report.name))
            return int(report.read()) * 1024 / 1e6

    def heap_mb(self, arguments: str, piped: Optional[str] = None) -> float:
        with tempfile.TemporaryDirectory() as scratch:
            measure.run_unseen(
                self.command(arguments, "heaptrack", "-o", f"{scratch}/heap", piped=piped))
            report = subprocess.check_output(["heaptrack_print", *Path(scratch).iterdir()],
                                             text=True)
        peak = re.search(r"peak heap memory consumption: ([\d.]+)([BKMG])", report)
        if peak is None:
            raise Failed("heaptrack_print gave no peak")
        return float(peak[1]) * {"B": 1e-6, "K": 1e-3, "M": 1, "G": 1e3}[peak[2]]

    def expect(self, arguments: str, output: str) -> None:
        """Makes sure that a search which is to be timed gives the right answer."""
        found = subprocess.run(self.command(arguments).argv, stdout=subprocess.PIPE, text=True)
        if found.stdout != output:
            raise Failed(f"{arguments}: printed {found.stdout[:80]!r}, not {output!r}")


def row(what: str, arguments: str, figure: str) -> None:
    measure.print_row(what, f"`{arguments}`", figure)


def million(bench: Bench) -> None:
    load, search = "-c -f million.pat small.txt", "-c -f million.pat biglog.txt"
    for name in ("million.pat", "biglog.txt"):
        measure.load(name)
    wanted = set(Path("million.pat").read_bytes().split())
    logged = re.findall(rb"id=(\w+)", Path("biglog.txt").read_bytes())
    bench.expect(search, f"{sum(each in wanted for each in logged)}\n")
    load_ms, search_ms = bench.milliseconds(load, search)
    row("A million 32-byte patterns: loading", load, f"{load_ms:.0f} ms")
    row("The same: peak resident memory", load, f"{bench.resident_mb(load):.0f} MB")
    row("The same: further time for 165 MB of log lines", search, f"{search_ms - load_ms:.0f} ms")


def positions(bench: Bench) -> None:
    measure.load("prose.txt")
    for pattern in ("which", "e"):
        ends, offsets = f"--ends {pattern} prose.txt", f"-bo {pattern} prose.txt"
        ends_ms, offsets_ms = bench.milliseconds(ends, offsets)
        row("Listing positions", ends, f"{ends_ms:.1f} ms")
        row("The same in grep's way", offsets, f"{offsets_ms:.1f} ms")


def heap(bench: Bench) -> None:
    measure.load("code.txt")
    search = "-n PM_RESUME"
    row("Peak heap on a 1 GB file", f"{search} code.txt",
        f"{bench.heap_mb(f'{search} code.txt'):.1f} MB")
    row("Peak heap on a 1 GB pipe", f"{search} < code.txt",
        f"{bench.heap_mb(search, piped='code.txt'):.1f} MB")


def needle(bench: Bench) -> None:
    search = "--needle=needle.bin haystack.bin"
    for name in ("needle.bin", "haystack.bin"):
        measure.load(name)
    bench.expect(search, f"{Path('prose.txt').stat().st_size}\n")
    row("A 100 MB needle in 340 MB", search, f"{bench.milliseconds(search)[0]:.0f} ms")
    row("The same: peak resident memory", search, f"{bench.resident_mb(search):.0f} MB")


PARTS: dict[str, Callable[[Bench], None]] = {
    "million": million, "positions": positions, "heap": heap, "needle": needle}


def main() -> None:
    parser = measure.argument_parser(__doc__)
    parser.add_argument("--only", metavar="PARTS", default=",".join(PARTS),
                        help="some of: %(default)s")
    args = parser.parse_args()
    names = args.only.split(",")
    if unknown := set(names) - set(PARTS):
        parser.error(f"no such part: {', '.join(sorted(unknown))}")
    try:
        measure.enter(args.corpus)
        print(f"{measure.hardware()}.\n{measure.version(args.kmpgrep)}, median of {args.runs}.")
        measure.print_header(["Measure", "Arguments"], ["Result"])
        for name in names:
            PARTS[name](Bench(args.kmpgrep, args.runs))
    except (Failed, OSError) as error:
        sys.exit(f"{parser.prog}: {error}")


if __name__ == "__main__":
    main()
