"""Runs the examples in the documentation.

In a `console` block, "$ " starts a command, "> " continues it, and the other lines are what it
prints on stdout and stderr. The commands of a page share one bash and one scratch directory. A `c`
block is a whole program, which they can run by the name in its "usage:" message. Blocks of any
other language are not run.
"""

from __future__ import annotations

import os
import re
import shlex
import subprocess
import tempfile
import unittest
from dataclasses import dataclass
from pathlib import Path

from pages import PAGES, ROOT, blocks

# Seconds. It only turns a hang into a failure.
TIMEOUT = 300
# Marks the end of a command's output, and keeps its status for the next command.
END_MARK = "\x1e"
AFTER_COMMAND = r"""status_=$?; printf '\036'; (exit "$status_")"""


@dataclass
class Example:
    line: int
    command: str
    output: str = ""


def examples(page: Path) -> list[Example]:
    found: list[Example] = []
    for block in blocks(page, "console"):
        if not block.text.startswith("$ "):
            raise ValueError(f"{page}:{block.line}: a console block must start with a command")
        for number, line in enumerate(block.text.splitlines(keepends=True), block.line + 1):
            if line.startswith("$ "):
                found.append(Example(number, line[2:]))
            elif line.startswith("> ") and not found[-1].output:
                found[-1].command += line[2:]
            else:
                found[-1].output += line
    return found


def compile_programs(page: Path, directory: Path) -> None:
    for block in blocks(page, "c"):
        usage = re.search(r'"usage: (\w+)', block.text)
        source = directory / f"{usage[1] if usage else 'example'}.c"
        source.write_text(block.text, encoding="utf-8")
        subprocess.run([os.environ["CC"], *shlex.split(os.environ["CFLAGS"]), "-std=c11", "-Wall",
                        "-Wextra", "-Wpedantic", "-Werror", f"-I{ROOT / 'include'}", source,
                        os.environ["KMPGREP_LIBRARY"], "-o", source.with_suffix("")], check=True)


def run_session(commands: list[str], directory: Path) -> list[str]:
    """Returns the output of each command, and then whatever came after the last."""
    path = os.pathsep.join([os.path.dirname(os.environ["KMPGREP"]), os.environ["PATH"]])
    sanitizers = {name: value for name, value in os.environ.items() if name.endswith("SAN_OPTIONS")}
    session = subprocess.run(
        ["bash", "-c", "".join(f"{command}{AFTER_COMMAND}\n" for command in commands)],
        stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, cwd=directory,
        env={"PATH": path, "HOME": str(directory), "LC_ALL": "C.UTF-8", **sanitizers},
        timeout=TIMEOUT)
    return session.stdout.decode(errors="backslashreplace").split(END_MARK)


class Examples(unittest.TestCase):
    maxDiff = None

    def test_commands_print_what_the_pages_show(self) -> None:
        for page in PAGES:
            with self.subTest(page=page.name), tempfile.TemporaryDirectory() as scratch:
                compile_programs(page, Path(scratch))
                shown = examples(page)
                *outputs, rest = run_session([each.command for each in shown], Path(scratch))
                self.assertEqual((len(outputs), rest), (len(shown), ""), "the shell stopped early")
                for example, output in zip(shown, outputs):
                    with self.subTest(line=example.line, command=example.command):
                        self.assertEqual(output, example.output)

    def test_examples_are_found(self) -> None:
        for page in (ROOT / "README.md", ROOT / "docs/sharding.md", *ROOT.glob("man/*.md")):
            self.assertTrue(examples(page), page)
        self.assertTrue(blocks(ROOT / "man/libkmpgrep.3.md", "c"))
