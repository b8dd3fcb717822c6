"""--field and --fastx on text whose lines end in CR alone."""

import csv
import io
import random

import support

TABLE = "id,city\r1,Oslo\r2,Rome\r"


class Tables(support.TestCase):
    def test_a_record_is_printed_with_its_cr_and_a_newline(self):
        self.check(["-nx", "--field=city", "Rome"], TABLE, "1:id,city\r\n3:2,Rome\r\n")
        self.check(["-cx", "--field=2", "Rome"], TABLE[:-1], "1\n")
        self.check(["-cx", "--field=2", "Rome"], TABLE[:-1] + "\n", "1\n")
        self.check(["--starts", "--field=city", "Rome"], "title\r" + TABLE, "23\n")

    def test_rewriting_keeps_the_line_ends(self):
        self.check(["--passthru", "--replace=a,b", "--field=city", "Oslo"], "title\r" + TABLE,
                   'title\rid,city\r1,"a,b"\r2,Rome\r')

    def test_a_cr_among_other_line_ends_is_text(self):
        self.check(["-c", "--field=2", "k"], "1,a\rk,b\n2,c\n", "1\n")
        self.check(["-cx", "--field=2", "k"], "1,k\r\r\n2,k\r\n", "2\n")

    def test_rows_with_lf_may_have_been_appended(self):
        self.check(["-cx", "--field=b", "k"], "a,b\r" + "1,k\r" * 30 + "2,k\n3,x\n", "31\n")

    def test_a_long_table_is_not_one_record(self):
        self.write("long", "a,b\r" + "1,k\r" * 3_000_000)
        limit = "" if support.SANITIZED else "ulimit -d 10000;"
        self.assert_result(self.shell(f'{limit} "$K" -j1 -c --field=b k long'), "3000000\n")

    def test_a_live_row_shows_at_once(self):
        process = self.start(["-o", "--field=b", "k"])
        for text in (b"a,b\r1,k\r", b"2,k\r"):
            process.stdin.write(text)
            self.assertEqual(support.read_until(process.stdout, b"\n"), b"k\n")

    def test_what_python_writes_is_read_as_it_was(self):
        for seed in range(15):
            rng = random.Random(seed)
            rows = [rng.choices(["k", "x", "k,", '"k', "k\nk", "x\rk"], k=3)
                    for _ in range(rng.choice([1, 5, 200]))]
            out = io.StringIO(newline="")
            csv.writer(out, lineterminator="\r", quoting=csv.QUOTE_ALL).writerows([[*"abc"], *rows])
            count = sum(row[1] == "k" for row in rows)
            self.check(["-cx", "--field=b", "k"], out.getvalue(), f"{count}\n", int(count == 0))


class OtherFormats(support.TestCase):
    def test_sequences(self):
        self.check(["--fastx", "--bed", "CG"], ">a x\rAC\rGT\r>b\rCG\r",
                   "a\t1\t3\tCG\t0\t+\nb\t0\t2\tCG\t0\t+\n")
        self.check(["--fastx", "-n", "CG"], ">a\rAA\r>b\rAC\rGT\r", "3:>b\rAC\rGT\r\n")
        self.check(["--fastx", "-c", "CG"], "@a\rACGT\r+\rIIII\r" * 3, "3\n")

    def test_logs(self):
        self.check(["-c", "--field=a", "k"], '{"a":"k"}\r{"a":1}\r{"a":"k"}\r', "2\n")
        self.check(["-c", "--field=a", "k"], "#Fields: a b\rk x\r#Fields: b a\rx k\r", "2\n")
