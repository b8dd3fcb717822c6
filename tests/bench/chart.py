#!/usr/bin/env python3
"""Draws kmpgrep's lead on each workload as SVG, from race.py's table in a Markdown page.

If the page lists a workload twice, as for a warm and a cold cache, the first counts.
"""

from __future__ import annotations

import argparse
import math
import sys
from html import escape
from pathlib import Path
from typing import Iterator, NamedTuple

DOCS = Path(__file__).resolve().parents[2] / "docs"
GROUPS = {"one": "One pattern", "worst": "Worst cases", "many": "Many patterns",
          "tree": "Directory tree"}
TITLE = "kmpgrep's speed as a multiple of the fastest of GNU grep, ripgrep and ugrep"

# There is no background, so these are middle tones that show on white and on black.
INK, AHEAD, BEHIND = "#737c87", "#2f81d6", "#d9622b"
WIDTH, LEFT, RIGHT, TOP, BOTTOM = 760, 220, 690, 44, 48
ROW_HEIGHT, BAR_HEIGHT, GROUP_GAP = 19, 12, 12


class Row(NamedTuple):
    name: str
    group: str
    lead: float
    is_lower_bound: bool


def table_rows(page: str) -> Iterator[dict[str, str]]:
    """Yields each row of each table, keyed by the table's header."""
    header: list[str] = []
    for line in page.splitlines():
        cells = [cell.strip(" `*") for cell in line.replace(r"\|", "").strip("| ").split("|")]
        if not line.startswith("|"):
            header = []
        elif not header:
            header = cells
        else:
            yield dict(zip(header, cells))


def read_rows(page: str) -> list[Row]:
    rows: dict[str, Row] = {}
    for cells in table_rows(page):
        if {"Workload", "Lead"} <= cells.keys() and cells.get("Group") in GROUPS:
            *over, lead = cells["Lead"].split()
            rows.setdefault(cells["Workload"],
                            Row(cells["Workload"], cells["Group"], float(lead), bool(over)))
    return list(rows.values())


def choose_ticks(leads: list[float]) -> list[float]:
    """Returns the steps of 1, 2, 5, 10... that span 1 and all of `leads`."""
    steps = [digit * 10.0**power for power in range(-4, 7) for digit in (1, 2, 5)]
    low = max(step for step in steps if step <= min(1, *leads))
    high = min(step for step in steps if step >= max(2, *leads))
    return [step for step in steps if low <= step <= high]


def text(x: float, y: float, words: str, anchor: str = "start", weight: str = "normal") -> str:
    return (f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}" font-weight="{weight}">'
            f"{escape(words)}</text>")


def draw(rows: list[Row]) -> str:
    ticks = choose_ticks([row.lead for row in rows])

    def x_of(lead: float) -> float:
        return LEFT + (RIGHT - LEFT) * math.log(lead / ticks[0]) / math.log(ticks[-1] / ticks[0])

    bars, y = [], TOP
    for group, label in GROUPS.items():
        members = [row for row in rows if row.group == group]
        if members:
            bars.append(text(8, y + 11, label, weight="bold"))
        for row in members:
            start, end = sorted((x_of(1), x_of(row.lead)))
            figure = f"{row.lead:.{2 if row.lead < 1.1 else 1}f}×"
            bars += [text(LEFT - 10, y + 11, row.name, "end"),
                     f'<rect x="{start:.1f}" y="{y}" width="{max(end - start, 1):.1f}"'
                     f' height="{BAR_HEIGHT}" fill="{AHEAD if row.lead >= 1 else BEHIND}"/>',
                     text(end + 5, y + 11, f"> {figure}" if row.is_lower_bound else figure)]
            y += ROW_HEIGHT
        y += GROUP_GAP if members else 0
    axis = []
    for tick in ticks:
        axis += [f'<path d="M{x_of(tick):.1f} {TOP - 8}V{y - 8}" stroke="{INK}"'
                 f' stroke-opacity="{1 if tick == 1 else 0.2}"/>',
                 text(x_of(tick), y + 8, f"{tick:g}×", "middle")]
    return "\n".join([
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{y + BOTTOM}"'
        f' viewBox="0 0 {WIDTH} {y + BOTTOM}" font-family="sans-serif" font-size="13"'
        f' fill="{INK}" role="img">',
        f"<title>{escape(TITLE)}</title>", text(8, 20, TITLE, weight="bold"), *axis, *bars,
        text((LEFT + RIGHT) / 2, y + 32, "log scale; 1× is a tie", "middle"), "</svg>\n"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("page", nargs="?", type=Path, default=DOCS / "performance.md")
    parser.add_argument("chart", nargs="?", type=Path, default=DOCS / "performance.svg")
    args = parser.parse_args()
    rows = read_rows(args.page.read_text(encoding="utf-8"))
    if not rows:
        sys.exit(f"{args.page}: no table has the columns Workload, Group and Lead")
    args.chart.write_text(draw(rows), encoding="utf-8")


if __name__ == "__main__":
    main()
