"""Writes a value as programs do, and keeps track of where it went.

    written = Written.of("a/b c", before="k=", after=";").through(ESCAPERS["urllib.quote"])
    written.data     # b"k%3Da%2Fb%20c%3B"
    written.span     # (4, 13)

Bytes that are not UTF-8 are held in strings as Python's "surrogateescape" does.
"""

from __future__ import annotations

import base64
import csv
import html
import html.entities
import io
import json
import random
import re
import shlex
import string
import unicodedata
import urllib.parse
import xml.sax.saxutils
from typing import Callable, NamedTuple, Optional

from support import to_bytes

Escaper = Callable[[str], str]

# Stands between the parts of a text while it is escaped. No escaper changes or writes it, and it
# cannot overlap itself.
_SEAM = "QzjWvJx"
# At the edge of a value, these cannot be told from the quoting around it.
_QUOTING = "\"'\\"
COLORS = ("\x1b[0m", "\x1b[m", "\x1b[1;31m", "\x1b[K", "\x1b[38;5;208m", "\x1b[38:2::1:2:3m",
          "\x1b[?25l", "\x1b[01;31m\x1b[K")


class Written(NamedTuple):
    """A text that holds a value. The value is `lead`, `core` and `trail`, of which the first and
    the last are the quotes and backslashes at its edges."""

    before: str
    lead: str
    core: str
    trail: str
    after: str
    form: Optional[str] = None  # what --json calls it

    @staticmethod
    def of(value: str, before: str = "", after: str = "") -> Written:
        lead = value[:len(value) - len(value.lstrip(_QUOTING))]
        core = value.strip(_QUOTING)
        return Written(before, lead, core, value[len(lead + core):], after)

    @property
    def value(self) -> str:
        return self.lead + self.core + self.trail

    @property
    def data(self) -> bytes:
        return to_bytes(self.before + self.value + self.after)

    @property
    def span(self) -> tuple[int, int]:
        """The offsets of the value in `data`."""
        return len(to_bytes(self.before)), len(self.data) - len(to_bytes(self.after))

    @property
    def core_span(self) -> tuple[int, int]:
        start, end = self.span
        return start + len(to_bytes(self.lead)), end - len(to_bytes(self.trail))

    def through(self, escaper: Escaper) -> Written:
        """Adds a layer of escapes to the whole text."""
        parts = (self.before, self.lead, self.core, self.trail, self.after)
        before, lead, core, trail, after = escaper(_SEAM.join(parts)).split(_SEAM)
        changed = lead + core + trail != self.value
        return Written(before, lead, core, trail, after,
                       self.form or ("escaped" if changed else None))


def each_character(write: Escaper) -> Escaper:
    """Returns the escaper that puts each character through `write`."""
    return lambda text: _SEAM.join("".join(map(write, part)) for part in text.split(_SEAM))


def csv_field(text: str) -> str:
    row = io.StringIO()
    csv.writer(row, quoting=csv.QUOTE_ALL, lineterminator="").writerow([text])
    return row.getvalue()


def named_reference(character: str) -> str:
    name = html.entities.codepoint2name.get(ord(character))
    return f"&{name};" if name else character


ESCAPERS: dict[str, Escaper] = {
    "json": json.dumps,
    "json, not ASCII": lambda text: json.dumps(text, ensure_ascii=False),
    "urllib.quote": lambda text: urllib.parse.quote(text, safe=""),
    "urllib.quote of a path": urllib.parse.quote,
    "urllib.quote_plus": urllib.parse.quote_plus,
    "html": html.escape,
    "html, ASCII": lambda text: html.escape(text).encode("ascii", "xmlcharrefreplace").decode(),
    "html, named": each_character(named_reference),
    "xml attribute": xml.sax.saxutils.quoteattr,
    "shlex": shlex.quote,
    "csv": csv_field,
    "repr": repr,
    "ascii": ascii,
    "repr of bytes": lambda text: repr(to_bytes(text)),
    "unicode_escape": lambda text: text.encode("unicode_escape").decode(),
}


def escapes_of(character: str) -> list[str]:
    """Returns ways to write one character as an escape."""
    code, data = ord(character), character.encode()
    units = character.encode("utf-16-be").hex(" ", 2).split()
    ways = [f"\\U{code:08x}", f"\\u{{{code:x}}}", f"\\x{{{code:X}}}", f"&#{code};", f"&#x{code:x};",
            f"&#X{code:04X};", "".join(f"\\u{unit}" for unit in units),
            "".join(f"\\u{unit.upper()}" for unit in units),
            "".join(f"%u{unit.upper()}" for unit in units)]
    ways += ["".join(style % byte for byte in data)
             for style in ("%%%02x", "%%%02X", "\\x%02x", "\\x%02X", "\\%03o")]
    if code in html.entities.codepoint2name:
        ways.append(named_reference(character))
    if character in string.punctuation:
        ways.append("\\" + character)
    return ways


def mixed(rng: random.Random) -> Escaper:
    """Returns an escaper that takes any characters, each in a scheme of its own. Like every real
    one, it escapes what would begin an escape, and treats all spaces alike."""
    share = rng.choice([0.1, 0.5, 1])

    def write(character: str) -> str:
        wanted = share == 1 if character == " " else character in "\\%&" or rng.random() < share
        return rng.choice(escapes_of(character)) if wanted else character
    return each_character(write)


def in_color(rng: random.Random, written: Written) -> Written:
    """Puts control sequences before the value, after it, and at least once inside it."""
    pieces = list(written.core)
    for at in rng.sample(range(1, len(pieces)), rng.randint(1, 3)):
        pieces[at] = rng.choice(COLORS) + pieces[at]
    return written._replace(before=written.before + rng.choice(("", *COLORS)), core="".join(pieces),
                            after=rng.choice(("", *COLORS)) + written.after,
                            form=written.form or "color")


def in_base64(written: Written, url_safe: bool = False) -> Written:
    """The value becomes every character that holds a bit of it."""
    encode = base64.urlsafe_b64encode if url_safe else base64.standard_b64encode
    text = encode(written.data).decode()
    start, end = written.span
    start, end = start * 8 // 6, (end * 8 + 5) // 6
    return Written(text[:start], "", text[start:end], "", text[end:], "base64")


def _recoded(written: Written, recode: Escaper, form: str) -> Written:
    return Written(recode(written.before), "", recode(written.value), "", recode(written.after),
                   form)


def in_hex(written: Written, upper: bool = False) -> Written:
    def recode(text: str) -> str:
        digits = to_bytes(text).hex()
        return digits.upper() if upper else digits
    return _recoded(written, recode, "hex")


def in_utf16(written: Written, order: str) -> Written:
    """`order` is "le" or "be"."""
    return _recoded(written, lambda text: text.encode(f"utf-16-{order}").decode(
        "utf-8", "surrogateescape"), "utf16")


def decomposed(written: Written) -> Written:
    core = unicodedata.normalize("NFD", written.core)
    return written if core == written.core else written._replace(core=core, form="unicode")


_LETTERS = [letter for letter in string.ascii_letters + string.digits if letter not in "kKQ"]
# The pound sign follows a letter of ASCII, since "\xdf\xa3" is UTF-8 before it is Latin-1.
_BEYOND_ASCII = [*"éüñßøЖйλ€设한が😀𝄞", "x£"]
_PUNCTUATION = [*string.punctuation.replace("\\", ""), " "]
_LOOK_ESCAPED = ["%41", "%25", "\\n", "\\\\", "&amp;", "&#65;", "\\u0041", '""', "''"]


def random_value(rng: random.Random, line_ends: bool = True, with_escapes: bool = False) -> str:
    """Returns a composed string that no other holds by chance: it has eight letters or digits.
    `with_escapes` gives it backslashes, or what looks like an escape, of its own."""
    awkward = [*" \"'%&+/<\t", *"\n\r" * line_ends]
    if with_escapes:
        kinds = [[*_LOOK_ESCAPED, *" /é"], [*awkward, *"\\" * 4], [*_PUNCTUATION, *"\\" * 8]]
    else:
        kinds = [_PUNCTUATION, _BEYOND_ASCII, awkward, awkward + _BEYOND_ASCII]
    pieces = rng.choices(_LETTERS, k=8) + rng.choices(rng.choice(kinds), k=rng.randint(1, 6))
    rng.shuffle(pieces)
    return "".join(pieces)


def neighbour(rng: random.Random, value: str) -> str:
    """Changes one letter or digit of a random value, often the first or the last. It becomes a "k",
    which no such value has. The value's own escapes stay: a pattern is sought decoded too, so
    "a%25" is rightly found in "a%2k"."""
    tokens = re.finditer("%[0-9A-Fa-f]{2}|&amp;|&#65;|([A-Za-z0-9])", value)
    places = [token.start() for token in tokens if token[1]]
    at = rng.choice([places[0], places[-1], rng.choice(places)])
    return value[:at] + "k" + value[at + 1:]
