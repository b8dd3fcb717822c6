"""Limits on descriptors, address space and stack."""

import shlex

import faults
from faults import SEARCHES, SMALL_PIECES

# The dynamic loader's status when it cannot even start the program.
NOT_LOADED = 127


class Limits(faults.TestCase):
    def limited(self, search, limit):
        args, env = faults.split(search)
        home = {"HOME": str(self.dir), "XDG_CONFIG_HOME": str(self.dir)}
        result = self.shell(f'cat text 2>&- | (ulimit {limit}; exec "$K" {shlex.join(args)})',
                            {**home, **env})
        result.args = [arg.encode() for arg in args]
        return result

    def check_rising_limit(self, search, option, values):
        """The search is right or says why not, until the limit is high enough for it."""
        with self.subTest(search):
            right = self.search(search)
            for value in values:
                result = self.limited(search, f"{option} {value}")
                if result.returncode != NOT_LOADED:
                    self.assert_right_or_reported(result, right, f"ulimit {option} {value}")
            self.assert_result(result, right.stdout)

    def write_deep_tree(self, depth):
        for level in range(depth):
            self.write("deep/" + "d/" * level + "f", "needle\n")

    def test_few_descriptors(self):
        for search in SEARCHES:
            self.check_rising_limit(search, "-n", (4, 5, 6, 7, 8, 10, 20))

    def test_deep_tree_needs_few_descriptors_on_any_threads(self):
        self.write_deep_tree(100)
        for search in ("-j1 -r needle deep", f"{SMALL_PIECES} -j8 -r needle deep"):
            self.check_rising_limit(search, "-n", (5, 8, 12, 16, 20, 24, 32))
            for limit in (48, 64, 100):
                self.assert_result(self.limited(search, f"-n {limit}"), self.search(search).stdout)

    def test_deep_tree_needs_little_stack(self):
        self.write_deep_tree(400)
        search = "-r --gitignore needle deep"
        self.assert_result(self.limited(search, "-s 256"), self.search(search).stdout)

    def test_little_address_space(self):
        self.write("big", faults.TEXT * 500)
        searches = ("-c needle", "-j4 -n needle big", "-j4 --mmap --ends -f patterns big",
                    "LC_ALL=C.UTF-8 -iwo -f patterns text", "--encoding=GBK needle text",
                    f"{SMALL_PIECES} -j8 -r needle tree")
        for search in searches:
            self.check_rising_limit(search, "-v", (*range(2600, 8000, 200), 10000, 14000, 60000))
