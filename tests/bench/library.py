#!/usr/bin/env python3
"""Times the library on buffers in memory, and prints the result as Markdown.

One needle goes beside glibc's memmem and Rust's memchr, and dictionaries beside Hyperscan. It needs
cc, rustc, and the Debian packages librust-memchr-dev and libhyperscan-dev. The lead is the time of
the fastest peer, divided by ours. All must count the same matches.
"""

from __future__ import annotations

import argparse
import collections
import ctypes
import itertools
import os
import random
import re
import statistics
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any, Callable, Iterator, NamedTuple, Sequence

import corpus
import measure

HERE = Path(__file__).resolve().parent
LANGUAGES = {"English": (corpus.gcide, "[A-Za-z]{3,}"), "Russian": (corpus.russian, "[а-я]{2,}"),
             "Chinese": (corpus.chinese, "[一-龥]{1,4}")}
SIZES = (16, 35, 64, 256, 1024, 16_384, 1_000_000)
LONGEST_SHORT = 256
SAMPLE_SIZE = 1_000_000
NEEDLE_COUNT = 16
WAYS = ("call", "compiled", "stream")
DICTIONARY_SIZES = (5, 100, 1000, 10_000, 100_000)


class Array(ctypes.Structure):
    _fields_ = [("items", ctypes.c_void_p), ("count", ctypes.c_size_t)]


def array_of(strings: Sequence[bytes]) -> Array:
    """Lays the strings end to end, as the lines of a file lie."""
    joined = ctypes.create_string_buffer(b"".join(strings))
    starts = itertools.accumulate(map(len, strings), initial=ctypes.addressof(joined))
    items = (Array * len(strings))(*(Array(at, len(each)) for at, each in zip(starts, strings)))
    array = Array(ctypes.addressof(items), len(items))
    array.keeps = joined, items
    return array


def build(scratch: str, library: str) -> dict[str, ctypes.CDLL]:
    crate = max(
        corpus.installed("librust-memchr-dev", "/usr/share/cargo/registry").glob("memchr-*"))
    corpus.installed("libhyperscan-dev", "/usr/include/hs/hs.h")
    rustc = ["rustc", "--edition=2018", "-Copt-level=3", "-Ccodegen-units=1"]
    features = ['feature="std"', *(f"memchr_runtime_{name}" for name in ("simd", "sse2", "avx"))]
    commands: list[list[Any]] = [
        ["cc", "-O2", "-D_GNU_SOURCE", "-shared", "-fPIC", "-Wl,-Bsymbolic", "-o", "c.so",
         f"-I{HERE.parents[1]}/include", HERE / "contenders.c", library],
        [*rustc, "--crate-type=rlib", "--crate-name=memchr", "--cap-lints=allow",
         *(f"--cfg={feature}" for feature in features), crate / "src/lib.rs"],
        [*rustc, "--crate-type=cdylib", "-Clto", "--extern=memchr=libmemchr.rlib", "-o", "rust.so",
         HERE / "contenders.rs"]]
    for command in commands:
        subprocess.run(command, cwd=scratch, check=True)
    ours = ctypes.CDLL(f"{scratch}/c.so")
    print(f"{measure.hardware()}.\n{os.confstr('CS_GNU_LIBC_VERSION')}, {crate.name}.")
    return {"kmpgrep": ours, "glibc": ours, "memchr": ctypes.CDLL(f"{scratch}/rust.so")}


def fastest(tasks: Sequence[Callable[[], object]], runs: int) -> list[float]:
    """Runs the tasks in turn. A run is too short for a median to beat the least time."""
    least = [float("inf")] * len(tasks)
    for _, (index, task) in itertools.product(range(runs), enumerate(tasks)):
        start = time.perf_counter()
        task()
        least[index] = min(least[index], time.perf_counter() - start)
    return least


class Case(NamedTuple):
    language: str
    size: int
    kind: str
    needles: Array
    texts: Array


def choose_needles(sample: bytes, rest: bytes, word: str) -> dict[str, list[bytes]]:
    def words(text: bytes) -> list[bytes]:
        found = collections.Counter(map(str.encode, re.findall(word, text.decode(errors="ignore"))))
        return [each for each, _ in found.most_common()
                if not any(each.endswith(each[:n]) for n in range(1, len(each)))]

    rng = random.Random(1)
    ranked = words(sample)
    others = rng.sample(words(rest), 400)
    return {"absent": [each for each in others if each not in sample][:NEEDLE_COUNT],
            "rare": rng.sample(ranked[len(ranked) // 2:], NEEDLE_COUNT),
            "frequent": ranked[:NEEDLE_COUNT]}


def cut(sample: bytes, size: int) -> list[bytes]:
    """Lengths vary by a fifth each way, so that no branch on them is free."""
    rng = random.Random(size)
    lengths = (rng.randint(size - size // 5, size + size // 5) for _ in range(8000))
    edges = [0, *itertools.takewhile(lambda end: end <= len(sample), itertools.accumulate(lengths))]
    return [sample[a:b] for a, b in zip(edges, edges[1:])] if size < len(sample) else [sample]


def cases() -> Iterator[Case]:
    for language, (read, word) in LANGUAGES.items():
        text = read()[-2 * SAMPLE_SIZE:]
        sample, rest = text[:SAMPLE_SIZE], text[SAMPLE_SIZE:]
        needles = choose_needles(sample, rest, word)
        for size, kind in itertools.product(SIZES, needles):
            yield Case(language, size, kind, array_of(needles[kind]), array_of(cut(sample, size)))


def leads_in(case: Case, contenders: dict[str, ctypes.CDLL], runs: int) -> dict[str, float]:
    job = (Array * 2)(case.needles, case.texts)
    names = [("glibc", "call"), *itertools.product(("kmpgrep", "memchr"), WAYS)]
    tasks = [lambda function=contenders[who][f"{who}_{way}"]: function(job) for who, way in names]
    if len({task() for task in tasks}) != 1:
        raise measure.Failed(f"the counts differ on {case[:3]}")
    times = dict(zip(names, fastest(tasks, runs)))
    return {way: min(times["glibc", "call"], times["memchr", way]) / times["kmpgrep", way]
            for way in WAYS}


def race_needles(contenders: dict[str, ctypes.CDLL], runs: int) -> None:
    measure.print_header(["Language", "Needles"], ["Bytes", *WAYS])
    leads: dict[str, list[dict[str, float]]] = collections.defaultdict(list)
    for case in cases():
        row = leads_in(case, contenders, runs)
        leads["short" if case.size <= LONGEST_SHORT else "long"].append(row)
        measure.print_row(case.language, case.kind, str(case.size),
                          *(f"{row[w]:.2f}" for w in WAYS))
    measure.print_header(["Texts"], WAYS)
    for group, rows in leads.items():
        measure.print_row(group, *(measure.summary([row[way] for row in rows]) for way in WAYS))


def race_dictionaries(library: str, scratch: str, runs: int) -> None:
    program = f"{scratch}/dictionaries"
    subprocess.run(["cc", "-O2", "-D_GNU_SOURCE", f"-I{HERE.parents[1]}/include", "-o", program,
                    HERE / "dictionaries.c", library, "-lhs"], check=True)
    Path(scratch, "text").write_bytes(corpus.gcide())
    words = [word for word in corpus.dictionary() if len(word) >= 4]
    measure.print_header([], ["Words", "Compile", "Hyperscan", "Lead", "Scan", "Hyperscan", "Lead"])
    for size in DICTIONARY_SIZES:
        Path(scratch, "words").write_text("\n".join(corpus.sample(words, size)) + "\n", "utf-8")
        lines = [subprocess.check_output([program, "words", "text"], cwd=scratch).split()
                 for _ in range(min(runs, 3))]
        times = [statistics.median(map(float, column)) for column in zip(*lines)]
        measure.print_row(str(size), *(cell for ours, theirs in (times[:2], times[2:]) for cell in (
            f"{ours * 1000:.2f}", f"{theirs * 1000:.2f}", f"{theirs / ours:.2f}")))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--library", default=HERE.parents[1] / "build/libkmpgrep.a",
                        type=lambda path: Path(path).resolve())
    parser.add_argument("--only", choices=("needles", "dictionaries"))
    parser.add_argument("-n", dest="runs", type=measure.positive, default=9)
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        contenders = build(scratch, args.library)
        if args.only != "dictionaries":
            race_needles(contenders, args.runs)
        if args.only != "needles":
            race_dictionaries(args.library, scratch, args.runs)


if __name__ == "__main__":
    main()
