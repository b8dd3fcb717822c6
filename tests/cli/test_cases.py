"""Kinds of input and of match that search tools are known to get wrong."""

import mmap
import os
import re
import signal
import subprocess
import unittest

import support
from support import UTF8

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


class Matching(support.TestCase):
    def test_run_of_one_letter_gives_the_same_counts_on_any_threads(self):
        self.write("f", b"a" * 1_000_001)
        for args, expected in ((["-o"], "aa\n" * 500_000), (["--ends", "-c"], "1000000\n"),
                               (["-c"], "1\n")):
            for threads, block in (("-j1", None), ("-j2", None), ("-j2", "4097"), ("-j7", "999")):
                with self.subTest(args, threads=threads, block=block):
                    env = block and {"KMPGREP_BLOCK_SIZE": block}
                    self.assert_result(self.kmpgrep([*args, threads, "aa", "f"], env=env), expected)

    def test_end_of_input_does_not_make_a_word(self):
        self.check(["-w", "ab"], "xabxabxab", "")
        for size in (mmap.PAGESIZE - 1, mmap.PAGESIZE, mmap.PAGESIZE + 1, 16 * mmap.PAGESIZE):
            self.check(["-w", "ab"], ("xab" * size)[-size + 1:].rjust(size, "x"), "")

    def test_longest_pattern_wins(self):
        self.check(["-o", "-e", "car", "-e", "carpet"], "carpet\n", "carpet\n")

    def test_word_may_overlap_a_rejected_match(self):
        self.check(["-owb", "a a"], "xa a a\n", "3:a a\n")

    def test_shorter_pattern_is_tried_when_the_longer_is_no_word(self):
        self.check(["-ow", "-e", "ab", "-e", "ab cd"], "ab cde\n", "ab\n")

    def test_word_is_judged_by_its_neighbours_not_its_own_edges(self):
        self.check(["-w", "-e", "-7"], "f(-7)\nx-7\n-75\n", "f(-7)\n")

    def test_match_after_another_is_still_judged_by_what_precedes_it(self):
        self.check(["-ow", "-e", "a", "-e", "-"], "a-\n", "a\n")

    def test_word_characters_follow_the_locale(self):
        self.check(["-w", "a"], "éa\n", "éa\n")
        self.check(["-w", "a"], "éa\n", "", env=UTF8)

    def test_case_folds_one_character_to_one_of_any_length(self):
        self.check(["-i", "été"], "ÉTÉ\n", "ÉTÉ\n", env=UTF8)
        self.check(["-i", "ß"], "SS\n", "", env=UTF8)
        self.check(["-iob", "sx"], "ſx sx\n", "0:ſx\n4:sx\n", env=UTF8)

    def test_inverted_whole_lines_with_nested_patterns(self):
        self.check(["-vx", "-e", "c", "-e", "ccc"], "c\ncc\nccc\n", "cc\n")

    def test_nul_ends_a_line_in_a_binary_file_only(self):
        self.check(["-c", "k"], "k\0k\n", "2\n")
        self.check(["-ac", "k"], "k\0k\n", "1\n")

    def test_late_nul_makes_input_binary_from_its_line(self):
        lines = "k.......\n" * 12000
        self.check(["k"], lines + "k \0\nk\n", lines, stderr=["input: binary file matches"])

    def test_early_nul_makes_a_whole_file_binary(self):
        self.write("f", "k.......\n" * 10000 + "\0\n")
        self.check_files(["k", "f"], "", 0, stderr=["f: binary file matches"])

    def test_match_that_is_not_utf8_is_withheld_with_the_rest_of_its_line(self):
        for more in ([], ["--column"], ["-A1", "--no-group-separator"]):
            first, last = ("1:1:k\n", "2:1:k\n") if "--column" in more else ("k\n", "k\n")
            self.check(["-o", *more, "-e", "k", "-e", b"\xff"], b"k \xff k\nk\n", first + last,
                       env=UTF8, stderr=["binary file matches"])

    def test_line_with_a_character_beyond_unicode_is_printed_as_gnu_grep_prints_it(self):
        for odd in (b"\xf4\x90\x80\x80", b"\xf8\x88\x80\x80\x80", b"\xfd\xbf\xbf\xbf\xbf\xbf"):
            line = b"x" + odd + "é".encode() + odd + b"\n"
            self.check(["x"], line, line, env=UTF8)
        for odd in (b"\xf8\x87\xbf\xbf\xbf", b"\xfc\x83\xbf\xbf\xbf\xbf", b"\xf8\x88\x80\x80",
                    b"\xf8\x88\x80\x80a", b"\xfe\xbf\xbf\xbf\xbf\xbf", b"\xf4\x90\x80\x80\x80"):
            self.check(["x"], b"x" + odd + b"\n", "", 0, UTF8, ["binary file matches"])

    def test_matches_in_many_lines_together_are_those_of_each_line(self):
        lines = [("ab abab " * (n % 4) + "b" * (n % 3)) for n in range(3000)]
        found = [f"{n}:{word}\n" for n, line in enumerate(lines, 1)
                 for word in re.findall("abab|ab|bb", line)]
        self.check(["-on", "-eab", "-eabab", "-ebb"], "\n".join(lines), "".join(found))

    def test_empty_word_fits_inside_a_wide_character_that_is_no_letter(self):
        self.check(["-w", ""], "a—b\naéb\n", "a—b\n", env=UTF8)

    def test_letter_that_shrinks_when_folded_may_lie_across_two_pieces(self):
        for pad in range(6):
            data = "\n" * pad + "ı\nⱯ\n"
            for option in ("-iw", "-ix", "-i"):
                self.check([option, "-e", "I", "-e", "zz", "-e", "ɐ"], data, "ı\nⱯ\n", env=UTF8)
                self.check([option, "-c", "-e", "I", "-e", "zz"], data, "1\n", env=UTF8)
            self.check(["-i", "--starts", "--no-overlap", "I\nɐ"], data, f"{pad}\n{pad + 3}\n",
                       env=UTF8)

    def test_empty_pattern_file_matches_nothing(self):
        self.write("p")
        self.check(["-f", "p"], "a\n\n", "", stderr=["hint", "empty"])
        self.check(["-vf", "p"], "a\n\n", "a\n\n")

    def test_empty_pattern_is_the_whole_of_an_empty_line_only(self):
        self.check(["-vxn", "-e", ""], "a\n\n", "1:a\n")

    def test_million_patterns(self):
        self.assert_result(self.shell('seq 1000000 >p; "$K" -cxf p p'), "1000000\n")

    def test_match_past_the_limit_is_printed_as_context(self):
        self.check(["-n", "-m1", "-A1", "k"], "k\nk\nk\nz\n", "1:k\n2-k\n")

    def test_inverted_context_is_grouped(self):
        self.check(["-nv", "-A1", "k"], "k\na\nk\nk\nb\n", "2:a\n3-k\n--\n5:b\n")
