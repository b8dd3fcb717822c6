"""Inputs that change, wait or have no end, and outputs that close or fill up."""

import os
import re
import signal
import subprocess
import unittest

import support

MIB = 1 << 20
needs_plain_build = unittest.skipIf(support.SANITIZED, "too large for a sanitizer build")


def memory_kib(process, field):
    with open(f"/proc/{process.pid}/status") as status:
        found = re.search(rf"{field}:\s*(\d+)", status.read())
    return int(found[1]) if found else 0  # nothing is listed once the process has ended


class Input(support.TestCase):
    def write_sparse(self, name, hole, tail):
        with open(self.dir / name, "wb") as file:
            file.seek(hole)
            file.write(tail)

    def test_file_truncated_under_the_mapping_is_reported_and_the_next_is_searched(self):
        line, count = b"x" + b"." * 62 + b"\n", MIB
        self.write("other", "x\n")
        for threads in ("-j1", "-j3"):
            with self.subTest(threads):
                big = self.write("big", line * count)
                process = self.start(["--mmap", threads, "x", "big", "other"])
                first = support.read_some(process.stdout)  # It now waits for us, mid-file.
                os.truncate(big, 0)
                rest, messages = process.communicate(timeout=support.TIMEOUT)
                *whole, last, other = (first + rest).splitlines(keepends=True)
                self.assertEqual(process.returncode, 2)
                self.assertIn(b"big: file was truncated", messages)
                self.assertLess(len(whole), count - 1)
                self.assertLessEqual(set(whole), {b"big:" + line})
                self.assertTrue((b"big:" + line).startswith(last[:-1]), last)
                self.assertEqual(other, b"other:x\n")

    def test_file_truncated_while_its_matches_are_printed_gives_none_that_it_has_lost(self):
        self.write("other", "x\n" * 9)
        for threads in ("-j1", "-j3"):
            with self.subTest(threads):
                big = self.write("big", b"xxxxxxx\n" * (MIB // 8))
                args = ["--mmap", threads, "-n", "--color=always", "x", "other", "big", "other"]
                process = self.start(args, {"GREP_COLORS": "fn=:ln=:se=:ne"})
                first = support.read_until(process.stdout, b"big:")  # It waits for us, mid-chunk.
                os.truncate(big, 0)
                rest, messages = process.communicate(timeout=support.TIMEOUT)
                self.assertEqual(process.returncode, 2)
                self.assertRegex(messages, rb"\A.*: big: file was truncated.*\n\Z")
                self.assertEqual((first + rest).count(b"\0"), 0)
                self.assertEqual((first + rest).count(b"other:"), 18)

    def test_file_that_claims_to_be_empty_is_read(self):
        self.check_files(["-c", "Name:", "/proc/self/status"], "1\n")

    @needs_plain_build
    def test_file_larger_than_the_address_space_is_read(self):
        self.write_sparse("f", 200 * MIB, b"k\n")
        for option in ("", "--mmap"):
            with self.subTest(option):
                self.assert_result(self.shell(f'ulimit -v 100000; "$K" {option} -ac k f'), "1\n")

    @needs_plain_build
    def test_running_out_of_memory_is_an_error(self):
        script = 'ulimit -v 100000; { head -c 200M /dev/zero; echo k; } 2>/dev/null | "$K" -a k'
        self.assert_result(self.shell(script), "", 2, ["memory"])

    def test_match_may_straddle_two_writes_to_a_pipe(self):
        script = '(printf nee; sleep .2; echo dle) | "$K" -ob needle'
        self.assert_result(self.shell(script), "0:needle\n")

    @needs_plain_build
    def test_offsets_go_past_32_bits(self):
        self.write_sparse("f", 4 << 30, b"k\n")
        self.assert_result(self.kmpgrep(["-aob", "k", "f"]), "4294967296:k\n")

    def test_file_that_is_also_the_output_is_refused(self):
        output = self.write("o", "hit\n")
        self.assert_result(self.shell('"$K" hit o >>o'), "", 2,
                           ["o: input file is also the output"])
        self.assertEqual(output.read_bytes(), b"hit\n")

    def test_closed_pipe_ends_an_endless_search_quietly(self):
        self.assert_result(self.shell('yes hit | "$K" hit | head -n1'), "hit\n")

    def test_full_disk_is_a_write_error(self):
        self.write("f", "k\n")
        self.assert_result(self.shell('"$K" k f >/dev/full'), "", 2, ["write error"])

    def test_line_buffered_output_does_not_wait_for_more_input(self):
        process = self.start(["--line-buffered", "k"])
        for line in (b"k\n", b"ok\n"):
            process.stdin.write(line)
            self.assertEqual(support.read_until(process.stdout, b"\n"), line)

    def test_search_that_has_its_answer_does_not_wait_for_more_input(self):
        for args, expected in ((["-m1"], b"k\n"), (["-q"], b""), (["-l"], b"(standard input)\n"),
                               (["--ends", "-m1"], b"1\n")):
            with self.subTest(args):
                process = self.start(["--line-buffered", *args, "k"])
                process.stdin.write(b"k\n")
                self.assertEqual(process.wait(support.TIMEOUT), 0)
                self.assertEqual(process.stdout.read(), expected)

    def test_seekable_stdin_is_shared_with_other_commands(self):
        self.write("f", "k1\nx\nk2\ny\n")
        for script, expected in (
                ('{ "$K" $ARGS -m1 k; cat; } <f', "k1\nx\nk2\ny\n"),
                ('{ "$K" $ARGS -m1 k; echo -; cat; } <f', "k1\n-\nx\nk2\ny\n"),
                ('{ "$K" $ARGS -m1 -A1 k; echo -; cat; } <f', "k1\nx\n-\nx\nk2\ny\n"),
                ('{ "$K" $ARGS -vcm1 k; cat; } <f', "1\nk2\ny\n"),
                ('{ "$K" $ARGS k; cat; } <f', "k1\nk2\n"),
                ('{ read -r _; "$K" $ARGS -b k; } <f', "2:k2\n")):
            for path in support.INPUT_PATHS:
                with self.subTest(script, path=path.name):
                    env = {"ARGS": " ".join(path.args), **path.env()}
                    self.assert_result(self.shell(script, env), expected)

    def test_fifo_is_skipped_in_a_tree_but_read_when_named(self):
        self.write("d/f", "hit\n")
        os.mkfifo(self.dir / "d/fifo")
        self.check_files(["-r", "hit", "d"], "d/f:hit\n")
        self.assert_result(self.shell('"$K" hit <(sleep .2; echo hit)'), "hit\n")

    def test_symlink_loop_is_a_warning(self):
        self.write("d/f", "hit\n")
        os.symlink(".", self.dir / "d/self")
        self.check_files(["-R", "hit", "d"], "d/f:hit\n",
                         stderr=["d/self: warning: recursive directory loop"])

    @needs_plain_build
    def test_gigabyte_line_is_counted_and_located_in_little_memory(self):
        for option, expected in (("-ac", b"1\n"), ("--ends", b"1073741825\n")):
            with self.subTest(option):
                process = self.start([option, "k"])
                block = b"a" * MIB
                for _ in range(1024):
                    process.stdin.write(block)
                self.assertLess(memory_kib(process, "VmHWM"), 16 * 1024)
                self.assertEqual(process.communicate(b"k", support.TIMEOUT), (expected, b""))

    def test_slow_reader_gets_files_in_order_and_bounds_memory(self):
        count = 50_000 if support.SANITIZED else 750_000
        lines = {name: b"k " + name * 15 + b".\n" for name in (b"big1", b"big2")}
        for name, line in lines.items():
            self.write(name, line * count)
        process = self.start(["-j3", "k", "big1", "big2"], stdin=subprocess.DEVNULL)
        output, peak = bytearray(), 0
        while chunk := support.read_some(process.stdout):
            output += chunk
            peak = max(peak, memory_kib(process, "RssAnon"))
        expected = b"".join((name + b":" + line) * count for name, line in lines.items())
        self.assertTrue(output == expected, "the output is not the two files in order")
        self.assertEqual(process.wait(support.TIMEOUT), 0)
        if not support.SANITIZED:
            self.assertLess(peak, 40 * 1024)  # less than either file's share of the output

    def test_closed_pipe_ends_threads_quietly(self):
        self.write("f", b"k\n" * 4 * MIB)
        process = self.start(["-j3", "k", "f"])
        support.read_some(process.stdout)
        process.stdout.close()
        self.assertEqual(process.wait(support.TIMEOUT), -signal.SIGPIPE)
        self.assertEqual(process.stderr.read(), b"")
