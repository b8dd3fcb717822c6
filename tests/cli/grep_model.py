"""A slow, plain model of `grep -F`, which says what is right where GNU grep is not consistent.

Matching follows the manual. Printing follows GNU grep 3.8 byte for byte. Options come one to a
word, with any value attached: `-i`, `-m3`, `-2`, `--label=x`.
"""

from __future__ import annotations

import re
from typing import Mapping, NamedTuple, Optional, Sequence

Span = tuple[int, int]

# Characters as the C library reads them, whose UTF-8 goes on to 31 bits; else one stray byte.
_CHARACTER = re.compile(
    rb"[\xc2-\xdf][\x80-\xbf]|(?!\xe0[\x80-\x9f]|\xed[\xa0-\xbf])[\xe0-\xef][\x80-\xbf]{2}"
    rb"|(?!\xf0[\x80-\x8f])[\xf0-\xf7][\x80-\xbf]{3}|(?!\xf8[\x80-\x87])[\xf8-\xfb][\x80-\xbf]{4}"
    rb"|(?!\xfc[\x80-\x83])[\xfc\xfd][\x80-\xbf]{5}|.", re.DOTALL)
_COLORS = {"ms": "01;31", "mc": "01;31", "sl": "", "cx": "", "fn": "35", "ln": "32", "bn": "32",
           "se": "36"}


class Input(NamedTuple):
    """A file operand. The name "-" is standard input, and `data` is None for a missing file."""

    name: str
    data: Optional[bytes]
    piped: bool = False


class Result(NamedTuple):
    stdout: bytes
    status: int


def characters(text: bytes, utf8: bool) -> list[bytes]:
    return _CHARACTER.findall(text) if utf8 else [bytes([byte]) for byte in text]


def is_valid(text: bytes) -> bool:
    """Says whether `text` is UTF-8 with no stray byte."""
    return all(len(unit) > 1 or unit < b"\x80" for unit in characters(text, True))


def _is_word(unit: bytes) -> bool:
    return unit == b"_" or unit.decode(errors="replace").isalnum()


def _one_for_one(character: str, changed: str) -> str:
    return changed if len(changed) == 1 else character


def _folded(unit: bytes) -> bytes:
    """Returns the character that stands for all with the same upper case: lower, unless longer."""
    character = unit.decode(errors="surrogateescape")
    if len(character) != 1 or not is_valid(unit):
        return unit
    upper = _one_for_one(character, character.upper())
    lower = _one_for_one(upper, upper.lower())
    serves = _one_for_one(lower,
                          lower.upper()) == upper and len(lower.encode()) <= len(upper.encode())
    return (lower if serves else upper).encode()


class Matcher:
    """Finds patterns by trying each one at each place."""

    def __init__(self, patterns: Sequence[bytes], flags: str, utf8: bool) -> None:
        self.flags = flags
        self.utf8 = utf8
        self.keys = {b"".join(self._fold(characters(pattern, utf8))) for pattern in patterns}

    def _fold(self, units: list[bytes]) -> list[bytes]:
        return [_folded(unit) for unit in units] if "i" in self.flags else units

    def occurrences(self, line: bytes) -> list[Span]:
        """Returns every match in `line` that -i, -w and -x allow.

        The stray bytes of a pattern may match inside a character. That character is then the
        match's neighbour for -w.
        """
        units = characters(line, self.utf8)
        folded = self._fold(units)
        text = b"".join(folded)
        offsets = []  # for each byte of `text`, the offset in `line`
        owners: list[bytes] = []  # for each byte of `line`, its character
        for unit, key in zip(units, folded):
            offsets += [len(owners) + min(index, len(unit) - 1) for index in range(len(key))]
            owners += [unit] * len(unit)
        offsets.append(len(line))
        spans = []
        for key in self.keys:
            at = text.find(key)
            while at >= 0:
                start, end = offsets[at], offsets[at + len(key)]
                neighbours = owners[max(start - 1, 0):start] + owners[end:end + 1]
                if not (neighbours if "x" in self.flags
                        else "w" in self.flags and any(map(_is_word, neighbours))):
                    spans.append((start, end))
                at = text.find(key, at + 1)
        return spans


def leftmost_longest(spans: Sequence[Span]) -> list[Span]:
    """Returns the non-empty matches that -o would print."""
    chosen: list[Span] = []
    for start, end in sorted(spans, key=lambda span: (span[0], -span[1])):
        if start < end and (not chosen or start >= chosen[-1][1]):
            chosen.append((start, end))
    return chosen


class Settings:
    """A parsed command line. `flags` holds the letters of the options that take no value."""

    def __init__(self, options: Sequence[str], env: Mapping[str, str]) -> None:
        self.utf8 = env.get("LC_ALL", "C") != "C"
        self.flags = ""
        self.values = {"binary-files": "binary", "label": "(standard input)"}
        self.numbers: dict[str, int] = {}
        self.separator: Optional[str] = "--"
        for option in options:
            self._take(option)
        self.before = self.numbers.get("B", self.numbers.get("C", -1))
        self.after = self.numbers.get("A", self.numbers.get("C", -1))
        self.colored = self.values.get("color") == "always"
        self.colors = dict(_COLORS) if self.colored else dict.fromkeys(_COLORS, "")
        if self.colored:
            self._take_colors(env)

    def _take(self, option: str) -> None:
        name, _, value = option.lstrip("-").partition("=")
        if name in ("a", "I"):
            self.values["binary-files"] = "text" if name == "a" else "without-match"
        elif name == "no-ignore-case":
            self.flags = self.flags.replace("i", "")
        elif name.endswith("group-separator"):
            self.separator = None if name.startswith("no-") else value
        elif option.startswith("--"):
            self.values[name] = value
        elif name.isdigit():
            self.numbers["C"] = int(name)
        elif len(name) > 1:
            self.numbers[name[0]] = int(name[1:])
        else:  # The last of -h and -H wins, and the last of -l and -L.
            self.flags = self.flags.replace(name.swapcase() if name in "hHlL" else name, "") + name

    def _take_colors(self, env: Mapping[str, str]) -> None:
        if re.fullmatch("[0-9;]+", env.get("GREP_COLOR", "")):
            self.colors["ms"] = self.colors["mc"] = env["GREP_COLOR"]
        for entry in env.get("GREP_COLORS", "").split(":"):
            if not re.fullmatch("[^=]*|[^=]+=[0-9;]*", entry):
                break
            name, has_value, value = entry.partition("=")
            if has_value or name in ("ne", "rv"):
                self.colors[name] = value
            if name == "mt":
                self.colors["ms"] = self.colors["mc"] = value if has_value else self.colors["ms"]


class _Search:
    """One run of grep over its inputs."""

    def __init__(self, settings: Settings, patterns: Sequence[bytes], many_inputs: bool) -> None:
        self.settings = settings
        self.flags = settings.flags
        self.matcher = Matcher(patterns, self.flags, settings.utf8)
        self.with_name = "H" in self.flags or (many_inputs and "h" not in self.flags)
        self.eol = b"\0" if "z" in self.flags else b"\n"
        self.out = bytearray()
        self.selected_before = False
        self.name = b""
        self.width = 0

    def start_color(self, kind: str) -> bytes:
        color = self.settings.colors[kind]
        erase = "" if "ne" in self.settings.colors else "\33[K"
        return f"\33[{color}m{erase}".encode() if color else b""

    def paint(self, kind: str, text: bytes) -> bytes:
        if not self.settings.colors[kind]:
            return text
        erase = b"" if "ne" in self.settings.colors else b"\33[K"
        return self.start_color(kind) + text + b"\33[m" + erase

    def name_field(self, separator: bytes) -> bytes:
        return self.paint("fn", self.name) + (b"\0" if "Z" in self.flags else separator)

    def head(self, number: int, offset: int, text: bytes, selected: bool) -> bool:
        """Prints what precedes `text`, or returns False if `text` is not fit to print."""
        if self.settings.utf8 and self.settings.values["binary-files"] != "text":
            if not is_valid(text):
                return False
        separator = self.paint("se", b":" if selected else b"-")
        head = self.name_field(separator) if self.with_name else b""
        for flag, kind, value in (("n", "ln", number), ("b", "bn", offset)):
            if flag in self.flags:
                head += self.paint(kind, b"%*d" % (self.width, value)) + separator
        self.out += head + (b"\t" if head and text and "T" in self.flags else b"")
        return True

    def print_line(self, number: int, offset: int, line: bytes, selected: bool) -> bool:
        """Prints a line, or its matches, and says whether all of that was fit to print."""
        inverted = "v" in self.flags
        match_kind = "ms" if selected else "mc"
        line_kind = "sl" if selected != (inverted and "rv" in self.settings.colors) else "cx"
        spans = leftmost_longest(self.matcher.occurrences(line)) if selected != inverted else []
        if "o" in self.flags:
            for start, end in spans:
                if not self.head(number, offset + start, line[start:end], selected):
                    return False
                self.out += self.paint(match_kind, line[start:end]) + self.eol
            return True
        if not self.head(number, offset, line, selected):
            return False
        done = 0
        for start, end in spans if self.settings.colors[match_kind] else []:
            self.out += self.start_color(line_kind) + line[done:start]
            self.out += self.paint(match_kind, line[start:end])
            done = end
        tail = line[done:].removesuffix(b"\r")
        self.out += (tail and self.paint(line_kind, tail)) + line[done + len(tail):] + self.eol
        return True

    def print_lines(self, lines: list[bytes], chosen: list[int]) -> None:
        """Prints the chosen lines with their context.

        A line that is not fit to print ends trailing context, and leaves a gap.
        """
        before, after = self.settings.before, self.settings.after
        offsets = [0]
        for line in lines:
            offsets.append(offsets[-1] + len(line) + 1)
        printed = -1  # the line after the last one printed
        previous = -2  # the last line chosen
        for index in [*chosen, len(lines)]:
            for at in range(previous + 1, min(previous + 1 + after, index)):
                if 0 < at == printed and self.print_line(at + 1, offsets[at], lines[at], False):
                    printed += 1
            if index == len(lines):
                break
            first = index
            if "v" not in self.flags or index != previous + 1:  # -v selects whole runs of lines
                first = max(index - max(before, 0), printed, 0)
                if max(before, after) >= 0 and self.selected_before and first != printed:
                    if self.settings.separator is not None:
                        self.out += self.paint("se", self.settings.separator.encode()) + b"\n"
            for at in range(first, index + 1):
                if self.print_line(at + 1, offsets[at], lines[at], at == index):
                    printed = at + 1
            previous = index
            self.selected_before = True

    def search(self, source: Input, data: bytes) -> bool:
        """Searches one input, and says whether a line was selected."""
        values = self.settings.values
        self.name = (values["label"] if source.name == "-" else source.name).encode()
        if "T" in self.flags:
            self.width = 19 if source.piped else len(str(len(data) + ("n" in self.flags)))
        binary = "z" not in self.flags and values["binary-files"] != "text" and b"\0" in data
        if binary:
            data = data.replace(b"\0", b"\n") if values["binary-files"] == "binary" else b""
        lines = data.removesuffix(self.eol).split(self.eol) if data else []
        chosen = [index for index, line in enumerate(lines)
                  if bool(self.matcher.occurrences(line)) != ("v" in self.flags)]
        if self.settings.numbers.get("m", -1) >= 0:
            del chosen[self.settings.numbers["m"]:]
        if "q" in self.flags:
            pass
        elif "l" in self.flags or "L" in self.flags:
            if bool(chosen) == ("l" in self.flags):
                self.out += self.name_field(b"\n")
        elif "c" in self.flags:
            self.out += self.name_field(self.paint("se", b":")) if self.with_name else b""
            self.out += b"%d\n" % len(chosen)
        elif binary:
            self.selected_before |= bool(chosen)
        else:
            self.print_lines(lines, chosen)
        return bool(chosen)


def grep(settings: Settings, patterns: Sequence[bytes], inputs: Sequence[Input]) -> Result:
    """Returns what `grep -F` should print, and its exit status."""
    flags = settings.flags
    if "v" in flags:
        hopeless = set(patterns) == {b""} and "w" not in flags and "x" not in flags
    else:
        hopeless = not patterns
    if (hopeless or settings.numbers.get("m") == 0) and ("L" not in flags or "q" in flags):
        return Result(b"", 1)
    search = _Search(settings, patterns, len(inputs) > 1)
    found = failed = False
    for source in inputs:
        if source.data is None:
            failed = True
        elif search.search(source, source.data):
            found = True
            if "q" in flags:
                return Result(b"", 0)
    return Result(bytes(search.out), 2 if failed else 0 if found else 1)
