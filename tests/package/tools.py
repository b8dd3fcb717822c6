"""What the package tests share."""

import shutil
import unittest
from typing import Any

import support

BUILD = support.BUILD


def needs(*programs: str) -> Any:
    """Skips a test, or a class of them, unless all `programs` are installed."""
    return unittest.skipUnless(all(map(shutil.which, programs)), "needs " + ", ".join(programs))


def output(*command: object, stdin: bytes = b"", env: support.Env = None,
           cwd: support.Directory = None) -> str:
    """Returns what `command` prints. It must succeed, and print nothing on standard error."""
    result = support.run_command([str(word) for word in command], stdin, env, cwd)
    if result.returncode != 0 or result.stderr:
        printed = (result.stdout + result.stderr).decode(errors="replace")
        raise AssertionError(f"{result.args} exited with {result.returncode}:\n{printed}")
    return result.stdout.decode()
