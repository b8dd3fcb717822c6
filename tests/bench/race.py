#!/usr/bin/env python3
"""Times kmpgrep beside GNU grep, ripgrep and ugrep, and prints the result as Markdown.

Whole processes are run in turn, and the figure is the median wall time. A peer that is far behind
is run only once. A tool counts on a workload only if its output equals GNU grep's. The lead is the
time of the fastest peer that counts, divided by kmpgrep's. A newer rg or ugrep, or a krep, in
CORPUS/bin joins the race.
"""

from __future__ import annotations

import hashlib
import os
import shlex
import shutil
import statistics
import subprocess
import sys
import tempfile
from typing import IO, NamedTuple, Optional, Union

import measure
from measure import TIME_LIMIT_S, Command, Failed, TooSlow
from workloads import WORKLOADS, Workload

PEERS = ("grep", "rg", "ugrep", "krep")
# How long GNU grep may take over the reference output, once it has lost the race.
REFERENCE_LIMIT_S = 600

# Seconds, or the reason why there are none.
Result = Union[float, str]
TOO_SLOW = f"over {TIME_LIMIT_S} s"


class Tool(NamedTuple):
    name: str
    argv: list[str]
    env: Optional[dict[str, str]] = None

    @property
    def is_peer(self) -> bool:
        return self.name in PEERS

    def command(self, words: list[str], piped: Optional[str]) -> Command:
        if self.name == "rg":  # it recurses and skips binary files unasked
            words = [word.replace("r", "").replace("I", "") if word.startswith("-r") else word
                     for word in words]
        return Command([*self.argv, *words], piped, self.env)


def find_tools(kmpgrep: str) -> list[Tool]:
    """Returns the peers, GNU grep first, and then kmpgrep in each of its settings."""
    search_path = os.pathsep.join([os.path.abspath("bin"), os.environ["PATH"]])
    flags = {"rg": ["--no-config", "-uu", "--include-zero"]}
    tools = [Tool(name, [path, "-F", *flags.get(name, [])])
             for name in PEERS if (path := shutil.which(name, path=search_path))]
    tools += [Tool("kmpgrep", [kmpgrep]), Tool("-j1", [kmpgrep, "-j1"])]
    avx2 = {"KMPGREP_SIMD": "avx2"}
    probe = subprocess.run([kmpgrep, "a"], input=b"a\n", capture_output=True,
                           env={**os.environ, **avx2})
    return tools + [Tool("avx2", [kmpgrep], avx2)] if probe.returncode == 0 else tools


class Race:
    """One workload."""

    def __init__(self, workload: Workload, tools: list[Tool], cold: bool) -> None:
        words, piped = shlex.split(workload.arguments), None
        if "<" in words:
            *words, _, piped = words
        self.source = piped or words[-1]
        self.commands = {tool.name: tool.command(words, piped) for tool in tools}
        self.cold = cold

    def prepare(self) -> None:
        if self.cold:
            measure.evict(self.source)

    def digest(self, name: str, output: IO[bytes]) -> bytes:
        output.seek(0)
        if os.path.isdir(self.source):  # each tool walks in its own order
            data = b"".join(sorted(output))
        elif name == "krep":  # it always prints the file's name
            data = output.read().replace(f"{self.source}:".encode(), b"")
        else:
            data = output.read()
        return hashlib.sha256(data).digest()

    def trial(self, name: str, limit: int = TIME_LIMIT_S) -> tuple[float, bytes]:
        """Runs a tool once. Returns its time and a digest of its output."""
        self.prepare()
        with tempfile.TemporaryFile() as output:
            return measure.run(self.commands[name], output, limit), self.digest(name, output)

    def qualify(self) -> dict[str, Result]:
        """Checks the output of every tool. Raises Failed if GNU grep gives none to compare with."""
        seconds, expected = self.trial("grep", REFERENCE_LIMIT_S)
        results: dict[str, Result] = {"grep": within_limit(seconds)}
        for name in self.commands:
            if name not in results:
                try:
                    seconds, digest = self.trial(name)
                    results[name] = seconds if digest == expected else "differs"
                except Failed as failure:
                    results[name] = TOO_SLOW if isinstance(failure, TooSlow) else "failed"
        return results

    def time(self, name: str) -> float:
        try:
            return measure.run_unseen(self.commands[name], self.prepare)
        except TooSlow:
            return TIME_LIMIT_S

    def run(self, runs: int) -> dict[str, Result]:
        if not self.cold:
            measure.load(self.source)
        results = self.qualify()
        fastest = best_peer(results)
        times: dict[str, list[float]] = {
            name: [] for name, result in results.items()
            if not isinstance(result, str) and (name not in PEERS or result < 4 * fastest + 0.3)}
        for _ in range(runs if fastest > 0.01 else 30 * runs):
            for name, samples in times.items():
                samples.append(self.time(name))
        for name, samples in times.items():
            results[name] = within_limit(statistics.median(samples))
        return results


def within_limit(seconds: float) -> Result:
    return seconds if seconds < TIME_LIMIT_S else TOO_SLOW


def best_peer(results: dict[str, Result]) -> float:
    """If no peer finished, the time limit stands in, and the true lead is larger."""
    return min((result for name, result in results.items()
                if name in PEERS and not isinstance(result, str)), default=TIME_LIMIT_S)


def cell(result: Result) -> str:
    if isinstance(result, str):
        return result
    return f"{result * 1000:.{2 if result < 0.01 else 1}f}"


def print_summary(leads: dict[str, dict[str, list[float]]], ours: list[str]) -> None:
    print("\nThe lead in each group: its geometric mean, and in brackets its least.")
    measure.print_header(["Group"], ours)
    for group, by_tool in leads.items():
        measure.print_row(group, *(measure.summary(by_tool[name]) for name in ours))


def race_all(workloads: list[Workload], tools: list[Tool], runs: int, cold: bool) -> None:
    ours = [tool.name for tool in tools if not tool.is_peer]
    versions = (measure.version(tool.argv[0]) for tool in tools
                if tool.is_peer or tool.name == "kmpgrep")
    print(f"{measure.hardware()}.\n{', '.join(versions)}.")
    print(f"Milliseconds, median of {runs}, {'cold' if cold else 'warm'} cache.")
    measure.print_header(["Workload", "Group", "Arguments"], [*(t.name for t in tools), "Lead"])
    leads: dict[str, dict[str, list[float]]] = {}
    for workload in workloads:
        try:
            results = Race(workload, tools, cold).run(runs)
        except TooSlow as failure:
            print(f"{workload.name}: left out for want of a reference: {failure}", file=sys.stderr)
            continue
        group = leads.setdefault(workload.group, {})
        best = best_peer(results)
        for name in ours:
            result = results[name]
            if isinstance(result, str):
                sys.exit(f"{workload.name}: {name}: {result}")
            group.setdefault(name, []).append(best / result)
        measure.print_row(workload.name, workload.group, f"`{workload.arguments}`",
                          *(cell(results[tool.name]) for tool in tools),
                          f"{'over ' if best >= TIME_LIMIT_S else ''}{group['kmpgrep'][-1]:.2f}")
    print_summary(leads, ours)


def read_workloads(path: str) -> list[Workload]:
    with open(path, encoding="utf-8") as file:
        return [Workload(*line.strip().split(None, 2)) for line in file if line.strip()]


def main() -> None:
    parser = measure.argument_parser(__doc__)
    parser.add_argument("--only", metavar="NAMES", help="workloads or groups, joined by commas")
    parser.add_argument("--cold", action="store_true",
                        help="drop the input from the page cache before every run")
    parser.add_argument("--workloads", metavar="FILE",
                        help="other workloads, one a line: NAME GROUP ARGUMENTS")
    args = parser.parse_args()
    workloads = read_workloads(args.workloads) if args.workloads else WORKLOADS
    if args.only:
        wanted = set(args.only.split(","))
        if unknown := wanted - {word for each in workloads for word in (each.name, each.group)}:
            parser.error(f"no such workload or group: {', '.join(sorted(unknown))}")
        workloads = [each for each in workloads if wanted & {each.name, each.group}]
    try:
        measure.enter(args.corpus)
        race_all(workloads, find_tools(args.kmpgrep), args.runs, args.cold)
    except (Failed, OSError) as error:
        sys.exit(f"{parser.prog}: {error}")


if __name__ == "__main__":
    main()
