"""Runs the editors with the settings that docs/editors.md gives, on a tree with some traps."""

from __future__ import annotations

import fcntl
import os
import pty
import re
import shutil
import struct
import subprocess
import termios
import unittest

import support
from pages import ROOT, blocks

FOUND = ["a b.c:2:5:int Needle(a.b);", "sub/c.txt:1:1:needle(a.b) caf"]


def settings(language: str) -> str:
    [block] = blocks(ROOT / "docs/editors.md", language)
    return block.text


class Editors(support.TestCase):
    def setUp(self) -> None:
        super().setUp()
        self.tree = self.dir / "tree"
        for name, text in {"a b.c": "\nint Needle(a.b);\n", "sub/c.txt": "needle(a.b) caf\n",
                           "other": "needle(axb)\n", "binary": "\0needle(a.b)\n",
                           "ignored": "needle(a.b)\n", ".gitignore": "ignored\n"}.items():
            self.write(f"tree/{name}", text)
        path = os.pathsep.join([os.path.dirname(support.PROGRAM), os.environ["PATH"]])
        self.env = {**support.UTF8, "PATH": path, "HOME": str(self.dir), "TERM": "xterm",
                    "SHELL": "/bin/sh"}
        self.run_in_tree("git", "init", "-q")
        self.write("tree/.git/description", "needle(a.b)\n")

    def run_in_tree(self, *command: str) -> str:
        """Standard input stays open and silent, as an editor leaves it."""
        silent, kept = os.pipe()
        with open(silent, "rb") as stdin, open(kept, "wb"):
            return subprocess.run(command, stdin=stdin, capture_output=True, cwd=self.tree,
                                  text=True,
                                  env=support.environment(self.env), timeout=support.TIMEOUT,
                                  check=True).stdout

    @unittest.skipUnless(shutil.which("vim"), "needs vim")
    def test_vim(self) -> None:
        self.write("vimrc", settings("vim") + """
            silent grep! 'needle(a.b)'
            call writefile(map(getqflist(),
                \\ {_, e -> join([bufname(e.bufnr), e.lnum, e.col, e.text], ':')}), '../found')
            quitall!""")
        self.run_in_tree("vim", "-Nes", "-u", "NONE", "-i", "NONE", "-S", "../vimrc")
        self.assertEqual((self.dir / "found").read_text().splitlines(), FOUND)

    @unittest.skipUnless(shutil.which("emacs"), "needs emacs")
    def test_emacs(self) -> None:
        self.write("init.el", settings("elisp") + """
            (let ((buffer (grep (concat grep-command "'needle(a.b)'"))))
              (while (get-buffer-process buffer) (accept-process-output nil 0.05))
              (dotimes (_ (buffer-local-value 'grep-num-matches-found buffer))
                (next-error)
                (with-current-buffer (window-buffer)
                  (princ (format "%s:%d\\n" (file-relative-name buffer-file-name "~/tree")
                                 (line-number-at-pos (window-point)))))))""")
        found = self.run_in_tree("emacs", "-Q", "--batch", "-l", "../init.el")
        self.assertEqual(found.splitlines(), ["a b.c:2", "sub/c.txt:1"])

    @unittest.skipUnless(shutil.which("fzf"), "needs fzf")
    def test_fzf(self) -> None:
        ours, theirs = pty.openpty()
        fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("4H", 24, 80, 0, 0))
        process = subprocess.Popen(
            ["setsid", "--ctty", "bash", "-c", settings("sh") + "kf 'needle(a' >../chosen"],
            stdin=theirs, stdout=theirs, stderr=theirs, cwd=self.tree,
            env=support.environment(self.env))
        self.addCleanup(process.kill)
        os.close(theirs)
        with open(ours, "r+b", buffering=0) as terminal:
            self.assertIn(b"3/3", support.read_until(terminal, b"3/3"))
            terminal.write(b".")
            self.assertIn(b"2/2", support.read_until(terminal, b"2/2"))
            terminal.write(b"\r")
            self.assertEqual(process.wait(support.TIMEOUT), 0)
        self.assertEqual((self.dir / "chosen").read_text().splitlines(), FOUND[:1])

    def test_the_commands_of_telescope(self) -> None:
        search, files = (re.findall('"(.*?)"', words)
                         for words in re.findall(r'{ ("kmpgrep".*?) }', settings("lua")))
        self.assertEqual(self.run_in_tree(*search, "--", "needle(a.b)").splitlines(), FOUND)
        self.assertEqual(self.run_in_tree(*files).splitlines(),
                         [".gitignore", "a b.c", "binary", "other", "sub/c.txt"])
