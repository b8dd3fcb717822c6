"""--fastx, --both-strands and --bed, against a plain model and against seqkit."""

import gzip
import json
import random
import shutil
import unittest
from typing import NamedTuple

from support import TestCase, run_command
from value_model import (CASES, Input, ModelTest, Query, Record, expect, missing, random_mode,
                         random_names, random_path, random_query, random_text, stored,
                         with_exclusions)

FASTA = ">chr1 first\nACGAA\nTTCAA\n\n>empty\n>chr2\r\nttGAATT\r\nC"
FASTQ = "@r1 x\nGAATTC\n+\n@>@>@>\n\n@r2\n\n+\n\n@r3\nAAAA\n+r3\nGAAT\n"

# Debian's Biopython is for Debian's Python, which need not be the one that runs the tests.
SYSTEM_PYTHON = "/usr/bin/python3"
HAS_BIOPYTHON = (shutil.which(SYSTEM_PYTHON) is not None and
                 run_command([SYSTEM_PYTHON, "-c", "import Bio"]).returncode == 0)
BIOPYTHON = """
import sys
from Bio import SeqIO
records = list(SeqIO.parse("given", sys.argv[1]))
SeqIO.write(records, "written", sys.argv[1])
for record in records:
    for at in range(len(record)):
        if record.seq[at:at + 3] == "ACG":
            print(record.id, at, sep="\\t")
"""


class Entry(NamedTuple):
    name: str
    sequence: str
    text: str
    line: int

    @property
    def id(self):
        return self.name.split()[0]


def wrapped(rng, text, widths):
    lines, at = [], 0
    while at < len(text):
        lines.append(text[at:(at := at + rng.choice(widths))])
    return lines


def random_records(rng, alphabet, is_odd=True):
    """If `is_odd`, their lines may be of uneven widths, blank, or comments."""
    is_fastq, end, records, line = rng.random() < 0.4, rng.choice(["\n", "\r\n"]), [], 1
    for number in range(rng.choice([1, 3, 30])):
        name = f"s{number} {random_text(rng, 'AC>@', 9)}".strip()
        sequence = random_text(rng, alphabet, rng.choice([0, 8, 8, 60, 60, 60, 900, 900, 9000]))
        widths = rng.choice([[60], [0, 1, 7, 80] if is_odd else [7], [10**6], [10**6]])
        lines = wrapped(rng, sequence, widths)
        for _ in range(rng.choice([0, 0, 0, 2]) * is_odd):
            lines.insert(rng.randint(0, len(lines)), ";" + "AC >@+" * rng.choice([0, 1, 1, 900]))
        if is_fastq:
            qualities = wrapped(rng, "".join(rng.choices("@>+;AC", k=len(sequence))), widths)
            lines = [f"@{name}", *(lines or [""]), "+", *(qualities or [""])]
        else:
            lines.insert(0, f">{name}")
        records.append(Entry(name, sequence, end.join([*lines, ""]), line))
        line += len(lines)
    return records


def random_input(rng, name, alphabet, fields):
    """Returns FASTA or FASTQ, which may be empty, broken or missing, or lack its last newline."""
    flaw = rng.choice([*[""] * 12, "unended", "unended", "broken", "broken", "broken", "other",
                       "empty", "missing"])
    if flaw in ("empty", "missing"):
        return Input(name, b"") if flaw == "empty" else missing(name)
    if flaw == "other":
        return Input(name, b"\nACAC\n", error="line 2: neither")
    entries, blank_lines = random_records(rng, alphabet), rng.choice([0, 0, 0, 2])
    text, error = rng.choice(["\n", ";AC\n", "# AC\n"]) * blank_lines + \
        "".join(entry.text for entry in entries), ""
    if flaw == "unended" and not text.endswith(("\r\n", "\n\n")):
        text = text[:-1]
    if flaw == "broken" and entries[0].text[0] == "@":
        rest, lines, words = rng.choice([
            ("@b\nAC", 1, "ends inside"), ("b\nAC\n+\nII\n", 1, "begin with @"),
            ("@b\nAC\n@c\nA\n+\nI\n", 3, "must follow"), ("@b\nAC\n+\nI\n", 1, "ends before"),
            ("@b\nAC\n+\nI\n@c\nA\n+\nI\n", 4, "length")])
        error = "line {}: .*{}".format(text.count("\n") + lines, words)
        text += rest
    records = [Record(blank_lines + entry.line, entry.text,
                      [getattr(entry, field.replace("seq", "sequence")) for field in fields],
                      entry.id) for entry in entries]
    return Input(name, stored(rng, text), records, error=error)


class Oracles(ModelTest):
    def test_each_of_several_inputs_agrees_with_a_model_on_threads(self):
        positions = "-n --starts --ends"
        for seed in range(CASES):
            rng = random.Random(seed)
            mode = random_mode(rng, positions, positions, f"{positions} --no-overlap",
                               f"{positions} -m2")
            fields = ["seq"] if "--starts" in mode else rng.choice([["seq"], ["seq"], ["id"],
                                                                    ["name", "seq"]])
            alphabet = rng.choice(["ACGT", "AAAC", "ACac-"])
            inputs = [random_input(rng, name, alphabet, fields) for name in random_names(rng)]
            texts = [rng.choice([*record.values] * 5 + [record.text.splitlines()[0]])
                     for source in inputs for record in source.records]
            query = random_query(rng, texts, rng.choice([4, 12, 100]))
            query = with_exclusions(rng, query._replace(patterns=query.patterns[:5]), mode, texts)
            if "--tally" not in mode and "--starts" not in mode and rng.random() < 0.1:
                query = query._replace(patterns=[*query.patterns, ""])
            with self.subTest(seed=seed):
                args = ["--fastx", "--decompress", f"--field={','.join(fields)}", *mode]
                self.assert_expected(self.search_all(rng, [*args, *query.args()], inputs),
                                     expect(mode, query, inputs))

    @unittest.skipUnless(shutil.which("seqkit"), "needs seqkit")
    def test_agrees_with_seqkit(self):
        for seed in range(CASES // 25):
            rng = random.Random(seed)
            records = [each for each in random_records(rng, "ACGT", False) if each.sequence]
            text = ("".join(record.text for record in records) or ">a\nACGT\n").replace("\r", "")
            patterns = {*random_query(rng, [r.sequence
                                            for r in records], 7).patterns, "ACGT"} - {"a"}
            patterns = sorted(pattern for pattern in patterns if len(pattern) > 2)
            self.write("oracle", text)

            def seqkit(*args):
                command = ["seqkit", *args, "-t", "dna", "-p", ",".join(patterns), "oracle"]
                result = run_command(command, cwd=self.dir)
                result.check_returncode()
                return result.stdout.splitlines()

            def ours(*args):
                args = ["--fastx", "--both-strands", "-s", *args, *Query(patterns).args()]
                result = self.search_by(random_path(rng), args, text)
                self.assertEqual((result.returncode, result.stderr), (0 if places else 1, b""))
                return result.stdout.splitlines()

            with self.subTest(seed=seed):
                places = sorted(seqkit("locate", "--bed"))
                self.assertEqual(sorted(ours("--bed")), places)
                self.assertEqual(b"".join(ours()), b"".join(seqkit("grep", "-s")))

    @unittest.skipUnless(HAS_BIOPYTHON, "needs Biopython")
    def test_agrees_with_biopython(self):
        for seed in range(CASES // 100 + 1):
            rng = random.Random(seed)
            text = "".join(each.text for each in random_records(rng, "ACGT", False)
                           if each.sequence)
            self.write("given", text or ">a\nACGT\n")
            kind = "fastq" if text.startswith("@") else "fasta"
            places = run_command([SYSTEM_PYTHON, "-c", BIOPYTHON, kind], cwd=self.dir)
            places.check_returncode()
            for name in ("given", "written"):
                with self.subTest(seed=seed, name=name):
                    self.check_files(["--fastx", "--starts", "ACG", name], places.stdout)


class Cases(TestCase):
    def test_matches_cross_wraps_and_records_print_whole(self):
        self.check(["--fastx", "-sn", "GAATTC"], FASTA,
                   "1:>chr1 first\nACGAA\nTTCAA\n\n6:>chr2\r\nttGAATT\r\nC\n")
        self.check(["--fastx", "--starts=1", "GAATTC"], "\ufeff\n" + FASTA, "chr1\t3\nchr2\t3\n")
        self.check(["--fastx", "-x", ""], FASTA, ">empty\n")
        self.check(["--fastx", "--color=always", "AATTCA"], ">a\nCAA\nTTCAA\n",
                   ">a\nC\033[01;31m\033[KAA\nTTCA\033[m\033[KA\n")

    def test_qualities_are_not_searched(self):
        self.check(["--fastx", "-n", "GAAT"], FASTQ, "1:@r1 x\nGAATTC\n+\n@>@>@>\n")
        self.check(["--fastx", "-nv", "A"], FASTQ + "\n\n", "6:@r2\n\n+\n\n")
        self.check(["--fastx", "-vc", "A"], "@r\n\n+\n", "1\n")
        self.check(["--fastx", "--decompress", "-c", "AA"], gzip.compress(FASTQ.encode()), "2\n")

    def test_blank_lines_alone_are_no_record_and_no_error(self):
        self.check(["--fastx", "-vc", "A"], "\n\r\n\n", "0\n", 1)
        self.check(["--fastx", "-n", "A"], "@a\nA\n+\nI\n\r\n\n@b\nA\n+\nI\n\r",
                   "1:@a\nA\n+\nI\n7:@b\nA\n+\nI\n")

    def test_both_strands(self):
        both = ["--fastx", "--both-strands", "-s"]
        self.check([*both, "--tally", "-eGAATTC", "-eTTG"], FASTA, "4\tGAATTC\n1\tTTG\n")
        self.check([*both, "--starts", "GAATTC"], FASTA, "chr1\t2\nchr2\t2\n")
        self.check([*both, "--bed", "-i", "ttg"], FASTA,
                   "chr1\t7\t10\tttg\t0\t-\nchr2\t0\t3\tttg\t0\t+\n")
        self.check([*both, "--all", "-c", "-eCGT", "-eTCAA"], FASTA, "1\n")
        self.check([*both, "--all", "-c", "-eCGT", "-eGGG"], FASTA, "0\n", 1)
        self.check([*both, "-o", "UUG"], ">a\nCAA\n", "CAA\n")
        self.check(["--both-strands", "RAC"], "GTY\nGTR\n", "GTY\n")
        result = self.kmpgrep([*both, "--json", "--starts", "TTG"], FASTA)
        self.assertEqual(json.loads(result.stdout)["data"], {
            "path": {"text": "(standard input)"}, "id": {"text": "chr1"}, "start": 7, "end": 10,
            "pattern": 0, "strand": "-"})

    def test_a_pattern_with_neither_t_nor_u_has_its_other_strand_in_dna_and_in_rna(self):
        both, text = ["--fastx", "--both-strands"], ">d\nTTGC\n>r\nUUGC\n>m\nTUGCGGCAA\n"
        self.check([*both, "--bed", "GCAA"], text,
                   "d\t0\t4\tGCAA\t0\t-\nr\t0\t4\tGCAA\t0\t-\nm\t5\t9\tGCAA\t0\t+\n")
        self.check([*both, "--tally", "-eGC", "-eGCAA", "-eCAAT"], text,
                   "8\tGC\n3\tGCAA\n0\tCAAT\n")
        self.check([*both, "--all", "-c", "-eAA", "-eCCC"], ">a\nAATTUU\n>b\nUUGGG\n", "1\n")
        self.check([*both, "--all", "-c", "-eAA", "-eUU", "-eTT"], ">a\nUU\n>b\nUUTT\n", "1\n")

    def test_comments_are_neither_searched_nor_counted(self):
        self.check(["--fastx", "-ob", "CG"], "#CG\n;CG\n>s\n;CG\nAC\n;CG\nGCG\n", "16:CG\n23:CG\n")
        self.check(["--fastx", "-n", "CG"], ";CG\n@a\nCA\n+\n;;\n;CG\n@b\nCG\n+\nII\n;CG",
                   "7:@b\nCG\n+\nII\n")

    def test_a_pattern_that_cannot_be_meant_gets_a_hint(self):
        for args, word in [("--field=id @r1", "no part of its id"), ("--field=name >r", "no part"),
                           ("r1", "--field=id"), ("chrX", "--field=id"), ("RGATCY", "degenerate"),
                           ("GANTC", "degenerate")]:
            for text in (";c\n>r1\nGGATCC\n", "@r1\nGGA\nTCC\n+\nIII\nIII\n"):
                self.check(["--fastx", *args.split()], text, "", stderr=["hint:", word])
        self.check(["--fastx", "-c", "GNNC"], ">a\nGNNC\n", "1\n")
        self.check(["--fastx", "RKH"], ">a\nMELK\n", "")

    def test_each_code_of_the_iupac_has_its_complement(self):
        for pattern, other in (("ACGTRYKMBVDHSWN-.", ".-NWSDHBVKMRYACGT"), ("AACGU", "ACGUU"),
                               ("AUT", "AAT")):
            for case in (str.upper, str.lower):
                self.check(["--both-strands", case(pattern)], case(other), case(other) + "\n")

    def test_an_id_is_the_first_word_of_a_title(self):
        self.check(["--fastx", "--starts", "A"], "> \ta\tb\nA\n>\nA\n>é!|c d\r\nA\n> ",
                   "a\t0\n\t0\né!|c\t0\n")

    def test_titles_can_be_tallied_but_have_no_strands(self):
        self.check(["--fastx", "--field=id", "--tally", "chr"], FASTA, "2\tchr\n")
        self.check_refused(["--fastx", "--field=id", "--both-strands", "A"], "no strands")

    def test_any_base_in_the_other_case_gets_a_hint(self):
        for base in "ACGTacgt":
            pattern = "UN" if base.islower() else "un"
            self.check(["--fastx", pattern], f">x\nz-*.{base}\n", "", stderr=["hint:", "-i"])

    def test_no_hint_where_neither_case_nor_wraps_can_be_the_cause(self):
        for args, text in [("--fastx TT", ">acgt\nAC\nGG\n"), ("--fastx tt", ">ACGT\nac\n"),
                           ("--fastx -i TT", ">x\nac\n"), ("--fastx Tt", ">x\nacAC\n"),
                           ("--fastx --field=id TT", ">x\nac\n"), ("--fastx TX", ">x\nMEL\n"),
                           ("--fastx TT", ">x\nac{\n"), ("--fastx TT", "@x\nAC\n+\nac\n\n" * 3),
                           ("TT", ">x\n\nAC\n\n>y\nAC\n"), ("TT", "x\nac\nac\n")]:
            self.check(args.split(), text, "")

    def test_broken_input_gives_its_line(self):
        good = "@a\nAC\n+\nII\n"
        for text, words in [("\nACGT\n", ["line 2", "neither"]),
                            (good + "b\nAC\n+\nII\n", ["line 5", "@"]),
                            (good + "@b\nAC\n" + good, ["line 7", "+ must follow"]),
                            (good + "@b\nAC\n+\nIII\n", ["line 8", "length"]),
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
