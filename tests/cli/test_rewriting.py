"""--replace, --passthru, --map and --redact, against a plain model."""

import csv
import gzip
import io
import random
import shutil
import subprocess
import unittest

from support import TIMEOUT, UTF8, TestCase, read_until, run_command
from test_tables import random_table, read_table
from value_model import CASES, random_path, random_query, random_text

# The long s is an s to -i, and is twice as long in UTF-8.
ALPHABETS = ["ab", "ab \n", ["a", "b", "A", "\0", "\r\n", "\n", " "], "sSſ a\n"]


def rewrite(query, text, replacements, redacts=False):
    """Returns the text with replacements, which go by pattern."""
    spans = []
    for start, end, index in sorted(
            query.occurrences(text)) if redacts else query.leftmost_longest(text):
        if spans and start < spans[-1][1]:
            spans[-1][1] = max(spans[-1][1], end)
        else:
            spans.append([start, end, index])
    pieces, at = [], 0
    for start, end, index in spans:
        pieces += [text[at:start], replacements[index]]
        at = end
    return "".join(pieces) + text[at:]


class Model(TestCase):
    def choose(self, rng, query, texts):
        """Returns a way to rewrite: its query, its arguments, and the replacements."""
        way = rng.choice(["replace", "redact", "map"])
        keys = {each.upper(): each for each in query.patterns if "\r" not in each}
        query = query._replace(patterns=[*keys.values()] or ["a"])
        replacements = [rng.choice(texts)] * len(query.patterns)
        args = [arg.replace("\0", "\\0") for arg in query.args()]
        if way != "map":
            return query, ["--passthru", f"--{way}={replacements[0]}", *args], replacements
        replacements = [text.replace("\n", "") for text in rng.choices(texts, k=len(replacements))]
        patterns = [arg.removeprefix("--regexp=") for arg in args if arg.startswith("--regexp=")]
        self.write("map", "".join(f"{a}\t{b}\n" for a, b in zip(patterns, replacements)))
        return query, ["--map=map", *(arg for arg in args if "--regexp" not in arg)], replacements

    def test_only_the_matches_change_on_threads(self):
        for seed in range(CASES):
            rng = random.Random(seed)
            text = random_text(rng, rng.choice(ALPHABETS), rng.choice([5, 60, 2000]))
            numbered = rng.random() < 0.3
            query = random_query(rng, text.split("\n") if numbered else [text], 6)
            query = query._replace(extent=query.extent.replace("-x", ""), patterns=[
                each[:20] for each in query.patterns])
            query, args, replacements = self.choose(rng, query, ["", "X", "ab", "a\nb"])
            redacts = "--redact" in args[1]
            expected = rewrite(query, text, replacements, redacts)
            if numbered:
                expected = "".join(
                    f"{number}{':' if query.selects([line]) else '-'}"
                    f"{rewrite(query, line, replacements, redacts)}\n"
                    for number, line in enumerate(text.removesuffix("\n").split("\n"), 1) if text)
            with self.subTest(seed=seed):
                result = self.search_by(random_path(rng), [*["-n"] * numbered, *args], text, UTF8)
                self.assert_result(result, expected, 1 - query.selects([text]), None)

    def test_a_table_stays_valid_and_only_its_field_changes(self):
        for seed in range(CASES // 2):
            rng = random.Random(seed)
            text = random_table(rng, ",")
            rows = [cells for _, _, cells in read_table(text, ",")]
            query = random_query(rng, [row[1] for row in rows if len(row) > 1])
            query, args, replacements = self.choose(rng, query, ["", "X", ",", '"', "a\nb", " "])
            expected = [[rewrite(query, cell, replacements, "--redact" in args[1]) if column == 1
                         else cell for column, cell in enumerate(row)] for row in rows]
            with self.subTest(seed=seed):
                result = self.search_by(random_path(rng), ["--field=2", "--delimiter=,", *args],
                                        text, UTF8)
                written = result.stdout.decode()
                self.assertEqual([*csv.reader(io.StringIO(written, newline=""))], expected)
                for old, new in zip(read_table(text, ","), read_table(written, ",")):
                    self.assertTrue(old[1] == new[1] or query.selects(old[2][1:2]), (old, new))

    @unittest.skipUnless(shutil.which("rg"), "needs ripgrep")
    def test_agrees_with_ripgrep(self):
        text = "a foo foo\nbar\nbaz\nqux\nfoo\n"
        for more in ([], ["-n"], ["-o"], ["-A1"], ["--passthru"], ["--passthru", "-n"], ["-c"],
                     ["-v", "-C1", "-n"], ["-w", "-i", "-b"]):
            args = [*more, "--replace=X", "foo"]
            self.check(args, text, run_command(["rg", "-F", *args], text.encode()).stdout)


class Cases(TestCase):
    def test_passing_through_adds_nothing(self):
        for text in (b"a\r\nb", b"\xef\xbb\xbf\xff\0a\n\n", b"b"):
            for more in ([], ["-m9"], ["-v"], ["--field=1"]):
                for _, result in self.replay(["--passthru", *more, "a"], text, UTF8):
                    self.assertEqual(result.stdout, text, result.args)

    def test_replacements_are_plain_text_and_are_not_searched_again(self):
        self.write("map", "\ufeffcat\tdog\r\n\r\ndog\tcat\r\ncat\tdog\r\ncats\t$0\\n\tx\r\n")
        self.check(["--map=map"], "cat dog cats", "dog cat $0\\n\tx", stderr=["map:5", "column"])
        self.check(["--map=map", "-cs"], "cat\nbird\n", "1\n")

    def test_no_part_of_overlapping_secrets_is_left(self):
        secrets = ["-eabcd", "-ecdef", "-exx"]
        self.check(["--redact", *secrets], "1 abcdef xxx xx.",
                   "1 [REDACTED] [REDACTED] [REDACTED].")
        self.check(["--redact=*", "-H", *secrets], "abcdcdef\nno\n", "input:**\ninput-no\n")
        self.check(["--passthru", "--replace=*", *secrets], "abcdef", "*ef")

    def test_patterns_may_span_lines_and_be_bytes(self):
        self.write("key", "BEGIN\nkey\nEND\n")
        self.check(["--redact=", "--needle=key"], "a\nBEGIN\nkey\nEND\nb", "a\nb")
        self.check(["--passthru", "--hex", "--replace=-", "000a"], "a\0\nb", "a-b")

    def test_whole_lines(self):
        self.check(["--passthru", "-x", "--replace=X", "a"], "a\r\nab\na", "X\r\nab\nX")

    def test_the_rest_passes_after_the_last_selected_line(self):
        self.check(["--passthru", "-m1", "--replace=X", "a"], "b\na a\na", "b\nX X\na")
        self.check(["--passthru", "-m1", "--replace=X", "--field=1", "a"], "a,a\na,a", "X,a\na,a")

    def test_colour(self):
        self.check(["--passthru", "--color=always", "a"], "b\nba",
                   "b\nb\033[01;31m\033[Ka\033[m\033[K")

    def test_a_header_and_titles_pass_unchanged(self):
        self.check(["--redact=x", "--field=id", "d"], "sep=;\ndone\nid;d\nd;d\n",
                   "sep=;\ndone\nid;d\nx;d\n")
        self.check(["--redact=x", "--header", "-n", "d"], "id\nb\nd\n", "1:id\n2-b\n3:x\n")

    def test_tables_with_no_quoting(self):
        self.check(["--redact=", "--field=2", "b"], "a  b c\n", "a  - c\n")
        self.check(["--redact=,", "--field=2", "b"], 'a\t"b"\tb\n', 'a\t","\tb\n')
        self.check(["--redact=x y", "--field=2", "b"], "a b\n", "", 2, stderr=["blanks"])
        self.check(["--redact=x\ty", "--field=2", "b"], "a\tb\n", "", 2, stderr=["tabs"])

    def test_opaque_input_is_not_passed_on(self):
        text = "the secret is here, in a line\n"
        for data, word in [(gzip.compress(text.encode()), "--decompress"),
                           (text.encode("utf-16-le"), "--encoding")]:
            for more in ([], ["-n"], ["-U"]):
                self.check(["--redact", *more, "secret"], data, "", 2, stderr=[word])
        self.check(["--redact=x", "--decompress", "secret"], gzip.compress(text.encode("utf-16")),
                   text.replace("secret", "x"))

    def test_no_message_quotes_what_is_redacted(self):
        result = self.kmpgrep(["--redact", "--field=pw", "secret"], "bob,secret\n")
        self.assert_result(result, "", 2, ["no column"])
        self.assertNotIn(b"secret", result.stderr)

    def test_failures_are_errors(self):
        self.write("cut.gz", gzip.compress(random.Random(1).randbytes(50_000))[:-500])
        for script in ('"$K" --decompress --passthru a cut.gz', '"$K" --passthru a . >/dev/null',
                       '"$K" --passthru a cut.gz >/dev/full',
                       '"$K" --passthru -m1 a cut.gz >>cut.gz'):
            self.assertEqual(self.shell(script).returncode, 2, script)

    def test_a_bad_map(self):
        for text, more, word in [("a\tb\nc d\n", [], "map:2: no tab"),
                                 ("\tb\n", [], "map:1: an empty"),
                                 ("a\tb\na\tc\n", [], "'a' is given two"),
                                 ("a\tb\nA\tc\n", ["-i"], "case is ignored")]:
            self.write("map", text)
            self.check_refused(["--map=map", *more], word)

    def test_refusals(self):
        for args, word in [(["--redact", "-m1"], "left"), (["--redact", "--json"], "JSON"),
                           (["--replace=x", "--ends"], "positions"), (["--passthru", "-I"], "NUL"),
                           (["--replace=x", "-e", ""], "empty"), (["--passthru", "-m0"], "nothing"),
                           (["--replace=x", "--escapes", "-ea\\nb"], "--passthru"),
                           (["--redact", "-n", "--escapes", "-ea\\nb"], "spans lines"),
                           (["--replace=x", "--fastx"], "wraps")]:
            self.check_refused([*args, "-ea"], word)


class Live(TestCase):
    def test_text_shows_at_once_unless_a_secret_may_be_under_way(self):
        process = self.start(["--redact=#", "--escapes", "-esecret", "-eret\\nkey"],
                             stderr=subprocess.DEVNULL)
        for given, shown in [(b"prompt> ", b"prompt> "), (b"a sec", b"a "), (b"ret\nk", b"#"),
                             (b"ey b sec", b" b "), (b"ond\n", b"second\n")]:
            process.stdin.write(given)
            self.assertEqual(read_until(process.stdout, shown), shown)
        process.stdin.close()
        self.assertEqual(process.wait(TIMEOUT), 0)
