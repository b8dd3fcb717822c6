"""Each shell loads the script that the build made for it, and completes with it."""

import contextlib
import os
import pty
import re
import subprocess

import support
from tools import BUILD, needs, output

SCRIPTS = BUILD / "src" / "package"
# What is typed before the tab, and what it must become.
CASES = {"--no-overl": "--no-overlap", "--color=nev": "--color=never", "-f haysta": "-f haystack",
         "-rd rec": "-rd recurse", "k -- --no-o": "k -- --no-option",
         "-t pyt": "-t python", "--type-not=hask": "--type-not=haskell"}


class Completions(support.TestCase):
    def setUp(self):
        super().setUp()
        self.write("haystack")
        self.write("--no-option")
        self.env = {"HOME": str(self.dir), "TERM": "dumb", "INPUTRC": os.devnull}

    def type_into(self, shell, keys):
        """Returns all that an interactive shell shows on a terminal, where `keys` are typed."""
        ours, theirs = pty.openpty()
        process = subprocess.Popen(shell, stdin=theirs, stdout=theirs, stderr=theirs, cwd=self.dir,
                                   env=support.environment(self.env), start_new_session=True)
        self.addCleanup(process.wait)
        self.addCleanup(process.kill)
        os.close(theirs)
        shown = b""
        # A terminal that its other side has closed gives EIO.
        with open(ours, "r+b", buffering=0) as terminal, contextlib.suppress(OSError):
            terminal.write(keys.encode())
            while chunk := support.read_some(terminal):
                shown += chunk
        return shown.decode(errors="replace")

    def check_tab(self, shell, setup):
        keys = [setup, 'kmpgrep() { echo "got"":$*:"; }',
                *(f"kmpgrep {typed}\t" for typed in CASES), "exit\n"]
        shown = self.type_into(shell, "\n".join(keys))
        self.assertEqual(re.findall("got:(.*):", shown), list(CASES.values()), shown)

    def test_bash(self):
        script = self.write("script", (SCRIPTS / "completions.bash").read_bytes())
        output("bash", "-n", script)
        self.check_tab(["bash", "--norc", "-i"], "source ./script")

    @needs("zsh")
    def test_zsh(self):
        script = self.write("functions/_kmpgrep", (SCRIPTS / "completions.zsh").read_bytes())
        output("zsh", "-fn", script)
        self.check_tab(["zsh", "-fi"], "fpath+=(~/functions); autoload compinit; compinit -uD")

    @needs("fish")
    def test_fish(self):
        self.write("script", (SCRIPTS / "completions.fish").read_bytes())
        for typed, completed in CASES.items():
            commands = f"function kmpgrep; end; source script; complete -C 'kmpgrep {typed}'"
            offers = output("fish", "--no-config", "-c", commands, env=self.env, cwd=self.dir)
            self.assertEqual([offer.split("\t")[0] for offer in offers.splitlines()],
                             completed.split()[-1:])
