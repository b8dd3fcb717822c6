#!/usr/bin/env python3
"""Times kmpgrep on text as people keep it, beside the tools that they would use, as Markdown.

Each row has shell commands of its own. A peer counts only if it prints the lines that kmpgrep does,
in any order. A second table sets searches of records or of words, and rewriting, beside the plain
search.
"""

from __future__ import annotations

import collections
import os
import shlex
import statistics
import sys
import tempfile
from typing import NamedTuple, Optional, Sequence

import measure
from measure import Command, Failed

RG, UGREP = "rg -F -uu --no-config", "ugrep -F"
MILLER = ("mlr --csv filter 'begin { @ids = {}; for (id in splitax(system(\"cat customers.pat\"),"
          " \"\\n\")) { @ids[id] = 1 } } haskey(@ids, string($customer))' orders.csv")
CUSTOMERS = "(select * from read_csv('customers.pat', header = false))"
TIME_LIMIT_S = 120


class Shape(NamedTuple):
    name: str
    group: str
    arguments: str  # of kmpgrep
    peers: Sequence[str]
    frame: str = "{}"  # the pipeline in which each tool runs


def both(rg: str, ugrep: str, rest: str) -> list[str]:
    return [f"{RG} {rg} {rest}", f"{UGREP} {ugrep} {rest}"]


def duckdb(file: str, condition: str) -> str:
    query = f"select count(*) from '{file}' as row where {condition}"
    return f"duckdb -csv -noheader -c {shlex.quote(query)}"


SHAPES = [
    Shape("parts", "files", "-rn PM_RESUME parts", both("-n", "-rn", "PM_RESUME parts")),
    Shape("parts-n", "files", "-rn struct parts", both("-n", "-rn", "struct parts")),
    Shape("sparse", "files", "-ac Torvalds disk.img",
          both("-ac", "-ac", "Torvalds disk.img")[:1]),
    Shape("one-line", "files", "-ob spin_lock line.txt", both("-ob", "-ob", "spin_lock line.txt")),
    Shape("xargs", "files", "-Hc mutex",
          ["grep -F -Hc mutex", *both("--include-zero", "", "-Hc mutex")],
          "ls parts/* | xargs -P8 -n4 {} | cat"),
    Shape("utf16", "files", "-n PM_RESUME utf16.txt", both("-n", "-n", "PM_RESUME utf16.txt")),
    Shape("gb18030", "files", "-c --encoding=GB18030 软件包 gb.txt", [f"{RG} -cE gb18030 软件包 gb.txt"]),
    Shape("cold-tree", "cold", "-rnI PM_RESUME tree/drivers",
          both("-n", "-rnI", "PM_RESUME tree/drivers")),
    Shape("cold-parts", "cold", "-rn PM_RESUME parts", both("-n", "-rn", "PM_RESUME parts")),
    Shape("cold-file", "cold", "-c PM_RESUME code.txt", both("-c", "-c", "PM_RESUME code.txt")),
    Shape("not-log", "exclude", "GET --not=status=200 biglog.txt",
          [f"{RG} GET biglog.txt | {RG} -v status=200"]),
    Shape("not-prose", "exclude", "the --not=and prose.txt",
          [f"{RG} the prose.txt | {RG} -v and"]),
    Shape("not-rare", "exclude", "static --not=const code.txt",
          [f"{RG} static code.txt | {RG} -v const"]),
    Shape("gzip", "packed", "--decompress -n PM_RESUME part.txt.gz", [
        *both("-zn", "-zn", "PM_RESUME part.txt.gz"), f"igzip -dc part.txt.gz | {RG} -n PM_RESUME"
    ]),
    Shape("zstd", "packed", "--decompress -n PM_RESUME part.txt.zst",
          both("-zn", "-zn", "PM_RESUME part.txt.zst")),
    Shape("xz", "packed", "--decompress -c mutex part.txt.xz",
          both("-zc", "-zc", "mutex part.txt.xz")),
    Shape("rotated", "packed", "--decompress -rn PM_RESUME rotated",
          both("-zn", "-rzn", "PM_RESUME rotated")),
    Shape("pages", "packed", "--decompress -rh suspend pages",
          both("-zI", "-rzh", "suspend pages")),
    Shape("tar", "packed", "--archives -h mutex_lock net.tar.gz",
          [f"{UGREP} -zh mutex_lock net.tar.gz"]),
    Shape("zip", "packed", "--archives -h mutex_lock net.zip", [f"{UGREP} -zh mutex_lock net.zip"]),
    Shape("field", "records", "-x --field=customer -f customers.pat orders.csv", [MILLER]),
    Shape("field-list", "tables", "-cx --field=customer -f customers.pat orders.csv", [
        duckdb("orders.csv", f"customer in {CUSTOMERS}"),
        "qsv join --left-semi customer orders.csv id customers.csv | qsv count"
    ]),
    Shape("field-text", "tables", "-c --field=note ation orders.csv", [
        duckdb("orders.csv", "note like '%ation%'"),
        "qsv search --literal --select note ation orders.csv | qsv count"
    ]),
    Shape("json-one", "json", "-cx --field=user.name abandoned events.jsonl", [
        duckdb("events.jsonl", "row.user.name = 'abandoned'"),
        f"{RG} abandoned events.jsonl | jq -c 'select(.user.name == \"abandoned\")' | wc -l"
    ]),
    Shape("json-list", "json", "-cx --field=user.id -f customers.pat events.jsonl",
          [duckdb("events.jsonl", f"row.user.id in {CUSTOMERS}")]),
    Shape("json-text", "json", "-c --field=message ation events.jsonl",
          [duckdb("events.jsonl", "message like '%ation%'")]),
    Shape("reads", "records", "--fastx --both-strands -f kmers.pat reads.fq",
          ["seqkit grep -s -f kmers.pat reads.fq"]),
    Shape("sites", "records", "--bed GAATTC dna.txt", ["seqkit locate -P --bed -p GAATTC dna.txt"]),
    # These texts hold the patterns only as they are, so a peer that seeks one form prints the same.
    Shape("forms-one", "forms", "-c --forms PM_RESUME code.txt", [f"{RG} -c PM_RESUME code.txt"]),
    Shape("forms-json", "forms", "-c --forms -f secrets.pat events.jsonl",
          both("-c", "-c", "-f secrets.pat events.jsonl")),
    Shape("forms-color", "forms", "-c --forms -f secrets.pat build.log",
          both("-c", "-c", "-f secrets.pat build.log")),
    Shape("accents", "forms", "-c --ignore-accents Shakespeare prose.txt",
          [f"{RG} -c Shakespeare prose.txt"]),
    Shape("accents-ru", "forms", "-ci --ignore-accents женщина ru.txt",
          [f"{RG} -ci женщина ru.txt"]),
    Shape("redact", "forms", "--redact=X -f secrets.pat build.log",
          [f"{RG} --passthru -r X -f secrets.pat build.log"]),
    Shape("networks", "indicators", "-c --indicators -f nets.pat access.log",
          ["grepcidr -c -f nets.pat access.log"]),
    Shape("domains", "indicators", "-c --indicators -f domains.pat access.log",
          ["mawk -F/ 'FILENAME ~ /pat$/ { feed[$0]; next } { hits += $5 in feed }"
           " END { print hits }' domains.pat access.log"]),
    Shape("replace", "rewrite", "--passthru --replace=lock mutex paged.txt", [
        f"{RG} --passthru -r lock mutex paged.txt", "sd -s mutex lock <paged.txt",
        "LC_ALL=C sed s/mutex/lock/g paged.txt"
    ]),
]

# A search of records or of words, or a rewriting; and the plain search.
COSTS = [
    ("-x --field=customer -f customers.pat orders.csv", "-x -f customers.pat orders.csv"),
    ("--field=customer 4242424 orders.csv", "4242424 orders.csv"),
    ("--field=note -f words1000.pat orders.csv", "-f words1000.pat orders.csv"),
    ("--field=note -c e orders.csv", "-c e orders.csv"),
    ("--fastx --both-strands -f kmers.pat reads.fq", "--both-strands -f kmers.pat reads.fq"),
    ("--fastx --starts GAATTC dna.txt", "--starts GAATTC dna.txt"),
    ("-cw -f domains.pat access.log", "-c -f domains.pat access.log"),
    ("--map=words.map prose.txt", "-o -f words1000.pat prose.txt"),
]


def in_shell(script: str) -> Command:
    return Command(["sh", "-c", script])


def sorted_output(command: Command) -> Optional[list[bytes]]:
    """None if the command fails."""
    with tempfile.TemporaryFile() as output:
        try:
            measure.run(command, output, TIME_LIMIT_S)
        except Failed:
            return None
        output.seek(0)
        return sorted(output)


def medians(commands: Sequence[Command], runs: int, cold: Optional[str] = None) -> list[float]:
    """`cold` names a file or a tree to drop from the page cache before each run."""
    def prepare() -> None:
        if cold is not None:
            measure.evict(cold)

    rounds = [[measure.run_unseen(each, prepare, TIME_LIMIT_S) for each in commands]
              for _ in range(runs)]
    return [statistics.median(times) for times in zip(*rounds)]


def race(shape: Shape, kmpgrep: str, runs: int) -> float:
    """Prints the row of a shape, and returns its lead."""
    ours = in_shell(shape.frame.format(f"{kmpgrep} {shape.arguments}"))
    expected = sorted_output(ours)
    peers = {peer: in_shell(shape.frame.format(peer)) for peer in shape.peers}
    peers = {peer: command for peer, command in peers.items() if sorted_output(command) == expected}
    if expected is None or not peers:
        raise Failed(f"{shape.name}: no peer prints what kmpgrep does")
    cold = shape.arguments.split()[-1] if shape.group == "cold" else None
    own, *others = medians([ours, *peers.values()], runs, cold)
    best, peer = min(zip(others, peers))
    measure.print_row(shape.name, shape.group, f"`{shape.arguments}`",
                      peer.removeprefix("LC_ALL=C ").split()[0], f"{best * 1000:.0f}",
                      f"{own * 1000:.0f}", f"{best / own:.2f}")
    return best / own


def print_shapes(shapes: Sequence[Shape], kmpgrep: str, runs: int) -> None:
    measure.print_header(["Shape", "Group", "Arguments", "Best peer"], ["Peer", "kmpgrep", "Lead"])
    leads = collections.defaultdict(list)
    for shape in shapes:
        leads[shape.group].append(race(shape, kmpgrep, runs))
    measure.print_header(["Group"], ["Lead"])
    for group, each in leads.items():
        measure.print_row(group, measure.summary(each))


def print_costs(kmpgrep: str, runs: int) -> None:
    measure.print_header(["Search", "Plain"], ["Search", "Plain", "Ratio"])
    for pair in COSTS:
        ours, lines = medians([in_shell(f"{kmpgrep} {each}") for each in pair], 3 * runs)
        measure.print_row(*(f"`{each}`" for each in pair), f"{ours * 1000:.0f}",
                          f"{lines * 1000:.0f}", f"{ours / lines:.2f}")


def main() -> None:
    parser = measure.argument_parser(__doc__)
    parser.add_argument("--only", metavar="NAMES", help="shapes, groups or costs, joined by commas")
    args = parser.parse_args()
    wanted = set(args.only.split(",")) if args.only else {"costs", *(s.name for s in SHAPES)}
    shapes = [shape for shape in SHAPES if wanted & {shape.name, shape.group}]
    try:
        measure.enter(args.corpus)
        os.environ["PATH"] = os.pathsep.join([os.path.abspath("bin"), os.environ["PATH"]])
        print(f"{measure.hardware()}.\nMilliseconds, median of {args.runs}, from a warm cache"
              " but in the group cold.")
        if shapes:
            print_shapes(shapes, args.kmpgrep, args.runs)
        if "costs" in wanted:
            print_costs(args.kmpgrep, args.runs)
    except (Failed, OSError) as error:
        sys.exit(f"{parser.prog}: {error}")


if __name__ == "__main__":
    main()
