"""--field, --delimiter and --header. Python's csv module is the oracle for quoting."""

import csv
import gzip
import io
import json
import random
import subprocess
from typing import NamedTuple

from support import TIMEOUT, UTF8, TestCase, read_until
from value_model import (CASES, Input, ModelTest, Query, Record, expect, missing, random_mode,
                         random_names, random_query, random_text, stored, with_exclusions)

ORDERS = "order,customer,note\n1,42,for 7\n7,7,\"a, \"\"b\"\"\nc\"\n3,142,42\n"
HEAD = "order,customer,note\n"
NAMES = ["id", "note", "x", "y"]


def random_table(rng, delimiter):
    """Returns rows as Python writes them, and some with a stray quote, which it can only read."""
    # In UTF-8, æ ends in the same byte as the delimiter ¦.
    alphabet = rng.choice(["ab", "abA b", ["a", "b", "ab", delimiter, '"', "\n", " ", "æ"]])
    dialect = dict(delimiter=delimiter, lineterminator=rng.choice(["\n", "\r\n"]),
                   quoting=rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]))
    out = io.StringIO()
    for _ in range(rng.choice([1, 5, 30, 100])):
        cells = [random_text(rng, alphabet, rng.choice([2, 6, 6, 90])).strip(" ")
                 for _ in range(rng.choice([0, 1, 3, 3, 3, 4]))]
        if rng.random() < 0.05:
            out.write(f'a"b{delimiter}b"\n')
        csv.writer(out, **dialect).writerow(cells)
    return out.getvalue().rstrip("\r\n") if rng.random() < 0.2 else out.getvalue()


def read_table(text, delimiter):
    """Yields the line number, the text and the cells of each record."""
    lines = io.StringIO(text, newline="").readlines()
    reader, done = csv.reader(lines, delimiter=delimiter), 0
    for cells in reader:
        yield done + 1, "".join(lines[done:reader.line_num]).removesuffix("\n") + "\n", cells
        done = reader.line_num


def random_unquoted_table(rng, delimiter):
    """Returns rows with tabs or blanks between their cells, and each as `read_table` would."""
    end, rows = rng.choice(["\n", "\r\n"]), []
    alphabet = "abA" if delimiter == " " else "abA,"
    for number in range(rng.choice([1, 5, 30])):
        cells = [random_text(rng, alphabet, 6) for _ in range(rng.choice([0, 1, 3, 4]))]
        gap = rng.choice([" ", "  ", " \t"]) if delimiter == " " else delimiter
        rows.append((number + 1, gap.join(cells) + end,
                     [*filter(None, cells)] if delimiter == " " else cells))
    return "".join(text for _, text, _ in rows), rows


class Columns(NamedTuple):
    """How one run is told its columns. Whatever is left open may differ from input to input."""

    chosen: list[int]
    by_name: bool
    has_header: bool
    delimiter: str  # or nothing

    def args(self):
        return [*(f"--field={NAMES[each] if self.by_name else each + 1}" for each in self.chosen),
                *["--header"] * (self.has_header and not self.by_name),
                *[f"--delimiter={self.delimiter}"] * bool(self.delimiter)]


def random_columns(rng):
    by_name = rng.random() < 0.4
    return Columns(rng.sample(range(4), rng.choice([1, 1, 2])), by_name,
                   by_name or rng.random() < 0.2, rng.choice(["", "", "", "", ",", ",", ";", "¦"]))


def random_input(rng, name, columns):
    """Returns a table in a dialect of its own, which may be empty, broken or missing."""
    flaw = rng.choice([*[""] * 14, "quote", "quote", "runaway", "names", "empty", "missing"])
    if flaw in ("empty", "missing"):
        return Input(name, b"") if flaw == "empty" else missing(name)
    delimiter = columns.delimiter or rng.choice(",;|¦\t" + " " * columns.by_name)
    above = ""
    if not columns.delimiter and (delimiter == "¦" or not columns.by_name):
        above = f"sep={delimiter}\n"
    if columns.by_name:
        above += rng.choice(["", "", "Title\n\n", "## remark\n" * 25])
    if delimiter in "\t ":
        body, rows = random_unquoted_table(rng, delimiter)
    else:
        body = random_table(rng, delimiter)
        rows = list(read_table(body, delimiter))
    if flaw == "names" and columns.by_name:
        return Input(name, stored(rng, f"{above}p{delimiter}q\n{body}"), error="no column is named")

    order = rng.choice([NAMES, rng.sample(NAMES, 4)]) if columns.by_name else NAMES
    header = None
    if columns.has_header:
        header = Record(above.count("\n") + 1, delimiter.join(order) + rng.choice(["\n", "\r\n"]))
        above += header.text
    places = sorted(order.index(NAMES[each]) for each in columns.chosen)
    records = [Record(above.count("\n") + line, raw, [(cells + [""] * 4)[at] for at in places])
               for line, raw, cells in rows]
    text, error = above + body, ""
    if flaw in ("quote", "runaway") and delimiter not in "\t " and text.endswith("\n"):
        error = "line {}: a quote opens here".format(text.count("\n") + 1)
        text += f'a{delimiter}"a\nb' + rng.choice(["", "\n"]) + '"b\na\n' * (flaw == "runaway")
    return Input(name, stored(rng, text), records, header, error)


class Oracle(ModelTest):
    def test_each_of_several_tables_agrees_with_the_csv_module_on_threads(self):
        for seed in range(CASES):
            rng = random.Random(seed)
            columns, mode = random_columns(rng), random_mode(rng)
            inputs = [random_input(rng, name, columns) for name in random_names(rng)]
            values = [value for source in inputs for record in source.records
                      for value in record.values]
            query = with_exclusions(rng, random_query(rng, values), mode, values)
            if "--tally" not in mode and rng.random() < 0.1:
                query = query._replace(patterns=[*query.patterns, ""])
            with self.subTest(seed=seed):
                args = ["--decompress", *columns.args(), *mode, *query.args()]
                self.assert_expected(self.search_all(rng, args, inputs),
                                     expect(mode, query, inputs))

    def test_offsets_and_submatches_point_at_the_text_as_it_is_written(self):
        for seed in range(CASES // 5):
            rng = random.Random(seed)
            texts, values = {}, []
            for name in random_names(rng):
                delimiter = rng.choice(",;")
                body = random_table(rng, delimiter).replace("æ", "e")
                texts[name] = f"sep={delimiter}\n{body}"
                values += [(name, line + 1, (cells + ["", ""])[1])
                           for line, _, cells in read_table(body, delimiter)]
            query = Query(random_query(rng, [value for _, _, value in values]).patterns)
            places = [(name, line, value[a:b]) for name, line, value in values
                      for a, b in query.places(value)]

            def events(*more):
                result = self.search_all(rng, ["-sn", "--field=2", "--json", *more, *query.args()],
                                         [Input(name, texts[name].encode()) for name in texts])
                self.assertEqual((result.returncode, result.stderr), (0 if places else 1, b""))
                return [json.loads(line)["data"] for line in result.stdout.splitlines()]

            def found(event, text, span):
                return (event["path"]["text"], event["line_number"],
                        text[span["start"]:span["end"]].replace('""', '"'))

            with self.subTest(seed=seed):
                self.assertEqual([found(each, texts[each["path"]["text"]], each)
                                  for each in events("-p")], places)
                self.assertEqual([found(each, each["lines"]["text"], match) for each in events()
                                  for match in each.get("submatches", ())],
                                 [(name, line, value[a:b]) for name, line, value in values
                                  for a, b, _ in query.leftmost_longest(value)])


class Dialects(TestCase):
    def test_a_name_finds_its_column_and_keeps_the_header(self):
        self.check(["-x", "--field=customer", "42"], ORDERS, HEAD + "1,42,for 7\n")
        self.check(["-n", "--field=note", '"b"'], ORDERS, f'1:{HEAD}3:7,7,"a, ""b""\nc"\n')
        self.check(["--field= CUSTOMER,order", "7", "-c"], ORDERS, "1\n")
        self.check(["--field=customer", "none"], ORDERS, HEAD, 1)
        self.check(["--field=2", "-c", "customer"], ORDERS, "1\n")
        self.check(["--field=2", "--header", "-c", "customer"], ORDERS, "0\n", 1)

    def test_an_exact_name_comes_before_one_that_is_alike(self):
        self.check(["-c", "--field=id", "1"], "ID,id\n1,2\n", "0\n", 1)
        self.check(["-c", "--field=Id", "-e1", "-e4"], "ID,id\n1,2\n3,4\n", "2\n")
        self.check(["-c", "--field=größe", "1"], "a,GRÖßE\u00a0\n0,1\n", "1\n", env=UTF8)

    def test_tables_as_programs_save_them(self):
        for before, header, other, wanted in [
                ("", "id;price\r\n", "7;4,2\r\n", "4;7\r\n"),
                ("", "id;price\r\r\n", "7;4\r\r\n", '4;"7"\r\r\r\n'),
                ("sep=;\n", "a,b;price\n", "7,7;1\n", "1;7\n"),
                ('\ufeff"sep=|"\r\n', "id|price\n", "7|1\n", "1| 7 \n"),
                ("", '\ufeff"id",price\n', "7,1\n\n7\n", '1, "7"\n'),
                ("", '"id"\t"price"\n', '"7"\t"a,b"\n', '"x"\t"7"\n'),
                ("Prices, as of May\n\n", "id;price\n", "7;1,5\n", "2;7\n"),
                ("", "  ID   PRICE NOTE\n", "   7       1 a,b\n", "  12 7 c\n")]:
            text = before + header + other + wanted
            self.check(["-x", "--field=price", "7"], text, header + wanted)
            self.check(["-x", "--field=2", "7"], text + wanted, wanted * 2)
        self.check(["--field=id", "-x", "7"], '\ufeff"id",x\n7,1', '\ufeff"id",x\n7,1\n')

    def test_compressed_and_decoded_tables(self):
        text = "id\tname\r\n1\tÅsa\r\n2\tBo\r\n"
        wanted = "id\tname\r\n1\tÅsa\r\n"
        self.check(["--field=name", "-x", "Åsa"], text.encode("utf-16"), wanted, env=UTF8)
        self.check(["--field=name", "--decompress", "--encoding=latin1", "Åsa"],
                   gzip.compress(text.encode("latin1")), wanted)
        self.check(["--field=name", "a"], gzip.compress(ORDERS.encode() * 9), "", 2,
                   stderr=["--decompress"])

    def test_an_access_log_is_split_at_blanks(self):
        line = '::1 - - [1/May/2026:10:00:00 +0000] "GET /{} HTTP/1.1" {} 5 "-" "A (b; c) (d, e)"\n'
        self.check(["--field=9", "404"], line.format(404, 200) + line.format(1, 404),
                   line.format(1, 404))

    def test_a_header_of_one_column_divides_no_row(self):
        for name, row, value in [("name", "John Smith", "John Smith"), ("Preis", "1,50", "1,50"),
                                 ('"Full Name"', '"Smith, J"', "Smith, J"),
                                 ("Full Name", "a", "a")]:
            text = f"{name}\n{row}\n{row}\n"
            self.check(["-x", "--field", name.strip('"'), value], text, text)

    def test_a_title_that_is_the_name_is_no_header(self):
        self.check(["--field=price", "7"], "Price\nid,price\n1,7\n", "id,price\n1,7\n")

    def test_a_lone_name_that_is_not_in_the_first_cell_is_no_title(self):
        self.check(["--field=a", "k"], ",a,\nx,k,y\n", ",a,\nx,k,y\n")

    def test_a_title_that_is_padded_is_no_header(self):
        for title in ("Sales,,\n", "Sales,,\n,,\n", '"Sales","",""\n'):
            text = title + "id,Sales,x\n7,1,\n2,7,\n"
            self.check(["--field=Sales", "7"], text, "id,Sales,x\n2,7,\n")
            self.check(["--field=2", "--header", "7"], text, "id,Sales,x\n2,7,\n")
        self.check(["--field=Sales", "7"], "Sales,May,,\nid,Sales,x,\n1,7,,\n",
                   "id,Sales,x,\n1,7,,\n")
        self.check(["--field=Sales", "7"], "Sales,,\nid,sum,x\n7,1,1\n", "", 2, stderr=["'Sales'"])
        for text in ("id,\n7,x\n", "id,,\n7,,\n", "id,b,,\n7,x,y,z\n", "id,,\n7,1,2\n",
                     "id,,\na7,,\nb7,,bounced\n"):
            self.check(["--field=id", "7"], text, text)
            self.check(["--field=1", "--header", "7"], text, text)

    def test_the_name_of_a_file_says_that_blanks_do_not_divide_it(self):
        for name in ("a.csv", "b.TSV", "c.csv.gz", "d.csv/e", "f.csvx"):
            self.write(name, 'Ann Lee\n"Bo, Yu"\nAl Ray\n')
            self.check_files(["-x", "--field=1", "-eAnn Lee", "-eAl", name],
                             "Al Ray\n" if name[0] in "df" else "Ann Lee\n")
        self.check_files(["-xc", "--field=1", "Bo, Yu", "a.csv"], "1\n")
        self.check_files(["--field=Ann", "Al", "a.csv"], "", 2, stderr=["are: Ann Lee"])
        self.check_files(["-xc", "--field=1", "--delimiter=blank", "Al", "a.csv"], "1\n")

    def test_ranges_are_as_in_cut(self):
        rows = ["k,b,c,d\n", "a,k,c,d\n", "a,b,k,d\n", "a,b,c,k\n"]
        for field, chosen in [("2-3", [1, 2]), ("3-", [2, 3]), ("-2", [0, 1]), ("2-2", [1]),
                              ("4,1-2,2", [0, 1, 3]), ("2-9", [1, 2, 3]), ("2-,3-3", [1, 2, 3])]:
            for delimiter in ", ":
                self.check([f"--field={field}", "k"], "".join(rows).replace(",", delimiter),
                           "".join(rows[at] for at in chosen).replace(",", delimiter))
        self.check(["--field=1-3,2-", "--tally", "k"], "".join(rows), "4\tk\n")
        self.check(["--field=2-", "-xn", ""], "a,b\na\na,b,\n", "2:a\n3:a,b,\n")
        self.check(["--field=2-3", "-xn", ""], "a,b,c\na,b\n", "2:a,b\n")

    def test_a_column_whose_name_looks_like_a_range_comes_first(self):
        self.check(["--field=1-2", "k"], "Ages\na,b,1-2\nk,,\n,,k\n", "a,b,1-2\n,,k\n")
        self.check(["--field=a,2-3", "-c", "k"], "a,b,c,d\n,,k,\n,,,k\n", "1\n")
        self.check(["--field=1-2", "k"], "k,b,c\na,b,1-2\n", "k,b,c\n")
        for name in ("3-2", "0-1", "1-0", "-", "1-2-3", "1x2"):
            self.check([f"--field={name}", "k"], "a,k\n", "", 2, stderr=["no column is named"])

    def test_a_record_that_is_not_utf8_is_printed_as_it_is(self):
        text = b"id,name\n7,Ren\xe9\n"
        self.check(["-x", "--field=id", "7"], text, text, env=UTF8)

    def test_r_leaves_its_row_names_out_of_the_header(self):
        for delimiter in "\t ,":
            text = '"name" "age"\n"1" "Al" 30\n'.replace(" ", delimiter)
            self.check(["-x", "--field=name", "Al"], text, text)
            self.check(["-x", "--field=name", f"--delimiter={delimiter}", "Al"], text, text)
        for last in ("", '""'):
            self.check(["-x", "--field=a", "1"], f'"a","b"\n"1","2",{last}\n"3","1",{last}\n',
                       f'"a","b"\n"1","2",{last}\n')
        self.check(["-xc", "--field=a", "2"], '"a","b"\n"1","2",""\n"3","4","x"\n', "1\n")

    def test_the_comma_in_a_time_is_no_delimiter(self):
        for time in ("10:00:00,123", "23:59:59,999"):
            self.check(["-xc", "--field=3", "ERROR"], f"2026-01-01 {time} ERROR db\n" * 3, "3\n")
        for start in ("10:00:00,123", "10:00:00,12 a", "10:00:0a,123 a", "00,123 a"):
            self.check(["-xc", "--field=1", start.split(",")[0]], f"{start}\n" * 3, "3\n")

    def test_the_most_regular_delimiter_wins(self):
        """Only under that one is k the second field of the last row."""
        for rows, second in [
                ("a,b;c\n" * 2 + "a;b\n", ";"),  # more rows have it
                ("a,b;c\na,,b;c\na,,,b;c\n", ";"),  # more rows agree on its count
                ("a\tb,c\n", "\t"),  # a tab wins a tie
                ("Title\nof the table\n" + "a|b\n" * 2, "|"),
                ("one\ntwo\nsix\nten\na|b\n", "|"),  # the last rows agree
                ("a b\n" * 5, " "), ("a b\n" * 4 + "a, b c\na b\n", " "),
                ("a b;c\n" * 2 + "a b\n", ";"),
                ('a;"b,c"\na;b "c,d" e\n', ";"),
                ("a;b\n" * 20 + "a,b\n" * 30, ";"),  # only 20 rows count
                ("#a,b\n" * 3 + "\n" * 3 + "a;b\n", ";")]:
            last = {";": "a,b;k", "\t": "a,b\tk", "|": "a b|k", " ": "a,b k"}[second]
            self.check(["-sx", "--field=2", "k"], f"{rows}{last}\n", f"{last}\n")
        self.check(["-x", "--field=2", "k"], "#a b;k\n", "#a b;k\n")

    def test_comments_do_not_decide_the_delimiter(self):
        text = "##INFO=<ID=a,Number=1>\n" * 30 + "#CHROM\tPOS\n1\t77\n77\t1\n"
        self.check(["--field=2", "77"], text, "1\t77\n")
        self.check(["--field=pos", "77"], text, "#CHROM\tPOS\n1\t77\n")

    def test_delimiters_by_name(self):
        self.check(["--field=2", "--delimiter=:", "-x", "b c"], "a:b c:d\nb c:a\n", "a:b c:d\n")
        self.check(["--field=2", "--delimiter=blank", "b"], " a,b c\na,a  b\n", "a,a  b\n")
        self.check(["--field=2", "--delimiter=tab", "-x", "b,c"], "a\tb,c\n", "a\tb,c\n")
        self.check(["--field=2", "--delimiter= ", "-x", "b c"], 'a "b c" d\n', 'a "b c" d\n')

    def test_a_column_that_is_chosen_twice_is_searched_once(self):
        self.check(["--tally", "--field=2,customer,2", "42"], ORDERS, "2\t42\n")

    def test_a_column_far_past_the_last_is_empty(self):
        self.check(["-sxc", f"--field={2 ** 64 + 1}", ""], "a,b\n", "1\n")

    def test_only_one_character_can_follow_sep(self):
        for line in ("sep=;;", "sep=", 'sep="', '"sep=;'):
            self.check(["-c", "--field=1", "--delimiter=tab", "sep"], f"{line}\na\n", "1\n")
        self.check(["--field=2", "--delimiter=\\t", "k"], "sep=;\na;k\na\tk\n", "a\tk\n")

    def test_names_settle_a_delimiter_that_is_unclear(self):
        self.check(["-xc", "--field=c", "f"], "a,b;c\nd,e;f\n", "1\n")

    def test_spaces_may_follow_a_quote_that_ran_over_a_line_end(self):
        for mark in ",¦":
            args = ["-c", "--field=2", f"--delimiter={mark}", "k"]
            self.check(args, f'"a\nb" {mark}k\n', "1\n")
            for stray in ("x", "xy", "©"):
                self.check(args, f'"a\nb"{stray}{mark}k\n', "0\n", 2, stderr=["line 1:", "quote"])

    def test_records_before_a_late_nul_are_printed(self):
        rows = "k,.......\n" * 11_000
        self.check(["--field=1", "k"], rows + "k,\0\nk,\n", rows, stderr=["binary file matches"])

    def test_colour_covers_only_the_field(self):
        self.check(["--field=2", "--color=always", 'a"'], 'a",""" a"""\n',
                   'a",""" \033[01;31m\033[Ka""\033[m\033[K"\n')

    def test_all_patterns_may_be_anywhere_in_the_column_of_a_file(self):
        self.check(["--field=customer", "--all", "-l", "-e7", "-e142"], ORDERS, "input\n")
        self.check(["--field=customer", "--all", "-l", "-e7", "-e3"], ORDERS, "")

    def test_the_binary_rule(self):
        self.check(["--field=2", "b"], "a,b\n\0,b\n", "", 0, stderr=["binary file matches"])
        self.check(["--field=2", "-Ic", "b"], "a,b\n\0,b\n", "0\n", 1)
        self.check(["--field=2", "-a", "b"], "b,a\n\0,b\n", "\0,b\n")


class Errors(TestCase):
    def test_an_unknown_name_lists_the_columns(self):
        self.check(["--field=client", "7"], "Title\n" + ORDERS, "", 2,
                   stderr=["'client'", "order, customer, note"])
        self.check(["--field=for", "7"], ORDERS, "", 2, stderr=["'for'"])
        self.check(["--field=id", "7"], "x,y\n" * 20 + "id,y\n7,7\n", "", 2, stderr=["x, y"])
        self.check(["--field=id", "-c", "7"], "x,y\n" * 19 + "id,y\n7,7\n", "1\n",
                   stderr=["skipped"])

    def test_an_unclear_delimiter(self):
        self.check(["--field=2", "b"], "a,b;c\nd,e;f\n", "", 2, stderr=["--delimiter"])
        self.check(["--field=2", "b"], "a b,c\nd e\n", "", 2, stderr=["--delimiter"])

    def test_a_list_of_columns_is_short_and_harmless_to_a_terminal(self):
        self.check(["--field=id", "7"], b"a\x1f \x7f~\xc2\x9f\xc2\xa0\xff," + b"n" * 61 + b"\n", "",
                   2, stderr=[b"are: a? ?~??\xc2\xa0?, " + b"n" * 60 + b"\n"])
        result = self.kmpgrep(["--field=id", "7"], ",".join(["column"] * 900) + "\n")
        listed = 1 + result.stderr.count(b", column")
        self.assert_result(result, "", 2, [f"and {900 - listed} more"])

    def test_a_quote_that_never_closes(self):
        self.check(["--field=1", "a"], 'a,b\n"x\ny","z\na,b\n', "a,b\n", 2,
                   stderr=["input: line 3:", "quote"])
        self.check(["--field=1", "a"], 'a,b\nx,"y\na,"b"\na,b\n', "a,b\n", 2,
                   stderr=["input: line 2:", "quote"])

    def test_an_endless_record_is_refused_and_the_next_file_is_searched(self):
        self.write("next", "a,1\n")
        result = self.shell(
            """(printf 'b,1\\nb,"'; yes "$(seq -s, 300)") | "$K" --field=1 a - next""")
        self.assert_result(result, "next:a,1\n", 2, ["line 2", "quote", "128 MiB"])

    def test_a_miss_in_a_table_of_an_odd_shape_gets_a_hint(self):
        for field, text, word in [("4", ORDERS, "past the last"), ("1", "a:x:0\n", "--delimiter"),
                                  ("city", "id,type\n1,x\n2,city\n", "skipped"),
                                  ("CMD", "PID CMD\n1 python x\n", "more fields"),
                                  ("3-", "a,b\n", "past the last"),
                                  ("2", '{"a":1,"b":"x"}\n', "JSON")]:
            self.check(["-xc", f"--field={field}", "x"], text, "0\n", 1, stderr=["hint:", word])

    def test_the_first_wide_row_that_hides_a_match_is_named(self):
        rows = "id,note,city\n" + "1,x,Oslo\n" * 50
        wide = "2,a, b,Oslo\n"
        for args in (["-xc", "--field=city"], ["-c", "--field=3"], ["-c", "--field=3", "-eRome"],
                     ["-xc", "--field=3", *(f"-ecity{number}" for number in range(40))]):
            for _, result in self.replay([*args, "-eOslo"], rows + "3,a,b,c\n4,a,Oslo,\n" +
                                         wide * 2):
                self.assert_result(result, "51\n", 0, ["input: line 54: hint:", "more fields"])
                self.assertEqual(result.stderr.count(b"\n"), 1)
        self.check(["--field=city", "--tally", "Oslo"], rows + wide, "50\tOslo\n", stderr=["52"])
        for args in (["-c"], ["-c", "--starts"]):
            self.check([*args, "-m50", "--field=city", "Oslo"], rows + wide, "50\n")
            self.check([*args, "-m51", "--field=city", "Oslo"], rows + wide + rows, "51\n",
                       stderr=["line 52"])

    def test_a_miss_in_a_table_of_a_usual_shape_gets_none(self):
        for args, text in [(["--field=3"], ORDERS), (["--field=note"], "Title\n" + ORDERS),
                           (["--field=2"], "a,b\n1,2,3\n"), (["--field=PID"], "PID CMD\n1 a b\n"),
                           (["--field=1", "--delimiter=blank"], "a:b\n"), (["--field=1"], "a b\n"),
                           (["--field=a"], '"a","b"\n"1","2","3"\n'), (["--field=a"], "b\na\n1\n"),
                           (["--field=2"], 'a\tb\n1\t"c"\n2\t"c"d\n3\tc"\n'),
                           (["--field=2"], "\n")]:
            self.check(["-xc", *args, "x"], text, "0\n", 1)

    def test_refusals(self):
        for args, word in [(["--field=0"], "from 1"), (["--field=1,"], "no column"),
                           (["--delimiter=,"], "--field"), (["--quoting=none"], "--quoting needs"),
                           (["--field=1", "-A1"], "context"),
                           (["--field=1", "--delimiter=ab"], "one character"),
                           (["--field=1", "--delimiter="], "one character"),
                           (["--field=1", '--delimiter="'], "a quote"),
                           (["--field=1", "--range=0:9"], "--range"), (["--field=1", "-z"], "end"),
                           (["--field=1", "--escapes", "-e\\0"], "NUL"),
                           (["--header", "--tally"], "lines")]:
            self.check_refused([*args, "-ea"], word)


class Header(TestCase):
    def test_on_plain_lines(self):
        text = "USER a\nb\nc\na\n"
        self.check(["--header", "a"], text, "USER a\na\n")
        self.check(["--header", "-n", "-B5", "c"], text, "1:USER a\n2-b\n3:c\n")
        self.check(["--header", "-m1", "-v", "c"], text, "USER a\nb\n")
        self.check(["--header", "USER"], text, "USER a\n", 1)
        self.check(["--header", "x"], "USER", "USER\n", 1)
        self.check(["--header", "-c", "a"], text, "1\n")
        self.check(["--header", "-o", "a"], text, "a\n")
        self.check(["--header", "-l", "USER"], text, "")

    def test_it_is_not_repeated_without_names(self):
        for name, text in [("a", "id,x\n1,1\n"), ("b", "\ufeffid,x\r\n1,2\n"),
                           ("c", "x,id\n3,1\n")]:
            self.write(name, text)
        self.check_files(["-h", "--field=id", "1", "a", "b", "c"], "id,x\n1,1\n1,2\nx,id\n3,1\n")
        self.check_files(["--header", "1,", "a", "a"], "a:id,x\na:1,1\n" * 2)
        self.check_files(["--header", "-h", "1,", "a", "a"], "id,x\n1,1\n1,1\n")

    def test_it_is_repeated_under_each_heading_but_not_in_a_copy(self):
        self.write("a", "id\n1\n")
        self.check_files(["--header", "--heading", "1", "a", "a"], "a\nid\n1\n\na\nid\n1\n")
        self.check_files(["--header", "--passthru", "-h", "1", "a", "a"], "id\n1\n1\n")

    def test_it_is_withheld_from_binary_input(self):
        for text in ("id\n\0k\n", "id\0\nk"):
            self.check(["--header", "k"], text, "", 0, stderr=["binary file matches"])

    def test_it_is_context_in_json(self):
        result = self.kmpgrep(["--json", "--field=customer", "142"], ORDERS)
        self.assertEqual([json.loads(line)["type"] for line in result.stdout.splitlines()],
                         ["begin", "context", "match", "end", "summary"])


class Live(TestCase):
    def test_each_record_shows_at_once(self):
        process = self.start(["--field=b", "x"], stderr=subprocess.DEVNULL)
        for given, shown in [(b"a,b\n", b"a,b\n"), (b'x,1\n1,x\n2,"x\n', b"1,x\n"),
                             (b'y"\n', b'2,"x\ny"\n')]:
            process.stdin.write(given)
            self.assertEqual(read_until(process.stdout, shown), shown)
        process.stdin.close()
        self.assertEqual(process.wait(TIMEOUT), 0)
