"""--field on JSON Lines, beside Python's json and jq."""

import json
import random
import shutil
import unittest

import support
from support import UTF8

LIMIT = 1024


def lines(*records):
    return "".join(record + "\n" for record in records)


def nested(depth, leaf):
    """An object that has `depth` levels, counting itself."""
    return '{"a":' + "[" * (depth - 1) + leaf + "]" * (depth - 1) + "}"


class Paths(support.TestCase):
    def test_only_the_named_field_is_searched(self):
        data = lines('{"id":1,"c":7}', '{"id":7,"c":2}', '{"7":3}', '{"d":{"c":7}}')
        self.check(["-nx", "--field=c", "7"], data, '1:{"id":1,"c":7}\n')
        self.check(["-cx", "--field=c,id", "7"], data, "2\n")

    def test_dots_in_keys_and_arrays_lie_on_a_path(self):
        found = ['{"a":{"b":{"c":"k"}}}', '{"a.b":{"c":"k"}}', '{"a":{"b.c":"k"}}', '{"a.b.c":"k"}',
                 '{"a":[[{"b":[{"c":["x","k"]}]}]]}', r'{"\u0061":{"b\u002ec":"k"}}',
                 ' { "a" : { "b" : { "c" : "x" , "c" : "k" } } } \r']
        others = ['{"a":{"b":"k"}}', '{"a":{"c":"k"}}', '{"b":{"c":"k"}}', '{"a.b.cd":"k"}',
                  '{"x":{"a":{"b":{"c":"k"}}}}', '{"a.b.c.d":"k"}', '{"A":{"b":{"c":"k"}}}']
        self.check(["--field=a.b.c", "k"], lines(*others, *found), lines(*found))

    def test_paths_that_share_a_length_are_kept_apart(self):
        data = lines('{"a":{"x":1},"b":{"y":1}}', '{"a":{"y":"k"},"b":{"x":"k"}}')
        self.check(["--field=a.x,b.y", "k"], data, "")

    def test_an_object_stands_for_its_values_and_not_its_keys(self):
        data = lines('{"a":{"k":1}}', '{"a":{"x":[{"y":"k"}]}}')
        self.check(["-n", "--field=a", "k"], data, '2:{"a":{"x":[{"y":"k"}]}}\n')
        self.check(["-c", "--field=a,a.x", "k"], data, "1\n")

    def test_scalars_are_compared_as_they_are_written(self):
        data = lines('{"a":1.50}', '{"a":-2E+3}', '{"a":null}', '{"a":NaN}', '{"a":-Infinity}')
        for word in ("1.50", "-2E+3", "null", "NaN", "-Infinity"):
            self.check(["-x", "--field=a", "-e", word], data, f'{{"a":{word}}}\n')
        self.check(["-x", "--field=a", "1.5"], data, "")

    def test_a_missing_field_is_not_an_empty_one(self):
        data = lines('{"a":""}', '{"b":""}', '{"a":[]}', '{"a":"x"}')
        self.check(["-n", "--field=a", ""], data, '1:{"a":""}\n4:{"a":"x"}\n')
        self.check(["-cx", "--field=a", ""], data, "1\n")
        self.check(["-cv", "--field=a", ""], data, "2\n")

    def test_numbers_stay_columns(self):
        self.check(["--field=2", "x"], '{"a":"y","b":"x"}\n', '{"a":"y","b":"x"}\n',
                   stderr=["hint", "a path such as"])
        self.check(["--field=a,2", "x"], '{"a":"x"}\n', "", 2, stderr=["only paths"])

    def test_a_column_of_objects_is_still_a_table(self):
        self.check(["--field=body", "k"], 'body\n{"k":1}\n{"x":2}\n', 'body\n{"k":1}\n')
        self.check(["--field=b", "k"], '{"v":1}\na,b\nk,x\nx,k\n', "a,b\nx,k\n")


class Strings(support.TestCase):
    def test_any_character_may_be_escaped(self):
        filler = ['{"a":"x"}'] * 50
        for pattern, written in [("ab", r"\u0061b"), ("a/b", r"a\/b"), ("ö", r"\u00F6"),
                                 ("😀", r"\ud83d\ude00"), ('"\\\t', r'\"\\\t'), (r"\x22", r"\x22")]:
            record = f'{{"a":"{written}"}}'
            self.check(["-x", "--field=a", pattern], lines(*filler, record), lines(record))

    def test_case_is_ignored_in_escapes(self):
        data = lines('{"a":"x"}', r'{"a":"\u0053\u00d6"}', r'{"a":"\u017f\u00f6"}')
        self.check(["-ic", "--field=a", "sö"], data, "2\n", env=UTF8)
        self.check(["-ic", "--field=a", "s"], data, "2\n", env=UTF8)

    def test_an_escape_is_not_its_own_letters(self):
        self.check(["--field=a", "-e", "n", "-e", "u00"], lines(r'{"a":"\n\u00f6"}'), "")
        self.check(["-cw", "--field=a", "at"], lines(r'{"a":"x\nat"}', r'{"a":"x\\nat"}'), "1\n")

    def test_an_escaped_nul_does_not_divide_a_value(self):
        data = lines(r'{"a":"k\u0000x"}')
        self.check(["-x", "--field=a", "k"], data, "")
        self.check(["--starts", "--field=a", "x"], data, "13\n")

    def test_matches_are_decoded_and_placed_where_they_are_written(self):
        data = lines(r'{"a":"K\u00f6ln \"K\u00f6"}')
        self.check(["-ob", "--field=a", "Kö"], data, "6:Kö\n18:Kö\n")
        self.check(["--ends", "--field=a", "Kö"], data, "13\n25\n")
        self.check(["--starts", "--hex", "--field=a", "b6"], data, "7\n19\n")

    def test_forms_and_indicators_apply_to_the_value(self):
        data = lines('{"u":"/?q=K%C3%B6ln","h":"a.ex.com"}', '{"u":"a.ex.com","h":"K%C3%B6ln"}')
        self.check(["-c", "--forms", "--field=u", "Köln"], data, "1\n")
        self.check(["-o", "--indicators", "--field=h", "ex.com"], data, "ex.com\n")


class Rewriting(support.TestCase):
    def test_the_rest_of_a_string_stays_as_it_is_written(self):
        self.check(["--passthru", "--field=a", '--replace="\\\n\x01', "k"],
                   lines(r'{"a":"\u00f6 \u006b\/","b":"k"}', "", '{"b":1}'),
                   lines(r'{"a":"\u00f6 \"\\\n\u0001\/","b":"k"}', "", '{"b":1}'))

    def test_a_number_becomes_a_string_unless_it_stays_a_number(self):
        for new, expected in [("9", "192"), ("x", '"1x2"'), ('"', r'"1\"2"'), (".", "1.2")]:
            self.check(["--field=a", f"--replace={new}", "7"], '{"a":172}\n',
                       f'{{"a":{expected}}}\n')
        self.check(["--field=a", "--replace=0", "1"], '{"a":[17,1]}\n', '{"a":["07",0]}\n')
        self.check(["--field=a", "--replace=", "true"], '{"a":true}\n', '{"a":""}\n')

    def test_two_matches_in_one_escape_leave_valid_json(self):
        self.check(["--field=a", "--hex", "--passthru", "--replace=x", "-e", "c3", "-e", "b6"],
                   lines(r'{"a":"<\u00f6>"}'), lines('{"a":"<xx>"}'))


class BadInput(support.TestCase):
    def test_a_line_that_is_no_object_hides_nothing_after_it(self):
        for line in ("panic: k", '{"a":"k', '{"a":"k",', '{"a":"k"}{"a":"k"}', '["k"]', '{"a":k}',
                     '{"a":"k\\', '{"a" "k"}', '{"a":["k"}', '{"a":"k",}'):
            good = '{"a":"k"}'
            self.check(["-n", "--field=a", "k"], lines(good, line, good), f"1:{good}\n3:{good}\n",
                       stderr=["line 2: hint", "no JSON object"])
            self.check(["-n", "--field=a", "k"], lines(line, good), f"2:{good}\n",
                       stderr=["line 1: hint"])
            self.check(["--field=a", "z"], lines(good, line), "")

    def test_a_long_banner_may_come_first(self):
        data = "starting up\n" * 100 + '{"a":"k"}'
        self.check(["-n", "--field=a", "k"], data, '101:{"a":"k"}\n')

    def test_a_name_in_an_array_is_no_header(self):
        data = lines('{"t":["x","a","y"]}', '{"a":"k"}', "one", "two", "three")
        self.check(["--field=a", "k"], data, '{"a":"k"}\n')

    def test_a_path_that_no_record_has_is_named(self):
        data = lines(*['{"user":"x"}'] * 40, '{"user":"k","late":1}')
        self.check(["--field=usr", "k"], data, "", stderr=["hint", "input: usr"])
        self.check(["-c", "--field=user,user.id", "k"], data, "1\n", stderr=["input: user.id"])
        self.check(["--field=late", "z"], data, "")

    def test_a_document_is_an_error_that_names_jq(self):
        records = [{"a": "k", "t": ["x", "a", "y"]}] * 30
        for document in (json.dumps(records[0], indent=1), json.dumps(records, indent=2),
                         json.dumps(records), json.dumps(records, indent=2)[:99],
                         '[\n{"a":"k"},\n{"a":"k"}\n]\n', '{"a":\n"k"}\n'):
            self.check(["--field=a", "k"], document, "", 2, stderr=["jq -c"])

    def test_nesting_has_a_limit_and_the_other_lines_are_searched(self):
        self.check(["-c", "--field=a", "k"], nested(LIMIT, '"k"'), "1\n")
        self.check(["-c", "--field=a", "k"], '{"a":"k' + "[" * 2 * LIMIT + '"}', "1\n")
        for deep in (nested(LIMIT + 1, '"k"'), nested(LIMIT + 1, "1"), '{"a":' * 100_000):
            self.check(["-c", "--field=a", "k"], lines('{"a":"k"}', deep, '{"a":"k"}'), "2\n", 2,
                       stderr=["line 2: ", f"limit of {LIMIT}"])

    def test_a_live_record_shows_at_once(self):
        process = self.start(["--field=a", "k"])
        for text in (b'starting\nloading\n{"a":"k"}\n', b'{"a":"x"}\n{"a":"k"}\n'):
            process.stdin.write(text)
            self.assertEqual(support.read_until(process.stdout, b"\n"), b'{"a":"k"}\n')


KEYS = ["a", "b", "a.b", "é", 'q"']
LETTERS = 'kx K"\\/\né😀\0\x1f'
PATHS = ["a", "b", "a.b", "a.b.a", "b.é", 'q"', "é"]


def random_value(rng, depth):
    kind = rng.randrange(6 if depth < 4 else 4)
    if kind == 0:
        return rng.choice([True, None, 7, -17, 0.75, 1e22])
    if kind == 4:
        return [random_value(rng, depth + 1) for _ in range(rng.randrange(3))]
    if kind == 5:
        return random_object(rng, depth + 1)
    return "".join(rng.choices(LETTERS, k=rng.choice([0, 1, 1, 2, 5, 70])))


def random_object(rng, depth=0):
    return {key: random_value(rng, depth) for key in rng.sample(KEYS, rng.randrange(4))}


def dump(rng, record):
    text = json.dumps(record, ensure_ascii=rng.random() < 0.5,
                      separators=rng.choice([(",", ":"), (", ", ": "), (" ,\t", " : ")]))
    return text.replace("k", r"\u006B").replace("/", r"\/") if rng.random() < 0.3 else text


def rewrite(value, paths, change, name=None, is_chosen=False):
    """Applies `change` to each scalar that the paths choose."""
    is_chosen = is_chosen or name in paths
    if isinstance(value, dict):
        return {key: rewrite(item, paths, change, key if name is None else f"{name}.{key}",
                             is_chosen) for key, item in value.items()}
    if isinstance(value, list):
        return [rewrite(item, paths, change, name, is_chosen) for item in value]
    return change(value) if is_chosen else value


def chosen(record, paths):
    values = []
    rewrite(record, paths, values.append)
    return [value if isinstance(value, str) else json.dumps(value) for value in values]


class Properties(support.TestCase):
    def sample(self, seed):
        rng = random.Random(seed)
        records = [{"a": 1}, *(random_object(rng) for _ in range(rng.choice([5, 150])))]
        return rng, records, [dump(rng, record) for record in records], rng.sample(PATHS, 2)

    def test_selection_agrees_with_python(self):
        for seed in range(60):
            rng, records, texts, paths = self.sample(seed)
            patterns = rng.sample(["k", "kx", '"', "\\", "/", "é", "😀", "7", "null", " K"], 2)
            flags = rng.choice(["-n", "-nx", "-nv", "-ni"])
            for at in rng.sample(range(1, len(texts)), 2):
                texts[at], records[at] = texts[at][:rng.randrange(1, len(texts[at]))], {}
            fold = str.lower if "i" in flags else str

            def matches(value):
                return any(fold(p) == fold(value) if "x" in flags else fold(p) in fold(value)
                           for p in patterns)

            expected = [f"{number}:{text}" for number, (record, text)
                        in enumerate(zip(records, texts), 1)
                        if any(map(matches, chosen(record, paths))) != ("v" in flags)]
            self.check([flags, "--field=" + ",".join(paths), *(f"-e{p}" for p in patterns)],
                       lines(*texts), lines(*expected), env=UTF8, stderr=None)

    def test_lines_that_are_nearly_alike_are_read_by_their_own_keys(self):
        """Lines share most of their keys and brackets, as in a log, and some have one slip."""
        shapes = ['{"a":%s,"b":%s}', '{"a":%s,"b":[%s]}', '{"a":%s,"b":{"a":%s}}',
                  '{"b":{},"long key of 17 b":%s, "a" : [[],%s] }', '{"a":[%s,%s]}']
        leaves = ['"k"', '""', '"x"', '"k:"', "17", "-1.5", "null", "[]"]
        for seed in range(10):
            rng = random.Random(seed)
            texts, expected = [], []
            for number in range(1, 2000):
                text = rng.choice(shapes) % tuple(rng.choices(leaves, k=2))
                if number > 1 and rng.random() < 0.25:
                    at = rng.randrange(1, len(text))
                    text = text[:at] + rng.choice(["", *'"{}[]:,c']) + text[at + rng.randrange(2):]
                texts.append(text)
                try:
                    record = json.loads(text)
                except ValueError:
                    continue
                if {"k", "", "17"} & set(chosen(record, ["a"])):
                    expected.append(f"{number}:{text}")
            self.check(["-nx", "--field=a", "-ek", "-e17", "-e", ""], lines(*texts),
                       lines(*expected), stderr=None)

    def test_a_line_may_have_thousands_of_values(self):
        wide = '{"b":[' + '"k",' * 3000 + '1],"a":"%s"}'
        self.check(["-c", "--field=a", "k"], lines(*[wide % "k", wide % "x"] * 3), "3\n")

    def test_positions_enclose_what_decodes_to_the_pattern(self):
        for seed in range(15):
            rng, records, texts, paths = self.sample(seed)
            pattern = rng.choice(["k", "é", "😀", '"'])
            data = lines(*texts).encode()
            path = rng.choice(support.INPUT_PATHS)
            args = ["--field=" + ",".join(paths), pattern]
            starts, ends = (self.search_by(path, [option, *args], data).stdout.split()
                            for option in ("--starts", "--ends"))
            found = [json.loads(b'"' + data[int(start):int(end)] + b'"')
                     for start, end in zip(starts, ends)]
            count = sum(value.count(pattern) for each in records for value in chosen(each, paths))
            self.assertEqual(found, [pattern] * count, seed)

    def test_rewriting_agrees_with_python(self):
        for seed in range(15):
            rng, records, texts, paths = self.sample(seed)
            old, new = rng.choice(["k", "é", '"', "\\"]), rng.choice(["", '"\\', "\n", "ü"])
            expected = [rewrite(record, paths,
                                lambda v: v.replace(old, new) if isinstance(v, str) else v)
                        for record in records]
            args = ["--passthru", f"--replace={new}", "--field=" + ",".join(paths), old]
            for _, result in self.replay(args, lines(*texts)):
                self.assertEqual([json.loads(line) for line in result.stdout.splitlines()],
                                 expected, seed)

    @unittest.skipUnless(shutil.which("jq"), "needs jq")
    def test_what_jq_writes_gives_what_jq_selects(self):
        self.write("log", lines(*self.sample(0)[2], *self.sample(1)[2], '{"b":"é"}'))
        self.shell("jq -ac . log >ascii")
        expected = self.shell("""jq -ac 'select([.b | .. | strings | index("é")] | any)' log""")
        self.assertNotEqual(expected.stdout, b"")
        self.check_files(["--field=b", "é", "ascii"], expected.stdout)
