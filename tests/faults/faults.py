"""What the fault tests share: some searches, ways to make them go wrong, and how they may end."""

from __future__ import annotations

import gzip
import itertools
import re
import shlex
from subprocess import CompletedProcess
from typing import Any, Iterable, Iterator, Optional

import support

# Lines have 20 bytes, so that some short reads end just where a line does.
TEXT = "".join(f"{i:05} {'needle Été' if i % 7 == 0 else 'hay and oats'}.\n"
               for i in range(300)).encode()
SMALL_PIECES = "KMPGREP_BLOCK_SIZE=1500"

# Each is settings of the environment, and then arguments. Standard input is a pipe with TEXT.
SEARCHES = (
    "needle",
    "-n -C2 needle text",
    "-c -f patterns text",
    "LC_ALL=C.UTF-8 -iwob -f patterns text",
    "--ends -n -f patterns text",
    "--tally -f patterns text",
    "--all --color=always -e needle -e 001 text",
    "--encoding=GBK needle text",
    "--decompress needle text.gz",
    "-n needle utf16",
    "-r --exclude=*.o needle tree",
    "-r --gitignore needle tree",
    f"{SMALL_PIECES} -j1 -B3 needle",
    f"{SMALL_PIECES} -j1 --mmap -v needle text",
    f"{SMALL_PIECES} -j1 --no-mmap needle long",
    f"{SMALL_PIECES} -j3 --no-overlap --starts -f patterns text",
    f"{SMALL_PIECES} -j3 -rn needle tree",
    "--field=2,3 --replace=pin -g{text,none} needle",
    f"{SMALL_PIECES} -j1 --fastx --both-strands --bed ACGG fasta",
)


def split(search: str) -> tuple[list[str], dict[str, str]]:
    """Returns the arguments and the environment of a search."""
    words = shlex.split(search)
    settings = list(itertools.takewhile(lambda word: word[0].isupper(), words))
    return words[len(settings):], dict(setting.split("=") for setting in settings)


def untimed(output: bytes) -> bytes:
    return re.sub(rb'"elapsed\w*":{.*?}', b"", output)


def is_subsequence(some: Iterable[bytes], every: Iterable[bytes]) -> bool:
    rest = iter(every)
    return all(item in rest for item in some)


class TestCase(support.TestCase):
    """A test in a directory that has the files which SEARCHES name."""

    def setUp(self) -> None:
        super().setUp()
        self.write("text", TEXT)
        self.write("text.gz", gzip.compress(TEXT))
        self.write("utf16", TEXT.decode().encode("utf-16"))
        self.write("long", TEXT.replace(b"\n", b" ") + b"\nneedle\n")
        self.write("fasta", (">x\n" + "TTACG\nGTT\n" * 300) * 2)
        self.write("patterns", "needle\nle\nété\n0012\n")
        self.write("tree/.gitignore", "*.o\n")
        self.write("tree/.git/HEAD", "ref: refs/heads/main\n")
        self.write("tree/.git/config", '[includeIf "gitdir:tree/"]\npath = more\n')
        self.write("tree/.git/more", "[core]\nignoreCase\n")
        for name in ("objects", "refs"):
            (self.dir / "tree/.git" / name).mkdir()
        for name in ("a", "b.o", "d/c", "d/e/f", "g"):
            self.write(f"tree/{name}", TEXT if name == "d/c" else "hay\nneedle\n")

    def search(self, search: str, env: support.Env = None) -> CompletedProcess[bytes]:
        args, settings = split(search)
        home = {"HOME": str(self.dir), "XDG_CONFIG_HOME": str(self.dir)}
        return self.kmpgrep(args, TEXT, {**home, **settings, **(env or {})})

    def strike(self, search: str, calls: str, first: int = 1,
               **fault: Any) -> Optional[CompletedProcess[bytes]]:
        """Runs a search under the shim, which see. Returns None if no call was struck."""
        log = self.dir / "struck"
        log.unlink(missing_ok=True)
        fault.update(calls=calls, first=first, log=log)
        env = {f"FAULT_{name.upper()}": str(value) for name, value in fault.items()}
        result = self.search(search, {"LD_PRELOAD": str(support.SHIM), **env})
        return result if log.exists() else None

    def strike_each(self, search: str, calls: str,
                    **fault: Any) -> Iterator[tuple[int, CompletedProcess[bytes]]]:
        """Yields the number and the result of striking each call in turn."""
        for first in itertools.count(1):
            result = self.strike(search, calls, first, **fault)
            if result is None:
                self.assertGreater(first, 1, f"no call was struck: {calls}")
                return
            yield first, result

    def assert_right_or_reported(self, result: CompletedProcess[bytes],
                                 right: CompletedProcess[bytes], note: str) -> None:
        """Checks that a run gave the answer of the `right` one; or else that it said what went
        wrong, exited 2, and printed only true results."""
        note += f": {result.stderr!r:.500}"
        if result.returncode != 2:
            self.assertEqual(result.returncode, right.returncode, note)
            self.assertTrue(untimed(result.stdout) == untimed(right.stdout),
                            "a wrong answer, " + note)
            return
        self.assertRegex(result.stderr, rb"\A(.*kmpgrep: .*\w.*\n)+\Z", note)
        # Totals fall short after an error, and rules that were not read exclude nothing.
        if not {b"-c", b"--tally", b"--json", b"--gitignore"} & set(result.args):
            lines = result.stdout.splitlines()
            self.assertTrue(is_subsequence(lines, right.stdout.splitlines()),
                            "invented output, " + note)
