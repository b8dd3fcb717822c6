"""--fastx, --both-strands and --bed, against a plain model and against seqkit."""

import gzip
import json
import random
import shutil
import unittest
from typing import NamedTuple

from support import TestCase, run_command
from value_model import CASES, Query, random_path, random_query, random_text

FASTA = ">chr1 first\nACGAA\nTTCAA\n\n>empty\n>chr2\r\nttGAATT\r\nC"
FASTQ = "@r1 x\nGAATTC\n+\n@>@>@>\n\n@r2\n\n+\n\n@r3\nAAAA\n+r3\nGAAT\n"


class Record(NamedTuple):
    name: str
    sequence: str
    text: str
    line: int

    @property
    def id(self):
        return self.name.split()[0]


def random_records(rng, alphabet):
    is_fastq, end, records, line = rng.random() < 0.4, rng.choice(["\n", "\r\n"]), [], 1
    for number in range(rng.choice([1, 3, 30])):
        name = f"s{number} {random_text(rng, 'AC>@', 9)}".strip()
        sequence = random_text(rng, alphabet, rng.choice([0, 8, 60, 60, 900, 9000]))
        if is_fastq:
            lines = [f"@{name}", sequence, "+", "".join(rng.choices("@>+AC", k=len(sequence)))]
        else:
            widths, lines, at = rng.choice([[60], [0, 1, 7, 80], [10**6]]), [f">{name}"], 0
            while at < len(sequence):
                lines.append(sequence[at:(at := at + rng.choice(widths))])
        records.append(Record(name, sequence, end.join([*lines, ""]), line))
        line += len(lines)
    return records


def expect(mode, query, records, fields):
    def values(record):
        return [{"id": record.id, "name": record.name, "seq": record.sequence}[f] for f in fields]

    if mode == "--tally":
        found = [index for record in records for value in values(record)
                 for _, _, index in query.occurrences(value)]
        return "".join(f"{found.count(i)}\t{each}\n" for i, each in enumerate(query.patterns))
    if mode == "-on":
        return "".join(f"{record.line}:{value[a:b]}\n" for record in records
                       for value in values(record) for a, b, _ in query.leftmost_longest(value))
    if mode in ("-pbn", "-pbn --no-overlap"):
        find = query.leftmost_longest if "overlap" in mode else query.places
        return "".join(f"{record.line}:{record.id}\t{a}:{b}\n" for record in records
                       for a, b, *_ in find(record.sequence))
    if mode == "--all -l":
        return "input\n" * query.selects([v for record in records for v in values(record)], True)
    selected = [f"{record.line}:{record.text}" for record in records
                if query.selects(values(record), "all" in mode) != ("v" in mode)]
    return f"{len(selected)}\n" if "c" in mode else "".join(selected[:2 if "m" in mode else None])


class Oracles(TestCase):
    def test_agrees_with_a_model_on_threads(self):
        for seed in range(CASES):
            rng = random.Random(seed)
            records = random_records(rng, rng.choice(["ACGT", "AAAC", "ACac-"]))
            mode = rng.choice(["-n", "-nv", "-c", "-vc", "-nm2", "-on", "-n --all", "--all -l",
                               "--tally", "-pbn", "-pbn", "-pbn --no-overlap"])
            fields = ["seq"] if "-p" in mode else rng.choice([["seq"], ["seq"], ["id"],
                                                              ["name", "seq"]])
            query = random_query(rng, [getattr(record, rng.choice(["sequence"] * 5 + ["name"]))
                                       for record in records], rng.choice([4, 12, 100]))
            query = query._replace(patterns=query.patterns[:5])
            if "tally" not in mode and "-p" not in mode and rng.random() < 0.1:
                query = query._replace(patterns=[*query.patterns, ""])
            args = ["--fastx", "-s", f"--field={','.join(fields)}", *mode.split(), *query.args()]
            with self.subTest(seed=seed):
                result = self.search_by(random_path(rng), args, "".join(r.text for r in records))
                self.assert_result(result, expect(mode, query, records, fields),
                                   result.returncode % 2)

    @unittest.skipUnless(shutil.which("seqkit"), "needs seqkit")
    def test_agrees_with_seqkit(self):
        for seed in range(CASES // 25):
            rng = random.Random(seed)
            records = [each for each in random_records(rng, "ACGT") if each.sequence]
            text = ("".join(record.text for record in records) or ">a\nACGT\n").replace("\r", "")
            patterns = {*random_query(rng, [r.sequence
                                            for r in records], 7).patterns, "ACGT"} - {"a"}
            patterns = sorted(pattern for pattern in patterns if len(pattern) > 2)
            self.write("oracle", text)

            def seqkit(*args):
                command = ["seqkit", *args, "-t", "dna", "-p", ",".join(patterns), "oracle"]
                return run_command(command, cwd=self.dir).stdout.splitlines()

            def ours(*args):
                args = ["--fastx", "--both-strands", *args, *Query(patterns).args()]
                return self.search_by(random_path(rng), args, text).stdout.splitlines()

            with self.subTest(seed=seed):
                self.assertEqual(sorted(ours("--bed")), sorted(seqkit("locate", "--bed")))
                self.assertEqual(b"".join(ours()), b"".join(seqkit("grep", "-s")))


class Cases(TestCase):
    def test_matches_cross_wraps_and_records_print_whole(self):
        self.check(["--fastx", "-n", "GAATTC"], FASTA,
                   "1:>chr1 first\nACGAA\nTTCAA\n\n6:>chr2\r\nttGAATT\r\nC\n", stderr=None)
        self.check(["--fastx", "--starts=1", "GAATTC"], "\ufeff\n" + FASTA, "chr1\t3\nchr2\t3\n")
        self.check(["--fastx", "-x", ""], FASTA, ">empty\n")
        self.check(["--fastx", "--color=always", "AATTCA"], ">a\nCAA\nTTCAA\n",
                   ">a\nC\033[01;31m\033[KAA\nTTCA\033[m\033[KA\n")

    def test_qualities_are_not_searched(self):
        self.check(["--fastx", "-n", "GAAT"], FASTQ, "1:@r1 x\nGAATTC\n+\n@>@>@>\n")
        self.check(["--fastx", "-nv", "A"], FASTQ + "\n\n", "6:@r2\n\n+\n\n")
        self.check(["--fastx", "-vc", "A"], "@r\n\n+\n", "1\n")
        self.check(["--fastx", "--decompress", "-c", "AA"], gzip.compress(FASTQ.encode()), "2\n")

    def test_both_strands(self):
        both = ["--fastx", "--both-strands"]
        self.check([*both, "--tally", "-eGAATTC", "-eTTG"], FASTA, "4\tGAATTC\n1\tTTG\n")
        self.check([*both, "--starts", "GAATTC"], FASTA, "chr1\t2\nchr2\t2\n")
        self.check([*both, "--bed", "-i", "ttg"], FASTA,
                   "chr1\t7\t10\tttg\t0\t-\nchr2\t0\t3\tttg\t0\t+\n")
        self.check([*both, "--all", "-c", "-eCGT", "-eTCAA"], FASTA, "1\n")
        self.check([*both, "--all", "-c", "-eCGT", "-eGGG"], FASTA, "0\n", 1, stderr=None)
        self.check([*both, "-o", "UUG"], ">a\nCAA\n", "CAA\n")
        self.check(["--both-strands", "RAC"], "GTY\nGTR\n", "GTY\n")
        result = self.kmpgrep([*both, "--json", "--starts", "TTG"], FASTA)
        self.assertEqual(json.loads(result.stdout)["data"], {
            "path": {"text": "(standard input)"}, "id": {"text": "chr1"}, "start": 7, "end": 10,
            "pattern": 0, "strand": "-"})

    def test_broken_input_gives_its_line(self):
        good = "@a\nAC\n+\nII\n"
        for text, words in [("\nACGT\n", ["line 2", "neither"]),
                            (good + "b\nAC\n+\nII\n", ["line 5", "@"]),
                            (good + "@b\nAC\nGT\n+\nIIII\n", ["line 7", "four lines"]),
                            (good + "@b\nAC\n+\nI\n" + good, ["line 8", "length"]),
                            (good + "@b\nAC\n", ["line 5", "ends"])]:
            self.check(["--fastx", "AC"], text, good * text.startswith(good), 2, stderr=words)
        self.check(["--fastx", "AC"], gzip.compress(good.encode()), "", 2, stderr=["--decompress"])

    def test_hints(self):
        self.check(["CGAATTCA"], FASTA, "", stderr=["hint:", "--fastx"])
        self.check(["--fastx", "TTGA"], FASTA, "", stderr=["hint:", "-i"])
        self.check(["gaat"], FASTQ, "", stderr=["hint:", "-i"])
        self.write("primers", ">p\nGG\nGG\n")
        self.check(["--fastx", "-fprimers"], FASTQ, "",
                   stderr=["hint: the patterns look like FASTA"])
        self.check(["chr9"], FASTA, "")
        self.check(["CAT"], "> a quotation\nof two\nlines\n", "")

    def test_refusals(self):
        for args, word in [(["--field=qual"], "seq id name"), (["--field=id,name"], "one of"),
                           (["--field=id", "--starts"], "sequence"), (["--header"], "table"),
                           (["--both-strands", "-eAXC"], "'AXC'"), (["--bed", "-n"], "fixed form"),
                           (["--bed", "-v"], "--bed")]:
            self.check_refused(["--fastx", *args, "-eA"], word)
