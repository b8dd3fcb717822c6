"""Checks the links between the pages."""

from __future__ import annotations

import re
import unittest
from pathlib import Path
from urllib.parse import unquote, urlsplit

from pages import PAGES, ROOT, parts


def anchors(page: Path) -> list[str]:
    """Returns the fragments that lead to the headings of `page`, as GitHub forms them."""
    return [re.sub(r"[^\w -]", "", heading.text.lower()).replace(" ", "-")
            for heading in parts(page, "heading")]


class Links(unittest.TestCase):
    def test_relative_links_lead_somewhere(self) -> None:
        for page in PAGES:
            for link in parts(page, "link"):
                url = urlsplit(link.text)
                if url.scheme or url.netloc:
                    continue
                with self.subTest(page=page.name, link=link.text):
                    target = page.parent / unquote(url.path) if url.path else page
                    self.assertTrue(target.exists(), "no such file")
                    if url.fragment:
                        self.assertIn(url.fragment, anchors(target))

    def test_readme_links_to_every_page(self) -> None:
        readme = ROOT / "README.md"
        linked = {ROOT / urlsplit(link.text).path for link in parts(readme, "link")}
        self.assertEqual(set(PAGES) - linked - {readme}, set())
