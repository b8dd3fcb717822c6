"""The rows of the race: a name, a group, and grep's arguments. "< FILE" is piped in through cat."""

from __future__ import annotations

from typing import NamedTuple


class Workload(NamedTuple):
    name: str
    group: str
    arguments: str


_GROUPS = {
    "one": {
        "rare": "PM_RESUME code.txt",
        "rare-4k": "PM_RESUME paged.txt",
        "rare-n": "-n PM_RESUME code.txt",
        "rare-i": "-i pm_resume code.txt",
        "common-c": "-c the prose.txt",
        "common-n": "-n the prose.txt",
        "word": "-cw int code.txt",
        "invert": "-cv e prose.txt",
        "offsets": "-bo which prose.txt",
        "context": "-n -C2 Shakespeare prose.txt",
        "long": "'either version 2 of the License, or (at your option) any later' code.txt",
        "dna": "-c GCTGGCGCTGGC dna.txt",
        "chinese": "-c 软件包管理 zh.txt",
        "russian-i": "-ci женщина ru.txt",
        "pipe": "-c PM_RESUME < code.txt",
        "startup": "-c the small.txt",
    },
    "worst": {
        "worst-a": "-c -f aaba.pat aaaa.txt",
        "worst-ab": "-c -f abba.pat abab.txt",
    },
    "many": {
        "words10": "-c -f words10.pat prose.txt",
        "words1k": "-c -f words1000.pat prose.txt",
        "words30k": "-cw -f words30000.pat prose.txt",
        "ids100k": "-c -f ids.pat log.txt",
    },
    "tree": {
        "tree": "-rnI PM_RESUME tree",
        "tree-i": "-rniI pm_resume tree",
        "tree-l": "-rlI EXPORT_SYMBOL_GPL tree",
    },
    # Searches that suit a filter badly, or that print much: a check that the lead is not narrow.
    "general": {
        "byte-c": "-c z prose.txt",
        "byte-lines": "z prose.txt",
        "byte-offsets": "-bo e prose.txt",
        "letters-c": "-c 'the state' prose.txt",
        "letters-lines": "'and the' prose.txt",
        "indented": "-c '        return' code.txt",
        "spaces": "-c '      ' prose.txt",
        "dna-long": "-c AGCTTTTCATTCTGACTGCAACGGGCAATATGTCTCTGTGTGGATTAAAAAAAGAGTGTC dna.txt",
        "dna20": "-c -f dna20.pat dna.txt",
        "dna1k": "-c -f dna1000.pat dna.txt",
        "dna2k-short": "-c -f dna2000.pat dna.txt",
        "russian-n": "-n человек ru.txt",
        "russian-iw": "-ciw жизнь ru.txt",
        "russian-v": "-v женщина ru.txt",
        "russian10": "-c -f ru10.pat ru.txt",
        "russian500": "-c -f ru500.pat ru.txt",
        "mixed-lengths": "-c -f mixed.pat prose.txt",
        "tiny5": "-c -f tiny.pat prose.txt",
        "tiny5-w": "-cw -f tiny.pat prose.txt",
        "tiny5-x": "-cx -f tiny.pat prose.txt",
        "tiny5-o": "-o -f tiny.pat prose.txt",
        "any100": "-c -f any100.pat prose.txt",
        "any5k": "-c -f any5000.pat prose.txt",
        "any5k-w": "-cw -f any5000.pat prose.txt",
        "any5k-x": "-cx -f any5000.pat prose.txt",
        "brace-x": "-cx '}' code.txt",
        "letter-x": "-cx e prose.txt",
        "lines1k-x": "-cx -f lines1000.pat prose.txt",
        "common-iw": "-ciw the prose.txt",
        "letter-w": "-cw a prose.txt",
        "words10-o": "-o -f words10.pat prose.txt",
        "words1k-o": "-o -f words1000.pat prose.txt",
        "words1k-i": "-ci -f words1000.pat prose.txt",
        "two-words": "-n -e TODO -e FIXME code.txt",
        "invert-lines": "-v Shakespeare prose.txt",
        "invert-n": "-vn Shakespeare prose.txt",
        "most-lines": "e prose.txt",
        "empty": "-c '' prose.txt",
        "first-only": "-m1 the prose.txt",
    },
}

WORKLOADS = [Workload(name, group, arguments)
             for group, rows in _GROUPS.items() for name, arguments in rows.items()]
