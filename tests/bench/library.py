#!/usr/bin/env python3
"""Times the library on buffers in memory, and prints the result as Markdown.

One needle goes beside glibc, Rust's memchr and StringZilla, and dictionaries beside Hyperscan and
both automata of Rust's aho-corasick. It needs cc, rustc and npm, which fetches StringZilla's
headers, and it installs the Debian packages of the other peers and of the texts.
The lead is the time of the fastest peer, divided by ours. All must count the same matches.
"""

from __future__ import annotations

import argparse
import collections
import ctypes
import functools
import itertools
import os
import random
import re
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
TEXT_SIZE = 8_000_000

# Each way of calling the library, and the peers' functions that do the same.
CALLS = ("glibc_call", "stringzilla_call")
WAYS = {"call": (*CALLS, "memchr_call"), "compiled": (*CALLS, "memchr_compiled"),
        "stream": (*CALLS, "memchr_stream"),
        "backward": ("stringzilla_backward", "memchr_backward"), "caseless": ("glibc_caseless",)}

# StringZilla comes as headers alone. This makes functions of it, to be called as the library's are.
STRINGZILLA_SOURCE = "#include <stringzilla/find.h>\n" + "".join(
    f"const void *stringzilla_{name}(const void *text, size_t n, const void *needle, size_t m)"
    f" {{ return sz_{name}(text, n, needle, m); }}\n" for name in ("find", "rfind"))

# Each contender's prefix for compiling a dictionary, and that for scanning and freeing it.
AUTOMATA = {"kmpgrep": "kmpgrep", "hyperscan": "hyperscan", "nfa": "automaton", "dfa": "automaton"}


class Array(ctypes.Structure):
    _fields_ = [("items", ctypes.c_void_p), ("count", ctypes.c_size_t)]


def array_of(strings: Sequence[bytes]) -> Array:
    """Lays the strings end to end, as the lines of a file lie, with a NUL after each."""
    joined = ctypes.create_string_buffer(b"\0".join(strings))
    starts = itertools.accumulate((len(each) + 1 for each in strings),
                                  initial=ctypes.addressof(joined))
    items = (Array * len(strings))(*(Array(at, len(each)) for at, each in zip(starts, strings)))
    array = Array(ctypes.addressof(items), len(items))
    array.keeps = joined, items
    return array


def build_stringzilla(scratch: str) -> str:
    """Compiles stringzilla.o for this processor, and returns the name of the release."""
    packed = subprocess.run(["npm", "pack", "--silent", "stringzilla@5"], cwd=scratch, check=True,
                            stdout=subprocess.PIPE, text=True).stdout.split()[-1]
    subprocess.run(["tar", "xf", packed, "package/include"], cwd=scratch, check=True)
    subprocess.run(["cc", "-O3", "-march=native", "-fPIC", "-Ipackage/include", "-c", "-o",
                    "stringzilla.o", "-xc", "-"], input=STRINGZILLA_SOURCE, text=True, cwd=scratch,
                   check=True)
    return packed.removesuffix(".tgz")


def build(scratch: str, library: str) -> ctypes.CDLL:
    """Returns one library that has the functions of all the contenders."""
    registry = Path("/usr/share/cargo/registry")
    corpus.installed("librust-aho-corasick-dev", "/usr/share/doc/librust-aho-corasick-dev")
    corpus.installed("libhyperscan-dev", "/usr/include/hs/hs.h")
    crates = {name: max(registry.glob(name.replace("_", "-") + "-*"))
              for name in ("memchr", "aho_corasick")}
    rustc = ["rustc", "--edition=2018", "-Copt-level=3", "-Ccodegen-units=1", "-L."]
    features = ['feature="std"', *(f"memchr_runtime_{name}" for name in ("simd", "sse2", "avx"))]
    externs = [f"--extern={name}=lib{name}.rlib" for name in crates]
    commands: list[list[Any]] = [
        *([*rustc, "--crate-type=rlib", f"--crate-name={name}", "--cap-lints=allow",
           *externs[:index], *(f"--cfg={feature}" for feature in features), crate / "src/lib.rs"]
          for index, (name, crate) in enumerate(crates.items())),
        [*rustc, "--crate-type=cdylib", "-Clto", *externs, "-o", "rust.so", HERE / "contenders.rs"],
        ["cc", "-O2", "-D_GNU_SOURCE", "-shared", "-fPIC", "-Wl,-Bsymbolic,--no-as-needed", "-o",
         "all.so", f"-I{HERE.parents[1]}/include", HERE / "contenders.c", HERE / "dictionaries.c",
         library, "stringzilla.o", f"{scratch}/rust.so", "-lhs"]]
    stringzilla = build_stringzilla(scratch)
    for command in commands:
        subprocess.run(command, cwd=scratch, check=True)
    print(f"{measure.hardware()}.\n{os.confstr('CS_GNU_LIBC_VERSION')},",
          ", ".join([*(crate.name for crate in crates.values()), stringzilla]) + ".")
    return ctypes.CDLL(f"{scratch}/all.so")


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


def leads_in(case: Case, contenders: ctypes.CDLL, runs: int) -> dict[str, float]:
    job = (Array * 2)(case.needles, case.texts)
    leads = {}
    for way, peers in WAYS.items():
        tasks = [functools.partial(contenders[name], job) for name in (f"kmpgrep_{way}", *peers)]
        if len({task() for task in tasks}) != 1:
            raise measure.Failed(f"the counts differ on {case[:3]}, {way}")
        ours, *theirs = fastest(tasks, runs)
        leads[way] = min(theirs) / ours
    return leads


def group_of(case: Case) -> str:
    """A frequent needle has a match every few hundred bytes."""
    if case.size <= LONGEST_SHORT:
        return "short"
    return "long, frequent matches" if case.kind == "frequent" else "long, few matches"


def race_needles(contenders: ctypes.CDLL, runs: int) -> None:
    measure.print_header(["Language", "Needles"], ["Bytes", *WAYS])
    leads: dict[str, list[dict[str, float]]] = collections.defaultdict(list)
    for case in cases():
        row = leads_in(case, contenders, runs)
        leads[group_of(case)].append(row)
        measure.print_row(case.language, case.kind, str(case.size),
                          *(f"{row[w]:.2f}" for w in WAYS))
    measure.print_header(["Texts"], list(WAYS))
    for group, rows in leads.items():
        measure.print_row(group, *(measure.summary([row[way] for row in rows]) for way in WAYS))


class Dictionary(NamedTuple):
    name: str
    words: Sequence[str]
    text: bytes
    ignore_case: bool = False


def dictionaries() -> Iterator[Dictionary]:
    english = corpus.gcide()[-TEXT_SIZE:]
    words = [word for word in corpus.dictionary() if len(word) >= 4]
    for size in (5, 100, 200, 1000, 10_000):
        yield Dictionary("English words", corpus.sample(words, size), english)
    yield Dictionary("A whole English dictionary", corpus.dictionary(), english)
    short = [word for word in corpus.dictionary() if 3 <= len(word) <= 6]
    for size in (100, 300, 1000):
        yield Dictionary("Short English words", corpus.sample(short, size), english)
    used = set(re.findall("[A-Za-z]+", english.decode(errors="ignore")))
    for least, size in ((10, 15_000), (9, 43_000)):
        long = corpus.sample([word for word in words if len(word) >= least], size)
        yield Dictionary(f"Words of {least} letters or more", long, english)
        yield Dictionary("Those of them that the text lacks",
                         [word for word in long if word not in used], english)
    for size in (1, 100, 10_000):
        lower = [word.lower() for word in corpus.sample(words, size) if word.isascii()]
        yield Dictionary("English words, in either case", lower, english, ignore_case=True)
    yield Dictionary("Domain suffixes, in English", corpus.domain_suffixes(), english)
    chinese = corpus.chinese_words()
    yield Dictionary("Chinese words", corpus.sample(chinese, 5000), corpus.chinese())
    yield Dictionary("Chinese words", chinese, corpus.chinese())
    for size in (100, 10_000):
        yield Dictionary("Russian words", corpus.russian_words(size), corpus.russian())
    code = corpus.kernel_code(TEXT_SIZE)
    names = sorted(set(re.findall(r"\b[A-Za-z_]\w{3,}", code.decode(), re.ASCII)))
    for size in (100, 5000):
        yield Dictionary("Kernel identifiers", corpus.sample(names, size), code)
    log = "\n".join(corpus.log_lines(100_000)).encode()
    yield Dictionary("Hashes, in a log", list(map(corpus.identifier, range(100_000))), log)


def time_dictionary(row: Dictionary, contenders: ctypes.CDLL, runs: int) -> list[list[float]]:
    """The seconds of each contender for compiling, for its first scan, and for its best scan."""
    words = array_of(list(dict.fromkeys(map(str.encode, row.words))))
    compiled: list[ctypes.c_void_p] = []
    counts: set[int] = set()

    def compile_with(name: str) -> None:
        function = contenders[f"{name}_compile"]
        function.restype = ctypes.c_void_p
        compiled.append(ctypes.c_void_p(function(ctypes.byref(words), row.ignore_case)))

    def scan_with(name: str, handle: ctypes.c_void_p) -> None:
        counts.add(contenders[f"{name}_scan"](handle, row.text, ctypes.c_size_t(len(row.text))))

    times = [fastest([functools.partial(compile_with, name) for name in AUTOMATA], 1)]
    scans = [functools.partial(scan_with, *pair) for pair in zip(AUTOMATA.values(), compiled)]
    times += fastest(scans, 1), fastest(scans, runs)
    for name, handle in zip(AUTOMATA.values(), compiled):
        contenders[f"{name}_free"](handle)
    if len(counts) != 1:
        raise measure.Failed(f"the counts differ on {row.name}: {counts}")
    return times


def race_dictionaries(contenders: ctypes.CDLL, runs: int) -> None:
    """Our automaton is built as the text needs it, so the first scan is timed with compiling."""
    measure.print_header(["List", "Best peer"], ["Patterns", "Scan, MB/s", "Scan lead",
                                                 "Compile lead", "Compile and first scan"])
    leads = []
    for row in dictionaries():
        compiles, firsts, scans = time_dictionary(row, contenders, runs)
        both = [a + b for a, b in zip(compiles, firsts)]
        leads.append([min(times[1:]) / times[0] for times in (scans, compiles, both)])
        measure.print_row(row.name, list(AUTOMATA)[scans.index(min(scans[1:]))],
                          f"{len(row.words):,}", f"{len(row.text) / scans[0] / 1e6:,.0f}",
                          *(f"{lead:.2f}" for lead in leads[-1]))
    measure.print_row("All", "", "", "", *map(measure.summary, zip(*leads)))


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
            race_dictionaries(contenders, args.runs)


if __name__ == "__main__":
    main()
