"""How the quoting of a table is chosen, and tables as other programs write and read them."""

import csv
import io
import json
import random
import shutil
import time
import unittest

from support import SANITIZED, TIMEOUT, TestCase, run_command
from value_model import CASES, ModelTest, random_path

NAMES = ["id", "name", "note", "city"]
WORDS = ["Oslo", "Rome", "New York", "7", "12.5", "é", "O'Neil", "x"]
SPECIALS = ['5" disk', '"hi"', "a, b", "a;b", "a|b", "a\tb", "two\nlines", "it's", "C:\\dir"]

# Python's own three, and each of its parameters.
DIALECTS = [
    dict(dialect="excel"), dict(dialect="excel-tab"), dict(dialect="unix"), dict(delimiter=";"),
    dict(delimiter="|", quoting=csv.QUOTE_NONNUMERIC), dict(delimiter="\t", quoting=csv.QUOTE_ALL),
    dict(quotechar="'", quoting=csv.QUOTE_ALL), dict(quotechar="'"),
    dict(doublequote=False, escapechar="\\", quoting=csv.QUOTE_ALL),
    dict(doublequote=False, escapechar="\\", delimiter="\t", quoting=csv.QUOTE_ALL),
    dict(doublequote=False, escapechar="\\", quotechar="'", quoting=csv.QUOTE_ALL),
    dict(escapechar="\\", quoting=csv.QUOTE_NONE, lineterminator="\n"),
]


def random_rows(rng, specials=SPECIALS):
    """A header and rows, in which cells that need quoting may be dense, or first come late."""
    share, plain_rows = rng.choice([0.03, 0.3]), rng.choice([0, 0, 60])

    def cell(number):
        is_special = number >= plain_rows and rng.random() < share
        return " ".join([rng.choice(WORDS), rng.choice(specials)][1 - rng.randrange(2):]
                        if is_special else [rng.choice(WORDS)])

    return [NAMES] + [[str(number), *(cell(number) for _ in NAMES[1:])]
                      for number in range(plain_rows + rng.choice([3, 40]))]


def plain_specials(dialect):
    """Leaves out what reads as well in the usual dialect, which then wins: a doubled backslash, and
    a double quote in a field that is not quoted."""
    lacks_doubles = dialect.get("quoting") == csv.QUOTE_NONE or dialect == dict(quotechar="'")
    return [each for each in SPECIALS if not ("\\" in each and "escapechar" in dialect) and
            not ('"' in each and lacks_doubles)]


def written(rows, **dialect):
    out = io.StringIO()
    csv.writer(out, **dialect).writerows(rows)
    return out.getvalue()


class RoundTrips(ModelTest):
    def check_reading(self, rng, text, rows):
        """Each value of some column must be found in as many rows as the writer finds it."""
        column = rng.randrange(1, len(NAMES))
        values = [row[column] for row in rows[1:]]
        patterns = {value: value.replace("\\", "\\\\").replace("\n", "\\n") for value in values}
        field = rng.choice([[f"--field={NAMES[column]}"], [f"--field={column + 1}", "--header"]])
        args = [*field, "-xF", "--tally", "--escapes", *(f"-e{each}" for each in patterns.values())]
        self.assert_result(self.search_by(random_path(rng), args, text),
                           "".join(f"{values.count(value)}\t{pattern}\n"
                                   for value, pattern in patterns.items()))

    def test_python_in_all_its_dialects(self):
        for seed in range(CASES):
            rng = random.Random(seed)
            dialect = DIALECTS[seed % len(DIALECTS)]
            rows = random_rows(rng, plain_specials(dialect))
            text = written(rows, **dialect)
            with self.subTest(seed=seed, dialect=dialect):
                self.check_reading(rng, text, list(csv.reader(io.StringIO(text), **dialect)))

    def test_python_reads_what_was_rewritten(self):
        for seed in range(CASES // 4):
            rng = random.Random(seed)
            dialect = DIALECTS[seed % len(DIALECTS)]
            rows = random_rows(rng)
            quoting = ("backslash" if dialect.get("quoting") == csv.QUOTE_NONE else
                       {'"': "double", "'": "single"}[dialect.get("quotechar", '"')] +
                       "-backslash" * ("escapechar" in dialect))
            new = rng.choice(SPECIALS)
            args = ["--field=note", f"--quoting={quoting}", "--passthru", f"--replace={new}", "o"]
            result = self.search_by(random_path(rng), args, written(rows, **dialect))
            for row in rows[1:]:
                row[2] = row[2].replace("o", new)
            with self.subTest(seed=seed, dialect=dialect):
                self.assertEqual([*csv.reader(io.StringIO(result.stdout.decode()), **dialect)],
                                 rows)

    def test_a_spreadsheet_in_each_form_that_it_saves(self):
        for seed in range(CASES // 10):
            rng = random.Random(seed)
            rows = random_rows(rng)
            delimiter, encoding = rng.choice([(",", "utf-8-sig"), (";", "utf-8-sig"),
                                              ("\t", "utf-16"), ("\t", "utf-8")])
            title = rng.choice([[], [["name", "", "", ""], [""] * 4]])
            with self.subTest(seed=seed):
                self.check_reading(rng, written(title + rows, delimiter=delimiter).encode(encoding),
                                   rows)

    @unittest.skipUnless(shutil.which("mlr"), "needs Miller")
    def test_miller(self):
        for seed in range(CASES // 50):
            rng = random.Random(seed)
            form = rng.choice([["--csv"], ["--csv", "--quote-all"], ["--csv", "--fs", "tab"],
                               ["--csv", "--fs", "semicolon"]])
            rows = random_rows(rng)
            source = json.dumps([dict(zip(NAMES, row)) for row in rows[1:]], ensure_ascii=False)
            text = run_command(["mlr", *form, "--ijson", "cat"], source.encode()).stdout
            read = json.loads(run_command(["mlr", *form, "--ojson", "-S", "cat"], text).stdout)
            with self.subTest(seed=seed):
                self.check_reading(rng, text,
                                   [NAMES, *([*map(str, each.values())] for each in read)])

    @unittest.skipUnless(shutil.which("sqlite3"), "needs sqlite3")
    def test_sqlite(self):
        for seed in range(CASES // 25):
            rng = random.Random(seed)
            mode = rng.choice(["csv", "quote", "list", "tabs"])
            rows = random_rows(rng, SPECIALS if mode in ("csv", "quote") else ['5" disk', "a, b"])
            self.write("rows", written(rows, lineterminator="\n"))
            text, read = (run_command(["sqlite3", ":memory:", ".import --csv rows t", ".headers on",
                                       f".mode {each}", "select * from t"], cwd=self.dir).stdout
                          for each in (mode, "json"))
            with self.subTest(seed=seed, mode=mode):
                self.check_reading(rng, text,
                                   [NAMES, *([*row.values()] for row in json.loads(read))])


class Choice(TestCase):
    # The rows, with | for the delimiter; which delimiters; and the note in the first row.
    READINGS = [
        ('1|"a\nb"|Oslo\n', ",\t", "a\nb"), ('1|"a|b"|Oslo\n', ",\t¦", "a|b"),
        ('1|"5"" disk"|Oslo\n', ",\t", '5" disk'), ('1|"a""|b"|Oslo\n', "\t", 'a"|b'),
        ('1|"say \\"a| b\\" \\\\"|Oslo\n', ",\t", 'say "a| b" \\'),
        ('1|"\\"a\\""|Oslo\n', ",\t", '"a"'),
        ("1|a\\|b\\\nc\\d|Oslo\n", ",\t¦", "a|b\nc\\d"), ("1|'a| b'|Oslo\n", ",\t", "a| b"),
        ("1|'it''s'|Oslo\n", ",", "it's"), ("1|'it\\'s| a'|Oslo\n", ",", "it's| a"),
        ('1|"a 5" disk| new"|Oslo\n', ",\t", 'a 5" disk| new'),
        ('1|"a 5" disk\nnew"|Oslo\n', ",", 'a 5" disk\nnew'),
        ('1|"' + "line\n" * 90 + '"|Oslo\n', ",\t", "line\n" * 90),
        # These read as they would with no doubt at all.
        ('1|"C:\\dir\\"|Oslo\n', ",\t", "C:\\dir\\"), ("1|C:\\|Oslo\n", ",\t", "C:\\"),
        ("1|'tis|Oslo\n2|dogs'|Rome\n", ",\t", "'tis"), ("1|'a'|Oslo\n", ",\t", "'a'"),
        ('1|"Weird Al" Y|"Oslo"\n', ",\t", '"Weird Al" Y'), ('1|"|Oslo\n2|"|Rome\n', "\t", '"'),
        ('1|echo \\"a\\" \\\\b|Oslo\n', ",\t", 'echo \\"a\\" \\\\b'),
        ("1|'t Hooft\n2|James'|Oslo\n", ",", "James'"),
        ('1|"open|Oslo\n', "\t", '"open'), ('1|{"a":"\\"b\\""}|Oslo\n', "\t", '{"a":"\\"b\\""}'),
    ]

    def test_the_most_regular_reading_wins_however_late_it_shows(self):
        for rows, delimiters, note in self.READINGS:
            for delimiter in delimiters:
                for before in (0, 18, 70):
                    text = "id|note|city\n" + "0|x|Rome\n" * before + rows + "9|x|Rome\n" * before
                    pattern = note.replace("\\", "\\\\").replace("\n", "\\n")
                    args = ["-xcF", "--all", "--field=note,city", "--escapes", "-eOslo",
                            "-e" + pattern.replace("|", delimiter)]
                    self.check([*args, *["--delimiter=¦"] * (delimiter == "¦")],
                               text.replace("|", delimiter), "1\n")

    def test_one_kind_of_doubt_does_not_use_up_another(self):
        rows = "0\tx\tRome\n" * 30
        text = f"1\t'tis\tRome\n{rows}2\tC:\\\tRome\n{rows}3\t\"a\nb\"\tOslo\n"
        self.check(["-xn", "--field=3", "Oslo"], text, '63:3\t"a\nb"\tOslo\n')

    def test_a_harmless_quote_leaves_room_for_a_later_one(self):
        rows = "0|x|Rome\n" * 30
        for first, delimiter in (('"Weird Al" Y', "\t"), ("'a, b'", ","), ("'it''s'", ",")):
            text = f'id|note|city\n1|{first}|Rome\n{rows}2|x|"Oslo"\n3|"a\nb"|Oslo\n'
            self.check(["-xc", "--field=city", "Oslo"], text.replace("|", delimiter), "2\n")

    def test_a_doubt_inside_a_broken_record_ends_in_its_error(self):
        for text in ('a,b\n1,"x\\\n', 'a,b\n1,"x,\n2,C:\\d\\\n'):
            self.check(["-c", "--field=2", "x"], text, "0\n", 2, stderr=["line 2", "never closes"])

    def test_a_row_that_a_stray_quote_has_shortened_is_named(self):
        head = "artist,title,year\n"
        self.check(["-c", "--field=year", "1984"], head + '"Al" Y,Eat It 12",1984\n', "0\n", 1,
                   stderr=["line 2", "stray quote"])
        self.check(["-c", "--field=year", "1984"], head + "Al,1984\n", "0\n", 1)

    def test_a_table_with_commas_may_have_no_quoting_if_that_shows_early(self):
        rows = '1,"open,Oslo\n2,x,Oslo\n'
        self.check(["-xc", "--field=city", "Oslo"], "id,note,city\n" + rows, "2\n")
        self.check(["-xc", "--field=3", "Oslo"], rows * 20, "40\n")
        for text in ("0,x,Rome\n" * 30 + rows, '0,x,Rome\n1,"open,Oslo\n'):
            self.check(["-xc", "--field=3", "Oslo"], text, "0\n", 2, stderr=["never closes"])
        self.check(["--field=3", "--replace=a,b", "Oslo"], rows, "", 2, stderr=["no quoting"])

    def test_the_user_may_say(self):
        text = "\"a\\\",'b\\',c\\,'\"\n"
        for quoting, first in [("none", "a\\"), ("double", "a\\"),
                               ("double-backslash", "a\",'b\\',c,'")]:
            self.check(["-xc", "--field=1", "--delimiter=,", f"--quoting={quoting}", first], text,
                       "1\n")
        self.check(["-xc", "--field=2", "--quoting=backslash", '"b,'], 'a,"b\\,\n', "1\n")
        self.check(["-xc", "--field=2", "--quoting=single", "b"], "a,'b'\n", "1\n")
        self.check(["-xc", "--field=2", "--quoting=single-b", "'"], "a,'\\''\n", "1\n")

    def test_positions_count_the_escapes(self):
        text = 'a,b\n1,"' + '\\"x' * 40 + '\\\\y"\n'
        self.check(["--field=b", "--starts", "--ends", '-ex"x\\y', "-ey"], text,
                   "123:130\n129:130\n")
        self.check(["--field=b", "-ob", '"x\\'], text, '124:"x\\\n')

    def test_a_pause_in_a_pipe_changes_no_choice(self):
        lines = [b"id\tnote\tcity\n", b"0\tx\tRome\n", b'1\t"a\n', b'b"\tOslo\n', b"2\tx\tOslo\n"]
        process = self.start(["-xc", "--field=city", "Oslo"])
        for line in lines:
            process.stdin.write(line)
            time.sleep(0.1)
        self.assertEqual(process.communicate(timeout=TIMEOUT), (b"2\n", b""))


class Pauses(TestCase):
    """A header is not chosen from a pipe's first rows while later ones could change it."""

    def check_in_two_writes(self, args, first, second, stdout):
        self.check(args, first + second, stdout, stderr=None)
        process = self.start(args)
        process.stdin.write(first.encode())
        time.sleep(0.2)
        self.assertEqual(process.communicate(second.encode(), timeout=TIMEOUT)[0].decode(), stdout)

    def test_a_padded_title(self):
        self.check_in_two_writes(["--field=b", "k"], "b,,\n", "a,b,c\nk,1,2\n3,k,4\n",
                                 "a,b,c\n3,k,4\n")

    def test_a_half_empty_row(self):
        self.check_in_two_writes(["--field=b", "k"], "b,x,,\n", "a,b,c,d\nk,1,2,3\n4,k,5,6\n",
                                 "a,b,c,d\n4,k,5,6\n")

    def test_half_a_line(self):
        self.check_in_two_writes(["--field=bc", "k"], "a,b", "c\nk,1\n2,k\n", "a,bc\n2,k\n")


class Edges(TestCase):
    def test_blanks_in_a_name_are_overlooked(self):
        self.check(["--field=firstname", "k"], "first name,b\nk,1\n2,k\n", "first name,b\nk,1\n")

    def test_a_sep_line_that_names_nothing_is_a_row(self):
        self.check(["--field=1", "-c", "sep="], "sep=\na,b\nc,d\ne,f\n", "1\n")

    def test_the_comma_of_a_time_is_no_delimiter_whatever_its_digits(self):
        for time_of_day in (":00,000", ":99,999", "10:09,090"):
            self.check(["--field=2", "-cx", "k"], f"{time_of_day} k x\n" * 3, "3\n")

    def test_blank_lines_have_no_say_in_the_delimiter(self):
        self.check(["--field=2", "-cx", "k"], "\n" * 30 + "a b;k\n\n\nc d;k\n", "2\n")

    def test_apostrophes_after_spaces_are_quotes_only_at_the_start_of_a_field(self):
        self.check(["--field=2", "-cx", "k,k"], "a,b,c\n1,  'k,k',2\n3,  'k,k',4\n", "2\n")
        self.check(["--field=2", "-cx", "x 'k"], "a,b\n1,x 'k\n2,x 'k\n", "2\n")

    def test_a_backslash_that_escapes_nothing_leaves_its_value_as_it_is(self):
        args = ["--field=2", "--delimiter=,", "--quoting=backslash", "-cx"]
        self.check([*args, "a,b\\c"], "1,a\\,b\\c\n", "1\n")
        self.check([*args, "a\\,b\\"], "1,a\\,b\\", "1\n")

    def test_a_short_row_with_a_quote_is_suspect_only_if_the_header_has_the_column(self):
        rows = "a,b,c\n1,2,3\n4,5,6\nk'\n"
        self.check(["--field=3", "k"], rows, "", 1, stderr=["line 4", "stray quote"])
        self.assertNotIn(b"stray quote", self.kmpgrep(["--field=4", "k"], rows).stderr)

    def test_a_row_of_two_cells_is_no_padded_title(self):
        self.check(["--field=a", "k"], "a,\nb,c\nk,d\n", "a,\nk,d\n")


class Misleading(TestCase):
    def test_a_stray_quote_in_a_ragged_last_row_is_no_error(self):
        for count in (0, 30):
            self.check(["-c", "--field=c", "3"],
                       "a,b,c\n" + "1,2,3\n" * count + '1,"5" disk,3,4\n', f"{count + 1}\n")

    def test_doubled_backslashes_draw_a_hint(self):
        dump = "1\tx\n" * 50 + "2\tCORP\\\\bob\t\\N\n"
        self.check(["-c", "--field=2", r"CORP\bob"], dump, "0\n", 1, stderr=["--quoting=backslash"])
        self.check(["-c", "--field=2", "--quoting=backslash", r"CORP\bob"], dump, "1\n")
        self.check(["-c", "--field=2", r"CORP\\bob"], dump, "1\n")
        self.check(["-c", "--field=2", "CORP"], dump, "1\n")
        self.check(["-c", "--field=2", r"t\s"], "1\t\\\\host\\share\n", "1\n")

    def test_text_in_single_quotes_draws_a_hint(self):
        for above in ("", "1,2,3\n" * 30):
            table = above + "1,'k',7\n" * 30
            self.check(["-cx", "--field=2", "k"], table, "0\n", 1, stderr=["--quoting=single"])
            self.check(["-cx", "--field=2", "--quoting=single", "k"], table, "30\n")
            self.check(["-c", "--field=2", "k"], table, "30\n")
        self.check(["-cx", "--field=2", "k"], "a,k,b\n" * 9 + "a,'x',b\n", "9\n")

    def test_a_csv_that_is_read_as_one_column_hints_at_a_row_with_more(self):
        self.write("t.csv", "TITLE\n# user, host\nann;k;x\n")
        for fields in ("1", "1-"):
            self.check_files(["-x", f"--field={fields}", "ann", "t.csv"], "",
                             stderr=["line 3: hint"])
        self.write("t.csv", 'TITLE\n"ann;k"\nanna\n')
        self.check_files(["-x", "--field=1", "ann", "t.csv"], "")

    def test_a_row_of_millions_of_cells_takes_a_few_times_its_size(self):
        self.write("row", '"a"b,' * 4_000_000 + "k\n")
        limit = "" if SANITIZED else "ulimit -d 110000;"
        self.assert_result(self.shell(f'{limit} "$K" -j1 -cx --field=4000001 k row'), "1\n")
