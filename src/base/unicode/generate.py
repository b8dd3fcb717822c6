#!/usr/bin/env python3
"""Prints tables.c, from the Unicode and HTML data in Python's standard library.

Usage: src/base/unicode/generate.py > src/base/unicode/tables.c
"""

from __future__ import annotations

import html.entities
import itertools
import re
import sys
import unicodedata
from typing import Callable, Iterable

COLUMNS = 100
CHARACTERS = [chr(code) for code in range(sys.maxunicode + 1)]

# These four repeat the constants of unicode.h and tables.h.
ACCENTS = range(0x300, 0x370)
LONGEST_PLAIN = 3
LONGEST_ENTITY_NAME = 8
LONGEST_DECOMPOSITION = 4

# Unicode gives these no decomposition.
SPELLINGS = {"ø": "o", "ł": "l", "đ": "d", "Ø": "O", "Ł": "L", "Đ": "D", "œ": "oe", "Œ": "OE"}

# These stand for their compatibility decomposition.
FULL_WIDTH = [*range(0xFF01, 0xFF5F), 0x3000]
LIGATURES = [*range(0xFB00, 0xFB07), 0x132, 0x133, *range(0x1C4, 0x1CD), *range(0x1F1, 0x1F4)]
NO_BREAK_SPACES = [0xA0, 0x2007, 0x202F]
COMPATIBLE = {chr(code) for code in FULL_WIDTH + LIGATURES + NO_BREAK_SPACES}

# These are Latin letters, though neither their names nor their decompositions say so.
OTHER_LATIN = {0x1D2F, 0x1D3B, 0x1D4E, 0x2132, 0x214E, 0x2183, 0x10780, 0x10781, 0x10782}


def takes_accents(character: str) -> bool:
    """Python does not know scripts, so this goes by the name of the letter, or of the one that
    it is equivalent to, or is a raised or lowered form of."""
    if not character.isalpha():
        return False
    if ord(character) in OTHER_LATIN:
        return True
    is_small = unicodedata.decomposition(character).startswith(("<super>", "<sub>"))
    base = unicodedata.normalize("NFKD" if is_small else "NFD", character)[0]
    return bool(re.match(r"(FULLWIDTH )?(LATIN|GREEK|CYRILLIC) ", unicodedata.name(base, "")))


def simplify(character: str) -> str:
    """Takes one step towards the plain text of a character."""
    if character in COMPATIBLE:
        return "".join(part for part in unicodedata.normalize("NFKD", character)
                       if ord(part) not in ACCENTS)
    base, *marks = list(unicodedata.normalize("NFD", character))
    if base != character and takes_accents(base) and all(ord(mark) in ACCENTS for mark in marks):
        return base
    return SPELLINGS.get(character, character)


def plain(text: str) -> str:
    """Simplifies `text` until it no longer changes."""
    while (simpler := "".join(map(simplify, text))) != text:
        text = simpler
    return text


def decompositions() -> dict[str, list[int]]:
    """Returns one step of each canonical decomposition, but for those of Hangul."""
    steps = {}
    for character in CHARACTERS:
        fields = unicodedata.decomposition(character)
        if fields and not fields.startswith("<") and not "\uac00" <= character <= "\ud7a3":
            parts = [int(field, 16) for field in fields.split()]
            assert len(unicodedata.normalize("NFD", character)) <= LONGEST_DECOMPOSITION
            assert all(unicodedata.is_normalized("NFD", chr(part)) for part in parts[1:])
            steps[character] = parts
    return steps


def runs(value_of: Callable[[str], int]) -> Iterable[tuple[int, int, int]]:
    """Yields the first code, last code and value of each run that has one value other than 0."""
    for value, group in itertools.groupby(CHARACTERS, value_of):
        if value:
            run = list(group)
            yield ord(run[0]), ord(run[-1]), int(value)


def c_string(text: str) -> str:
    """Octal escapes end after three digits, whereas hexadecimal ones would take in a letter."""
    return '"' + "".join(f"\\{byte:o}" if byte >= 0x80 else re.sub(r'["\\]', r"\\\g<0>", chr(byte))
                         for byte in text.encode()) + '"'


def decomposition_rows(steps: dict[str, list[int]]) -> Iterable[str]:
    for character, parts in steps.items():
        second = hex(parts[1]) if len(parts) > 1 else "0"
        yield f"{{{ord(character):#x},{parts[0]:#x},{second}}}"


def composition_rows(steps: dict[str, list[int]]) -> Iterable[str]:
    """A character is excluded from composition exactly if NFC changes it."""
    pairs = [(parts, index) for index, (character, parts) in enumerate(steps.items())
             if unicodedata.is_normalized("NFC", character)]
    return (str(index) for _, index in sorted(pairs))


def range_rows(value_of: Callable[[str], int]) -> Iterable[str]:
    return (f"{{{first:#x},{last:#x},{value}}}" for first, last, value in runs(value_of))


def accented_rows() -> Iterable[str]:
    for character in CHARACTERS:
        if (text := plain(character)) != character:
            assert 0 < len(text.encode()) <= min(len(character.encode()), LONGEST_PLAIN)
            yield f"{{{ord(character):#x},{c_string(text)}}}"


def entity_rows() -> Iterable[str]:
    for name, code in sorted({**html.entities.name2codepoint, "apos": ord("'")}.items()):
        assert len(name) <= LONGEST_ENTITY_NAME and code <= 0xFFFF
        yield f"{{{c_string(name)},{code:#x}}}"


def print_table(item_type: str, name: str, rows: Iterable[str]) -> None:
    print(f"\nconst {item_type} {name}[] = {{")
    line = "   "
    for row in rows:
        if len(f"{line} {row},") > COLUMNS:
            print(line)
            line = "   "
        line += f" {row},"
    print(line + "\n};")
    print(f"const size_t {name}_COUNT =\n    sizeof {name} / sizeof {name}[0];")


def main() -> None:
    print(f"/* Generated by generate.py from Unicode {unicodedata.unidata_version} and HTML 4. "
          "Do not edit it. */")
    print('#include "base/unicode/tables.h"\n\n/* clang-format off */')
    steps = decompositions()
    print_table("struct decomposition", "UNICODE_DECOMPOSITIONS", decomposition_rows(steps))
    print_table("uint16_t", "UNICODE_COMPOSITIONS", composition_rows(steps))
    print_table("struct code_range", "UNICODE_CLASSES", range_rows(unicodedata.combining))
    print_table("struct code_range", "UNICODE_LETTERS", range_rows(takes_accents))
    print_table("struct accented", "UNICODE_ACCENTED", accented_rows())
    print_table("struct entity", "HTML_ENTITIES", entity_rows())


if __name__ == "__main__":
    main()
