"""Calls to the C library fail, or do less than they were asked to."""

import errno
import os

import faults
from faults import SEARCHES, SMALL_PIECES

TREE = "-r needle tree"


class Calls(faults.TestCase):
    def check_each_failure(self, searches, calls, error, period=0):
        for search in searches:
            with self.subTest(search):
                right = self.search(search)
                self.assertEqual((right.returncode, right.stderr), (0, b""))
                for number, result in self.strike_each(search, calls, errno=error, period=period):
                    self.assert_right_or_reported(result, right, f"call {number}")

    def check_harmless(self, searches, calls, **fault):
        for search in searches:
            with self.subTest(search, **fault):
                result = self.strike(search, calls, **fault)
                self.assertIsNotNone(result, "no call was struck")
                self.assert_result(result, self.search(search).stdout, 0)

    def test_each_allocation_may_fail(self):
        others = ("--json needle text", "--explain abab", "--trace eedle patterns",
                  "--excerpt=3 le text", "--hex 6c65 text",
                  "--needle=patterns patterns")
        self.check_each_failure(SEARCHES + others, "alloc", errno.ENOMEM)

    def test_memory_may_run_out_for_good_at_any_point(self):
        self.check_each_failure(SEARCHES[-7:], "alloc", errno.ENOMEM, period=1)

    def test_locale_that_does_not_fit_in_memory_is_an_error(self):
        result = self.strike("LC_ALL=C.UTF-8 -i été text", "locale", errno=errno.ENOMEM)
        self.assert_result(result, "", 2, ["memory"])

    def test_each_call_on_a_file_may_fail(self):
        self.check_each_failure(SEARCHES, "open stat list read map dup", errno.EIO)

    def test_disk_may_fail_for_good_at_any_point(self):
        self.check_each_failure(SEARCHES, "read", errno.EIO, period=1)

    def test_error_in_a_tree_costs_only_what_it_names(self):
        right = self.search(TREE).stdout.splitlines()
        for number, result in self.strike_each(TREE, "open stat list read dup", errno=errno.EIO):
            named = tuple(line.split(b": ")[1] for line in result.stderr.splitlines())
            lost = set(right) - set(result.stdout.splitlines())
            self.assertEqual([line for line in lost if not line.startswith(named)], [], number)
            self.assertEqual(result.stderr.count(os.strerror(errno.EIO).encode()), len(named))

    def test_interrupted_and_unready_calls_are_made_again(self):
        for error in (errno.EINTR, errno.EAGAIN):
            for calls in ("read", "write"):
                self.check_harmless(SEARCHES, calls, errno=error, period=2)

    def test_short_reads_and_writes_change_nothing(self):
        for size in (1, 3, 512, 1001):
            self.check_harmless(SEARCHES, "read write", bytes=size, period=1)

    def test_short_read_that_ends_with_a_line_is_not_the_end_of_the_file(self):
        self.check_harmless(("needle", "needle text", TREE), "read", bytes=1000, period=1)

    def test_failed_write_ends_the_search_with_its_reason(self):
        for search in ("--line-buffered -m5 needle text",
                       f"{SMALL_PIECES} -j3 --line-buffered needle text"):
            right = self.search(search).stdout
            for _, result in self.strike_each(search, "write", errno=errno.ENOSPC):
                self.assert_result(result, right[:len(result.stdout)], 2,
                                   ["write error", os.strerror(errno.ENOSPC)])

    def test_file_that_will_not_map_is_read(self):
        searches = ("--mmap -n needle text", "--mmap -r needle tree",
                    f"{SMALL_PIECES} -j3 --mmap needle long")
        for error in (errno.ENODEV, errno.ENOMEM):
            self.check_harmless(searches, "map", errno=error, period=1)

    def test_threads_that_cannot_start_leave_their_work_to_the_others(self):
        searches = (f"{SMALL_PIECES} -j4 -n needle text", f"{SMALL_PIECES} -j4 needle",
                    f"{SMALL_PIECES} -j4 {TREE}")
        self.check_harmless(searches, "spawn", errno=errno.EAGAIN, period=1)
        self.check_each_failure(searches, "spawn", errno.EAGAIN)
