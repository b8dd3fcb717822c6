#!/usr/bin/env python3
"""Measures what a second thread gains, and how far more threads could go, as Markdown.

Some steps of a search run on one thread at a time. perf samples a search on two threads, with call
stacks, and each such step is given its share of the samples that are not waits. The steps run
beside each other, so the largest share bounds the speed-up. The program must be built with
-DCMAKE_C_FLAGS="-fno-omit-frame-pointer -fno-optimize-sibling-calls" for this.
"""

from __future__ import annotations

import collections
import shlex
import statistics
import subprocess
import sys
import tempfile

import measure
from measure import Command

SEARCHES = ("--color=always -n the prose.txt", "--json -w and prose.txt",
            "-on -f words1000.pat prose.txt", "-rc --decompress mutex rotated",
            "-rc --encoding=latin1 mutex parts", "-rnI PM_RESUME tree")

# By the functions that run them. Output is written by one thread at a time, wherever that is.
ORDERED = {"console_put": "write", "console_flush": "write", "claim_batch": "walk",
           "claim_chunk": "claim", "stream_chunker_add_block": "add block",
           "selector_join": "join", "commit_chunk": "write", "commit_batch": "write"}
# A thread that has nothing to do is in one of these system calls.
WAITS = ("sched_yield", "futex_wait")


def check_names(kmpgrep: str) -> None:
    """A function that was renamed or inlined would have no samples, and so seem to cost nothing."""
    symbols = subprocess.check_output(["nm", kmpgrep], text=True).split()
    if missing := ORDERED.keys() - set(symbols):
        sys.exit(f"{kmpgrep} has no function {', '.join(sorted(missing))}")


def speed_up(kmpgrep: str, search: str, runs: int) -> float:
    commands = [Command([kmpgrep, f"-j{threads}", *shlex.split(search)]) for threads in (1, 2)]
    rounds = [[measure.run_unseen(command) for command in commands] for _ in range(runs + 1)]
    one, two = (statistics.median(times) for times in zip(*rounds[1:]))
    return one / two


def shares(kmpgrep: str, search: str) -> dict[str, float]:
    with tempfile.NamedTemporaryFile() as samples:
        measure.run_unseen(Command(["perf", "record", "-g", "-F5000", "-o", samples.name, kmpgrep,
                                    "-j2", *shlex.split(search)]))
        script = subprocess.check_output(["perf", "script", "-Fip,sym", "-i", samples.name],
                                         text=True)
    # The compiler names its copies of a function as in console_put.part.0.
    stacks = [[word.partition(".")[0] for word in stack.split()] for stack in script.split("\n\n")
              if not any(wait in stack for wait in WAITS)]
    steps = collections.Counter(
        next((ORDERED[name] for name in stack if name in ORDERED), "") for stack in stacks)
    return {step: count / len(stacks) for step, count in steps.items() if step}


def main() -> None:
    args = measure.argument_parser(__doc__).parse_args()
    check_names(args.kmpgrep)
    measure.enter(args.corpus)
    measure.print_header(["Search", "Slowest ordered step"],
                         ["Its share", "All ordered steps", "Bound", "Two threads"])
    for search in SEARCHES:
        gain = speed_up(args.kmpgrep, search, args.runs)
        ordered = shares(args.kmpgrep, search)
        share, step = max(((share, step) for step, share in ordered.items()), default=(0, "none"))
        measure.print_row(f"`{search}`", step, f"{share:.1%}", f"{sum(ordered.values()):.1%}",
                          f"{1 / share:.0f}" if share else "", f"{gain:.2f}")


if __name__ == "__main__":
    main()
