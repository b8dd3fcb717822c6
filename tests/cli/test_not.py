"""--not, against a pipe of two GNU greps, and against the model of records."""

import random
import re
import unittest

from support import UTF8, TestCase, run_command
from value_model import CASES, ModelTest, random_path, random_text

HAS_GNU_GREP = b"GNU grep" in run_command(["grep", "--version"]).stdout


def with_context(lines, numbers, before, after):
    """What grep -n prints, if the lines with these numbers are selected."""
    shown = sorted({near for number in numbers
                    for near in range(number - before, number + after + 1)
                    if 0 < near <= len(lines)})
    return "".join("--\n" * (last < number - 1) +
                   f"{number}{':' if number in numbers else '-'}{lines[number - 1]}\n"
                   for last, number in zip([len(lines), *shown], shown))


@unittest.skipUnless(HAS_GNU_GREP, "needs GNU grep")
class TwoGreps(ModelTest):
    def grep(self, args, text):
        return run_command(["grep", "-F", *args], text.encode(), UTF8).stdout.decode()

    def test_it_selects_what_the_pipe_does_on_threads(self):
        for seed in range(CASES):
            rng = random.Random(seed)
            alphabet = rng.choice(["ab ", "abAB é", "aab"])
            text = "".join(random_text(rng, alphabet, rng.choice([2, 9, 9, 300])) + "\n"
                           for _ in range(rng.choice([3, 60])))[:rng.choice([None, None, -1])]
            wanted, unwanted = ([random_text(rng, alphabet.strip(), longest) or
                                 rng.choice(["a"] * 5 + [""])
                                 for _ in range(rng.choice([1, 1, 3]))]
                                for longest in (2, rng.choice([3, 12])))
            flags = rng.choice([[], [], ["-i"], ["-w"], ["-x"], ["-iw"]])
            if "" in wanted + unwanted and "w" in "".join(flags):
                continue  # GNU grep departs from its manual there
            first = self.grep([*flags, "-n", *(f"--regexp={each}" for each in wanted)], text)
            kept = self.grep([*flags, "-vn", *(f"--regexp={each}" for each in unwanted)],
                             re.sub(r"(?m)^\d+:", "", first))
            found = re.findall(r"(?m)^(\d+):", first)
            limit = rng.choice([None, None, 2])
            numbers = [int(found[int(at) - 1]) for at in re.findall(r"(?m)^(\d+):", kept)][:limit]
            lines = text.removesuffix("\n").split("\n")
            chosen = "".join(lines[number - 1] + "\n" for number in numbers)
            mode, expected = rng.choice([
                ("-h", chosen), ("-c", f"{len(numbers)}\n"), ("-l", "input\n" * bool(numbers)),
                ("-nC1", with_context(lines, numbers, 1, 1)),
                ("-nA2", with_context(lines, numbers, 0, 2)),
                ("-ao",
                 self.grep([*flags, "-o", *(f"--regexp={each}" for each in wanted)], chosen)),
            ][:-1 if "w" in "".join(flags) else None])
            args = [*flags, mode, *[f"-m{limit}"] * bool(limit), "-s",
                    *(f"--regexp={each}" for each in wanted),
                    *(f"--not={each}" for each in unwanted)]
            with self.subTest(seed=seed):
                self.assert_result(self.search_by(random_path(rng), args, text, UTF8), expected,
                                   0 if numbers else 1)


class Cases(TestCase):
    def test_it_never_matches_in_a_prefix(self):
        self.check(["-Hn", "a", "--not=input", "--not=1"], "a\na 1\n", "input:1:a\n")

    def test_only_the_patterns_are_coloured(self):
        self.check(["--color=always", "-hA1", "a", "--not=b"], "a\nab\n",
                   "\033[01;31m\033[Ka\033[m\033[K\nab\n")

    def test_it_goes_with_all(self):
        self.check(["--all", "-ea", "-eb", "--not=c\nd"], "ab\nabc\na\ndba\n", "ab\n")

    def test_smart_case_judges_it_by_itself(self):
        self.check(["-S", "A", "--not=b"], "A\nAB\na\n", "A\n")
        self.check(["-S", "a", "--not=B"], "A\nAB\nab\n", "A\nab\n")

    def test_in_records_it_sees_only_the_chosen_fields(self):
        self.check(["--field=b", "k", "--not=x"], 'a,b\nx,k\n1,"k\nx"\n', "a,b\nx,k\n")
        self.check(["--fastx", "--both-strands", "AA", "--not=CCG"], ">a\nAAC\nGG\n>CCG\nTT\n",
                   ">CCG\nTT\n")

    def test_slips_get_a_hint(self):
        self.write("log", "a\n")
        self.assert_result(self.kmpgrep(["--not=b", "log"]), "", 1, ["taken for the pattern"])
        self.assert_result(self.kmpgrep(["--not=b", "log", "-"], "log\n"), "log\n")
        self.check(["a", "--not=b\n\nc"], "a\n", "", stderr=["drops every line"])
        self.check(["-x", "a", "--not="], "a\n", "a\n")
        self.check(["z", "--not=b|c"], "a\n", "", stderr=["--not=a --not=b"])
        self.check(["-F", "z", "--not=b|c"], "a\n", "")

    def test_refusals(self):
        for args in ("-v", "--starts", "--tally", "--replace=x", "--redact", "--passthru",
                     "--all -l"):
            self.check_refused([*args.split(), "-ea", "--not=b"], "--not")
        self.check_refused(["--escapes", "-ea", "--not=a\\nb"], "line end")


class Lengths(TestCase):
    def test_an_exclusion_much_longer_than_the_pattern(self):
        noise = "n" * 150 + "oise"
        self.check(["k", f"--not={noise}"], f"k {noise}\n{noise} k\nk {noise[1:]}\n",
                   f"k {noise[1:]}\n")

    def test_only_the_empty_one_draws_a_hint(self):
        result = self.kmpgrep(["k", "--not=", "--not=x"], "k\n")
        self.assertEqual((result.returncode, result.stderr.count(b"hint:")), (1, 1))
