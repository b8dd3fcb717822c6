"""Inputs of every kind are searched at the same time, and the output does not show it."""

import gzip
import os
import random
import re
import unittest

import support
from support import UTF8


def untimed(output):
    return re.sub(rb'"elapsed\w*":{.*?}', b"", output)


def without_hints(messages):
    return [line for line in messages.splitlines() if b": hint: " not in line]


class OneAfterAnother(support.TestCase):
    """Each input leaves something unfinished, which the next one would complete."""

    INPUTS = {
        "open": "x\nx\nab k é\nk aaa",
        "rest": "b aab\n\nx\nx\nk\n",
        "binary": b"k ab\nx\0k\nab",
        "none": "x\nx\nx é",
        "marked": "\ufeffk\r\nÉ ab\r\nx\r\n",
        "stray": b"k \xff\nk b\nx\xc3",
        "empty": "",
        "wide": "k\nab aa é\nx".encode("utf-16") + b"\x3d\xd8",
        "cut": gzip.compress(b"k\n")[:10],
        "packed": gzip.compress(b"\nx\nb\nk a"),
    }
    MODES = ("-nb k", "-vn k", "-c k", "-m1 -n k", "-vc -m3 k", "-L é", "-I -n k", "-xn k",
             "-B2 --no-group-separator k", "-A2 -n --no-group-separator k", "-io é", "-zn k",
             "--column --chars k", "--vimgrep -eab -ek", "--excerpt=2 ab", "--all -n -ek -eb",
             "--all -l -eé -eab", "--all -wn -ek --regexp=", "--header -n k", "--range=4:11 -nb k",
             "-pn --chars -eab -eé", "-p --no-overlap aa", "-pc -ea -eaa", "-p -m2 a", "-pI k",
             "--starts --range=3: a", "--escapes -n x\\nx", "--replace=X -n ab", "--passthru ab",
             "--field=2 --delimiter=blank -n ab", "--encoding=UTF-8,latin1 -nb k",
             "--color=always -ek -eab", "-wob k")

    def test_a_run_gives_what_its_inputs_give_alone(self):
        for name, data in self.INPUTS.items():
            self.write(name, data)
        rng = random.Random(1)
        for mode in self.MODES:
            args = ["-H", "--decompress", *mode.split()]
            alone = {name: self.kmpgrep([*args, name], env=UTF8) for name in self.INPUTS}
            self.assertEqual([name for name in alone if alone[name].returncode > 1], ["cut"], mode)
            self.assertIn(0, [result.returncode for result in alone.values()], mode)
            for path in support.paths_for(args):
                names = rng.sample(list(alone) * 2, 2 * len(alone))
                with self.subTest(mode, path=path.name, names=names):
                    result = self.kmpgrep([*path.args, *args, *names], env={**UTF8, **path.env()})
                    self.assert_result(result, b"".join(alone[n].stdout for n in names), 2, None)
                    self.assertEqual(without_hints(result.stderr),
                                     without_hints(b"".join(alone[n].stderr for n in names)))


class Threads(support.TestCase):
    def write_mixed_tree(self, count, lines):
        rng = random.Random(1)
        for number in range(count):
            words = rng.choices(["k", "key é", "x", "hay", "\n", "\n"], k=rng.choice(lines))
            text = " ".join(words)
            self.write(
                f"d/{number // 7}/{number:03}",
                rng.choice([
                    text.encode(),
                    text.encode(),
                    gzip.compress(text.encode(), 1),
                    text.encode("utf-16"),
                    text.encode("latin-1"),
                    text.encode() + b"\0k",
                    gzip.compress(b"k\n")[:12]
                ]))

    def check_same(self, modes, env):
        for mode in modes:
            one, *more = (self.shell(f'"$K" -r --decompress -j{threads} {mode} d 2>&1', env)
                          for threads in (1, 2, 5))
            self.assertEqual(one.returncode, 2, mode)
            for result in more:
                result.stdout = untimed(result.stdout)
                self.assert_result(result, untimed(one.stdout), 2)

    def test_results_and_messages_keep_their_order(self):
        self.write_mixed_tree(40, (0, 3, 300))
        self.check_same(
            ("-n k", "-C1 --color=always key", "--json -A1 k", "-vb k", "-c k", "-L key",
             "--tally -e k -e key", "--ends -n --chars é", "-m2 -o -e k -e é"), {
                 **UTF8, "KMPGREP_BLOCK_SIZE": "64"
             })

    def test_jobs_with_more_output_than_they_can_hold(self):
        self.write_mixed_tree(12, (10, 100_000 if support.SANITIZED else 600_000))
        self.check_same(("-no --color=always k", "-B2 key", "--json --starts -e k -e ' '"), UTF8)

    def test_separator_comes_only_between_groups(self):
        for name, text in (("a", "x\n"), ("b", "k\n"), ("c", "x\n"), ("d", "k\n")):
            self.write(name, text)
        self.check_files(["-A1", "k", "a", "b", "c", "d"], "b:k\n--\nd:k\n")

    def test_later_input_is_begun_before_an_earlier_one_ends(self):
        """The program that stands in for bzip2 ends only once a second copy of it has started."""
        os.mkfifo(self.dir / "meeting")
        script = "if mkdir first 2>&-; then cat meeting; else echo >meeting; fi; echo k\n"
        self.write("bin/bzip2", f"#!/bin/sh\n{script}").chmod(0o755)
        for name in "ab":
            self.write(name, b"BZh91AY&SY")
        env = {"PATH": f"{self.dir}/bin:{os.environ['PATH']}", "KMPGREP_BLOCK_SIZE": "99"}
        self.assert_result(self.kmpgrep(["-j2", "--decompress", "k", "a", "b"], env=env),
                           "a:k\nb:k\n")

    def test_quiet_search_abandons_later_inputs(self):
        self.write("a", "x\n" * 2_000_000 + "k\n")
        with open(self.dir / "endless", "wb") as file:
            file.truncate(1 << 40)
        self.assert_result(self.kmpgrep(["-j4", "-qav", "x", "a", "endless"]), "", 0)

    @unittest.skipIf(support.SANITIZED, "a sanitizer needs memory of its own")
    def test_slow_reader_bounds_memory(self):
        for number in range(100):
            self.write(f"d/{number}", "k\n" * 100_000)
        result = self.shell('(ulimit -d 40000; "$K" -j2 -rn k d) | (sleep 1; wc -l)')
        self.assert_result(result, "10000000\n")
