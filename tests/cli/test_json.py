"""--json: lines in ripgrep's schema, and occurrences."""

import base64
import json
import random
import re

import support

TEXT = 'ab ab\nx\n"ab"\t\\\x01\x7f\u2028é😀\nx\nx\nx\nAB cab\r\n\nab'.encode()
# What depends on the clock or on the spelling of the output, and what ripgrep lacks.
NOT_COMPARED = ("elapsed", "elapsed_total", "bytes_printed", "pattern")


def parse(output, without=()):
    """Parses JSON Lines strictly: valid UTF-8, one object to a line, and a final newline."""
    *lines, rest = output.decode().split("\n")
    assert rest == "", rest
    return [json.loads(line, object_pairs_hook=lambda pairs: {
        key: value for key, value in pairs if key not in without}) for line in lines]


def content(value):
    """Returns the bytes that a {"text": ...} or {"bytes": ...} object stands for."""
    (kind, text), = value.items()
    return {"text": str.encode, "bytes": lambda t: base64.b64decode(t, validate=True)}[kind](text)


def data_of(kind, output):
    return [event["data"] for event in parse(output) if event["type"] == kind]


class Lines(support.TestCase):
    def ripgrep(self, args, stdin=b"", without=NOT_COMPARED):
        command = ["rg", "--no-config", "--json", "-F", "-j1", *args]
        return parse(support.run_command(command, stdin, cwd=self.dir).stdout, without)

    def test_events_equal_ripgreps(self):
        self.write("f", TEXT)
        self.write("bad", b"\xffab\nab\xc3\n\xed\xa0\x80ab\n")
        self.write(b"name\xff", "ab\n")
        self.write('q"\\\n', "ab\n")
        for args in (["ab", "f"], ["-i", "ab", "f"], ["-x", "x", "f"], ["-C1", "ab", "f"],
                     ["-v", "ab", "f"], ["-v", "-A1", "x", "f"], ["-e", "ab", "-e", "é", "f"],
                     ["ab", "bad"], ["ab", "f", b"name\xff", 'q"\\\n']):
            expected = self.ripgrep(args)
            for path in support.INPUT_PATHS:
                with self.subTest(args, path=path.name):
                    result = self.kmpgrep(["--json", *path.args, *args], env=path.env())
                    self.assertEqual(parse(result.stdout, NOT_COMPARED), expected)
                    self.assertEqual((result.returncode, result.stderr), (0, b""))

    def test_limit_and_stdin_give_ripgreps_lines(self):
        ours = parse(self.kmpgrep(["--json", "-m2", "ab"], TEXT).stdout, NOT_COMPARED + ("path",))
        theirs = self.ripgrep(["-m2", "ab", "-"], TEXT, NOT_COMPARED + ("path",))
        self.assertEqual(ours[:-2], theirs[:-2])
        self.assertEqual([event["type"] for event in ours[-2:]], ["end", "summary"])

    def test_no_match_gives_the_summary_alone(self):
        result = self.kmpgrep(["--json", "zz"], TEXT)
        summary, = parse(result.stdout)
        self.assertEqual((summary["type"], summary["data"]["stats"]["matches"], result.returncode),
                         ("summary", 0, 1))

    def test_fields_that_are_not_compared_are_present(self):
        output = self.kmpgrep(["--json", "ab"], TEXT).stdout
        (end,), (summary,) = data_of("end", output), data_of("summary", output)
        for time in (end["stats"]["elapsed"], summary["stats"]["elapsed"],
                     summary["elapsed_total"]):
            self.assertEqual({key: type(value) for key, value in time.items()},
                             {"secs": int, "nanos": int, "human": str})
        self.assertIsInstance(end["stats"]["bytes_printed"], int)

    def test_bytes_printed_are_those_between_begin_and_end(self):
        self.write("f", TEXT)
        for path, result in self.replay(["--json", "-C1", "ab", "f"], TEXT * 3):
            if not path.piped:
                parts = re.findall(rb'(?s){"type":"begin".*?(?={"type":"end")', result.stdout)
                sizes = [len(part) for part in parts]
                counted = [data["stats"]["bytes_printed"] for kind in ("end", "summary")
                           for data in data_of(kind, result.stdout)]
                self.assertEqual(counted, [sizes[0], sizes[1], sum(sizes)], path.name)

    def test_submatches_name_their_pattern_in_the_order_given(self):
        self.write("p", "zz\ncarpet\n")
        args = ["--json", "-i", "-e", "pet", "-e", "pet", "-f", "p", "-e", "car"]
        for path, result in self.replay(args, "Car carpet PET\n"):
            match, = data_of("match", result.stdout)
            self.assertEqual(match["submatches"], [
                {"match": {"text": "Car"}, "start": 0, "end": 3, "pattern": 4},
                {"match": {"text": "carpet"}, "start": 4, "end": 10, "pattern": 3},
                {"match": {"text": "PET"}, "start": 11, "end": 14, "pattern": 0}], path.name)

    def test_any_bytes_survive_the_round_trip(self):
        rng = random.Random(1)
        lines = [b"k" + bytes([byte]) for byte in range(256) if byte != 10]
        lines += [b"k" + rng.randbytes(size).replace(b"\n", b"") for size in range(70)]
        lines += [b"k\xc0\xaf", b"k\xed\xb0\x80", b"k\xf4\x90\x80\x80", b"k\xef\xbf\xbf"]
        data = b"\n".join(lines)
        for env in (None, support.UTF8):
            for path, result in self.replay(["--json", "-a", "k"], data, env):
                found = [content(match["lines"]) for match in data_of("match", result.stdout)]
                self.assertEqual(b"".join(found), data, path.name)

    def test_binary_input_gives_valid_json(self):
        result = self.kmpgrep(["--json", "k"], b"k\0k\xff\n")
        self.assertEqual([end["binary_offset"] for end in data_of("end", result.stdout)], [1])
        self.assertEqual((parse(result.stdout)[-1]["type"], result.returncode), ("summary", 0))

    def test_part_of_a_character_is_sent_as_bytes(self):
        match, = data_of("match", self.kmpgrep(["--json", b"\xa9"], "é\n").stdout)
        self.assertEqual((match["lines"], match["submatches"][0]["match"]),
                         ({"text": "é\n"}, {"bytes": "qQ=="}))


class Occurrences(support.TestCase):
    def test_each_has_its_path_range_and_pattern(self):
        for args, found in ((["-p", "aba\nb"], [(1, 2, 1), (0, 3, 0), (3, 4, 1), (2, 5, 0)]),
                            (["--starts", "--no-overlap", "aba\nb"], [(0, 3, 0), (3, 4, 1)]),
                            (["--hex", "-m1", "6261"], [(1, 3, 0)])):
            expected = [{"path": {"text": "input"}, "start": start, "end": end, "pattern": pattern}
                        for start, end, pattern in found]
            for path, result in self.replay(["--json", *args], "ababa"):
                with self.subTest(args, path=path.name):
                    self.assertEqual(data_of("occurrence", result.stdout), expected)
                    self.assertEqual(result.returncode, 0)

    def test_line_match_and_base_are_added_on_request(self):
        result = self.kmpgrep(["--json", "--starts=1", "-noi", "ab"], "x\naB")
        self.assertEqual(data_of("occurrence", result.stdout), [{
            "path": {"text": "(standard input)"}, "start": 3, "end": 4, "pattern": 0,
            "line_number": 2, "match": {"text": "aB"}}])

    def test_path_that_is_not_utf8_is_sent_as_bytes(self):
        self.write(b"\xff", "k")
        found, = data_of("occurrence", self.kmpgrep(["--json", "-p", "k", b"\xff"]).stdout)
        self.assertEqual(found["path"], {"bytes": "/w=="})


class Figures(support.TestCase):
    def test_inputs_are_counted_by_their_results_and_times_are_spans(self):
        self.write("a", "k\nk\n")
        self.write("b", "x\n")
        result = self.kmpgrep(["--json", "--stats", "k", "a", "b"])
        summary = json.loads(result.stdout.splitlines()[-1])["data"]
        self.assertEqual((summary["stats"]["searches"], summary["stats"]["searches_with_match"]),
                         (2, 1))
        self.assertLess(summary["stats"]["elapsed"]["secs"], support.TIMEOUT)
        self.assertRegex(result.stderr, rb"time: [0.]*[1-9]")
