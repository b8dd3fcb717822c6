"""--field on logs whose columns a comment names: Zeek's, and the W3C's."""

import random

import support

ZEEK = ("#separator \\x09\n#set_separator\t,\n#path\tconn\n#fields\tts\tid.src\tid.dst\n"
        "#types\ttime\taddr\taddr\n1\tA\tB\n2\tB\tA\n#close\tA\tA\n")
HEADER = "#fields\tts\tid.src\tid.dst\n"


class Zeek(support.TestCase):
    def test_the_header_names_the_columns_below_it(self):
        self.check(["-x", "--field=id.src", "A"], ZEEK, HEADER + "1\tA\tB\n")
        self.check(["-nx", "--field=id.dst", "A"], "\ufeff" + ZEEK, f"4:{HEADER}7:2\tB\tA\n")

    def test_comments_are_no_records(self):
        self.check(["-cv", "--field=id.src", "none"], ZEEK + "\n" + ZEEK, "4\n")
        self.check(["-c", "--field=id.src", "addr"], ZEEK, "0\n", 1)

    def test_numbers_alone_read_it_as_a_table(self):
        self.check(["-x", "--field=2", "A"], ZEEK, "1\tA\tB\n#close\tA\tA\n")

    def test_a_name_that_no_header_has_is_an_error(self):
        self.check(["-v", "--field=addr", "A"], ZEEK, "", 2,
                   stderr=["'addr'", "ts, id.src, id.dst"])

    def test_rows_under_a_header_without_the_name_draw_a_hint(self):
        other = "#fields\tts\tquery\n1\tA\n"
        for data in (ZEEK + other, other + ZEEK, other + "2\tA\n" * 50 + ZEEK):
            self.check(["-cx", "--field=id.src", "A"], data, "1\n", stderr=["lacks a name"])

    def test_rows_above_the_first_header_are_skipped(self):
        data = "9\tA\tA\n" + ZEEK
        self.check(["-x", "--field=id.src", "A"], data, HEADER + "1\tA\tB\n",
                   stderr=["skipped above"])

    def test_comments_pass_through_a_rewriting(self):
        self.check(["--passthru", "--replace=Z", "--field=id.src", "A"], ZEEK * 2,
                   ZEEK.replace("1\tA", "1\tZ") * 2)
        self.check(["--replace=a\tb", "--field=id.src", "A"], ZEEK, "", 2, stderr=["tabs divide"])
        self.check(["--redact=###", "--field=ts", "1"], ZEEK, "", 2, stderr=["is a comment"])
        self.check(["--replace=#", "--field=id.src", "A"], ZEEK, HEADER + "1\t#\tB\n")

    def test_a_live_row_shows_at_once_below_a_new_header(self):
        process = self.start(["-o", "--field=b", "k"])
        for text in (b"#fields\ta\tb\nx\tk\n", b"#fields\tb\ta\nk\tx\n"):
            process.stdin.write(text)
            self.assertEqual(support.read_until(process.stdout, b"\n"), b"k\n")

    def test_the_number_of_layouts_has_a_limit(self):
        def log(count):
            return "".join("#fields" + "\tx" * n + "\ta\n" + "-\t" * n + "k\n"
                           for n in range(count))

        self.check(["-c", "--field=a", "k"], log(256) * 2, "512\n")
        self.check(["-c", "--field=a", "k"], log(257), "256\n", 2, stderr=["limit of 256"])


class W3C(support.TestCase):
    def test_iis(self):
        data = ("#Software: IIS\r\n#Fields: date c-ip cs(User-Agent) \r\n1 A \"x\r\nA 1 y\"\r\n"
                "#Fields: c-ip date\r\nA 2\r\n")
        self.check(["-nox", "--field=c-ip", "A"], data, "3:A\n6:A\n")

    def test_cloudfront_has_tabs_in_its_rows(self):
        data = "#Version: 1.0\n#Fields: a b c\nx y\t\tk\nx\tk\t-\n"
        self.check(["-nox", "--field=c", "k"], data, "3:k\n")

    def test_quotes_hold_blanks_and_commas(self):
        self.check(["-no", "--field=c", "k"], '#Fields: a b c\n1 "x k ""k"" " k\n1 "a k" -\n',
                   "2:k\n")
        self.check(["-cx", "--field=b", 'x "k"'], '#Fields: a b\n1 "x ""k"""\n', "1\n")
        self.check(["-nox", "--field=c", "k"], '#Fields: a,b,c\n1,"x,k",k\n,,k\n', "2:k\n3:k\n")

    def test_a_rewritten_string_stays_one(self):
        self.check(["--passthru", '--replace="', "--field=b", "k"], '#Fields: a b\nk "x k"\n',
                   '#Fields: a b\nk "x """\n')

    def test_a_row_with_too_many_fields_draws_a_hint(self):
        self.check(["-c", "--field=b", "k"], "#Fields: a b\n1 x k\n", "0\n", 1,
                   stderr=["line 2: hint"])


class Properties(support.TestCase):
    def test_each_row_is_read_by_the_header_above_it(self):
        for seed in range(20):
            rng = random.Random(seed)
            prefix, gap = rng.choice([("#fields\t", "\t"), ("#Fields: ", " "), ("#Fields: ", ",")])
            text, expected = [], []
            for _ in range(rng.randint(1, 12)):
                names = rng.sample("abcd", 4)[:rng.randint(1, 3)] + ["src"]
                rng.shuffle(names)
                text += ["#k"] * rng.randrange(2) + [prefix + gap.join(names)]
                for _ in range(rng.choice([0, 1, 3, 60])):
                    row = rng.choices(["k", "-", "x#"], k=len(names))
                    text += rng.choice([[], [], [], [""], [gap.join("#kkk")]]) + [gap.join(row)]
                    expected += [f"{len(text)}:k\n"] * (row[names.index("src")] == "k")
            self.check(["-no", "--field=src", "k"], "\n".join(text), "".join(expected))
