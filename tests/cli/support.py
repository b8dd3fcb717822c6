"""What the command-line tests share: running the program, and replaying a check on every path.

$KMPGREP names the program (default: build/kmpgrep), and $KMPGREP_BUILD the build directory
(default: build). KMPGREP_SANITIZED=1 says that it is a sanitizer build, which can meet neither
address-space limits nor memory figures. KMPGREP_POSIX=1 says that it has only the POSIX fallbacks.
KMPGREP_FEW_PATHS=1 replays each check on only two input paths, which vary from check to check.
"""

from __future__ import annotations

import os
import select
import subprocess
import tempfile
import unittest
import zlib
from pathlib import Path
from typing import IO, Any, Iterator, Mapping, NamedTuple, Optional, Sequence, Union

Text = Union[str, bytes]
Env = Optional[Mapping[str, str]]
Directory = Union[str, Path, None]

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = os.path.abspath(os.environ.get("KMPGREP") or ROOT / "build" / "kmpgrep")
BUILD = Path(os.environ.get("KMPGREP_BUILD") or ROOT / "build").resolve()
SHIM = BUILD / "tests/faults/libfault_shim.so"
SANITIZED = os.environ.get("KMPGREP_SANITIZED") == "1"
POSIX_ONLY = os.environ.get("KMPGREP_POSIX") == "1"
UTF8 = {"LC_ALL": "C.UTF-8"}

# Seconds. It only turns a hang into a failure: no test measures time.
TIMEOUT = int(os.environ.get("KMPGREP_TIMEOUT", 120))
# What an empty pipe takes from one write without blocking.
PIPE_CAPACITY = 65536
# Settings of the caller's that would change what a search prints.
_NOT_INHERITED = ("GREP_COLOR", "GREP_COLORS", "GREP_OPTIONS", "POSIXLY_CORRECT", "LANGUAGE",
                  "KMPGREP_BLOCK_SIZE", "RIPGREP_CONFIG_PATH")


def to_bytes(text: Text) -> bytes:
    """Returns bytes as they are, and a string as UTF-8."""
    return text if isinstance(text, bytes) else text.encode("utf-8", "surrogateescape")


def environment(env: Env = None) -> dict[str, str]:
    """Returns the environment for a child: ours, in the C locale, with `env` on top."""
    inherited = {name: value for name, value in os.environ.items() if name not in _NOT_INHERITED}
    return {**inherited, "LC_ALL": "C", **(env or {})}


def run_command(command: Sequence[Text], stdin: bytes = b"", env: Env = None,
                cwd: Directory = None) -> subprocess.CompletedProcess[bytes]:
    """Runs any command to its end with `stdin` on a pipe, and captures its output.

    Input that fits is in the pipe before the command starts, so its first read can see it all.
    """
    argv = [to_bytes(word) for word in command]
    options: dict[str, Any] = dict(
        capture_output=True, env=environment(env), cwd=cwd, timeout=TIMEOUT)
    if len(stdin) > PIPE_CAPACITY:
        return subprocess.run(argv, input=stdin, **options)
    read_end, write_end = os.pipe()
    with open(read_end, "rb") as reader:
        with open(write_end, "wb") as writer:
            writer.write(stdin)
        return subprocess.run(argv, stdin=reader, **options)


def run(args: Sequence[Text], stdin: bytes = b"", env: Env = None,
        cwd: Directory = None) -> subprocess.CompletedProcess[bytes]:
    """Runs kmpgrep with `args`, in the C locale unless `env` says otherwise."""
    return run_command([PROGRAM, *args], stdin, env, cwd)


def read_some(stream: IO[bytes], size: int = PIPE_CAPACITY) -> bytes:
    """Waits for bytes from a running program. At the end of the stream it returns none."""
    if not select.select([stream], [], [], TIMEOUT)[0]:
        raise AssertionError("the program hangs: it prints nothing")
    return os.read(stream.fileno(), size)


def read_until(stream: IO[bytes], marker: bytes) -> bytes:
    """Reads from a running program until `marker` has come, or the end of the stream."""
    data = b""
    while marker not in data and (chunk := read_some(stream)):
        data += chunk
    return data


class InputPath(NamedTuple):
    """One way for bytes to reach the search."""

    name: str
    args: tuple[str, ...] = ()
    block_size: Optional[int] = None
    piped: bool = False

    def env(self, size: int = 0) -> dict[str, str]:
        """Returns the variables for an input of `size` bytes: a large one gets larger blocks."""
        if self.block_size is None:
            return {}
        return {"KMPGREP_BLOCK_SIZE": str(self.block_size + size // 2000)}


INPUT_PATHS = (
    InputPath("mapped", ("--mmap",)),
    InputPath("read", ("--no-mmap",)),
    InputPath("pipe", piped=True),
    InputPath("tiny reads", ("--no-mmap", "-j1"), block_size=1),
    InputPath("tiny pipe reads", ("-j1",), block_size=2, piped=True),
    InputPath("tiny windows", ("--mmap", "-j1"), block_size=5),
    InputPath("tiny pieces on threads", ("-j3",), block_size=3),
)


def paths_for(args: Sequence[Text]) -> Sequence[InputPath]:
    if os.environ.get("KMPGREP_FEW_PATHS") != "1":
        return INPUT_PATHS
    first = zlib.crc32(repr(args).encode())
    return [INPUT_PATHS[(first + step) % len(INPUT_PATHS)] for step in (0, 4)]


class TestCase(unittest.TestCase):
    """A test with a fresh directory, `self.dir`, in which its commands run."""

    maxDiff = 4000

    def setUp(self) -> None:
        directory = tempfile.TemporaryDirectory(prefix="kmpgrep-test-")
        self.addCleanup(directory.cleanup)
        self.dir = Path(directory.name)

    def write(self, name: Text, data: Text = b"") -> Path:
        """Writes a file under `self.dir`, making its parents."""
        path = self.dir / os.fsdecode(to_bytes(name))
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(to_bytes(data))
        return path

    def kmpgrep(self, args: Sequence[Text], stdin: Text = b"",
                env: Env = None) -> subprocess.CompletedProcess[bytes]:
        """Runs kmpgrep in `self.dir`."""
        return run(args, to_bytes(stdin), env, self.dir)

    def shell(self, script: str, env: Env = None) -> subprocess.CompletedProcess[bytes]:
        """Runs a bash script in `self.dir`, where "$K" is the program."""
        return run_command(["bash", "-c", script], b"", {"K": PROGRAM, **(env or {})}, self.dir)

    def start(self, args: Sequence[Text], env: Env = None,
              **streams: Any) -> subprocess.Popen[bytes]:
        """Starts kmpgrep on unbuffered pipes, or on `streams`. It is killed when the test ends."""
        pipes: dict[str, Any] = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
        process = subprocess.Popen([to_bytes(word) for word in (PROGRAM, *args)], bufsize=0,
                                   env=environment(env), cwd=self.dir, **{**pipes, **streams})
        self.addCleanup(process.__exit__, None, None, None)
        self.addCleanup(process.kill)
        return process

    def assert_result(self, result: subprocess.CompletedProcess[bytes], stdout: Text,
                      status: Optional[int] = None,
                      stderr: Optional[Sequence[Text]] = ()) -> None:
        """Checks a finished run.

        `status` defaults to 0 if there is output and to 1 if not. `stderr` lists words that the
        messages must hold; with none there must be no message, and None leaves it unchecked.
        """
        expected = to_bytes(stdout)
        if status is None:
            status = 0 if expected else 1
        context = f"\ncommand: {result.args!r:.600}\nstderr: {result.stderr!r:.2000}"
        if result.stdout != expected:
            at = len(os.path.commonprefix([result.stdout, expected]))
            near = slice(max(0, at - 200), at + 200)
            self.fail(f"stdout differs at byte {at} (exit status {result.returncode})\n"
                      f"expected: {expected[near]!r}\n  actual: {result.stdout[near]!r}{context}")
        self.assertEqual(result.returncode, status, "exit status" + context)
        if stderr is not None and not stderr:
            self.assertEqual(result.stderr, b"", context)
        for word in stderr or ():
            self.assertIn(to_bytes(word), result.stderr, context)

    def search_by(self, path: InputPath, args: Sequence[Text], data: Text,
                  env: Env = None) -> subprocess.CompletedProcess[bytes]:
        """Searches `data` through one input path. File or pipe, its name is "input"."""
        content = to_bytes(data)
        variables = {**path.env(len(content)), **(env or {})}
        if path.piped:
            return self.kmpgrep([*path.args, "--label=input", *args], content, variables)
        self.write("input", content)
        return self.kmpgrep([*path.args, *args, "input"], env=variables)

    def replay(self, args: Sequence[Text], data: Text, env: Env = None,
               ) -> Iterator[tuple[InputPath, subprocess.CompletedProcess[bytes]]]:
        """Searches `data` through each input path."""
        for path in paths_for(args):
            yield path, self.search_by(path, args, data, env)

    def check(self, args: Sequence[Text], data: Text, stdout: Text, status: Optional[int] = None,
              env: Env = None, stderr: Optional[Sequence[Text]] = ()) -> None:
        """Checks, as `assert_result` does, that every input path gives the same right result."""
        with self.subTest(args=args, data=data[:80]):
            for path, result in self.replay(args, data, env):
                try:
                    self.assert_result(result, stdout, status, stderr)
                except AssertionError as failure:
                    raise AssertionError(f"{path.name}: {failure}") from None

    def check_files(self, args: Sequence[Text], stdout: Text, status: Optional[int] = None,
                    env: Env = None, stderr: Optional[Sequence[Text]] = ()) -> None:
        """Like `check`, for a command that names its own small files."""
        with self.subTest(args=args):
            for path in paths_for(args):
                if not path.piped:
                    result = self.kmpgrep([*path.args, *args], env={**path.env(), **(env or {})})
                    self.assert_result(result, stdout, status, stderr)

    def check_refused(self, args: Sequence[Text], *words: Text) -> None:
        """Checks that a command prints nothing and exits 2 with a message that holds `words`."""
        with self.subTest(args=args):
            result = self.kmpgrep(args, b"a\n")
            self.assert_result(result, b"", 2, words or None)
            self.assertNotEqual(result.stderr, b"")
