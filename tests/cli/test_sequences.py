"""--fastx, --both-strands and --bed, against a plain model and against seqkit."""

import gzip
import json
import random
import shutil
import unittest
from typing import NamedTuple

from support import TestCase, run_command
from value_model import (CASES, Input, ModelTest, Query, Record, expect, missing, random_mode,
                         random_names, random_path, random_query, random_text, stored)

FASTA = ">chr1 first\nACGAA\nTTCAA\n\n>empty\n>chr2\r\nttGAATT\r\nC"
FASTQ = "@r1 x\nGAATTC\n+\n@>@>@>\n\n@r2\n\n+\n\n@r3\nAAAA\n+r3\nGAAT\n"


class Entry(NamedTuple):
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
        sequence = random_text(rng, alphabet, rng.choice([0, 8, 8, 60, 60, 60, 900, 900, 9000]))
        if is_fastq:
            lines = [f"@{name}", sequence, "+", "".join(rng.choices("@>+AC", k=len(sequence)))]
        else:
            widths, lines, at = rng.choice([[60], [0, 1, 7, 80], [10**6]]), [f">{name}"], 0
            while at < len(sequence):
                lines.append(sequence[at:(at := at + rng.choice(widths))])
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
    text, error = "\n" * blank_lines + "".join(entry.text for entry in entries), ""
    if flaw == "unended" and not text.endswith(("\r\n", "\n\n")):
        text = text[:-1]
    if flaw == "broken" and entries[0].text[0] == "@":
        rest, lines, words = rng.choice([
            ("@b\nAC", 1, "ends inside"), ("b\nAC\n+\nII\n", 1, "begin with @"),
            ("@b\nAC\nAC\n+\nIIII\n", 3, "four lines"),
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
            query = query._replace(patterns=query.patterns[:5])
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
            records = [each for each in random_records(rng, "ACGT") if each.sequence]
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
                           ("--fastx --field=id TT", ">x\nac\n"), ("--fastx TX", ">x\nac\n"),
                           ("--fastx TT", ">x\nac{\n"), ("--fastx TT", "@x\nAC\n+\nac\n\n" * 3),
                           ("TT", ">x\n\nAC\n\n>y\nAC\n"), ("TT", "x\nac\nac\n")]:
            self.check(args.split(), text, "")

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
