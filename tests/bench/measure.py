"""What the benchmarks share: timing a process, setting the page cache, and printing Markdown."""

from __future__ import annotations

import argparse
import contextlib
import os
import platform
import re
import signal
import statistics
import subprocess
import time
from pathlib import Path
from typing import IO, Callable, Iterator, NamedTuple, Optional, Sequence

TIME_LIMIT_S = 20

# Older versions of mypy do not know it.
splice: Callable[[int, int, int], int] = getattr(os, "splice")


class Command(NamedTuple):
    argv: Sequence[str]
    piped: Optional[str] = None  # a file for cat to pipe in
    env: Optional[dict[str, str]] = None


class Failed(Exception):
    """A command ended in an error."""


class TooSlow(Failed):
    """A command was killed at its time limit."""


def argument_parser(description: Optional[str]) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("corpus", help="the directory that corpus.py filled")
    parser.add_argument("--kmpgrep", type=lambda path: os.path.abspath(path), metavar="PATH",
                        default=str(Path(__file__).resolve().parents[2] / "build/kmpgrep"),
                        help="the program to measure (default: build/kmpgrep)")
    parser.add_argument("-n", dest="runs", type=positive, default=5, help="timed runs (default: 5)")
    return parser


def positive(text: str) -> int:
    if int(text) < 1:
        raise ValueError(text)
    return int(text)


def enter(corpus: str) -> None:
    os.chdir(corpus)
    os.environ["LC_ALL"] = "C.UTF-8"


@contextlib.contextmanager
def standard_input(piped: Optional[str]) -> Iterator[Optional[IO[bytes]]]:
    if piped is None:
        yield None
    else:
        with subprocess.Popen(["cat", "--", piped], stdout=subprocess.PIPE) as cat:
            yield cat.stdout


def run(command: Command, sink: IO[bytes], limit: int = TIME_LIMIT_S) -> float:
    """Returns the seconds that `command` takes. Its output goes to `sink` through a pipe, because
    a grep that writes to /dev/null may stop at the first match."""
    env = {**os.environ, **command.env} if command.env else None
    start = time.perf_counter()
    with standard_input(command.piped) as stdin, subprocess.Popen(
            command.argv, stdin=stdin or subprocess.DEVNULL, stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL, env=env) as child:
        assert child.stdout is not None
        signal.signal(signal.SIGALRM, lambda *_: child.kill())
        signal.alarm(limit)
        while splice(child.stdout.fileno(), sink.fileno(), 1 << 20):
            pass
        status = child.wait()
        seconds = time.perf_counter() - start
        signal.alarm(0)
    if seconds >= limit:
        raise TooSlow(f"{command.argv[0]} took over {limit} s")
    if status not in (0, 1):
        raise Failed(f"{command.argv[0]} ended with status {status}")
    return seconds


def stolen_seconds() -> float:
    """Returns for how long the host has kept this virtual machine's processors waiting."""
    with open("/proc/stat", encoding="ascii") as file:
        return int(file.readline().split()[8]) / os.sysconf("SC_CLK_TCK")


def run_unseen(command: Command, prepare: Callable[[], None] = lambda: None,
               limit: int = TIME_LIMIT_S) -> float:
    """Times a command, again if the host stole over a twentieth of that time, up to three times."""
    samples = []
    with open(os.devnull, "wb") as null:
        for _ in range(3):
            prepare()
            before = stolen_seconds()
            samples.append(run(command, null, limit))
            if stolen_seconds() - before <= samples[-1] / 20:
                return samples[-1]
    return min(samples)


def files_in(source: str) -> list[str]:
    if not os.path.isdir(source):
        return [source]
    paths = (os.path.join(parent, name) for parent, _, names in os.walk(source) for name in names)
    return [path for path in paths if not os.path.islink(path)]


def evict(source: str) -> None:
    """Drops the data of a file or tree from the page cache. Names and inodes stay cached."""
    os.sync()  # dirty pages cannot be dropped
    for path in files_in(source):
        with open(path, "rb", buffering=0) as file:
            os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)


def load(source: str) -> None:
    """Caches a tree, or a file afresh: paged.txt in 4 KiB pages, like a log, and any other in large
    folios. The cost of a mapping differs several times over between the two."""
    if not os.path.isdir(source):
        evict(source)
    for path in files_in(source):
        with open(path, "rb", buffering=0) as file:
            if path == "paged.txt":
                os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_RANDOM)
            while file.read(1 << 22):
                pass


def hardware() -> str:
    model = re.search(r"^model name\s*: (.*)", Path("/proc/cpuinfo").read_text(), re.MULTILINE)
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2**30
    kernel = platform.release().split("-")[0]
    return (f"{model[1] if model else platform.machine()}, {len(os.sched_getaffinity(0))} cores,"
            f" {memory:.0f} GiB, Linux {kernel}")


def version(program: str) -> str:
    """Returns a name and a version number, such as "ripgrep 15.1.0"."""
    text = subprocess.run([program, "--version"], capture_output=True, text=True).stdout
    found = re.match(r".*?\d+(\.\d+)+", text)
    return found[0].replace("grep (GNU grep)", "GNU grep") if found else os.path.basename(program)


def summary(leads: Sequence[float]) -> str:
    """Returns the geometric mean, and in brackets the least."""
    return f"{statistics.geometric_mean(leads):.2f} ({min(leads):.2f})"


def print_row(*cells: str) -> None:
    print("|", " | ".join(cell.replace("|", r"\|") for cell in cells), "|", flush=True)


def print_header(words: Sequence[str], numbers: Sequence[str]) -> None:
    """Starts a table with columns of words, and then columns of numbers."""
    print()
    print_row(*words, *numbers)
    print("|" + "---|" * len(words) + "--:|" * len(numbers))
