"""Holds the man pages against the option table and the public headers."""

from __future__ import annotations

import os
import re
import subprocess
import unittest

from pages import ROOT, Part, blocks, parts

PROGRAM_PAGE = ROOT / "man/kmpgrep.1.md"
LIBRARY_PAGE = ROOT / "man/libkmpgrep.3.md"


def section(title: str) -> list[Part]:
    """Returns the code spans under a main heading of the program's page."""
    found, current = [], ""
    for part in parts(PROGRAM_PAGE, "heading", "term", "code"):
        if part.kind == "heading":
            current = part.text if part.detail == "2" else current
        elif current == title:
            found.append(part)
    return found


def option_table() -> dict[str, list[str]]:
    """Returns each spelling of an option, with its choices."""
    listing = subprocess.check_output([os.environ["KMPGREP_LIST_OPTIONS"]], text=True)
    rows = (line.split("\t") for line in listing.splitlines())
    return {spelling: choices.split() for spelling, choices in rows}


def option_name(spelling: str) -> str:
    return re.split(r"[ =\[]", spelling)[0]


class ProgramPage(unittest.TestCase):
    def test_options_are_those_of_the_table(self) -> None:
        described = [part.text for part in section("OPTIONS") if part.kind == "term"]
        self.assertCountEqual(described, [*option_table(), "-NUM"])

    def test_each_choice_is_named_in_its_entry(self) -> None:
        spans = section("OPTIONS")
        line_of = {part.text: part.line for part in spans if part.kind == "term"}
        for spelling, choices in option_table().items():
            with self.subTest(option=spelling):
                entry = {part.text for part in spans if part.line == line_of[spelling]}
                self.assertEqual(set(choices) - entry, set())

    def test_every_option_mentioned_exists(self) -> None:
        mentioned = {option_name(part.text) for page in ROOT.glob("man/kmpgrep*.md")
                     for part in parts(page, "term", "code") if re.match(r"--?[a-zA-Z]", part.text)}
        self.assertEqual(mentioned - set(map(option_name, option_table())), {"-NUM", "--no-ignore"})

    def test_every_variable_read_is_described(self) -> None:
        read = {name for source in ROOT.glob("src/**/*.c")
                for name in re.findall(r'getenv\("(\w+)"\)', source.read_text(encoding="utf-8"))}
        described = {part.text for part in section("ENVIRONMENT") if part.kind == "term"}
        self.assertEqual(described, read | {"LC_ALL", "LC_CTYPE", "LANG"})


def public_declarations() -> str:
    text = "".join(header.read_text(encoding="utf-8") for header in ROOT.glob("include/*/*.h")
                   if header.name != "private.h")
    return re.sub(r"/\*.*?\*/", "", text, flags=re.DOTALL)


def public_names(text: str) -> set[str]:
    return set(re.findall(r"\b(?:kmp|KMP)_\w+", text)) - {"KMP_API", "kmp_search"}


def prototypes(pattern: str, text: str) -> set[str]:
    return {" ".join(found.split()) for found in re.findall(pattern, text, flags=re.MULTILINE)}


class LibraryPage(unittest.TestCase):
    def test_prototypes_are_those_of_the_headers(self) -> None:
        shown = "".join(block.text for block in blocks(LIBRARY_PAGE, ""))
        self.assertEqual(prototypes(r"^\w[^;]*;", shown),
                         prototypes(r"^KMP_API ([^;]*;)", public_declarations()))

    def test_text_describes_exactly_the_public_names(self) -> None:
        spans = " ".join(part.text for part in parts(LIBRARY_PAGE, "term", "code"))
        self.assertEqual(public_names(spans), public_names(public_declarations()))
