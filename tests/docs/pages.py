"""The pages of the documentation, as libcmark reads them.

CMakeLists.txt names the programs that these tests need; run them with `ctest -L docs`.
"""

from __future__ import annotations

import os
import subprocess
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("man/*.md")), *sorted(ROOT.glob("docs/*.md"))]


class Part(NamedTuple):
    """One record from extract.c."""

    kind: str
    line: int
    detail: str
    text: str


def parts(page: Path, *kinds: str) -> list[Part]:
    """Returns the parts of `page` that are of these kinds, in order."""
    output = subprocess.check_output([os.environ["KMPGREP_EXTRACT"]], input=page.read_bytes())
    fields = iter(output.decode().split("\0"))
    return [Part(kind, int(line), detail, text)
            for kind, line, detail, text in zip(fields, fields, fields, fields) if kind in kinds]


def blocks(page: Path, language: str) -> list[Part]:
    """Returns the code blocks of `page` that are marked as `language`."""
    return [part for part in parts(page, "block") if part.detail == language]
