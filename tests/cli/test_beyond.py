"""Searches that grep does not offer, and threads."""

import random

import support
from support import UTF8


def log_lines(count, seed=1):
    rng = random.Random(seed)
    words = ["alpha", "beta", "Gamma", "aaaa", "été", "x", "", "delta-beta"]
    pool = [" ".join(rng.choices(words, k=rng.randrange(14))) for _ in range(500)]
    return "\n".join(rng.choices(pool, k=count)).encode()


class BytePatterns(support.TestCase):
    ELF = b"\x7fELF\0\n\x7fELF"

    def test_hex_lists_starts(self):
        for pattern in ("7f454c46", "7F 45 4C 46", "7f\t45 4c46\r"):
            self.check(["--hex", pattern], self.ELF, "0\n6\n")

    def test_hex_with_other_options(self):
        for args, expected in ((["-o", "7F45"], "0:7f45\n6:7f45\n"), (["-p", "000a7f"], "7\n"),
                               (["-c", "46"], "2\n"), (["-e", "00", "-e", "0a"], "4\n5\n"),
                               (["-m1", "45"], "1\n"), (["-l", "00"], "input\n"), (["ff"], "")):
            self.check(["--hex", *args], self.ELF, expected)

    def test_hex_searches_undecoded_bytes(self):
        self.check(["--hex", "fffe6100"], b"\xff\xfea\0", "0\n")

    def test_bad_hex_is_refused(self):
        for pattern in ("7", "7f4", "zz", "0/", "0:", "0@", "0G", "0`", "0g"):
            self.check_refused(["--hex", pattern], "hex")

    def test_escapes_within_a_line_select_lines(self):
        data = "a\tb\na\\tb\nJ\r\nn\0l\n"
        for pattern, expected in ((r"a\tb", "1:a\tb\n"), (r"a\\tb", "2:a\\tb\n"),
                                  (r"\x4a\r", "3:J\r\n"), (r"\x4A", "3:J\r\n"),
                                  (r"n\0l", "4:n\0l\n")):
            self.check(["--escapes", "-an", pattern], data, expected)
        self.check(["-an", r"a\tb"], data, "2:a\\tb\n")

    def test_escaped_newline_lists_starts(self):
        for args, expected in (([r"a\nb"], "0\n5\n"), ([r"a\x0ab"], "0\n5\n"),
                               (["-p", r"a\nb"], "3\n8\n"), (["-n", r"a\nb"], "1:0\n3:5\n"),
                               (["-n", r"\nb"], "1:1\n3:6\n"), (["-i", r"A\nB"], "0\n5\n")):
            self.check(["--escapes", *args], "a\nb\nxa\nb\n", expected)

    def test_escaped_nul_lists_starts_where_it_ends_lines(self):
        self.check(["--escapes", "-z", r"a\0b"], "xa\0b", "1\0")

    def test_nul_ends_a_line_of_binary_input_unless_an_escape_asks_for_one(self):
        self.write("p", "k\nx\0\n")
        for args, count in ((["--escapes", "k"], 2), (["-fp"], 2), (["--escapes", "k\nx\\0"], 1)):
            self.check(["-sc", *args], "k\0k\n", f"{count}\n")

    def test_bad_escape_is_refused(self):
        for pattern in (r"\q", "a\\", r"\x4", r"\xzz"):
            self.check_refused(["--escapes", pattern], "escape")

    def test_needle_is_one_pattern_with_every_byte_of_its_file(self):
        needle = b"\xff\xfea\r\n\0\n"
        self.write("needle", needle)
        data = needle + b"." + needle + needle[:-1]
        self.check(["--needle=needle"], data, "0\n8\n")
        self.check(["--needle=needle", "--ends"], data, "7\n15\n")

    def test_needle_may_be_longer_than_any_block(self):
        needle = random.Random(1).randbytes(1_500_000)
        self.write("needle", needle)
        self.check(["--needle=needle"], needle[:-1] + needle + b"." + needle, "1499999\n3000000\n")

    def test_missing_or_empty_needle_is_refused(self):
        self.write("nothing")
        self.check_refused(["--needle=gone"], "gone")
        self.check_refused(["--needle=nothing"], "empty")


class Tally(support.TestCase):
    def test_counts_are_listed_in_the_order_given(self):
        for options, expected in (([], (0, 3, 5, 1)), (["--no-overlap"], (0, 2, 0, 1)),
                                  (["-i"], (0, 4, 7, 1)), (["-w"], (0, 0, 0, 1)),
                                  (["-xi"], (0, 1, 0, 0))):
            self.check(["--tally", *options, "zz\naa\na\nba"], "aaaa ba\nAA\n",
                       "%d\tzz\n%d\taa\n%d\ta\n%d\tba\n" % expected)

    def test_limit_may_fall_anywhere_among_nested_patterns(self):
        for limit in range(1, 7):
            self.check(["--tally", f"-m{limit}", "aa\na"], "aaaa",
                       f"{limit // 2}\taa\n{(limit + 1) // 2}\ta\n")

    def test_one_pattern(self):
        self.check(["--tally", "aba"], "ababa", "2\taba\n")

    def test_status_is_1_if_every_count_is_zero(self):
        self.check(["--tally", "x\ny"], "a\n", "0\tx\n0\ty\n", 1)

    def test_counts_add_up_over_inputs_but_matches_do_not_span_them(self):
        self.write("d/1", "ab a")
        self.write("d/2", "b ab")
        self.write("p", "b\nab\n")
        self.check_files(["--tally", "-rf", "p", "d"], "3\tb\n2\tab\n")

    def test_billions_of_occurrences_are_not_visited_one_by_one(self):
        size, lengths = 5_000_000, range(1, 2001)
        self.write("p", "".join("a" * length + "\n" for length in lengths))
        self.assert_result(self.kmpgrep(["--tally", "-f", "p"], b"a" * size), "".join(
            f"{size - length + 1}\t{'a' * length}\n" for length in lengths))


class All(support.TestCase):
    def test_line_must_hold_every_pattern(self):
        data = "ab\nb a\na a\nB A\nb\n"
        for options, expected in (("-n", "1:ab\n2:b a\n"), ("-ic", "3\n"), ("-nw", "2:b a\n"),
                                  ("-nv", "3:a a\n4:B A\n5:b\n"), ("-nm1", "1:ab\n"),
                                  ("-ob", "0:a\n1:b\n3:b\n5:a\n"), ("-nwA1", "2:b a\n3-a a\n")):
            self.check(["--all", options, "-e", "a", "-e", "b"], data, expected)

    def test_patterns_may_overlap_nest_and_repeat(self):
        self.check(["--all", "abc\nbcd\nb\nb"], "abc\nabcd\nbcd\n", "abcd\n")

    def test_empty_word_is_sought_anew_in_each_line(self):
        self.check(["--all", "-wn", "-ea", "-e", ""], "a  b\na b\na  b\n", "1:a  b\n3:a  b\n")

    def test_no_line_holds_a_pattern_that_has_a_line_end(self):
        self.write("p", "a\na\0b\n")
        self.check(["--all", "-zc", "-fp"], "a\0b\0", "0\n", 1)
        self.check(["-zc", "-fp"], "a\0b\0", "1\n")

    def test_more_patterns_than_bits_in_a_word(self):
        patterns = [f"<{number}>" for number in range(70)]
        self.check(["--all", "-c", "\n".join(patterns)],
                   "\n".join(map("".join, (patterns[1:], patterns, patterns[:-1] * 2))), "1\n")

    def test_listed_file_may_hold_them_on_different_lines(self):
        for name, data in (("1", "a\nb\n"), ("2", "a\na\n"), ("3", "b\n"), ("4", "ba")):
            self.write(name, data)
        self.check_files(["--all", "-l", "a\nb", "1", "2", "3", "4"], "1\n4\n")


class Excerpt(support.TestCase):
    def test_each_match_gets_its_own_surroundings(self):
        for args, data, expected in (
                (["--excerpt=2"], "12345k6789\n", "45k67\n"),
                (["--excerpt=0"], "1k2\n", "k\n"),
                (["--excerpt=9"], "above\n1k2\nbelow", "1k2\n"),
                (["--excerpt=2"], "..k.k..", "..k.k\nk.k..\n"),
                (["--excerpt=1", "-Hnb"], "\n123k4\n", "input:2:4:3k4\n"),
                (["--excerpt=1", "-e", "kkk"], "12kkk34\n", "2kkk3\n"),
                (["--excerpt=1", "-iw"], "ak (K)\n", "(K)\n"),
                (["--excerpt=3"], "<" * 99_999 + "k" + ">" * 99_999, "<<<k>>>\n")):
            self.check([*args, "-e", "k"], data, expected)

    def test_characters_are_counted_whole(self):
        self.check(["--excerpt=2", "k"], "aé中k😀яz\n", "é中k😀я\n", env=UTF8)

    def test_excerpt_stops_short_of_a_stray_byte_unless_that_may_be_printed(self):
        self.check(["--excerpt=3", "k"], b"k \xff k.\n", "k \n k.\n", env=UTF8)
        self.check(["--excerpt=2", "-a", "k"], b"k \xff.\n", b"k \xff\n", env=UTF8)

    def test_a_line_in_many_chunks_gives_what_it_gives_in_one(self):
        for seed in range(12):
            rng = random.Random(seed)
            pieces = [b"k", b"kk", b"pin", b" ", "é😀".encode(), b"\xff", b"." * 40, b"\n"]
            data = rng.choice([b"", b"\xef\xbb\xbf"]) + b"".join(rng.choices(pieces, k=90))
            args = [f"--excerpt={rng.choice([0, 1, 3, 20])}", "-ek", "-ekk", "-epin",
                    *rng.sample(["-a", "-b", "-w", "-m2", "--column", "--with-pattern"], 3)]
            self.write("whole", data)
            self.check(args, data, self.kmpgrep([*args, "whole"], env=UTF8).stdout, env=UTF8)

    def test_an_excerpt_reaches_into_the_holes_of_a_sparse_file(self):
        self.shell("printf k >f; truncate -s 9M f; printf ak >>f; truncate -s 30M f")
        for width in (2, 300_000):
            nuls = "\0" * width
            self.assert_result(self.kmpgrep(["-ab", f"--excerpt={width}", "k", "f"]),
                               f"0:k{nuls}\n{(9 << 20) + 1}:{nuls[1:]}ak{nuls}\n")

    def test_bad_width_is_refused(self):
        for width in ("x", "-1", ""):
            self.check_refused([f"--excerpt={width}", "a"], "excerpt")


class Column(support.TestCase):
    def test_column_of_the_first_match_follows_the_line_number(self):
        for args, data, expected in (
                ([], "k\n\n..k.k\n", "1:1:k\n3:3:..k.k\n"),
                (["-H"], ".k\n", "input:1:2:.k\n"),
                (["-b"], "\n.k\n", "2:2:1:.k\n"),
                (["-w"], "kk k\n", "1:4:kk k\n"),
                (["-e", "akz"], ".akz\n", "1:2:.akz\n"),
                ([], "é中k\n", "1:6:é中k\n"),
                (["--chars"], "é\né中k\n", "2:3:é中k\n")):
            self.check(["--column", *args, "-e", "k"], data, expected, env=UTF8)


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


class Stats(support.TestCase):
    def test_figures_go_to_stderr_and_leave_the_result_alone(self):
        self.write("f", "k.........\n" * 37)
        result = self.kmpgrep(["--stats", "-c", "k", "f"], env={"KMPGREP_SIMD": "scalar"})
        self.assert_result(result, "37\n", stderr=["407", "37", "scalar"])
        for word in (b"file", b"bytes", b"match", b"engine", b"thread"):
            self.assertIn(word, result.stderr.lower())
        self.assert_result(self.kmpgrep(["--stats", "z", "f"]), "", 1, ["407"])

    def test_figures_add_up_over_inputs(self):
        for name, text in (("a", "kk\nx\nk\n"), ("b", "x\n" * 9), ("c", "k")):
            self.write(name, text)
        for mode, output, matches in (("-hc", "2\n0\n1\n", "3 lines"),
                                      ("-hpc", "3\n0\n1\n", "4 occurrences")):
            self.check_files(["--stats", mode, "k", "a", "b", "c"], output, stderr=[
                f"files: 3 searched, 2 matched\nbytes: 26\nmatches: {matches}\n"])

    def test_figures_are_whole_though_the_output_is_thrown_away(self):
        self.write("f", "k\n" * 3)
        self.assert_result(self.shell('"$K" --stats k f >/dev/null'), "", 0, ["matches: 3 lines"])

    def test_input_path_is_named(self):
        self.write("f", "k\n")
        for option, word in (("--mmap", rb"path: mmap\n"), ("--no-mmap", rb"path: read\n")):
            self.assertRegex(self.kmpgrep(["--stats", option, "k", "f"]).stderr, word)


class Tuning(support.TestCase):
    def test_any_thread_count_gives_the_same_bytes(self):
        self.write("f", log_lines(150_000) + b"\nlast\n")
        for words in ("-n Gamma", "-vc beta", "-ob aa", "-nw -C2 -e x -e été", "-m70000 -n -A1 a",
                      "-inx gamma", "-B3 -n last", "-pn aaa", "--starts --chars été",
                      "-p --no-overlap aaa", "-pm99999 aa", "--tally -e aa -e beta",
                      "--all -n -e x -e été", "--column beta", "--range=1M:4M -n x"):
            args = [*words.split(), "f"]
            expected = self.kmpgrep(["-j1", *args], env=UTF8).stdout
            for option, env in (("-j2", {}), ("--threads=5", {"KMPGREP_BLOCK_SIZE": "65537"})):
                with self.subTest(words, option=option):
                    self.assert_result(self.kmpgrep([option, *args], env={**UTF8, **env}),
                                       expected, 0)

    def test_bad_thread_count_is_refused(self):
        for count in ("x", "-1", ""):
            self.check_refused([f"--threads={count}", "a"], "thread")

    def test_kernel_that_the_processor_lacks_is_refused(self):
        results = [self.kmpgrep(["a"], "a\n", {"KMPGREP_SIMD": name}) for name in ("sse2", "neon")]
        self.assert_result(max(results, key=lambda result: result.returncode), "", 2,
                           ["KMPGREP_SIMD"])
        self.assert_result(self.kmpgrep(["a"], "a\n", {"KMPGREP_SIMD": "abacus"}), "", 2,
                           ["KMPGREP_SIMD"])
