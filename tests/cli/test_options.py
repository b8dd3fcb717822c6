"""The command line itself: spellings, bad values, and the pairs of options that are refused."""

import gzip
import itertools
import re

import support


class Spellings(support.TestCase):
    def test_abbreviations_keep_the_meaning_they_have_in_gnu_grep(self):
        for args, expected in ((["--m=1"], "k\n"), (["--a=1", "-m1"], "k\nx\n"),
                               (["--col=never", "--t", "--no-m"], "k\nk\n")):
            self.check([*args, "k"], "k\nx\nk\n", expected)

    def test_abbreviation_that_fits_two_of_the_oldest_options_is_refused(self):
        for word in ("--no-", "--files-with", "--exc", "--in"):
            self.check_refused([word, "k"], word, "ambiguous")

    def test_a_choice_may_be_cut_short_or_have_another_name(self):
        for words, expected in (("yes FORCE al Always", "\033[01;31mk\033[m\n"),
                                ("no none n tty if-tty au", "k\n")):
            for word in words.split():
                self.check([f"--color={word}", "k"], "k\n", expected, env={"GREP_COLORS": "ne"})
        for word in ("a", "", "alwayss"):
            self.check_refused([f"--color={word}", "k"], "not one of")

    def test_unknown_option_may_be_the_pattern_only_if_there_is_no_other(self):
        self.write("p", "k\n")
        for args in (["-Y"], ["k", "-Y"], ["-ek", "-Y"], ["-fp", "-Y"], ["-m"], ["--count=1"]):
            result = self.kmpgrep(args)
            self.assert_result(result, "", 2, ["put -e" if args == ["-Y"] else "Usage"])
            self.assertNotIn(b"Did you mean", result.stderr)

    def test_an_option_of_ripgrep_is_answered_with_our_way(self):
        for option, way in [("--follow", "-R"), ("--search-zip", "--decompress"),
                            ("-.", "hidden files"),
                            ("--hidden", "hidden files"), ("--max-columns=80", "--excerpt"),
                            ("-iM80", "--excerpt"), ("--sort", "order"), ("--crlf", "-x"),
                            ("--no-config", "no configuration"), ("--no-ignore-dot", "--gitignore"),
                            ("--case-sensitive", "--no-ignore-case")]:
            self.check_refused([option, "k"], "ripgrep", way)
        for option in ("--follo", "--follows", "--count=1"):
            self.assertNotIn(b"ripgrep", self.kmpgrep([option, "k"]).stderr)

    def test_no_ignore_says_what_it_abbreviates(self):
        self.check(["-i", "--no-ignore", "k"], "k\nK\n", "k\n",
                   stderr=["hint:", "--no-ignore-case"])
        self.check(["-i", "--no-ignore-case", "k"], "k\nK\n", "k\n")

    def test_vimgrep_withholds_no_line(self):
        self.check(["--vimgrep", "k"], b"\xe9 k\n", b"input:1:3:\xe9 k\n", env=support.UTF8)

    def test_invert_names_an_operand_that_is_packed(self):
        for data, way in ((gzip.compress(b"k", mtime=0), "--decompress"),
                          (b"!<arch>\n", "--archives")):
            self.check(["-avc", "absent"], data, "1\n", stderr=["hint:", way])
        self.check(["-vc", "é"], b"\xe9\rx", "1\n", env=support.UTF8)

    def test_the_last_of_two_opposites_decides(self):
        for args, expected in (("-S --no-ignore-case", "k\n"), ("--no-ignore-case -S", "k\nK\n"),
                               ("-l -L", ""), ("-L -l", "input\n"), ("-H -h", "k\n"),
                               ("-h -H", "input:k\n"), ("-c -l", "input\n"), ("-c -L", "")):
            self.check([*args.split(), "k"], "k\nK\n", expected, 0)

    def test_size_of_a_block_must_be_within_its_bounds(self):
        for size in ("0", "1K", "-1", str(2 ** 30 + 1)):
            self.assert_result(self.kmpgrep(["k"], "k\n", {"KMPGREP_BLOCK_SIZE": size}), "", 2,
                               ["KMPGREP_BLOCK_SIZE"])
        self.assert_result(self.kmpgrep(["k"], "k\n", {"KMPGREP_BLOCK_SIZE": ""}), "k\n")

    def test_number_that_is_too_large_is_the_largest(self):
        for option in ("-" + "9" * 25, "-B" + "9" * 25):
            self.check([option, "-m" + "9" * 25, "k"], "a\nb\nk\nk\n", "a\nb\nk\nk\n")
        for option in ("-A1x", "-m1x", "-A-1", "--max-count="):
            self.check_refused([option, "k"])

    def test_smart_case_goes_by_the_letters_of_the_locale(self):
        for args, expected in ((["k"], "k\nK\n"), (["K"], "K\n"), (["-ek", "-eÉ"], "k\nK\n"),
                               (["--hex", "6b"], "0\n")):
            self.check(["-S", *args], "k\nK\n", expected)

    def test_wildcard_of_a_file_filter_is_one_character_of_the_locale(self):
        self.write("tree/é/ü", "x\n")
        self.write("globs", "?\n")
        self.check_files(["-rl", "--include=?", "x", "tree"], "tree/é/ü\n", env=support.UTF8)
        for option in ("--exclude=?", "--exclude-dir=?", "--exclude-from=globs"):
            self.check_files(["-rls", option, "x", "tree"], "", env=support.UTF8)
            self.check_files(["-rl", option, "x", "tree"], "tree/é/ü\n")

    def test_only_a_close_name_is_suggested(self):
        for typed, meant in (("hax", "hex"), ("hzz", None), ("czzzt", None), ("cuuunt", "count"),
                             ("rexxxsive", "recursive"), ("rexxxxive", None), ("x" * 99, None)):
            with self.subTest(typed):
                result = self.kmpgrep([f"--{typed}", "k"])
                self.assert_result(result, "", 2, [typed])
                self.assertEqual(re.findall(r"--([\w-]+)\?", result.stderr.decode()),
                                 [meant] if meant else [])

    def test_lesson_takes_one_pattern(self):
        for args in (["--explain", "-ea", "-eb"], ["--explain", "a", "f"],
                     ["--trace", "a", "f", "g"]):
            self.check_refused(args, "one pattern")

    def test_search_that_reads_nothing_reports_no_bytes(self):
        self.write("f", "x\n")
        self.assertIn(b'"bytes_searched":0,', self.kmpgrep(["-m0", "--json", "k", "f"]).stdout)

    def test_digits_in_one_word_are_one_number(self):
        data = "".join(f"{number}\n" for number in range(20, 40)) + "k\n"
        for args, lines in ((["-12"], 13), (["-1", "-2"], 3), (["-n12"], 13), (["-1n2"], 3),
                            (["-10"], 11), (["-9"], 10)):
            with self.subTest(args):
                self.assertEqual(self.kmpgrep(["k", "-", *args], data).stdout.count(b"\n"), lines)

    def test_options_end_at_the_first_operand_if_posix_is_asked_for(self):
        self.write("-c", "k\n")
        self.assert_result(self.kmpgrep(["k", "-c"], "k\n"), "1\n")
        self.assert_result(self.kmpgrep(["k", "-c"], env={"POSIXLY_CORRECT": "1"}), "k\n")

    def test_wrong_option_gets_a_short_message(self):
        for args in (["--no-such", "a"], ["-Y", "a"], ["-m"], []):
            with self.subTest(args):
                result = self.kmpgrep(args)
                self.assert_result(result, "", 2, ["--help"])
                self.assertLessEqual(result.stderr.count(b"\n"), 3)

    def test_help_opens_with_the_common_options_and_fits_80_columns(self):
        lines = self.kmpgrep(["--help"]).stdout.decode().splitlines()
        self.assertIn("Common options:", lines[:6])
        self.assertEqual([line for line in lines if len(line) > 80], [])

    def test_regular_expressions_are_refused(self):
        for option in ("-E", "-G", "-P"):
            self.check_refused([option, "a"], option, "fixed strings")


class Pairs(support.TestCase):
    REFUSED = """
        --hex --escapes; --encoding=GBK --binary; --range=1: --context=1; --column --invert-match
        --column --count; --excerpt=1 --only-matching; --excerpt=1 --files-with-matches
        --tally --ends; --tally --line-number; --tally --invert-match; --json --count
        --json --only-matching; --json --null; --json --color=always; --ends --invert-match
        --starts --after-context=1; --ends --all; --hex --column; --explain --ignore-case
        --trace --count; --no-overlap; --chars"""

    def test_refusal_names_the_options(self):
        for pair in re.split("[;\n]", self.REFUSED.strip()):
            options = pair.split()
            self.check_refused([*options, "61"], *(option.split("=")[0] for option in options))

    def test_each_pair_that_the_manual_lists_is_refused(self):
        self.write("m", "61\tb\n")
        context, summaries, separators = "-A1 -B1 -C1", "-c -l -L", (
            "--group-separator=x --no-group-separator")
        positions, rewriting = "--ends --starts --tally", "--replace=x --map=m --redact"
        for options, rivals in [
                (positions, f"-v {context} {separators} --all --column --excerpt=1 --vimgrep -T "
                            f"--header {rewriting} --passthru"),
                ("--tally", f"{summaries} --starts -o -n -b --chars -H -Z --json"),
                ("--column --excerpt=1", f"-v {summaries}"),
                ("--excerpt=1", f"{context} {rewriting} --passthru"),
                ("--json", f"{summaries} --column --excerpt=1 -T -h {separators} --vimgrep "
                           f"--pretty {rewriting} --passthru"),
                ("--range=1:", f"{context} --header --passthru"),
                ("--trim --encoding=GBK", "--needle=m"), ("--encoding=GBK", "--hex"),
                ("--field=id --fastx", f"{context} --range=1: --chars -z"),
                ("--fastx", f"--delimiter=, --column --excerpt=1 {rewriting} --passthru"),
                ("--bed", "-c --tally --json -o -H --ends --starts"),
                ("--vimgrep", rewriting), ("--replace=x", "--map=m --redact"),
                ("--map=m", "--redact -ea -fm"), ("--redact", "-v --all"), ("--passthru", "-o"),
                ("--files", "-ea -fm --archives --json -q"), ("--explain", "--trace -m1")]:
            for pair in itertools.product(options.split(), rivals.split()):
                with self.subTest(pair):
                    result = self.kmpgrep([*pair, "61"], "61\n")
                    self.assert_result(result, "", 2, [pair[0].split("=")[0]])
                    self.assertRegex(result.stderr, b"cannot be used with|works on lines")

    def test_whole_files_cannot_be_inverted_or_cut(self):
        self.check_refused(["--all", "-lv", "a"], "--all", "--invert-match")
        self.check_refused(["--all", "-L", "--range=1:", "a"], "--all", "--range")
        self.check_refused(["--all", "-l", "--header", "a"], "--all", "--header")

    def test_empty_pattern_among_positions_is_located(self):
        self.write("list", "a\n\nb\n")
        self.check_refused(["-p", "-f", "list"], "list:2", "empty")

    def test_escaped_nul_in_a_context_line_ends_the_context(self):
        data = "x\n" * 60_000 + "k\nbefore \0 after\nz\n"
        self.check(["--escapes", "-A2", "-e", "k", "-e", r"q\0"], data, "k\n")


class Threads(support.TestCase):
    def threads(self, *args):
        return int(re.search(rb"threads: (\d+)", self.kmpgrep(["--stats", *args]).stderr)[1])

    def test_small_jobs_start_none(self):
        for number in range(20):
            self.write(f"d/{number}/f", "k\n" * 1000)
        self.write("big", "k\n" * 5_000_000)
        self.assertEqual(self.threads("-j4", "-rc", "k", "d"), 1)
        self.assertEqual(self.threads("-j4", "-m1", "k", "big"), 1)

    def test_large_jobs_start_no_more_than_allowed(self):
        self.write("big", "k\n" * 5_000_000)
        self.assertEqual([self.threads(f"-j{count}", "-c", "k", "big") for count in (1, 2)], [1, 2])


class Help(support.TestCase):
    def test_it_offers_the_usual_aliases_and_hides_the_others(self):
        text = self.kmpgrep(["--help"]).stdout.decode()
        self.assertEqual(re.findall(r"--[\w=\[\]-]+, --[\w=\[\]-]+", text),
                         ["--quiet, --silent", "--color[=WHEN], --colour[=WHEN]"])
        self.assertLessEqual(max(map(len, text.splitlines())), 80)

    def test_completions_have_aliases_and_types_where_they_belong(self):
        lines = self.kmpgrep(["--completions=fish"]).stdout.decode().splitlines()
        self.assertIn("complete -c kmpgrep -l silent -d "
                      "'print nothing, and stop at the first match'", lines)
        with_types = [re.findall(r"-l (\S+)", line)[0] for line in lines if " haskell " in line]
        self.assertEqual(with_types, ["type", "type-not"])
        bash = self.kmpgrep(["--completions=bash"]).stdout.decode()
        self.assertEqual(sorted(re.findall(r"valued=(\w+)", bash)[0]), sorted("ABCDdefgjmt"))

    def test_an_error_in_writing_it_is_reported(self):
        for option in ("--version", "--help", "--completions=zsh"):
            self.assert_result(self.shell(f'"$K" {option} >/dev/full'), "", 2, ["write error"])

    def test_a_missing_pattern_is_explained_only_after_an_option(self):
        self.assertTrue(self.kmpgrep([]).stderr.startswith(b"Usage: "))
        self.assertIn(b"no pattern was given", self.kmpgrep(["-n"]).stderr)

    def test_the_first_option_and_the_first_alias_have_their_long_names(self):
        self.check(["--ignore-case", "k"], "K\n", "K\n")
        self.check_refused(["--silnet", "k"], "Did you mean --silent?")

    def test_only_an_unknown_letter_may_be_a_pattern(self):
        self.check_refused(["-a-"], "put -e before it")
        self.check_refused(["-:"], "put -e before it")
        self.assertNotIn(b"put -e", self.kmpgrep(["-m"]).stderr)

    def test_no_count_is_printed_where_nothing_can_be_selected(self):
        self.write("f", "k\n")
        for args in (["-m0", "k"], ["-v", ""], ["-f", "/dev/null"]):
            self.assert_result(self.kmpgrep(["-c", *args, "f"]), "")
