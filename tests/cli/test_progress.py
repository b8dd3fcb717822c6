"""--progress, watched through a real pseudo-terminal."""

import contextlib
import os
import pty
import re
import select
import subprocess

import support

# A byte to a read: the search of a large file goes on for as long as a test cares to watch.
CRAWL = ["--no-mmap", "-j1", "-ac"]
CRAWL_ENV = {"KMPGREP_BLOCK_SIZE": "1"}
RATE = rb"B/s"


def visible(output):
    """Returns the non-blank rows that a terminal shows after `output`."""
    rows, column = [[]], 0
    for token in re.findall(r"\x1b\[[0-9;?]*[A-Za-z]|.", output.decode(), re.DOTALL):
        if token == "\r":
            column = 0
        elif token == "\n":
            rows.append([" "] * column)
        elif token in ("\x1b[K", "\x1b[0K"):
            del rows[-1][column:]
        elif token == "\x1b[2K":
            rows[-1] = [" "] * column
        elif len(token) == 1:
            rows[-1][column:column + 1] = token
            column += 1
    return [text for row in rows if (text := "".join(row).rstrip())]


def waiting(stream, seconds=0):
    return bool(select.select([stream], [], [], seconds)[0])


class Progress(support.TestCase):
    def start_on_terminal(self, args, env=None, shared=False, **streams):
        """Starts kmpgrep with stderr, and stdout if `shared`, on a terminal that it returns."""
        master, slave = pty.openpty()
        terminal = open(master, "rb", buffering=0)
        self.addCleanup(terminal.close)
        streams = {"stderr": slave, **({"stdout": slave} if shared else {}), **streams}
        try:
            return self.start(args, {"TERM": "xterm", **(env or {})}, **streams), terminal
        finally:
            os.close(slave)

    def drain(self, terminal):
        output = b""
        with contextlib.suppress(OSError):  # EIO is how a terminal says that it has closed.
            while chunk := support.read_some(terminal):
                output += chunk
        return output

    def test_always_draws_a_line_and_erases_it(self):
        data = b"k......\n" * 2_000_000
        self.write("f", data)
        process, terminal = self.start_on_terminal(["--progress=always", "k", "f"])
        output = b""
        while not waiting(terminal, .02):  # Reading slowly holds the search back.
            output += support.read_some(process.stdout, 4096)
        drawn = support.read_until(terminal, RATE)
        output += process.communicate(timeout=support.TIMEOUT)[0]
        self.assertTrue(drawn.startswith(b"\r"), drawn)
        self.assertIn(RATE, drawn)
        self.assertEqual(visible(drawn + self.drain(terminal)), [])
        self.assertTrue(output == data, "progress changed the output")
        self.assertEqual(process.returncode, 0)

    def test_it_gives_the_total_only_where_that_is_known(self):
        self.write("a", "x\n" * 500)
        self.write("b", "x\n" * 250)
        known, unknown = rb" of 1\.5 kB, [\d.]+ .?B/s, \d+:\d\d left", rb", [\d.]+ .?B/s"
        for args, rest in ((["a", "b"], known), (["a", "gone", "b"], known),
                           (["a", "/dev/null"], unknown), (["--decompress", "a", "b"], unknown),
                           (["--encoding=latin1", "a"], unknown), (["--range=0:", "a"], unknown)):
            with self.subTest(args):
                result = self.kmpgrep(["--progress", "-sj1", "k", *args])
                self.assertRegex(result.stderr, rb"\A\r1\.0 kB" + rest + rb"\x1b\[K")

    def test_colour_is_automatic_only_on_a_terminal_that_can_show_it(self):
        self.write("f", "k\n")
        for term, option, coloured in (("xterm", "--color", True), ("dumb", "--color=auto", False),
                                       ("xterm", "-h", False), ("dumb", "--color=always", True)):
            with self.subTest(option, term=term):
                _, terminal = self.start_on_terminal([option, "k", "f"], {"TERM": term}, True)
                self.assertEqual(self.drain(terminal),
                                 b"\033[01;31m\033[Kk\033[m\033[K\r\n" if coloured else b"k\r\n")

    def test_results_and_messages_do_not_mix_with_the_line(self):
        self.write("f", "k1\n" + "......\n" * 50_000 + "k2\n")
        process, terminal = self.start_on_terminal(
            ["--progress=always", "--no-mmap", "-j1", "-h", "k", "f", "gone", "f"], CRAWL_ENV, True)
        message = f"{support.PROGRAM}: gone: No such file or directory"
        shown = visible(self.drain(terminal))
        self.assertEqual(shown[:2] + shown[3:], ["k1", "k2", "k1", "k2"])
        self.assertIn(shown[2], (message, os.path.basename(message)))
        self.assertEqual(process.wait(support.TIMEOUT), 2)

    def test_short_search_shows_nothing_unless_forced(self):
        self.write("f", "k\n")
        for options in ([], ["--progress=auto"], ["--progress=never"]):
            with self.subTest(options):
                _, terminal = self.start_on_terminal([*options, "k", "f"], shared=True)
                self.assertEqual(self.drain(terminal), b"k\r\n")

    def test_long_search_shows_it_only_where_it_disturbs_nothing(self):
        os.truncate(self.write("f"), 1 << 30)
        crawl = [*CRAWL, "-v", "k", "f"]  # With -v, a hole is not skipped.
        quiet = {
            "never": self.start_on_terminal(["--progress=never", *crawl], CRAWL_ENV, True),
            "stdout is a pipe": self.start_on_terminal(crawl, CRAWL_ENV),
            "input is a live pipe": self.start_on_terminal(["-c", "k"], shared=True)}
        quiet["input is a live pipe"][0].stdin.write(b"k\n")
        with open(self.dir / "out", "wb") as out:
            process = self.start(crawl, CRAWL_ENV, stdout=out)
        quiet["stderr is no terminal"] = process, process.stderr
        # This one starts last, so by its second drawing the others have had their chance.
        _, terminal = self.start_on_terminal(crawl, CRAWL_ENV, True, stdin=subprocess.DEVNULL)
        drawn = support.read_until(terminal, RATE)
        self.assertTrue(drawn.startswith(b"\r"), drawn)
        self.assertEqual(len(visible(drawn + support.read_until(terminal, RATE))), 1)
        self.assertEqual([name for name, (_, stream) in quiet.items() if waiting(stream)], [])

    def test_unknown_setting_is_refused(self):
        self.check_refused(["--progress=sometimes", "a"], "progress")
