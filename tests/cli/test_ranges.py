"""--range."""

import itertools
import random

import support
from support import InputPath, TestCase

WHOLE = InputPath("whole")


def log_lines(count, seed=1):
    rng = random.Random(seed)
    words = ["alpha", "beta", "Gamma", "aaaa", "été", "x", "", "delta-beta"]
    pool = [" ".join(rng.choices(words, k=rng.randrange(14))) for _ in range(500)]
    return "\n".join(rng.choices(pool, k=count)).encode()


def in_chunks(size):
    return InputPath(f"chunks of {size}", ("-j1", "--no-mmap"), block_size=size)


def listing(items):
    return "".join(f"{item}\n" for item in items)


class Range(support.TestCase):
    def test_lines_that_start_in_the_range_are_searched_whole(self):
        found = ["1:0:..k\n", "2:4:k..\n", "3:8:.k\n"]
        for bounds, first, last in ((":", 0, 3), (":1", 0, 1), ("0:4", 0, 1), ("0:5", 0, 2),
                                    ("1:", 1, 3), ("4:8", 1, 2), ("5:8", 0, 0), ("4:4", 0, 0),
                                    ("8:99", 2, 3), ("99:", 0, 0), (":1G", 0, 3)):
            self.check([f"--range={bounds}", "-nb", "k"], "..k\nk..\n.k",
                       "".join(found[first:last]))

    def test_occurrences_that_start_in_the_range_are_listed(self):
        for bounds, expected in ((":1", "0:3\n"), ("1:4", "2:5\n"), ("2:5", "2:5\n4:7\n")):
            self.check([f"--range={bounds}", "--starts", "--ends", "aba"], "abababa", expected)

    def test_what_precedes_the_range_still_counts(self):
        self.check(["--range=1:", "--starts", "-w", "k"], "xk k", "3\n")
        self.check(["--range=1:", "--starts", "-x", "k"], "xk\nk", "3\n")
        self.check(["--range=3:", "--starts", "--chars", "-n", "k"], "é\nék", "2:3\n")

    def test_suffixes_are_powers_of_1024(self):
        data = b"k" * (2 ** 20 + 1)
        self.check(["--range=1K:1025", "--starts", "k"], data, "1024\n")
        self.check(["--range=1M:1G", "--starts", "k"], data, "1048576\n")

    def test_adjoining_ranges_add_up_to_the_whole(self):
        data = log_lines(6, seed=3)
        self.write("f", data)
        cuts = ["", *range(1, len(data), 23), ""]
        for args in (["-nb", "beta"], ["-vn", "Gamma"], ["-obw", "x\nbeta"], ["-pn", "aa"],
                     ["--starts", "--no-overlap", "aa\naaa\na a"],
                     ["--starts", "--escapes", r"\n"]):
            with self.subTest(args):
                parts = [self.kmpgrep([f"--range={start}:{end}", *args, "f"]).stdout
                         for start, end in zip(cuts, cuts[1:])]
                self.assert_result(self.kmpgrep([*args, "f"]), b"".join(parts), 0)

    def test_endless_pipe_is_left_at_the_end_of_the_range(self):
        self.assert_result(self.shell('yes | "$K" --range=:4 y'), "y\ny\n")

    def test_late_nul_before_the_range_counts_on_no_input_path(self):
        data = "x\n" * 60_000 + "\0\n" + "x\n" * 200_000 + "k\n"
        for option, expected in (("-h", "k\n"), ("-n", "260002:k\n"), ("-Ic", "1\n")):
            self.check(["--range=400K:", option, "k"], data, expected)

    def test_bad_range_is_refused(self):
        for bounds in ("", "5", "a:b", "-1:", "1:2:3", "1X:", "9:3", "99999999999999999999:",
                       ":99999999999999999999", ":8589934592G"):
            self.check_refused([f"--range={bounds}", "a"], "range")

    def test_gnu_parallel_shards_give_the_output_of_one_run(self):
        self.write("big", log_lines(25_000))
        for number in range(6):
            self.write(f"d/{number}", log_lines(50, number))
        for single, sharded in (
                ('"$K" -nb beta big',
                 'parallel -k -j2 "$K" --range={} -nb beta big ::: :300K 300K:600K 600K:'),
                ('"$K" -Hn beta d/*', 'parallel -k -j2 -n2 "$K" -Hn beta ::: d/*')):
            with self.subTest(sharded):
                self.assert_result(self.shell(sharded, {"HOME": str(self.dir)}),
                                   self.shell(single).stdout, 0, stderr=None)


class RangeEdges(TestCase):
    def each_range(self, length):
        ranges = itertools.combinations_with_replacement(range(length + 2), 2)
        return zip(ranges, itertools.cycle((WHOLE, in_chunks(1), in_chunks(4), in_chunks(5))))

    def test_a_line_counts_if_it_starts_within(self):
        lines = {0: "k1", 3: "", 4: "x", 6: "k22", 10: "k"}
        for (first, end), path in self.each_range(11):
            for invert in ([], ["-v"]):
                wanted = [f"{at}:{line}" for at, line in lines.items()
                          if first <= at < end and ("k" in line) != bool(invert)]
                result = self.search_by(path, ["-b", *invert, f"--range={first}:{end}", "k"],
                                        "\n".join(lines.values()))
                self.assert_result(result, listing(wanted))

    def test_an_occurrence_counts_if_it_starts_within(self):
        text, patterns = "aabaaab.ab", ["aab", "ab", "b"]
        found = [(at + len(pattern), at) for at in range(len(text)) for pattern in patterns
                 if text.startswith(pattern, at)]
        for (first, end), path in self.each_range(len(text)):
            args = [f"--range={first}:{end}", "--starts", "\n".join(patterns)]
            starts = [at for _, at in sorted(found) if first <= at < end]
            self.assert_result(self.search_by(path, args, text), listing(starts))
            self.assert_result(self.search_by(path, ["-c", *args], text), f"{len(starts)}\n",
                               0 if starts else 1)
