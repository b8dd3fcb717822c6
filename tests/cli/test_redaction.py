"""--redact fails closed: the secret is gone, or a message names the cause. Nor is a map misread."""

import bz2
import gzip
import io
import lzma
import os
import random
import re
import tarfile
import threading
import unicodedata
import zipfile

from support import TIMEOUT, UTF8, TestCase, read_until
from value_model import CASES, random_path

BOM = "\ufeff"
NO_LOCALE = dict.fromkeys(("LC_ALL", "LC_CTYPE", "LANG"), "")
# Each has a part in ASCII, which no way of saving changes beyond recognition.
SECRETS = ["hunter2", "k3y-Zq9", "pässw0rd€", "пароль-x7Rq", "密码上tok3n", "😀em0ji", "café-n0ir"]
CORES = ["hunter2", "k3y-Zq9", "ssw0rd", "-x7Rq", "tok3n", "em0ji", "-n0ir"]
KEY = "BEGIN KEY\nAAAAq1\nBBBBq2\nEND KEY"
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-be",
             "cp1252", "cp850", "mac-roman", "cp1251", "gbk"]
# Those that are read rightly in any file, so that a message is not enough.
UNDERSTOOD = {"utf-8", "utf-8-sig", "utf-16", "utf-32"}
BLANKS = [" ", "\t", "\u00a0", "\u3000", BOM, "  "]
# What a line of a list may have besides the secret, and the message that must then name it.
PADDED, COLUMNS = "quotes or separators around it", "seems to have columns"
ROWS = {"{}": [], '"{}"': [PADDED], "{},": [PADDED], "{};;": [PADDED], "bob,{}": [COLUMNS],
        "{}\tnote": [COLUMNS]}
NOT_TEXT = "some data is not text"
# With prefixes, each line of a secret has a replacement of its own.
REPLACED = re.compile(rb"=#(?:\r?\n(?:\d+|input|\(standard input\)):#)*;")


def zipped(text):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("member", text)
    return data.getvalue()


def tarred(data):
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w", format=tarfile.USTAR_FORMAT) as archive:
        member = tarfile.TarInfo("m")
        member.size = len(data)
        archive.addfile(member, io.BytesIO(data))
    return packed.getvalue()


def save(rng, text):
    """Returns the text as some program would save it, and the encoding."""
    text = text.replace("\n", rng.choice(["\n", "\r\n", "\r"]))
    while True:
        encoding = rng.choice([*ENCODINGS, *UNDERSTOOD])
        try:
            return text.encode(encoding), encoding
        except UnicodeEncodeError:
            pass


def is_legacy(data, encoding):
    """Whether the text has bytes beyond ASCII in an encoding that nothing tries unasked."""
    return not encoding.startswith(("utf", "cp1252")) and not data.isascii()


def list_causes(data, encoding):
    """Returns the messages that may excuse a miss, for a file of secrets."""
    if encoding.endswith(("-le", "-be")):
        return ["patterns look like UTF-16 or UTF-32", "a secret holds a NUL.*UTF-16"]
    return ["(patterns are|a secret is) not UTF-8"] * is_legacy(data, encoding)


def log_causes(data, encoding, pack, is_appended, is_decomposed):
    """Returns the messages that may excuse a miss, for a log."""
    if pack is not bytes:
        kind = "an archive" if pack is zipped else "compressed"
        return [NOT_TEXT if is_appended else f"not redacted, because it is {kind}"]
    if encoding in UNDERSTOOD and not is_appended:
        return []
    if encoding.startswith(("utf-16", "utf-32")):
        is_sought = encoding.startswith("utf-16") and not is_decomposed
        hints = ["part of the text looks like UTF-16 or UTF-32", NOT_TEXT]
        return ["not redacted, because it looks like UTF-16 or UTF-32",
                *hints * (is_appended and not is_sought)]
    return ["(some text|but it) is not UTF-8"] * is_legacy(data, encoding)


def leaks(output, cores):
    return [core for core in cores if core.encode() in output.replace(b"\0", b"")]


class AnyWayOfSaving(TestCase):
    def save_list(self, rng, secrets):
        """Returns the arguments, and the messages that may excuse a miss."""
        if secrets == [KEY] or (len(secrets) == 1 and rng.random() < 0.5):
            data, encoding = save(rng, secrets[0] + rng.choice(["", "\n", " \n\n"]))
            self.write("list", data)
            return ["--needle=list"], list_causes(data, encoding)
        form = rng.choice(["{}", "{}", *ROWS])
        lines = [rng.choice(["", "", *BLANKS]) + form.format(secret) + rng.choice(["", "", *BLANKS])
                 for secret in secrets]
        data, encoding = save(rng, rng.choice(["\n", "\n\n"]).join(lines) + rng.choice(["", "\n"]))
        self.write("list", data)
        return ["-f", "list"], list_causes(data, encoding) + ROWS[form]

    def save_log(self, rng, secrets):
        """Returns the log, and the messages that may excuse a miss."""
        text = "".join(f"12:00:00 login token={secret}; fine\n" for secret in secrets)
        decomposed = unicodedata.normalize("NFD", text) if rng.random() < 0.15 else text
        data, encoding = save(rng, decomposed)
        pack = rng.choice([*[bytes] * 9, gzip.compress, bz2.compress, lzma.compress, zipped])
        before = b"an earlier line\n" * rng.choice([0, 0, 0, 3, 7000])
        causes = log_causes(data, encoding, pack, bool(before), decomposed != text)
        if pack is zipped:
            causes.append("because it is an archive|archives were not looked into")
        return before + pack(data), causes

    def in_writes(self, rng, args, data, env):
        """Pipes the data in a few writes, with a silence after each."""
        process = self.start(args, env)
        cuts = sorted(rng.choice([rng.randint(1, 5), rng.randrange(len(data))]) for _ in range(2))
        pipe, process.stdin = process.stdin, None

        def write():
            try:
                with pipe:
                    for start, end in zip([0, *cuts], [*cuts, len(data)]):
                        while start < end:
                            start += os.write(pipe.fileno(), data[start:end])
                        threading.Event().wait(0.07 * (end < len(data)))
            except BrokenPipeError:
                pass
        writer = threading.Thread(target=write)
        writer.start()
        outputs = process.communicate(timeout=TIMEOUT)
        writer.join()
        return outputs

    def test_the_secret_is_gone_or_the_cause_is_named(self):
        clean = 0
        for seed in range(CASES):
            rng = random.Random(seed)
            chosen = rng.sample(range(len(SECRETS)), rng.choice([1, 1, 2, 3]))
            secrets, cores = [SECRETS[i] for i in chosen], [CORES[i] for i in chosen]
            if rng.random() < 0.15:
                secrets, cores = [KEY], ["AAAAq1", "BBBBq2"]
            args, causes = self.save_list(rng, secrets)
            more = rng.choice([[], [], [], ["-n"], ["-i"], ["-H"]])
            args = ["--redact=#", *more, *args]
            data, more_causes = self.save_log(rng, secrets)
            causes += more_causes
            env = rng.choice([UTF8, UTF8, None, NO_LOCALE])
            with self.subTest(seed=seed, args=args):
                piped = seed % 10 == 0
                if piped:
                    output, messages = self.in_writes(rng, args, data, env)
                else:
                    result = self.search_by(random_path(rng), args, data, env)
                    output, messages = result.stdout, result.stderr
                self.assertEqual(leaks(messages, cores), [])
                replaced = REPLACED.findall(output.replace(b"\0", b""))
                is_gone = not leaks(output, cores) and len(replaced) == len(secrets)
                clean += is_gone
                is_named = any(re.search(cause.encode(), messages) for cause in causes)
                self.assertTrue(is_gone or is_named, (causes, output[-200:], messages))
                if b"not redacted" in messages and not piped:
                    self.assertEqual(output, b"")
        self.assertGreater(clean, CASES // 8)

    def test_a_map_is_read_rightly_or_the_cause_is_named(self):
        for seed in range(CASES // 2):
            rng = random.Random(seed)
            form = rng.choice(["{}\t{}"] * 4 + ['"{}"\t"{}"', "{} \t{}", "{}\t{}\u00a0", "{}\t{}\t",
                                                "{}\t{}\tnote", "{},{}", "\t{}\t{}"])
            rows = [form.format("old", "new"), *rng.choice([[], [""], ["\t"]]),
                    form.format("café", "thé")]
            data, encoding = save(rng, "\n".join(rows) + rng.choice(["", "\n"]))
            self.write("map", data)
            with self.subTest(seed=seed, map=data):
                result = self.kmpgrep(["--map=map"], "old, café.", rng.choice([UTF8, None]))
                if encoding in UNDERSTOOD and form == "{}\t{}":
                    self.assert_result(result, "new, thé.")
                elif result.stdout != "new, thé.".encode():
                    self.assertRegex(result.stderr, rb"map(:\d+)?: ")


class Spellings(TestCase):
    def test_what_a_file_puts_around_a_secret_is_no_part_of_it(self):
        for saved in ("hunter2 \nk3y\n", f"k3y\n{BOM}hunter2\n", f"k3y{BOM}hunter2",
                      "k3y\rhunter2\r", "\u00a0k3y\n\n \nhunter2\x1a",
                      "k3y\nhunter2\n".encode("utf-16-be")):
            self.write("list", saved)
            self.check(["--redact=X", "-f", "list"], "a=hunter2;b= k3y\n", "a=X;b= X\n")

    def test_a_needle_is_text(self):
        for saved in ("pässe\n", "pässe \r\n".encode("utf-16"), f"{BOM}pässe"):
            self.write("needle", saved)
            for more in ([], ["-n"]):
                for log in ("a=pässe;\n", "a=pässe;\n".encode("utf-16")):
                    self.check(["--redact=X", "--needle=needle", *more], log,
                               "1:" * len(more) + "a=X;\n")
        self.check(["--redact=X", "--needle=needle", "--encoding=cp850"], b"p\x84sse", "X")

    def test_line_ends_inside_a_secret(self):
        for saved in ("AA\nBB\n", "AA\r\nBB"):
            self.write("needle", saved)
            self.check(["--redact=X", "--needle=needle"], "AA\nBB AA\r\nBB AA\rBB.\n", "X X X.\n")

    def test_with_prefixes_each_line_has_its_part_replaced(self):
        for saved in ("AA\nBB\n", "AA\r\nBB", "AA\rBB"):
            self.write("needle", saved)
            for option, output in (("-n", "1-a\n2:b X\n3:X c X.\n4-AA\n"),
                                   ("-b", "0-a\n2:b X\n7:X c X.\n19-AA\n"),
                                   ("-H", "input-a\ninput:b X\ninput:X c X.\ninput-AA\n")):
                self.check(["--redact=X", "--needle=needle", option],
                           "a\nb AA\nBB c AA\rBB.\nAA\n", output)

    def test_only_a_needle_of_several_lines_takes_its_final_line_end(self):
        for saved, output in (("AA\nBB\n", "Xc\n"), ("BB\n", "AA\nX\nc\n")):
            self.write("needle", saved)
            self.check(["--redact=X", "--needle=needle"], "AA\nBB\nc\n", output)

    def test_a_typed_secret_keeps_its_blanks_but_not_a_final_cr(self):
        self.check(["--redact=X", "-e", "k3y\r", "-e", " pw"], "k3y;pw; pw", "X;pw;X")

    def test_other_encodings(self):
        for encoding in ("utf-16-le", "utf-16-be", "cp1252"):
            for secret in ("Zoë", "5€ff", *["😀a"] * (encoding != "cp1252")):
                result = self.kmpgrep(["--redact=X", "-s", secret],
                                      b"a line\n" * 999 + b"<" + secret.encode(encoding) + b">")
                self.assert_result(result, b"a line\n" * 999 + b"<X>")
        self.check(["--redact=X", b"pa\xdfw\x80rt"], "<paßw€rt>", "<X>", stderr=["Windows-1252"])

    def test_spellings_that_text_could_hold_by_chance_are_left_out(self):
        self.check(["--redact=X", "-e", "中", "-e", "整數", "-e", "é"], "-N N- texe 页 中",
                   "-N N- texe 页 X")

    def test_bytes_alone(self):
        self.write("list", "k3y \n")
        text = b"a line\n" * 999 + b"k3y;" + "k3y ".encode("utf-16-le")
        for args in (["-U", "-f", "list"], ["-U", "--needle=list"], ["--hex", "6b337920"]):
            self.check(["--redact", *args], text, text, 1)

    def test_smart_case_goes_by_the_secret_as_given(self):
        self.check(["--redact=X", "-S", "密码中k"], "密码中K", "X", env=UTF8)

    def test_a_secret_too_long_to_respell_is_pointed_out(self):
        for length, words in ((65536, ()), (65537, ["too long"])):
            self.write("needle", "k" * length)
            self.assert_result(self.kmpgrep(["--redact=X", "--needle=needle"], "k" * length), "X",
                               stderr=words)


class Doubt(TestCase):
    def check_voiced(self, args, data, word, env=UTF8):
        """The hint comes though k3y matches, and -s silences it."""
        with self.subTest(args=args, word=word):
            for _, result in self.replay(args, data, env):
                self.assertEqual(result.returncode, 0)
                self.assertRegex(result.stderr.decode(), f"hint: .*{re.escape(word)}")
            self.assertEqual(self.kmpgrep(["-s", *args], data, env).stderr, b"")

    def test_about_any_part_of_the_text(self):
        self.write("map", "k3y\tx\ncafés\ty\n")
        for before in (b"k3y\n", b"k3y\n" + b"a line\n" * 15_000):
            for data, word in ((b"caf\x82s\n", "not UTF-8"),
                               ("ab cd ef gh\n".encode("utf-32-le") * 99, "UTF-32"),
                               (gzip.compress(b"k3y"), "not text")):
                for args in (["--redact", "-ek3y", "-ecafés"], ["--map=map", "-n"]):
                    self.check_voiced(args, before + data, word)
            decomposed = before + "cafe\u0301s\n".encode()
            self.check_voiced(["--map=map", "-n"], decomposed, "NFD")
            self.check(["--redact=X", "-ek3y", "-ecafés"], decomposed,
                       before.replace(b"k3y", b"X") + b"X\n", env=UTF8)

    def test_about_the_list(self):
        for saved, word in (('"hunter2",\nk3y\n', "--trim"), ('"two\nlines"\nk3y\n', "quotes"),
                            ("k3y\nbob,pw\n", "columns"), ("k3y\na\nb\nc\nd\te\n", "columns"),
                            (b"k3y\ncaf\x82\n", "not UTF-8"), ("k3y\ncafé1\n\0", "UTF-16"),
                            (b"k3y\n" + "pw\n".encode("utf-16-le"), "UTF-16")):
            self.write("list", saved)
            self.check_voiced(["--redact", "-f", "list"], "k3y\n", word, None)

    def test_about_a_map(self):
        for saved, word in (("old \tnew\n", "--trim"), ("old\tnew \n", "--trim"),
                            ('old\t""\n', "--trim"), ("old\tnew\ta note\n", "column")):
            self.write("map", "k3y\tx\n" + saved)
            self.check_voiced(["--map=map"], "k3y\n", word)
        self.write("map", f"a\tb\n\t\n  \n,\t \n\r\t\n{BOM}\t!\n")
        self.check(["--map=map"], f"a,\r{BOM}\n", "b !\n")

    def test_about_the_patterns(self):
        for env, word in ((NO_LOCALE, "no locale"), (None, "not UTF-8")):
            self.check_voiced(["-i", "--redact", "-ek3y", "-egrün"], "k3y GRÜN", word, env)
        self.check_voiced(["--redact", "-ek3y", "-etoken=\\w+"], "k3y", "regular expressions")
        self.check(["--redact=X", "pa$$"], "pa$$", "X")

    def test_about_records(self):
        self.write("list", "k3y\n7 \n")
        self.check_voiced(["--field=1", "-f", "list"], "k3y,b\n", "--trim")
        self.check_voiced(["--field=1,9", "k3y"], "k3y,b\n", "past the last column")
        self.check_voiced(["--field=1", "-c", "-ek3y", "-eé"], b"k3y,b\n\xe9,c\n", "not UTF-8")
        self.check_voiced(["--fastx", "AC"], ">s\nACac\n", "-i")

    def test_a_clean_search_is_quiet(self):
        text = "naïve 页 😀 k3y\r\n" * 9000
        self.check(["--redact=X", "-ek3y", "-ecafé"], text, text.replace("k3y", "X"), env=UTF8)
        self.check(["--redact=X", "--encoding=UTF-8,latin1", "k3y"], b"\xe9 k3y", "é X")
        self.check(["--redact=X", "é"], "a é".encode("utf-16"), "a X")


class Unseen(TestCase):
    PACKED = gzip.compress(b"hunter2\n")
    CONTAINERS = (b"!<arch>\ndata.gz/" + PACKED, b"\xed\xab\xee\xdb\3\0" + PACKED,
                  b"Rar!\x1a\7\0" + PACKED, bytes(32768) + b"\1CD001\1" + PACKED,
                  b"#!/bin/sh\n" + zipped("hunter2\n" * 9))

    def test_containers_that_are_not_opened(self):
        for data in (*self.CONTAINERS, b"#!/bin/sh\n" * 60_000 + zipped("hunter2\n" * 9)):
            self.write("f", data)
            word = "unpack it" if data.startswith(b"Rar") else "try --archives"
            for more in ([], ["--encoding=latin1"]):
                self.check_files(["--redact", *more, "hunter2", "f"], "", 2, stderr=[word])
        self.check(["--redact", "--archives", "-h", "hunter2"],
                   gzip.compress(b"\x7fELF\n" + zipped("hunter2\n" * 9)),
                   "\x7fELF\n" + "[REDACTED]\n" * 9)
        for data in (b"Rar!\x1a\7\0", gzip.compress(b"\x89PNG" + zipped("hunter2\n" * 9))):
            self.check(["--redact", "--archives", "hunter2"], data, "", 2, stderr=["unpack it"])

    def test_a_list_that_is_given_as_the_pattern_gets_a_hint(self):
        self.write("secrets", "hunter2\n")
        self.check(["--redact", "secrets"], "hunter2", "hunter2", 1, stderr=["hint:", "-f reads"])
        self.check(["--redact", "-esecrets"], "hunter2", "hunter2", 1)

    def test_decoding_does_not_disguise_packed_data(self):
        for encoding in ("UTF-8,latin1", "latin1", "UTF-16LE"):
            self.check(["--redact", f"--encoding={encoding}", "hunter2"], self.PACKED, "", 2,
                       stderr=["compressed"])

    def test_a_slow_pipe_is_awaited_while_it_may_be_a_known_format(self):
        cpio = b"070701" + b"0" * 104 + b"m\0" + self.PACKED
        for data, cut in ((self.PACKED, 1), (bz2.compress(b"k"), 9), (zipped("k"), 2), (cpio, 4),
                          (cpio, 110), (tarred(self.PACKED), 104), (self.CONTAINERS[0], 7),
                          (lzma.compress(b"k", lzma.FORMAT_ALONE), 1)):
            self.write("f", data)
            result = self.shell(f'{{ head -c{cut} f; sleep .1; tail -c+{cut + 1} f; }} 2>&- | '
                                '"$K" --redact --line-buffered hunter2')
            self.assert_result(result, "", 2, ["not redacted"])

    def test_other_beginnings_show_at_once(self):
        for start in (b"c", b"\n", b"07:15", b"PKG", b"BZh9 "):
            process = self.start(["--redact", "hunter2"])
            process.stdin.write(start)
            self.assertEqual(read_until(process.stdout, start), start)


class Slips(TestCase):
    def test_a_detached_value_prints_nothing_under_redact(self):
        self.write("log", "a=hunter2\n")
        for args, meant in ((["--redact", "XXX"], "--redact=TEXT"),
                            (["--redact", "--color", "never"], "--color=never")):
            result = self.kmpgrep([*args, "hunter2", "log"])
            self.assert_result(result, "", 2, [meant])
            self.assertNotIn(b"hunter2", result.stderr)
        for operands in (["log"], ["-", "log"]):
            self.check_files(["-h", "--redact", "hunter2", *operands], "a=[REDACTED]\n")

    def test_a_detached_value_draws_a_hint_unless_the_search_makes_sense(self):
        self.write("f", "never 1\n")
        self.check_files(["--color", "never", "k", "f"], "f:never 1\n", 2, stderr=["--color=never"])
        self.check_files(["--starts", "1", "-en", "f"], "f:0\n", 2, stderr=["--starts=1"])
        self.check_files(["--color", "never", "f"], "never 1\n")
        self.assertNotIn(b"hint", self.kmpgrep(["--color", "k", "missing"]).stderr)

    def test_no_message_quotes_a_secret(self):
        for args, word in ((["-c", "--field=pw"], "no column"), (["--hex"], "number 1"),
                           (["--escapes", "-ea", "-ehunter2\\q"], "number 2"),
                           (["--both-strands"], "number 1")):
            result = self.kmpgrep(["--redact", *args, "-ehunter2"], "1,hunter2\n2,x\n")
            self.assertEqual(result.returncode, 2)
            self.assertIn(word.encode(), result.stderr)
            self.assertNotIn(b"hunter2", result.stderr)


class EveryRoute(TestCase):
    """A stream, lines and records agree."""

    ROUTES: tuple[list[str], ...] = ([], ["-m9"], ["--field=1", "--delimiter=,"])

    def test_the_empty_pattern_matches(self):
        for route in self.ROUTES:
            self.check(["--passthru", *route, "-e", ""], "a\n", "a\n", 0)
            self.check(["--passthru", "-x", *route, "-e", ""], "a\n", "a\n", 1)

    def test_members_are_named(self):
        for route in self.ROUTES:
            args = ["--redact=X" if route != ["-m9"] else "--replace=X", "--passthru", *route]
            self.check([*args, "--archives", "a"], zipped("a\nb\n"),
                       "input{member}:X\ninput{member}-b\n")
            self.check([*args, "--archives", "-h", "a"], zipped("a\nb\n"), "X\nb\n")

    def test_inputs_do_not_run_together_unless_they_are_bytes(self):
        self.write("f", "a")
        self.write("empty")
        for route in self.ROUTES:
            args = ["--passthru", "--replace=X", "-h", *route, "a", "empty", "f", "f", "empty"]
            self.check_files(args, "X\nX")
            self.check_files(["-U", *args], "XX")

    def test_a_table_stays_one_table(self):
        self.write("f", "id,v\n1,a")
        self.write("g", "id,v\n2,a\n")
        self.check_files(["-h", "--field=v", "--redact=X", "a", "f", "g"], "id,v\n1,X\n2,X\n")
        for text, cell in (("x,y", '"x,y"'), ("x;y", '"x;y"'), ("", '""'), ("x y", "x y")):
            self.check(["--field=name", f"--redact={text}", "Ann"], "name\nAnn\n",
                       f"name\n{cell}\n")


class JoinedFiles(TestCase):
    def test_a_mark_at_the_start_of_a_line_adds_no_line(self):
        self.write("map", f"a\tb\n{BOM}no tab\n")
        self.check_refused(["--map=map"], "map:2: no tab")
