"""Input that is still being written: each result shows while the writer keeps the input open.

No test measures time. One that fails waits for output that never comes.
"""

import os
import pty
import select
import shlex
import shutil
import socket
import subprocess
import tty
import unittest

import support
from support import UTF8

# Arguments, and then each thing that is written with the output that must follow it.
DIALOGUES = (
    ("k", ("k\n", "k\n"), ("x\nk", ""), ("2\n", "k2\n")),
    ("-vn k", ("x\n", "1:x\n"), ("k\ny\n", "3:y\n")),
    ("-iwo -e é -e k", ("É\n", "É\n"), ("kk K\n", "K\n")),
    ("-I -m9 -x k", ("k\n", "k\n"), ("k\r\n", "k\r\n")),
    ("-C1 k", ("a\nk\n", "a\nk\n"), ("b\n", "b\n")),
    ("--all -e a -e b", ("a\nab\n", "ab\n"), ("ba\n", "ba\n")),
    ("-z k", ("k\0", "k\0"), ("k2\0", "k2\0")),
    ("-j3 -e k -e other", ("k\n", "k\n"), ("other\n", "other\n")),
    ("--ends k", ("k", "1\n"), ("ak", "3\n")),
    ("--ends -i --chars é", (b"\xc3\x89\xc3", "1\n"), (b"\xa9", "2\n")),
    ("--ends -w k", ("k k", "1\n"), ("k k ", "6\n")),
    ("--ends --no-overlap -e ab -e abcd", ("abx abc", "2\n"), ("d.", "8\n")),
    (r"--escapes -i 'a\nb'", ("A\nB\n", "0\n"), ("a\nb", "4\n")),
    (r"--escapes -x --no-overlap -e 'a\nb' -e 'a\nb\nc'", ("a\nb\nx\na\nb\nc", "0\n"), ("d\n",
                                                                                        "6\n")),
    ("--ends -x k", ("k\nk\r", "1\n"), ("x\nk\r\n", "7\n")),
    ("--ends -x --no-overlap -e k -e kk", ("k\nk\r", "1\n"), ("x\nk\r\n", "7\n")),
    ("--ends -w k", (b"k k\xc3", "1\n"), (b"\xa9 k.", "7\n")),
    ("--ends -w --no-overlap -e k -e kk", (b"k k\xc3", "1\n"), (b"\xa9 k.", "7\n")),
    ("--hex 00ff", (b"\0\xff\0", "0\n"), (b"\xff", "2\n")),
    ("--decompress k", ("k\n", "k\n"), ("k\n", "k\n")),
    ("--encoding=GBK 设", ("设\n".encode("gbk"), "设\n"), ("设\n".encode("gbk"), "设\n")),
    ("--encoding=UTF-8,GBK 设", ("设\n".encode("gbk"), "设\n"), ("设\n".encode("gbk"), "设\n")),
    ("k", ("k\n".encode("utf-16"), "k\n"), (b"k\0\n\0", "k\n")),
)


class Live(support.TestCase):
    def expect(self, stream, output):
        wanted, got = support.to_bytes(output), b""
        while len(got) < len(wanted) and (chunk := support.read_some(stream)):
            got += chunk
        self.assertEqual(got, wanted)

    def test_each_mode_answers_before_more_is_written(self):
        for args, *exchanges in DIALOGUES:
            for env in (UTF8, {**UTF8, "KMPGREP_BLOCK_SIZE": "3"}):
                with self.subTest(args, env=env):
                    process = self.start(shlex.split(args), env)
                    for written, output in exchanges:
                        process.stdin.write(support.to_bytes(written))
                        self.expect(process.stdout, output)
                    self.assertEqual(process.communicate(timeout=support.TIMEOUT), (b"", b""))
                    self.assertEqual(process.returncode, 0)

    def test_count_of_nested_patterns_ends_at_its_limit(self):
        process = self.start(["-pc", "-m3", "-ea", "-eaa"])
        process.stdin.write(b"aa..")
        self.assertEqual((process.wait(support.TIMEOUT), process.stdout.read()), (0, b"3\n"))

    def test_nothing_is_awaited_past_the_end_of_a_range(self):
        process = self.start(["--range=:2", "k"])
        process.stdin.write(b"k\n")
        self.assertEqual((process.wait(support.TIMEOUT), process.stdout.read()), (0, b"k\n"))

    def test_nul_ends_the_wait_for_context_after_the_last_match(self):
        process = self.start(["--line-buffered", "-m1", "-A9", "k"])
        process.stdin.write(b"k\n")
        self.expect(process.stdout, "k\n")
        process.stdin.write(b"a\n\0\n")
        self.assertEqual((process.wait(support.TIMEOUT), process.stdout.read()), (0, b"a\n"))

    def test_json_shows_each_line(self):
        process = self.start(["--json", "k"])
        process.stdin.write(b"k\n")
        self.assertIn(b'"type":"match"', support.read_until(process.stdout, b'"submatches"'))

    def test_all_that_came_before_a_silence_is_shown(self):
        lines = b"".join(b"E %d\n" % number for number in range(5000))
        process = self.start(["E"])
        process.stdin.write(lines)
        self.expect(process.stdout, lines)

    def test_results_pass_through_a_pipeline_onto_a_terminal(self):
        ours, theirs = pty.openpty()
        tty.setraw(theirs)
        last = self.start(["b"], stdout=theirs)
        first = self.start(["a"], stdout=last.stdin)
        os.close(theirs)
        with open(ours, "rb", buffering=0) as terminal:
            for line in (b"ab\n", b"ba\n"):
                first.stdin.write(b"a\nb\n" + line)
                self.expect(terminal, line)

    def test_lines_typed_on_a_terminal(self):
        ours, theirs = pty.openpty()
        process = self.start(["k"], stdin=theirs)
        os.close(theirs)
        with open(ours, "wb", buffering=0) as keyboard:
            keyboard.write(b"x\nk\n")
            self.expect(process.stdout, "k\n")
            keyboard.write(b"\4")
            self.assertEqual(process.wait(support.TIMEOUT), 0)

    def test_writer_that_never_pauses(self):
        for delay in (0, 0.01):
            process = self.start(["k"])
            process.stdin.write(b"k\n")
            for _ in range(10_000 if delay else 100_000_000):
                if select.select([process.stdout], [], [], delay)[0]:
                    break
                process.stdin.write(b"x\n")
            else:
                self.fail("nothing was shown while lines kept coming")
            self.expect(process.stdout, "k\n")

    def test_flowing_pipe_is_judged_as_a_file_is(self):
        data, message = b"k\n" * 30_000 + b"\0\n", ["binary file matches"]
        for args, status, words in ((["-m1"], 0, message), (["-Il"], 1, []), ([], 0, message)):
            self.assert_result(self.kmpgrep([*args, "k"], data), "", status, words)

    @unittest.skipUnless(shutil.which("stdbuf"), "needs stdbuf")
    def test_stdbuf_means_line_buffered(self):
        self.write("f", "k\n" * 3)
        ours, theirs = socket.socketpair(type=socket.SOCK_SEQPACKET)  # keeps the writes apart
        env = support.environment({"ASAN_OPTIONS": "verify_asan_link_order=0"})
        with ours, theirs:
            for option, count in (("-oL", 3), ("-o0", 3), ("-o9K", 1)):
                writes = [b"k\n" * (3 // count)] * count
                subprocess.run(["stdbuf", option, support.PROGRAM, "k", "f"], stdout=theirs,
                               cwd=self.dir, env=env, check=True, timeout=support.TIMEOUT)
                self.assertEqual([ours.recv(99) for _ in writes], writes)


class OperandsThatBlock(support.TestCase):
    def test_earlier_results_are_shown_and_later_files_are_left_alone(self):
        os.mkfifo(self.dir / "fifo")
        self.write("before", "k\n")
        for operand in ("-", "fifo", "/dev/stdin"):
            for env in (None, {"KMPGREP_BLOCK_SIZE": "100"}):
                with self.subTest(operand, env=env):
                    self.write("changed", "x\n")
                    shutil.rmtree(self.dir / "new", ignore_errors=True)
                    operands = ["before", operand, "changed", "new"]
                    process = self.start(["-j3", "-rh", "k", *operands], env)
                    self.assertEqual(support.read_some(process.stdout), b"k\n")
                    self.write("changed", "k1\n")
                    self.write("new/f", "k2\n")
                    if operand == "fifo":
                        self.write("fifo", "x\n")
                    outputs = process.communicate(timeout=support.TIMEOUT)
                    self.assertEqual(outputs, (b"k1\nk2\n", b""))

    def test_device_that_is_mounted_over_a_file_is_skipped(self):
        for name in ("a", "null", "zero"):
            self.write(f"d/{name}", "x\n")
        if self.shell("unshare -rm mount --bind /dev/null d/a").returncode != 0:
            self.skipTest("needs a mount namespace")
        mount = "mount --bind /dev/zero d/zero && mount --bind /dev/null d/null"
        self.assert_result(self.shell(f"unshare -rm sh -c '{mount} && \"$K\" -rc x d'"), "d/a:1\n")
