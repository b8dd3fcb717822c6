"""--stats, and the options and variables that change only how a search is done."""

import random

import support
from support import UTF8


def log_lines(count, seed=1):
    rng = random.Random(seed)
    words = ["alpha", "beta", "Gamma", "aaaa", "été", "x", "", "delta-beta"]
    pool = [" ".join(rng.choices(words, k=rng.randrange(14))) for _ in range(500)]
    return "\n".join(rng.choices(pool, k=count)).encode()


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

    def test_the_engine_is_the_one_that_searched(self):
        for args, engine in [("a", "KMP"), ("-e a -e b", "Aho-Corasick"),
                             ("-x -e a -e b", "hash table"), ("-w -e a -e b", "hash table"),
                             ("-x --ends -e a -e b", "Aho-Corasick")]:
            result = self.kmpgrep(["--stats", *args.split()], "a\n")
            self.assertIn(f"engine: {engine}\n".encode(), result.stderr, args)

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
