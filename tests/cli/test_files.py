"""Which files are searched, in what order, and what happens when one cannot be read or written."""

import fcntl
import gzip
import os
import shutil
import signal
import subprocess

import support


def listing(names):
    return "".join(name + "\n" for name in names.split())


class ColdCache(support.TestCase):
    def test_prefetching_changes_no_result_and_needs_no_more_descriptors(self):
        names = [f"d/{number // 40}/{number:03}" for number in range(300)]
        for name in names:
            self.write(name, f"k {name}\n")
        os.mkfifo(self.dir / "d/0/fifo")
        for name in names:
            with open(self.dir / name, "rb") as file:
                os.fsync(file.fileno())
                os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)
        self.assert_result(self.shell('ulimit -n 12; "$K" -rh k d'),
                           "".join(f"k {name}\n" for name in names))


class Tree(support.TestCase):
    def setUp(self):
        super().setUp()
        for name in "d/.hid d/a.c d/b.h d/sub/c.c d/sub/deep/e.txt d/z.txt out/o.c".split():
            self.write(name, "hit\n")

    def check_listed(self, words, names):
        self.check_files(["-l", "hit", *words.split()], listing(names))

    def test_recursion(self):
        for words in ("-r d/sub", "-R d/sub", "-d recurse d/sub", "--directories=rec d/sub",
                      "-r d/sub/", "-d skip -r d/sub"):
            self.check_listed(words, "d/sub/c.c d/sub/deep/e.txt")

    def test_no_operand_means_the_working_directory_with_no_prefix(self):
        self.check_listed("-r --include=*.c", "d/a.c d/sub/c.c out/o.c")
        self.check_listed("-r --include=*.c .", "./d/a.c ./d/sub/c.c ./out/o.c")

    def test_names_are_shown_for_a_directory_but_not_for_a_lone_file(self):
        self.check_files(["-r", "hit", "out"], "out/o.c:hit\n")
        self.check_files(["-rh", "hit", "out"], "hit\n")
        self.check_files(["-r", "hit", "out/o.c"], "hit\n")

    def test_directory_without_recursion(self):
        for args in ([], ["-d", "read"]):
            self.check_files([*args, "hit", "d", "d/a.c"], "d/a.c:hit\n", 2,
                             stderr=["d: Is a directory"])
        self.check_listed("-d skip d d/a.c", "d/a.c")
        self.check_listed("-r -d skip d", "")

    def test_symlinks_are_followed_when_named_or_with_capital_r(self):
        os.symlink("../d/sub/deep", self.dir / "out/dir")
        os.symlink("../d/a.c", self.dir / "out/file")
        self.check_listed("-r out", "out/o.c")
        self.check_listed("-r out/dir out/file", "out/dir/e.txt out/file")
        self.check_listed("-R out", "out/dir/e.txt out/file out/o.c")

    def test_dangling_symlink_is_an_error_only_if_followed(self):
        os.symlink("nowhere", self.dir / "out/link")
        self.check_listed("-r out", "out/o.c")
        self.check_files(["-Rl", "hit", "out"], "out/o.c\n", 2,
                         stderr=["out/link: No such file or directory"])

    def test_devices(self):
        os.mkfifo(self.dir / "fifo")
        self.check_listed("-D skip fifo /dev/zero d/a.c", "d/a.c")
        self.check_files(["-c", "hit", "/dev/null"], "0\n", 1)
        self.assert_result(self.kmpgrep(["-D", "skip", "hit"], "hit\n"), "hit\n")
        script = 'mkfifo out/p; echo hit >out/p & "$K" -r -D read hit out; : <>out/p'
        self.assert_result(self.shell(script), "out/o.c:hit\nout/p:hit\n")

    def test_globs_in_a_tree_match_base_names(self):
        self.write("globs", "*.c \t\n\n \n*.txt\n")
        for words, names in (
                ("--include=*.c", "d/a.c d/sub/c.c"),
                ("--include=*.h --include=z*", "d/b.h d/z.txt"),
                ("--include=[ab].?", "d/a.c d/b.h"),
                ("--include=[!a].[ch]", "d/b.h d/sub/c.c"),
                ("--include=*hid", "d/.hid"),
                (r"--include=a\.c", "d/a.c"),
                ("-s --include=sub/c.c", ""),
                ("--exclude=*.c --exclude=*.txt", "d/.hid d/b.h"),
                ("--exclude-from=globs", "d/.hid d/b.h"),
                ("--exclude=sub --include=*.c --exclude=*.[!c]*", "d/a.c d/sub/c.c"),
                ("--exclude-dir=sub", "d/.hid d/a.c d/b.h d/z.txt"),
                ("--exclude-dir=sub/", "d/.hid d/a.c d/b.h d/z.txt"),
                ("--exclude-dir=de* --include=*.txt", "d/z.txt"),
                ("--exclude-dir=*.c --include=*.c", "d/a.c d/sub/c.c")):
            self.check_listed(f"-r {words} d", names)

    def test_last_matching_glob_wins_and_the_first_sets_the_default(self):
        self.check_listed("-r --include=*.c --exclude=a* d", "d/sub/c.c")
        self.check_listed("-r --exclude=*.* --include=a* d", "d/a.c")
        self.check_listed("-r --exclude=c* --include=*.c d/sub", "d/sub/c.c d/sub/deep/e.txt")

    def test_globs_match_any_suffix_of_an_operand_that_follows_a_slash(self):
        for words, names in (("--exclude=c.c", "d/a.c"), ("--exclude=sub/c.c", "d/a.c"),
                             ("--exclude=d/s*", "d/a.c"), ("--include=a.c", "d/a.c"),
                             ("--exclude=ub/c.c", "d/a.c d/sub/c.c")):
            self.check_listed(f"{words} d/a.c d/sub/c.c", names)
        self.check_listed("-r --exclude-dir=sub d/sub out", "out/o.c")

    def test_globs_spare_stdin_and_the_implied_directory(self):
        self.assert_result(self.kmpgrep(["--exclude=*", "hit", "-"], "hit\n"), "hit\n")
        self.check_listed("-r --exclude-dir=. --exclude-dir=d", "out/o.c")

    def test_output_file_inside_the_tree_is_not_searched(self):
        result = self.shell('"$K" -r hit out >out/result; echo $?; cat out/result')
        self.assert_result(result, "2\nout/o.c:hit\n",
                           stderr=["out/result: input file is also the output"])


class Walk(support.TestCase):
    def test_each_directory_is_visited_in_byte_order_of_its_names(self):
        names = [b"d/" + name for name in (b"10", b"9", b"B", b"_", b"a/z", b"a-", b"a.b", b"b",
                                           "é".encode(), b"\xff")]
        for name in names[1::2] + names[::2]:
            self.write(name, "hit\n")
        for env in (None, support.UTF8):
            self.check_files(["-rlZ", "hit", "d"], b"\0".join(names) + b"\0", env=env)

    def test_many_files_keep_their_order_on_threads(self):
        names = [f"d/{number // 40:02}/{number:03}" for number in range(600)]
        for number, name in enumerate(names):
            self.write(name, "miss\n" * (number * 37 % 500) + "hit\n")
        expected = "".join(f"{name}:{number * 37 % 500 + 1}:hit\n"
                           for number, name in enumerate(names))
        for threads in (1, 2, 8):
            with self.subTest(threads=threads):
                self.assert_result(self.shell(f'ulimit -n 32; "$K" -j{threads} -rn hit d'),
                                   expected)

    def test_tree_deeper_than_path_max_needs_few_descriptors(self):
        depth, name = 300, "n" * 20
        self.addCleanup(self.shell, f"rm -rf {name}")
        parent = os.open(self.dir, os.O_RDONLY)
        for _ in range(depth):
            os.mkdir(name, dir_fd=parent)
            child = os.open(name, os.O_RDONLY, dir_fd=parent)
            os.close(parent)
            parent = child
            with open(os.open("z", os.O_WRONLY | os.O_CREAT, 0o644, dir_fd=parent), "w") as file:
                file.write("hit\n")
        os.close(parent)
        expected = "".join(f"{name}/" * level + "z\n" for level in range(depth, 0, -1))
        for options in ("-r -j1", "-r -j3", "-R -j3"):
            with self.subTest(options):
                self.assert_result(self.shell(f'ulimit -n 32; "$K" {options} -l hit'), expected)

    def test_deep_tree_of_links_is_climbed_back_the_way_it_was_entered(self):
        depth = 30
        for level in range(depth):
            self.write(f"all/{level}/z", f"hit {level}\n")
            if level > 0:
                os.symlink(f"../{level}", self.dir / f"all/{level - 1}/a")
        self.assert_result(self.shell('ulimit -n 32; "$K" -Rh hit all/0'),
                           "".join(f"hit {level}\n" for level in reversed(range(depth))))


class Failures(support.TestCase):
    def setUp(self):
        super().setUp()
        self.write("f", "hit\n")

    def test_missing_file_is_reported_and_the_rest_are_searched(self):
        message = ["gone: No such file or directory"]
        self.check_files(["hit", "gone", "f"], "f:hit\n", 2, stderr=message)
        self.check_files(["-c", "hit", "gone", "f"], "f:1\n", 2, stderr=message)
        self.check_files(["-s", "hit", "gone", "f"], "f:hit\n", 2)
        self.check_files(["-q", "hit", "gone", "f"], "", 0, stderr=message)
        self.check_files(["-q", "hit", "f", "gone"], "", 0)
        self.check_files(["-q", "miss", "f", "gone"], "", 2, stderr=message)

    def test_missing_list_is_fatal(self):
        self.check_refused(["-f", "gone", "f"], "gone: No such file or directory")
        self.check_refused(["--exclude-from=gone", "hit", "f"], "gone: No such file or directory")

    def test_unreadable_file_and_directory_are_reported(self):
        for name in ("d/a", "d/b/x", "d/c"):
            self.write(name, "hit\n")
        program = shutil.copy(support.PROGRAM, self.dir / "copy")
        for name, mode in ((".", 0o755), ("copy", 0o755), ("d", 0o755), ("d/c", 0o644),
                           ("d/a", 0), ("d/b", 0)):
            os.chmod(self.dir / name, mode)
        result = subprocess.run([program, "-r", "hit", "d"], capture_output=True, cwd=self.dir,
                                env=support.environment(), timeout=support.TIMEOUT,
                                user=65534 if os.geteuid() == 0 else None)  # root reads anything
        self.assert_result(result, "d/c:hit\n", 2,
                           ["d/a: Permission denied", "d/b: Permission denied"])

    def test_messages_start_with_the_name_the_program_was_started_by(self):
        os.symlink(support.PROGRAM, self.dir / "finder")
        result = self.shell('PATH=$PWD:$PATH finder hit gone')
        self.assertEqual(result.stderr, b"finder: gone: No such file or directory\n")

    def test_output_to_dev_null_still_drains_a_pipe(self):
        script = 'seq 300000 | "$K" 1 >/dev/null; echo "${PIPESTATUS[@]}"'
        self.assert_result(self.shell(script), "0 0\n")

    def test_output_to_dev_null_keeps_the_status(self):
        for words, status in (("hit f", 0), ("miss f", 1), ("-s hit f gone", 2)):
            with self.subTest(words):
                self.assert_result(self.shell(f'"$K" {words} >/dev/null'), "", status)

    def test_output_to_dev_null_does_not_hide_damage_after_a_match(self):
        self.write("cut.gz", gzip.compress(b"hit\n" * 99_999)[:-4])
        self.write("table", 'hit,1\n"')
        for words in ("--decompress hit cut.gz", "--field=1 hit table"):
            self.assert_result(self.shell(f'"$K" {words} >/dev/null'), "", 2, [words.split()[-1]])

    def test_closed_pipe_ends_the_search_even_if_sigpipe_is_ignored(self):
        script = 'yes hit | (trap "" PIPE; exec "$K" hit) | head -n1'
        self.assert_result(self.shell(script + "; exit ${PIPESTATUS[1]}"), "hit\n", 2)

    def test_full_disk_is_a_write_error_in_every_mode(self):
        self.write("big", "hit\n" * 500_000)
        for words in ("hit big", "-j3 -n hit big", "-c hit f", "-l hit f", "-s hit f", "-p hit f",
                      "--json hit f", "--tally hit f", "--help", "--version"):
            with self.subTest(words):
                self.assert_result(self.shell(f'"$K" {words} >/dev/full'), "", 2, ["write error"])

    def test_closed_stdout_is_a_write_error(self):
        self.assert_result(self.shell('"$K" hit f >&-'), "", 2, ["write error"])

    def test_bad_usage_is_refused(self):
        for args, *words in (([], "Usage"), (["--no-such-option", "a"], "--no-such-option"),
                             (["-A", "x", "a"], "context"), (["-m", "x", "a"], "max"),
                             (["-d", "x", "a"], "directories"), (["-D", "x", "a"], "devices"),
                             (["--binary-files=x", "a"], "binary-files"), (["-E", "a"], "fixed"),
                             (["-G", "a"], "fixed"), (["-P", "a"], "fixed")):
            self.check_refused(args, *words)

    def test_patterns_may_come_from_stdin(self):
        self.assert_result(self.kmpgrep(["-F", "-f", "-", "f"], "miss\nhit\n"), "hit\n")


class Descriptors(support.TestCase):
    def test_closed_stdin_is_an_error_and_no_other_file_stands_in(self):
        self.write("d/f", "hit\n")
        self.assert_result(self.shell('"$K" -r hit - d <&-'), "d/f:hit\n", 2,
                           ["(standard input): Bad file descriptor"])

    def test_closed_stdout_is_a_write_error(self):
        self.write("f", "hit\n")
        self.assert_result(self.shell('"$K" hit f >&-'), "", 2, ["write error"])

    def test_what_is_appended_to_stdin_meanwhile_is_left_for_the_next_reader(self):
        self.write("f", "k\n" * 2_000_000)
        script = '{ "$K" k | { head -c1; echo late >>f; cat; } >out; cat; } <f'
        self.assert_result(self.shell(script), "late\n")

    def test_leased_file_is_waited_for(self):
        with open(self.write("f", "hit\n"), "rb") as holder:
            released = signal.signal(signal.SIGIO, lambda *_: holder.close())
            self.addCleanup(signal.signal, signal.SIGIO, released)
            fcntl.fcntl(holder, fcntl.F_SETLEASE, fcntl.F_WRLCK)
            self.assert_result(self.kmpgrep(["hit", "f"]), "hit\n")

    def test_last_glob_decides_among_plain_names_and_wildcards(self):
        for name in "abc":
            self.write(f"d/{name}", "hit\n")
        for globs, found in (("--exclude=a --include=[ab] --exclude=b", "ac"),
                             ("--include=b --exclude=b --include=b --include=a", "ab"),
                             ("--include=a --exclude=? --include=c", "c")):
            self.check_files(["-rl", *globs.split(), "hit", "d"],
                             "".join(f"d/{name}\n" for name in found))
