"""Files and directories change, just before each call that the search makes on them in turn."""

import itertools
import shutil

import faults

CALLS = "open stat list read map write"
LINES = [b"%05d needle %s\n" % (i, b"x" * (9000 if i == 8 else 1000)) for i in range(14)]
CONTENT = b"".join(LINES)
PIECES = "KMPGREP_BLOCK_SIZE=6000"
WAYS = ("", "--mmap", f"{PIECES} -j1 --mmap", f"{PIECES} -j1 --no-mmap", f"{PIECES} -j3 --mmap")


class Changes(faults.TestCase):
    def change_at_each_call(self, search, command, restore):
        for first in itertools.count(1):
            restore()
            result = self.strike(search, CALLS, first, command=command)
            if result is None:
                self.assertGreater(first, 1, "no call was struck")
                return
            yield f"{search}: {command}: call {first}: {result.stderr!r}", result

    def change_file(self, args, command, ways=WAYS):
        for way in ways:
            yield from self.change_at_each_call(f"{way} {args} f", command,
                                                lambda: self.write("f", CONTENT))

    def test_file_that_grows_is_searched_at_least_to_its_old_end(self):
        for note, result in self.change_file("needle", "echo needle >>f"):
            self.assertEqual((result.returncode, result.stderr), (0, b""), note)
            self.assertTrue(result.stdout in (CONTENT, CONTENT + b"needle\n"), note)

    def test_file_that_shrinks_gives_only_its_own_bytes(self):
        for size in (0, 13000):
            for note, result in self.change_file("-av absent", f"truncate -s{size} f"):
                self.assertTrue(CONTENT.startswith(result.stdout[:-1]), note)
                if result.returncode == 2:
                    self.assertIn(b"f: file was truncated", result.stderr, note)
                else:
                    self.assertEqual(result.returncode, 0 if result.stdout else 1, note)
                    self.assertGreaterEqual(len(result.stdout), size, note)

    def test_zeros_in_place_of_lost_pages_are_no_matches(self):
        for args in ("--hex --ends 00", "--hex --ends -c 0000"):
            for note, result in self.change_file(args, "truncate -s13000 f", WAYS[1:3]):
                self.assertIn(result.stdout, (b"", b"0\n"), note)
                self.assertEqual(result.returncode, 2 if b"truncated" in result.stderr else 1, note)

    def test_file_that_vanishes_is_searched_whole_or_reported(self):
        for note, result in self.change_file("needle", "rm f", WAYS[:4]):
            if result.returncode == 2:
                self.assert_result(result, "", 2, ["f: No such file"])
            else:
                self.assertTrue((result.returncode, result.stdout) == (0, CONTENT), note)

    def check_tree(self, names, doomed, command, way="-j1"):
        """Whatever happens to `doomed`, the other files are searched and no foreign one is."""
        def restore():
            for top in ("t", "moved"):
                shutil.rmtree(self.dir / top, ignore_errors=True)
            for name in names:
                self.write(name, "needle\n")

        self.write("outside/secret", "needle\n")
        every = [f"{name}:needle".encode() for name in names]
        safe = [line for line in every if not line.startswith(doomed.encode())]
        for note, result in self.change_at_each_call(f"{way} -r needle t", command, restore):
            lines = result.stdout.splitlines()
            self.assertTrue(faults.is_subsequence(lines, every), note)
            self.assertTrue(faults.is_subsequence(safe, lines), note)
            self.assertEqual(result.returncode, 2 if result.stderr else 0, note)
            for message in result.stderr.splitlines():
                self.assertIn(f": {doomed}".encode(), message, note)

    def test_directory_may_vanish_move_or_become_something_else(self):
        names = ("t/a", "t/d/b", "t/d/e/c", "t/z")
        for command in ("rm -r t/d", "mv t/d moved", "rm -r t/d; ln -s ../outside t/d"):
            self.check_tree(names, "t/d", command)
        self.check_tree(names, "t/d", "rm -r t/d", f"{PIECES} -j3")

    def test_file_in_a_tree_may_become_something_else(self):
        for command in ("mkdir t/b", "ln -s ../outside/secret t/b", "mkfifo t/b"):
            self.check_tree(("t/a", "t/b", "t/c"), "t/b", "rm t/b; " + command)
