"""What earlier releases offered still works. The lists beside this file only ever grow.

Each line of options-VERSION.txt is a long option and then all its abbreviations. Each line of
functions-VERSION.txt is a prototype.
"""

import re
from pathlib import Path

import support

HERE = Path(__file__).parent
VALUES = {"after-context": "1", "before-context": "1", "binary-files": "text", "color": "always",
          "colour": "always", "completions": "fish", "context": "1", "devices": "skip",
          "directories": "skip", "encoding": "latin1", "excerpt": "1", "exclude": "f",
          "exclude-dir": "d", "exclude-from": "p", "file": "p", "group-separator": "=",
          "include": "g", "label": "in", "max-count": "1", "needle": "p", "progress": "never",
          "range": "2:", "regexp": "x", "starts": "1", "threads": "1", "glob": "f", "type": "c",
          "type-not": "c", "max-depth": "1", "replace": "x", "map": "m", "field": "1",
          "delimiter": ",", "not": "z", "quoting": "none"}


def listed(kind):
    return [line for path in sorted(HERE.glob(f"{kind}-*.txt"))
            for line in path.read_text().splitlines()]


class Released(support.TestCase):
    def outcome(self, *args):
        result = self.kmpgrep(args, "k\n")
        return result.returncode, re.sub(rb'"elapsed\w*":{.*?}', b"", result.stdout)

    def test_each_abbreviation_does_what_its_option_does(self):
        self.write("f", "a\nk K\nx\ny\nz\nkk\n")
        self.write("p", "a\n")
        self.write("m", "k\tx\n")
        rows = [line.split() for line in listed("options")]
        self.assertGreater(len(rows), 60)
        for name, *abbreviations in rows:
            value = f"={VALUES[name]}" if name in VALUES else ""
            expected = self.outcome(f"--{name}{value}", "k", "f", "-")
            for word in (name, *abbreviations):
                with self.subTest(word):
                    self.assertEqual(self.outcome(f"--{word}{value}", "k", "f", "-"), expected)
                    self.assertEqual(self.outcome(f"--{word}{value}", "-V")[0], 0)

    def test_each_abbreviation_stands_for_the_same_option(self):
        """--explain takes few other options, and names in full each one that it refuses."""
        for name, *abbreviations in map(str.split, listed("options")):
            value = f"={VALUES[name]}" if name in VALUES else ""
            said = {self.kmpgrep(["--explain", f"--{word}{value}", "k"]).stderr
                    for word in (name, *abbreviations)}
            self.assertEqual(len(said), 1, said)

    def test_each_function_links_with_its_old_prototype(self):
        prototypes = listed("functions")
        self.assertGreater(len(prototypes), 30)
        names = [re.search(r"(\w+)\(", prototype)[1] for prototype in prototypes]
        self.write("use.c", "\n".join([
            "#include <kmpgrep/kmp.h>", *prototypes,
            '_Static_assert(sizeof(kmp_stream) == 1024, "programs allocate it");',
            "void (*const used[])(void) = {", *(f"(void (*)(void)){name}," for name in names), "};",
            "int main(void) { return used[0] == 0; }"]))
        for library in ("libkmpgrep.so.1", "libkmpgrep.a"):
            command = ["cc", f"-I{support.ROOT}/include", "use.c", str(support.BUILD / library)]
            self.assert_result(support.run_command(command, cwd=self.dir), "", 0)
