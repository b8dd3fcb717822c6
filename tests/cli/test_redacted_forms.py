"""--redact removes a secret in every form, by every route, and changes nothing else."""

import base64
import contextlib
import http.server
import os
import random
import re
import select
import shutil
import subprocess
import sys
import threading
import time
import unittest
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import encoders
import support
from encoders import ESCAPERS, Written
from support import UTF8, TestCase, read_until, to_bytes

PLUM = "plumOtter42"
# Longer than the silence after which the program takes a pipe to have paused.
PAUSE = 0.07
RUNS = int(os.environ.get("KMPGREP_CASES", 2000)) * 2 // 25
# The margins of the forms overrule a much smaller size.
BLOCK = 32768
MARK = b"@X@"
COLORED_MARK = b"\x1b[01;31m\x1b[K" + MARK + b"\x1b[m\x1b[K"


def wrapped(data, width=76, line_end="\n"):
    digits = base64.b64encode(data).decode()
    return "".join(digits[at:at + width] + line_end for at in range(0, len(digits), width))


def feed(process, pieces, pause=PAUSE):
    """Writes the pieces with a silence after each, and returns the finished run."""
    pipe, process.stdin = process.stdin, None

    def write():
        with pipe, contextlib.suppress(BrokenPipeError):
            for piece in pieces:
                while piece:
                    piece = piece[pipe.write(piece):]
                time.sleep(pause)
    writer = threading.Thread(target=write)
    writer.start()
    output, messages = process.communicate(timeout=support.TIMEOUT)
    writer.join()
    return subprocess.CompletedProcess(process.args, process.returncode, output, messages)


class Examples(TestCase):
    def expect(self, args, text, output, status=0, stderr=()):
        with self.subTest(args=args, text=text[:80]):
            self.assert_result(self.kmpgrep(["--redact=X", *args], text, UTF8), output, status,
                               stderr)

    def test_no_output_option_loses_a_spelling(self):
        self.write("s", "ab12\rcd34")
        self.write("f", "x ab12\ncd34 y\n")
        self.check_files(["--redact=X", "-n", "--needle=s", "f"], "1:x X\n2:X y\n")
        self.check_files(["--redact=X", "--needle=s", "f", "f"], "f:x X\nf:X y\n" * 2)
        self.check_files(["--redact=X", "-h", "--needle=s", "f", "f"], "x X y\n" * 2)

    def test_no_match_begins_or_ends_inside_a_character(self):
        for more in ([], ["-n"], ["--field=1", "--delimiter=,"]):
            prefix = "1-" * (more == ["-n"])
            self.expect([*more, "€100"], "номер100\n", prefix + "номер100\n", 1)
            self.expect([*more, "100Ð"], "100номер\n", prefix + "100номер\n", 1)
        self.expect(["€100"], b"a \x80100\n", "a X\n", stderr=None)

    def test_the_blanks_around_a_listed_secret_stay_in_the_text(self):
        for saved in ("hunter2 \n", " hunter2\n", "\thunter2 \r\n"):
            self.write("p", saved)
            for source in ("-fp", "--needle=p"):
                self.expect([source], "a hunter2 b\thunter2 \n", "a X b\tX \n")

    def test_no_encoding_loses_a_spelling(self):
        self.expect(["--encoding=UTF-8,CP1252", "-ek3yk3y", "-eTr0ub£horse"],
                    "k3yk3y\nTr0ub£horse\n".encode() + b"caf\xe9\n", "X\nX\ncafé\n", stderr=None)
        for encoding in ("latin1", "CP1251", "CP850", "KOI8-R", "GBK", "Shift_JIS", "EUC-KR"):
            for saved in ("utf-8", "cp1252"):
                self.expect([f"--encoding={encoding}", "-eTr0ub£horse", "-epäss€wörd"],
                            "a Tr0ub£horse b päss€wörd c\n".encode(saved), "a X b X c\n",
                            stderr=None)

    def test_utf32_is_refused_however_it_comes(self):
        data = ("pw=hunter2 café\n" * 5).encode("utf-32-le")
        self.expect(["--encoding=UTF-8", "hunter2"], data, "", 2, ["UTF-32"])
        for cut in (1, 2, 5):
            result = feed(self.start(["--redact", "hunter2"]), [data[:cut], data[cut:]])
            self.assertNotIn(b"hunter2", result.stdout.replace(b"\0", b""))
            self.assertEqual(result.returncode, 2)

    def test_a_colour_code_is_no_part_of_a_word(self):
        self.expect(["-w", PLUM], f"\x1b[31m{PLUM}\x1b[0m\n", "\x1b[31mX\x1b[0m\n")

    def test_escapes(self):
        self.expect(['p@ss"word'], 'p%40ss%22word\np@ss\\"word\np@ss&quot;word\n', "X\nX\nX\n")
        self.write("s", f"BEGIN\n{PLUM}\n")
        self.expect(["--needle=s"], f'"BEGIN\\n{PLUM}"\n', '"X"\n')

    def test_every_digit_of_base64_that_holds_a_bit_goes(self):
        self.expect([PLUM], "".join(wrapped(f"{user}:{PLUM}\n".encode())
                                    for user in ("us", "use", "user")),
                    "dXM6XK\ndXNlOXCg==\ndXNlcjXo=\n")

    def test_wrapped_base64(self):
        secret = PLUM + "kiwi"
        text = wrapped(b" " * 51 + secret.encode())
        self.expect([secret], text, "ICAg" * 17 + "X\n")
        self.expect(["-n", secret], text, "1:" + "ICAg" * 17 + "X\n2:X\n")
        for width in (16, 20, 40, 41, 64):
            self.expect([secret * 4], wrapped(b" " * 9 + secret.encode() * 4, width),
                        "ICAg" * 3 + "X\n")

    def test_short_lines_are_not_joined(self):
        for text in ("cGx1bU90\ndGVyNDI=\n", "plumOt\nter42\n"):
            self.expect([PLUM], text, text, 1)

    def test_the_forms_can_be_chosen(self):
        text = f"{PLUM} %70lumOtter42 cGx1bU90dGVyNDI=\n"
        for args, output in (([PLUM], "X X X=\n"),
                             (["--forms=escaped", PLUM], "X X cGx1bU90dGVyNDI=\n"),
                             (["--forms=base64", PLUM], "X %70lumOtter42 X=\n"),
                             (["--forms=none", PLUM], text.replace(PLUM, "X")),
                             (["-U", PLUM], text.replace(PLUM, "X")),
                             (["--hex", PLUM.encode().hex()], text.replace(PLUM, "X"))):
            self.expect(args, text, output)

    def test_a_quoted_cell_of_several_lines(self):
        text = wrapped(b" " * 51 + PLUM.encode() + b" ").rstrip()
        self.expect(["--field=v", PLUM], f'id,v\n1,"{text}"\n2,%70lumOtter42\n',
                    f'id,v\n1,"{"ICAg" * 17}Xg"\n2,X\n')


class Part(NamedTuple):
    """A stretch of a log, of which `secret` must be replaced."""

    before: bytes
    secret: bytes = b""
    after: bytes = b""

    @staticmethod
    def of(written, encoding="utf-8"):
        return Part(*(text.encode(encoding, "surrogateescape")
                      for text in (written.before, written.value, written.after + "\n")))


def in_wrapped_base64(rng, value):
    width, line_end = rng.choice([60, 64, 76]), rng.choice(["\n", "\r\n"])
    before = b"." * max(0, width * 3 // 4 * rng.randint(1, 2) - rng.randint(0, len(value)))
    data = before + value.encode()
    text = wrapped(data + b"." * rng.randint(0, 70), width, line_end).encode()
    first, last = (digit + digit // width * len(line_end)
                   for digit in (len(before) * 8 // 6, (len(data) * 8 - 1) // 6))
    return Part(text[:first], text[first:last + 1], text[last + 1:])


def in_form(rng, value, form):
    """Returns the parts of a log that holds `value`."""
    written = Written.of(value, *rng.choice([("id=", "; ok"), ("née: ", " ñ"), ("at (", ") .")]))
    if form == "wrapped base64":
        return [in_wrapped_base64(rng, value)]
    if form == "line by line":
        return [Part(b"12:00 | ", line.encode(), b"\n") for line in value.split("\n")]
    if form == "Windows-1252":
        fits = value.encode("cp1252", "replace").decode("cp1252") == value
        return [Part.of(written, "cp1252" if fits else "utf-8")]
    if form == "UTF-16":
        return [Part(b"id=", value.encode(rng.choice(["utf-16-le", "utf-16-be"])), b"; ok\n")]
    if form == "mixed":
        return [Part.of(written.through(encoders.mixed(rng)))]
    written = {"escaped": lambda: written,
               "color": lambda: encoders.in_color(rng, written),
               "base64": lambda: encoders.in_base64(written, rng.random() < 0.5),
               "hex": lambda: encoders.in_hex(written, rng.random() < 0.5),
               "NFD": lambda: encoders.decomposed(written)}[form]()
    for name in rng.choices(list(ESCAPERS), k=rng.choice([0, 0, 1, 1, 2])):
        written = written.through(ESCAPERS[name])
    return [Part.of(written)]


FORMS = ["escaped", "escaped", "mixed", "color", "base64", "wrapped base64", "hex", "NFD",
         "line by line"]
SOURCES = ["-e", "-f", "dotenv", "--env", "--needle", "folder"]
OUTPUTS = ["", "-n", "-H", "-b", "second file", "--header", "--color=always", "--field=2"]
ROUTES = ["--mmap -j1", "--no-mmap -j1", "--mmap -j3", "--no-mmap -j3", "pipe", "pauses"]


class Encoding(NamedTuple):
    option: str = ""
    read_as: str = ""  # none if the bytes are passed on
    is_mixed: bool = False
    saved_as: str = ""


ENCODINGS = [Encoding(), Encoding(is_mixed=True), Encoding(saved_as="utf-16"),
             Encoding("UTF-16BE", saved_as="utf-16-be"), Encoding("UTF-8", "utf-8"),
             Encoding("UTF-8,CP1252", "utf-8"), Encoding("UTF-8,CP1252", "cp1252", True),
             Encoding("UTF-8", "utf-8", True), Encoding("CP1252", "cp1252", True),
             Encoding("latin1", "latin-1", True)]


def random_secret(rng, source):
    """Its edges are letters, so that they cannot be taken for the quoting around it."""
    lines = 3 if source not in ("-e", "-f") and rng.random() < 0.25 else 1
    return "\n".join(f"Q{number}{encoders.random_value(rng, line_ends=False)}K"
                     for number in range(lines))


class Run:
    """One command on one log, and what it must print."""

    def __init__(self, test, seed):
        self.test, self.seed, self.rng = test, seed, random.Random(seed)
        # Every output meets every encoding within 80 seeds.
        self.output = OUTPUTS[seed % len(OUTPUTS)]
        self.encoding = ENCODINGS[seed // len(OUTPUTS) % len(ENCODINGS)]
        self.route = self.rng.choice(ROUTES)
        self.env = {**UTF8, "KMPGREP_BLOCK_SIZE": str(BLOCK)}
        self.args = ["--redact=" + MARK.decode(), "--exit-zero"]
        self.secrets = [secret for source in self.rng.sample(SOURCES, self.rng.randint(1, 3))
                        for secret in self.give(source)]
        self.parts = self.make_log()
        self.data = b"".join(map(b"".join, self.parts))
        if self.encoding.saved_as:
            self.data = self.data.decode().encode(self.encoding.saved_as)

    def save(self, name, data):
        self.test.write(f"{self.seed}/{name}", data)
        return f"{self.seed}/{name}"

    def give(self, source):
        """Makes some secrets, and hands them to the command."""
        secrets = [random_secret(self.rng, source) for _ in range(self.rng.randint(1, 3))]
        if source == "-e":
            self.args += ["-e" + secret for secret in secrets]
        elif source == "-f":
            self.args += ["-f", self.save("list", " \r\n".join(secrets))]
        elif source == "dotenv":
            quoted = [secret.replace('"', '\\"') for secret in secrets]
            self.args += ["-f", self.save("env", "# keys\n" + "".join(
                f'export KEY="{value}" # note\n' for value in quoted))]
        elif source == "--env":
            self.env.update({f"KT_{number}": secret for number, secret in enumerate(secrets)})
            self.args.append("--env=KT_*")
        else:
            names = [self.save(f"{source}/{number}", secret + "\n" * ("\n" not in secret))
                     for number, secret in enumerate(secrets)]
            self.args += [f"--needle={name}" for name in
                          (names if source == "--needle" else [f"{self.seed}/{source}"])]
        return secrets

    def is_beyond_limits(self, form, parts):
        """The two cases that the manual lists as not found."""
        secret = parts[0].secret
        is_garbled = self.encoding.read_as in ("cp1252", "latin-1") and not secret.isascii()
        has_escapes = form in ("mixed", "escaped", "color", "NFD") and re.search(rb"[\\%&]", secret)
        return (is_garbled and has_escapes) or (form == "UTF-16" and self.output == "--field=2")

    def make_log(self):
        rng, mixed = self.rng, self.encoding.is_mixed
        forms = FORMS + ["Windows-1252", "Windows-1252", "UTF-16"] * mixed
        parts = []
        for _ in range(24):
            secret, form = rng.choice(self.secrets), rng.choice(forms)
            written = in_form(rng, secret, form)
            is_lost = self.is_beyond_limits(form, written)
            parts += in_form(rng, secret, "hex") if is_lost else written
            if rng.random() < 0.2 and "\n" not in secret:
                near = in_form(rng, encoders.neighbour(rng, secret), "escaped")
                parts += [Part(b"", after=b"".join(part)) for part in near]
        if self.output == "--field=2":
            parts = [Part(b"7\t" + part.before, part.secret, part.after[:-1] + b"\tend\n")
                     for part in parts if not re.search(b"[\t\r\n]", b"".join(part)[:-1])]
        if self.route != "pauses":
            parts *= 3 * BLOCK // sum(len(b"".join(part)) for part in parts)
        title = "café\tlog\tend\n".encode("cp1252" if mixed else "utf-8")
        return [Part(title), *[Part(b"1\ta line of plain text\tend\n")] * 200, *parts]

    def decoded(self, data):
        read_as = self.encoding.read_as
        return data.decode(read_as, "replace").encode() if read_as else data

    def expected(self, name):
        decoded = {part: Part(*map(self.decoded, part)) for part in set(self.parts)}
        parts = [decoded[part] for part in self.parts]
        mark = COLORED_MARK if self.output == "--color=always" else MARK
        if self.output in ("", "--color=always"):
            return b"".join(part.before + mark * bool(part.secret) + part.after for part in parts)
        text = b"".join(map(b"".join, parts))
        redacted = {part: part.before + re.sub(b"[^\n]*[^\r\n]", mark, part.secret) + part.after
                    for part in decoded.values()}
        lines = b"".join(redacted[part] for part in parts).split(b"\n")[:-1]
        offset, printed = 0, []
        for number, (line, original) in enumerate(zip(lines, text.split(b"\n")), 1):
            prefix = {"-n": number, "-b": offset, "-H": name, "second file": name}.get(self.output)
            if prefix is not None:
                printed.append(to_bytes(f"{prefix}{':' if mark in line else '-'}"))
            printed.append(line + b"\n")
            offset += len(original) + 1
        return b"".join(printed)

    def pieces(self):
        """Cuts the log, which is short, in a few places among the secrets."""
        cuts = sorted(self.rng.randrange(len(self.data) - 1000, len(self.data)) for _ in range(4))
        return [self.data[start:end] for start, end in zip([0, *cuts], [*cuts, None])]

    def check(self):
        args = self.args + {"": [], "second file": [],
                            "--field=2": ["--field=2", "--delimiter=tab", "--quoting=none"],
                            }.get(self.output, [self.output])
        args += [f"--encoding={self.encoding.option}"] * bool(self.encoding.option)
        more = [self.save("empty", "")] * (self.output == "second file")
        name = self.save("log", self.data)
        if self.route == "pauses":
            result = feed(self.test.start([*args, f"--label={name}", "-", *more], self.env),
                          self.pieces())
        elif self.route == "pipe":
            result = self.test.kmpgrep([*args, f"--label={name}", "-", *more], self.data, self.env)
        else:
            result = self.test.kmpgrep([*args, *self.route.split(), name, *more], env=self.env)
        self.test.assert_result(result, self.expected(name), 0, None)
        for secret in self.secrets:
            self.test.assertNotIn(to_bytes(secret)[:8], result.stderr)


class Property(TestCase):
    def test_no_secret_gets_through_and_nothing_else_changes(self):
        with ThreadPoolExecutor(6) as pool:
            checks = [pool.submit(lambda seed: Run(self, seed).check(), seed)
                      for seed in range(RUNS)]
        for seed, check in enumerate(checks):
            with self.subTest(seed=seed):
                check.result()


class Live(TestCase):
    """A test that fails here may wait for output that never comes."""

    ARGS = (["--redact=X"], ["--redact=X", "-n"], ["--redact=X", "--encoding=UTF-8"])

    def begin(self, args, env=None):
        """Returns the program once it has shown its first line."""
        process = self.start(args, {**UTF8, "KT_A": PLUM, "KT_KEY": "BEGIN\nkey", **(env or {})})
        process.stdin.write(b"the build starts\n")
        self.assertIn(b"the build starts\n", read_until(process.stdout, b"\n"))
        return process

    def test_a_line_shows_at_once(self):
        for args in self.ARGS:
            process = self.begin([*args, "--env=KT_*"])
            for line, shown in ((f"a {PLUM}", "a X"), ("cGx1bU90dGVyNDI=", "X="), ("plum", "plum"),
                                ("100%", "100%"), ("a \\", "a \\"), ("\x1b[0m", "\x1b[0m"),
                                ("0123456789" * 4 + " ok", "0123456789" * 4 + " ok"),
                                ("ICAg" * 19, "ICAg" * 19), ("", "")):
                with self.subTest(args=args, line=line):
                    process.stdin.write(to_bytes(line + "\n"))
                    output = read_until(process.stdout, b"\n")
                    self.assertEqual(re.sub(rb"^\d+[:-]", b"", output), to_bytes(shown + "\n"))

    def test_an_end_that_may_start_a_secret_is_held(self):
        spaces = "ICAg" * 17
        dialogues = (("plum%4f", "tter42\n", "X\n", "X\n"), ("plum%4", "ftter42\n", "X\n", "X\n"),
                     ("plum\x1b[3", "1mOtter42\n", "X\n", "X\n"),
                     ("plum", "s\n", "plums\n", "plums\n"),
                     ("BEGIN\n", "key\n", "X\n", "X\nX\n"),
                     ("BEGIN\n", "work\n", "BEGIN\nwork\n", "BEGIN\nwork\n"),
                     (spaces + "cGx1bU90\n", "dGVyNDI=\n", spaces + "X=\n", spaces + "X\nX=\n"),
                     (spaces + "cGx1bU90\r", "\ndGVyNDI=\n", spaces + "X=\n",
                      spaces + "X\r\nX=\n"))
        processes = [self.begin([*args, "--env=KT_*"]) for args in self.ARGS]
        for first, second, streamed, by_lines in dialogues:
            outputs = []
            for process in processes:
                process.stdin.write(to_bytes("ready.\n" + first))
                outputs.append(read_until(process.stdout, b"ready.\n"))
            time.sleep(PAUSE)
            for args, process, output in zip(self.ARGS, processes, outputs):
                with self.subTest(args=args, first=first):
                    process.stdin.write(to_bytes(second + "done.\n"))
                    output += read_until(process.stdout, b"done.\n")
                    self.assertEqual(re.sub(rb"(?m)^\d+[:-]", b"", output).decode(),
                                     f"ready.\n{by_lines if '-n' in args else streamed}done.\n")

    def test_a_steady_trickle_shows_before_a_margin_has_filled(self):
        """All of its lines together are shorter than one match may be."""
        for args in self.ARGS:
            with self.subTest(args=args):
                process = self.begin([*args, "--env=KT_*"])
                for _ in range(500):
                    process.stdin.write(b"ok.\n")
                    if select.select([process.stdout], [], [], 0.005)[0]:
                        break
                else:
                    self.fail("nothing shows while lines keep coming")
                self.assertIn(b"ok.\n", read_until(process.stdout, b"\n"))

    def test_a_trickle_of_bytes_lets_nothing_through(self):
        text = f"a {PLUM} plum%4Ft\x1b[mter42 b\n" + wrapped(b" " * 51 + PLUM.encode(), 76, "\r\n")
        result = feed(self.begin(["--redact=X", PLUM]), [bytes([c]) for c in text.encode()], 0.003)
        self.assert_result(result, "a X X b\n" + "ICAg" * 17 + "X=\r\n")


class Quiet(http.server.BaseHTTPRequestHandler):
    def do_GET(self):
        self.send_response_only(204)
        self.send_header("X-Path", self.path)
        self.end_headers()


class RealPrograms(TestCase):
    SECRET = "plum'Ot\"ter $4/2&\\é+kiwi"
    KEY = "-----BEGIN KEY-----\nMIIEvQIBADANBgkq/plum\nhkiG9w0BAQEFAASC+kiwi\n-----END KEY-----"

    def masked(self, script, locale="C.UTF-8"):
        """Returns what the script prints, as a job would mask it."""
        result = self.shell(
            f"set -o pipefail; {{ {script}\n}} 2>&1 | "
            "\"$K\" --redact=X --env='KT_*_TOKEN' --exit-zero",
            {"KT_A_TOKEN": self.SECRET, "KT_B_TOKEN": self.KEY, "LC_ALL": locale,
             "PYTHON": sys.executable})
        self.assertEqual((result.returncode, result.stderr), (0, b""), result.stdout)
        self.assertNotRegex(result.stdout, b"plum|kiwi")
        return result.stdout.decode()

    def test_bash(self):
        script = """bash -xc ': "$KT_A_TOKEN" "$KT_B_TOKEN"
                              printf "<%q>\\n" "$KT_A_TOKEN" "$KT_B_TOKEN"
                              declare -p KT_A_TOKEN KT_B_TOKEN'"""
        for locale in ("C", "C.UTF-8"):
            with self.subTest(locale):
                self.assertEqual(
                    re.sub(r"\$?'X'|\"X\"", "X", self.masked(script, locale)),
                    "+ : X X\n+ printf '<%q>\\n' X X\n<X>\n<X>\n"
                    "+ declare -p KT_A_TOKEN KT_B_TOKEN\n"
                    "declare -x KT_A_TOKEN=X\ndeclare -x KT_B_TOKEN=X\n")

    def test_the_quoting_of_coreutils(self):
        for secret in ('pa$$"wörd', "first\nsecond", "it's\t'é' ü€x", "a\r\n\1b"):
            for locale in ("C", "C.UTF-8"):
                quoted = support.run_command(["ls", "-d", secret], env={"LC_ALL": locale}).stderr
                self.assertIn(b"cannot access '", quoted)
                result = self.kmpgrep(["--redact=X", "--env=S"], quoted, {"S": secret})
                self.assertIn(b"access 'X': No such", result.stdout)

    def test_a_backslash_before_a_letter_beyond_ascii(self):
        for written in ("K\\öln\\-1".encode(), b"K\\\xc3\\\xb6ln\\-1"):
            self.check(["--redact=X", "Köln-1"], b"<" + written + b">\n", "<X>\n", stderr=None)

    def test_base64(self):
        output = self.masked("""for pad in 0 1 2 48 49 50; do for s in "$KT_A_TOKEN" "$KT_B_TOKEN"
                                do printf "%${pad}s%s" '' "$s" | base64; done; done""")
        self.assertRegex(output, r"\A((ICAg)*(I|IC)?X=*\n){12}\Z")

    @unittest.skipUnless(shutil.which("jq"), "needs jq")
    def test_jq(self):
        output = self.masked("""for s in "$KT_A_TOKEN" "$KT_B_TOKEN"; do
            jq -nr --arg s "$s" '$s | @json, @uri, @html, @sh, @base64, ([.] | @csv, @tsv)'
            jq -nac --arg s "$s" '{a: $s, b: ({c: $s} | tojson)}'; done""")
        self.assertEqual(output.replace("=", ""),
                         '"X"\nX\nX\n\'X\'\nX\n"X"\nX\n{"a":"X","b":"{\\"c\\":\\"X\\"}"}\n' * 2)

    def test_a_python_traceback(self):
        self.write("job.py", "import os\n"
                             "a, b = os.environ['KT_A_TOKEN'], os.environ['KT_B_TOKEN']\n"
                             "try:\n    {}[a]\n"
                             "except KeyError:\n    raise ValueError(a.encode(), b, repr([a]))\n")
        output = self.masked('! "$PYTHON" job.py')
        self.assertIn("\nKeyError: 'X'\n", output)
        self.assertIn("\nValueError: (b'X', 'X', '[\\'X\\']')\n", output)
        self.assertEqual(output.count("Traceback (most recent call last):\n"), 2)

    @unittest.skipUnless(shutil.which("curl"), "needs curl")
    def test_curl(self):
        server = http.server.HTTPServer(("127.0.0.1", 0), Quiet)
        self.addCleanup(server.server_close)
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        self.addCleanup(server.shutdown)
        output = self.masked(
            """curl -q -sv --noproxy '*' -u "me:$KT_A_TOKEN" -H "X-Token: $KT_A_TOKEN" -G """
            """--data-urlencode "a=$KT_A_TOKEN" --data-urlencode "b=$KT_B_TOKEN" """
            f"http://127.0.0.1:{server.server_port}/")
        for line in ("> GET /?a=X&b=X HTTP/1.1\r\n", "> Authorization: Basic bWU6X==\r\n",
                     "> X-Token: X\r\n", "< X-Path: /?a=X&b=X\r\n"):
            self.assertIn(line, output)
