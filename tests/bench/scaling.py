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
import tempfile

import measure
from measure import Command

SEARCHES = ("--color=always -n the prose.txt", "--json -w and prose.txt",
            "-on -f words1000.pat prose.txt", "-rc --decompress mutex rotated",
            "-rc --encoding=latin1 mutex parts", "-rnI PM_RESUME tree")

# By the functions that run them. Output is written by one thread at a time, wherever that is.
ORDERED = {"stdout_put": "write", "stdout_flush": "write", "claim_batch": "walk",
           "claim_chunk": "claim", "claim_block": "claim", "take_block": "take",
           "join_chunk": "join", "commit_chunk": "write", "commit_batch": "write"}
WAITING = "await_change"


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
    stacks = [stack.split() for stack in script.split("\n\n") if WAITING not in stack]
    steps = collections.Counter(
        next((ORDERED[name] for name in stack if name in ORDERED), "") for stack in stacks)
    return {step: count / len(stacks) for step, count in steps.items() if step}


def main() -> None:
    args = measure.argument_parser(__doc__).parse_args()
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
