"""--tally and --all."""

import support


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
