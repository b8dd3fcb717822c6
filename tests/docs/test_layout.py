"""Holds the includes of the source against the map in docs/architecture.md."""

from __future__ import annotations

import graphlib
import re
import unittest
from pathlib import Path

from pages import ROOT

SOURCE = ROOT / "src"
MATCH_INTERFACE = {"match/matcher.h"}


def includes() -> list[tuple[Path, Path]]:
    """Returns each file of the source with each header of the source that it includes."""
    return [(path.relative_to(SOURCE), Path(name)) for path in SOURCE.glob("**/*.[ch]")
            for name in re.findall(r'^#include "(.*)"', path.read_text(encoding="utf-8"), re.M)]


class Layout(unittest.TestCase):
    def test_a_folder_includes_only_those_above_it_in_the_map(self) -> None:
        page = (ROOT / "docs/architecture.md").read_text(encoding="utf-8")
        order = re.findall(r"^\| `src/([\w/]+)` \|", page, re.M)

        def rank(path: Path) -> int:
            return order.index(str(path.parent).removesuffix("/simd"))

        self.assertGreater(len(includes()), 100)
        self.assertEqual([pair for pair in includes() if rank(pair[1]) > rank(pair[0])], [])

    def test_no_files_include_each_other_in_a_circle(self) -> None:
        """A header and the file of the same name count as one."""
        sorter: graphlib.TopologicalSorter[Path] = graphlib.TopologicalSorter()
        for path, header in includes():
            if path.with_suffix("") != header.with_suffix(""):
                sorter.add(path.with_suffix(""), header.with_suffix(""))
        self.assertIn(Path("base/bits"), list(sorter.static_order()))

    def test_only_match_knows_the_engines(self) -> None:
        outside = [(path, header) for path, header in includes() if path.parts[0] != "match"]
        self.assertEqual({str(header) for _, header in outside if header.parts[0] == "match"},
                         MATCH_INTERFACE)
        for path in {path for path, _ in outside if path.parts[0] != "kmp"}:
            text = (SOURCE / path).read_text(encoding="utf-8")
            self.assertIsNone(re.search(r"\bkmp_(pattern|dict|stream|longest)\b", text), path)
