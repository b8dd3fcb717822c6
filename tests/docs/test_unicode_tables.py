"""Holds the Unicode tables of the source to the script that writes them."""

from __future__ import annotations

import re
import subprocess
import sys
import unicodedata
import unittest

from pages import ROOT

FOLDER = ROOT / "src/base/unicode"


class UnicodeTables(unittest.TestCase):
    def test_the_tables_are_what_the_script_prints(self) -> None:
        lines = (FOLDER / "tables.c").read_text(encoding="utf-8").splitlines()
        [version] = re.findall(r"Unicode (\d+\.\d+\.\d+)", lines[0])
        if version != unicodedata.unidata_version:
            self.skipTest(f"the tables are of Unicode {version}, "
                          f"and this Python has {unicodedata.unidata_version}")
        printed = subprocess.check_output([sys.executable, str(FOLDER / "generate.py")], text=True)
        self.assertEqual(lines, printed.splitlines())
