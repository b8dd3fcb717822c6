"""--replace, --passthru, --map and --redact, against a plain model."""

import gzip
import io
import random
import shutil
import subprocess
import unittest

from support import TIMEOUT, UTF8, TestCase, read_until, run_command
from test_tables import random_table, read_table
from value_model import (CASES, Expected, Input, ModelTest, message, missing, random_names,
                         random_query, random_text, stored)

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


class Model(ModelTest):
    def choose(self, rng, query, texts):
        """Returns a way to rewrite: its query, its arguments, and the replacements."""
        way = rng.choice(["replace", "redact", "map"])
        keys = {each.upper(): each for each in query.patterns if "\r" not in each}
        query = query._replace(patterns=[*keys.values()] or ["a"])
        replacements = [rng.choice(texts)] * len(query.patterns)
        args = query.args()
        if way != "map":
            return query, ["--passthru", f"--{way}={replacements[0]}", *args], replacements
        replacements = [text.replace("\n", "") for text in rng.choices(texts, k=len(replacements))]
        self.write("map", "".join(f"{a}\t{b}\n" for a, b in zip(query.written(), replacements)))
        return query, ["--map=map", *(arg for arg in args if "--regexp" not in arg)], replacements

    def test_only_the_matches_in_each_of_several_inputs_change_on_threads(self):
        for seed in range(CASES):
            rng = random.Random(seed)
            alphabet, prefixes = rng.choice(ALPHABETS), rng.choice(["-h", "-h", "-h", "-hn", "-Hn"])
            texts = {name: random_text(rng, alphabet, rng.choice([0, 5, 60, 60, 1500]))
                     for name in random_names(rng)}
            # A pattern may lie across two inputs, where it must not be found.
            joined = "".join(texts.values())
            query = random_query(rng, joined.split("\n") if "n" in prefixes else [joined], 6)
            query = query._replace(extent=query.extent.replace("-x", ""), patterns=[
                each[:20] for each in query.patterns])
            query, args, replacements = self.choose(rng, query, ["", "X", "ab", "a\nb"])
            redacts = "--redact" in args[1]
            # Only -U keeps --redact to the bytes of its patterns, whatever NULs and CRs there are.
            is_raw = redacts and "\0" in alphabet
            inputs, output, matches = [], "", False
            for name, text in texts.items():
                flaw = rng.choice([*[""] * 18, "missing", "opaque"])
                if flaw == "missing":
                    inputs.append(missing(name))
                    continue
                if flaw == "opaque" and redacts:
                    inputs.append(Input(name, gzip.compress(gzip.compress(text.encode())),
                                        error="not redacted"))
                    continue
                if is_raw:  # or else a short text might pass for UTF-16
                    text = "text" * 8 + text
                inputs.append(Input(name, text.encode() if is_raw else stored(rng, text)))
                matches |= query.selects([text])
                if "n" not in prefixes:
                    copy = rewrite(query, text, replacements, redacts)
                    is_mid_line = output[-1:] not in ("", "\n")
                    output += "\n" * (is_mid_line and text != "" and not is_raw) + copy
                    continue
                for number, line in enumerate(io.StringIO(text, newline="\n"), 1):
                    line = line.removesuffix("\n")
                    output += (":" if query.selects([line]) else "-").join(
                        [*[name] * ("H" in prefixes), str(number),
                         rewrite(query, line, replacements, redacts) + "\n"])
            with self.subTest(seed=seed):
                args = ["--decompress", prefixes, *["-U"] * is_raw, *args]
                self.assert_expected(self.search_all(rng, args, inputs), Expected(
                    output, matches, [message(each) for each in inputs if each.error]))

    def test_each_of_several_tables_stays_valid_and_only_its_field_changes(self):
        for seed in range(CASES // 2):
            rng = random.Random(seed)
            tables, inputs = [], []
            for name in random_names(rng):
                delimiter, column = rng.choice(",,;|"), rng.randrange(3)
                header = delimiter.join("secret" if at == column else name for at in range(4))
                body = random_table(rng, delimiter)
                if rng.random() < 0.1:
                    inputs.append(Input(name, f"other\n{body}".encode(), error="no column"))
                    continue
                title = f"Table {name}\n{header}\n"
                tables.append((title, delimiter, column, body))
                inputs.append(Input(name, stored(rng, title + body)))
            values = [cell for _, delimiter, column, body in tables
                      for _, _, cells in read_table(body, delimiter)
                      for cell in cells[column:column + 1]]
            query, args, replacements = self.choose(rng, random_query(rng, values),
                                                    ["", "X", ",", ";", '"', "a\nb", " "])
            with self.subTest(seed=seed):
                # The model does not take two quotes in a value for an escaped one.
                result = self.search_all(
                    rng, ["-h", "--decompress", "--field=secret", "--forms=none", *args], inputs)
                self.assert_outcome(result, query.selects(values),
                                    [message(each) for each in inputs if each.error])
                rest = result.stdout.decode()
                for title, delimiter, column, body in reversed(tables):
                    rest, found, written = rest.rpartition(title)
                    self.assertEqual(found, title)
                    old, new = [*read_table(body, delimiter)], [*read_table(written, delimiter)]
                    self.assertEqual([cells or [""] for _, _, cells in new], [
                        [rewrite(query, cell, replacements, "--redact" in args[1])
                         if at == column else cell for at, cell in enumerate(cells)] or [""]
                        for _, _, cells in old])
                    for (_, before, cells), (_, after, _) in zip(old, new):
                        if not query.selects(cells[column:column + 1]):
                            self.assertEqual(after, before)
                self.assertEqual(rest, "")

    @unittest.skipUnless(shutil.which("rg"), "needs ripgrep")
    def test_agrees_with_ripgrep(self):
        text = "a foo foo\nbar\nbaz\nqux\nfoo\n"
        for more in ([], ["-n"], ["-o"], ["-A1"], ["--passthru"], ["--passthru", "-n"], ["-c"],
                     ["-v", "-C1", "-n"], ["-w", "-i", "-b"]):
            args = [*more, "--replace=X", "foo"]
            self.check(args, text, run_command(["rg", "-F", *args], text.encode()).stdout)


class LineByLine(TestCase):
    def test_prefixes_and_ways_to_select_apply_to_text_that_passes_through(self):
        for option, expected in [("-b", "0:X X\n4:X\n6-c\n"), ("--all", "X X\na\nc"),
                                 ("--header", "a b\nX\nc")]:
            self.check(["--passthru", "--replace=X", option, "-ea", "-eb"], "a b\na\nc", expected)
        self.write("d/f", "a\nc")
        self.check_files(["--passthru", "-r", "a", "d"], "d/f:a\nd/f-c\n")
        self.check_files(["--passthru", "-rh", "--escapes", "a\\nc", "d"], "a\nc")

    def test_a_map_can_be_trimmed(self):
        self.write("map", ' "a""" \t "b" \n')
        self.check(["--map=map", "--trim"], '<a">', "<b>")

    def test_a_value_that_needs_quotes_loses_the_spaces_around_it(self):
        for text, expected in [(",", '1,",",2\n'), ("\r", '1,"\r",2\n'), ("x", "1,  x  ,2\n")]:
            self.check([f"--replace={text}", "--field=2", "a"], "1,  a  ,2\n", expected)
        self.check(["--replace=x y", "--field=2", "--delimiter= ", "a"], "1 a 2\n", '1 "x y" 2\n')

    def test_no_line_end_can_be_written_where_nothing_quotes_it(self):
        for text in ("\n", "\r", "\t"):
            for row in ("a b\n", "a\tb\n"):
                self.check([f"--replace={text}", "--field=2", "b"], row, "", 2, stderr=["line end"])

    def test_matches_that_are_printed_alone_are_not_quoted(self):
        self.check(["-o", "--replace=x, y", "--field=2", "b"], "a b\n", "x, y\n")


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
                   "sep=;\ndone\nid;d\nx;d\n", stderr=["in the header"])
        self.check(["--redact=x", "--header", "-n", "d"], "id\nb\nd\n", "1:id\n2-b\n3:x\n",
                   stderr=["in the header"])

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

    def test_a_row_whose_only_cell_is_emptied_does_not_become_a_blank_line(self):
        self.check(["--field=1", "--delimiter=,", "--replace=", "b"], "b\nb,c\n b \r\nb",
                   '""\n,c\n""\r\n""\n')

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
                           (["--passthru", "-n", "--escapes", "-ea\\nb"], "spans lines"),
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


class NewValues(TestCase):
    def rewrite(self, quoting, text, data, wanted):
        self.check(["--field=1", "--delimiter=,", f"--quoting={quoting}", "--passthru",
                    f"--replace={text}", "k"], data, wanted)

    def test_a_space_at_either_end_needs_quotes(self):
        self.rewrite("double", "a ", "k,1\n", '"a ",1\n')
        self.rewrite("double", " a", "k,1\n", '" a",1\n')
        self.rewrite("double", "a b", "k,1\n", "a b,1\n")

    def test_only_a_row_that_would_be_blank_gets_empty_quotes(self):
        self.rewrite("double", "", "a\nk\n k \r\nk,1\nk", 'a\n""\n""\r\n,1\n""')
        self.rewrite("double", "", " k\n", '""\n')

    def test_a_backslash_goes_only_where_no_quote_hides_the_byte(self):
        self.rewrite("double-backslash", 'a,"', '"k",1\n', '"a,\\"",1\n')
        self.rewrite("backslash", "a,b", 'k,1\n"k",2\n', 'a\\,b,1\n"a\\,b",2\n')
