"""Where --redact gets its secrets: the environment, dotenv files, folders and long needles."""

import os

from support import UTF8, TestCase

PLUM, KIWI = "plumOtter42", "kiwiFox99"
KEY_LINES = ["-----BEGIN KEY-----", "MIIEvQIBADANBgkq", "twelve+bytes", "eleven+byte", "END"]
KEY = "\n".join(KEY_LINES)


class Sources(TestCase):
    def expect(self, args, text, output, env=None, status=0, stderr=()):
        """Redacts `text` once, and returns the messages."""
        result = self.kmpgrep(["--redact=X", *args], text, {**UTF8, **(env or {})})
        self.assert_result(result, output, status, stderr)
        return result.stderr.decode()

    def assert_hints(self, messages, named, unnamed=()):
        hints = "\n".join(line for line in messages.splitlines() if "hint: " in line)
        self.assertEqual([name for name in named if name not in hints], [], messages)
        self.assertEqual([name for name in unnamed if name in messages], [], messages)


class Environment(Sources):
    """The names begin with KT_, so that no variable of the caller's is matched."""

    ENV = {"KT_A_TOKEN": PLUM, "KT_B_TOKEN": KIWI, "KT_A_TOKENS": "figBadger7"}
    TEXT = f"{PLUM} {KIWI} figBadger7\n"

    def test_a_glob_matches_whole_names(self):
        for globs, output in ((["KT_*_TOKEN"], "X X figBadger7\n"), (["KT_*"], "X X X\n"),
                              (["KT_A_TOKEN"], f"X {KIWI} figBadger7\n"),
                              (["KT_?_TOKEN?"], f"{PLUM} {KIWI} X\n"),
                              (["KT_[B-D]_TOKEN"], f"{PLUM} X figBadger7\n"),
                              (["KT_B_TOKEN", "KT_*S", "KT_B*"], f"{PLUM} X X\n")):
            with self.subTest(globs):
                self.expect([f"--env={glob}" for glob in globs], self.TEXT, output, self.ENV)

    def test_it_adds_to_other_patterns_and_every_operand_is_a_file(self):
        self.write("list", KIWI)
        self.write("log", self.TEXT)
        self.expect(["--env", "KT_A_TOKEN", "-flist", "-efigBadger7", "log"], "", "X X X\n",
                    self.ENV)
        self.expect(["--env=KT_*", "log"], "", "X X X\n", self.ENV)

    def test_a_value_is_taken_whole(self):
        env = {"KT_A": "a=b=c=d", "KT_B": "one\ntwo", "KT_C": "-e --pw", "KT_D": "pä\\nss*"}
        self.expect(["--env=KT_*"], "a=b=c=d b=c one\ntwo one two -e --pw pä\\nss* pä\n",
                    "X b=c X one two X X pä\n", env, stderr=None)

    def test_a_line_end_after_a_value_does_not_hide_it(self):
        self.expect(["--env=KT_*"], f"a {PLUM} b {KIWI}.\n", "a X b X.\n",
                    {"KT_A": PLUM + "\n", "KT_B": KIWI + "\r\n"})

    def test_a_glob_that_matches_nothing_is_named(self):
        globs = ["KT_A_TOKEN", "KT_NONE*", "kt_b_token", "KT_A"]
        messages = self.expect([f"--env={glob}" for glob in globs], self.TEXT,
                               f"X {KIWI} figBadger7\n", self.ENV, stderr=None)
        self.assert_hints(messages, globs[1:], ["KT_A_TOKEN"])

    def test_under_a_wildcard_a_short_value_is_left_out(self):
        env = {"KT_ONE": "1", "KT_FIVE": "vwxyz", "KT_SIX": "abcdef", "KT_BYTES": "äöü",
               "KT_EMPTY": ""}
        messages = self.expect(["--env=KT_*"], "1 vwxyz abcdef äöü\n", "1 vwxyz X X\n", env,
                               stderr=None)
        self.assert_hints(messages, ["KT_ONE", "KT_FIVE", "KT_EMPTY"],
                          ["KT_SIX", "KT_BYTES", "vwxyz"])

    def test_blanks_do_not_lift_a_short_value_over_the_floor(self):
        self.expect(["--env=KT_*"], "1 of 21\n\n", "1 of 21\n\n",
                    {"KT_A": "1      \n", "KT_B": "\n" * 8}, 1, None)

    def test_an_exact_name_has_no_floor_but_needs_a_value(self):
        env = {"KT_PIN": "4711", "KT_EMPTY": ""}
        for globs in (["KT_PIN", "KT_EMPTY"], ["KT_*", "KT_PIN"]):
            messages = self.expect([f"--env={glob}" for glob in globs], "pin 4711\n", "pin X\n",
                                   env, stderr=None)
            self.assert_hints(messages, ["KT_EMPTY"], ["4711"])

    def test_with_no_secret_left_the_text_is_passed_on(self):
        for glob in ("KT_NONE", "KT_*"):
            for more, output, status in (([], "a 1\n\nb", 1), (["--exit-zero"], "a 1\n\nb", 0),
                                         (["-n"], "1-a 1\n2-\n3-b\n", 1)):
                with self.subTest(glob, more=more):
                    self.expect([f"--env={glob}", *more], "a 1\n\nb", output, {"KT_A": "1"},
                                status, ["hint: "])

    def test_it_serves_any_search(self):
        text = f"{PLUM}\nclean\n{PLUM} {KIWI}\n"
        self.check(["--env=KT_*_TOKEN", "-c"], text, "2\n", env=self.ENV)
        self.check(["--env=KT_A_TOKEN", "--env=KT_B_TOKEN", "--tally"], text,
                   "2\tKT_A_TOKEN\n1\tKT_B_TOKEN\n", env=self.ENV)
        self.check(["--env=KT_NONE"], text, "", stderr=["KT_NONE"])


class Dotenv(Sources):
    # A line of the file, and the value that it gives.
    LINES = (("A=plain-value", "plain-value"),
             ("export B=exported1", "exported1"),
             ("  export\tC=indented1", "indented1"),
             ("D = around-equals", "around-equals"),
             ('E="double quoted"', "double quoted"),
             ("F='single quoted'", "single quoted"),
             ("G=commented1 # a note", "commented1"),
             ('export H="has # inside" # a note', "has # inside"),
             ("I=no#comment", "no#comment"),
             (r'J="say \"hi\" \\ there"', 'say "hi" \\ there'),
             (r'K="ab\ncd\tef"', "ab\ncd\tef"),
             (r"L='raw\tvalue'", r"raw\tvalue"),
             ("M=dGhlIGVuZA==", "dGhlIGVuZA=="),
             ("N=postgres://u:pw@db/x?a=b", "postgres://u:pw@db/x?a=b"),
             ("o_2=trailing1   ", "trailing1"),
             ("P=two words", "two words"),
             ('Q="it\'s mine"', "it's mine"),
             ("R=pässwörd", "pässwörd"),
             ('S="uv\nwx\nyz"', "uv\nwx\nyz"),
             ("T='gh\nij\nkl' # a note", "gh\nij\nkl"),
             ("V=cutshort#note", "cutshort"),
             ("export W=semicolon;", "semicolon"),
             ("readonly Y=constant1", "constant1"),
             ('declare -r -x Z="declared1"', "declared1"),
             ("ENV AA=in-an-image", "in-an-image"),
             ("set=a-keyword", "a-keyword"),
             ("2FA_KEY=digit-first", "digit-first"),
             ("U=sixsix", "sixsix"))

    def expect_from(self, saved, text, output, status=0):
        self.write("env", saved)
        return self.expect(["-f", "env"], text, output, status=status, stderr=None)

    def test_each_line_gives_its_value(self):
        saved = "\n".join(line for line, _ in self.LINES)
        text = "".join(f"{number} <{value}> a note\n" for number, (_, value) in
                       enumerate(self.LINES))
        output = "".join(f"{number} <X> a note\n" for number in range(len(self.LINES)))
        for name, data in (("no final line end", saved), ("BOM", "\ufeff" + saved + "\n"),
                           ("CRLF", (saved + "\n").replace("\n", "\r\n")),
                           ("UTF-16", saved.encode("utf-16")),
                           ("among other secrets", f"{PLUM}\n{saved}\n{KIWI}\n")):
            with self.subTest(name):
                self.expect_from(data, text, output)

    def test_a_quote_that_never_closes_is_no_part_of_its_value(self):
        self.expect_from('A="neverclosed\n', "<neverclosed>\n", "<X>\n")

    def test_a_usual_file_draws_no_hint(self):
        self.assertEqual(self.expect_from(
            f'# keys\n\nexport A="{PLUM}" # db\nB=\'{KIWI}\'\n', f"{PLUM} {KIWI}\n", "X X\n"), "")

    def test_a_value_is_sought_in_every_form(self):
        self.expect_from(f'A="{PLUM}"\n', "%70lumOtter42 cGx1bU90dGVyNDI=\n", "X X=\n")

    def test_a_line_is_still_a_secret_as_a_whole(self):
        self.expect_from(f"A={PLUM}\nDEBUG=1\nabc=\n", f"<A={PLUM}> DEBUG=1 abc= DEBUG 1\n",
                         "<X> X X DEBUG 1\n")

    def test_short_values_do_not_blot_out_the_log(self):
        text = 'true 12345 "" 1 fiver\n\n'
        self.expect_from('A=true\nB="12345"\nC=""\nD=\nE=1 # a long note\nF=\'fiver\'\n', text,
                         text, 1)

    def test_comments_are_no_secrets_in_a_file_of_assignments(self):
        text = f"# 1 # the keys #\ttab #hash99 {PLUM}\n"
        comments = "#\n# the keys\n  #\ttab\n\n#hash99\n"
        self.expect_from(f"{comments}A={PLUM}\n", text, "# 1 # the keys #\ttab X X\n")

    def test_in_any_other_list_they_are(self):
        self.expect_from(f"# the keys\nA={PLUM}\n{KIWI}\n", f"# the keys {PLUM} {KIWI}\n",
                         "X X X\n")

    def test_the_later_lines_of_a_value_are_secrets_from_six_bytes(self):
        self.expect_from('A="the first line\nsixsix\nfiver\n}\nthe last line"\nB=1\n',
                         "| the first line\n| sixsix\n| fiver\n| }\n| the last line\n",
                         "| X\n| X\n| fiver\n| }\n| X\n")

    def test_an_unclosed_quote_hides_no_later_value(self):
        for quote in "\"'":
            self.expect_from(f"A={quote}figBadger7\nB={PLUM}\n{KIWI}\n", f"{PLUM} {KIWI}\n",
                             "X X\n")
            self.expect_from(f"A={quote}figBadger7\nB={quote}{PLUM}{quote}\nC={KIWI}\n",
                             f"{PLUM} {KIWI}\n", "X X\n")

    def test_from_standard_input(self):
        self.write("log", f"a {PLUM}\n")
        self.expect(["-f", "-", "log"], f"A={PLUM}\n", "a X\n")

    def test_only_a_list_under_redact_is_read_so(self):
        self.write("env", f"A={PLUM}\n")
        for args in (["-f", "env"], ["--forms", "-f", "env"], ["--replace=X", "-f", "env"]):
            self.assert_result(self.kmpgrep(args, PLUM), "", stderr=None)
        for args in (["-e", f"A={PLUM}"], ["--needle=env"], ["-U", "-f", "env"]):
            self.expect(args, PLUM, PLUM, status=1)


class Folder(Sources):
    def test_each_file_is_one_secret(self):
        self.write("d/a", PLUM + "\n")
        self.write("d/b c", KIWI.encode("utf-16"))
        self.write("d/lines", "one\ntwo")
        self.write("d/pin", "4711")
        for name in ("d", "d/"):
            self.expect([f"--needle={name}"], f"{PLUM}\n{KIWI} one\ntwo one 4711\n",
                        "X\nX X one X\n")

    def test_links_are_followed_and_dots_are_skipped(self):
        """This is how Kubernetes mounts secrets."""
        self.write("d/..2024/token", PLUM)
        self.write("d/.hidden", KIWI)
        os.symlink("..2024", self.dir / "d/..data")
        os.symlink("..data/token", self.dir / "d/token")
        os.symlink("nowhere", self.dir / "d/.dangling")
        os.symlink("d", self.dir / ".link")
        for name in ("d", ".link"):
            self.expect([f"--needle={name}"], f"{PLUM} {KIWI}\n", f"X {KIWI}\n")

    def test_what_is_no_secret_is_skipped_with_a_hint(self):
        self.write("d/token", PLUM)
        self.write("d/void")
        self.write("d/inner/b", KIWI)
        os.mkfifo(self.dir / "d/fifo")
        os.symlink(os.devnull, self.dir / "d/device")
        messages = self.expect(["--needle=d"], f"{PLUM} {KIWI}\n", f"X {KIWI}\n", stderr=None)
        self.assert_hints(messages, ["d/void", "d/inner", "d/fifo", "d/device"], ["d/token"])

    def test_a_file_of_one_line_end_blots_out_nothing(self):
        self.write("d/token", PLUM)
        self.write("d/unset", "\n")
        self.expect(["--needle=d"], f"a\n\n{PLUM}\n", "a\n\nX\n", stderr=None)

    def test_a_dangling_link_is_an_error(self):
        self.write("d/token", PLUM)
        os.symlink("nowhere", self.dir / "d/lost")
        self.check_refused(["--redact", "--exit-zero", "--needle=d"], "d/lost")

    def test_an_empty_folder_passes_the_text_on(self):
        (self.dir / "empty").mkdir()
        self.expect(["--needle=empty"], "a\n", "a\n", status=1, stderr=["empty", "hint: "])

    def test_many_files_and_several_folders(self):
        secrets = [f"secret-{number:03}" for number in range(300)]
        for number, secret in enumerate(secrets):
            self.write(f"d{number % 2}/{number}", secret + "\n")
        self.expect(["--needle=d0", "--needle=d1"], " ".join(secrets), " ".join("X" * 300))

    def test_it_serves_any_search(self):
        self.write("d/a", b"\0a\n")
        self.write("d/b", "bb")
        self.check(["--needle=d", "--starts"], b"bb\0a \0a\n", "0\n5\n")


class LongSecret(Sources):
    def sources(self):
        self.write("needle", KEY + "\n")
        self.write("crlf", (KEY + "\n").replace("\n", "\r\n"))
        self.write("d/key", KEY)
        return (["--needle=needle"], ["--needle=crlf"], ["--needle=d"], ["--env=KT_KEY"],
                ["--escapes", "-e", KEY.replace("\n", "\\n")])

    def test_each_line_of_twelve_bytes_is_a_secret(self):
        text = "".join(f"12:00 | {line}\n" for line in KEY_LINES) + "twelve%2Bbytes\n"
        output = "12:00 | X\n" * 3 + "12:00 | eleven+byte\n12:00 | END\nX\n"
        for args in self.sources():
            with self.subTest(args):
                self.expect(args, text, output, {"KT_KEY": KEY})

    def test_the_whole_is_one_replacement(self):
        for args in self.sources():
            with self.subTest(args):
                self.expect(args, f"<{KEY}> {KEY!r}\n", "<X> 'X'\n", {"KT_KEY": KEY})

    def test_the_indent_of_a_line_is_no_part_of_it(self):
        self.write("needle", '{\n    "key": "plumOtter42"\n            }\n')
        self.expect(["--needle=needle"], '| "key": "plumOtter42"\n            }\n',
                    "| X\n            }\n")

    def test_a_secret_too_long_to_respell_still_has_its_lines(self):
        self.write("needle", "".join(f"line {number:05} of the key\n" for number in range(3200)))
        self.expect(["--needle=needle"], "> line 03199 of the key.\n", "> X.\n", stderr=None)

    def test_other_searches_take_only_the_whole(self):
        self.write("needle", KEY)
        self.assert_result(self.kmpgrep(["--needle=needle", "--forms"], KEY_LINES[1]), "")
        self.expect(["--needle=needle", "-U"], KEY_LINES[1], KEY_LINES[1], status=1)


class ExitZero(TestCase):
    def test_no_match_is_success_in_any_search(self):
        for args, output in (([], ""), (["-c"], "0\n"), (["-q"], ""), (["-l"], ""), (["-p"], ""),
                             (["--redact"], "a\n"), (["--field=1"], ""), (["-m0"], ""),
                             (["-f", os.devnull], ""), (["--tally"], "0\tk\n")):
            with self.subTest(args):
                self.assert_result(self.kmpgrep([*args, "-ek"], "a\n"), output, 1, None)
                self.assert_result(self.kmpgrep(["--exit-zero", *args, "-ek"], "a\n"), output, 0,
                                   None)
        self.assert_result(self.kmpgrep(["--exit-zero", "-f", os.devnull], "a\n"), "", 0, None)
        self.assert_result(self.kmpgrep(["--exit-zero", "a"], "a\n"), "a\n")

    def test_an_error_is_still_2(self):
        self.write("packed", b"\x1f\x8b\x08\0" + bytes(20))
        for args in (["k", "missing"], ["-q", "k", "missing"], ["-f", "missing"], [],
                     ["--redact", "-ek", "packed"], ["--no-such-option", "k"]):
            self.check_refused(["--exit-zero", *args])

    def test_a_pipeline_has_the_status_of_the_build(self):
        result = self.shell("""set -o pipefail
            for build in 'echo clean' 'printenv KT_A_TOKEN' 'exit 3'; do
                ($build) 2>&1 | "$K" --redact --env='KT_*_TOKEN' --exit-zero; echo $?
            done""", {"KT_A_TOKEN": PLUM})
        self.assert_result(result, "clean\n0\n[REDACTED]\n0\n3\n")


class Messages(Sources):
    def test_a_secret_in_a_header_draws_a_hint(self):
        for args in (["--header"], ["--header", "-n"], ["--header", "--field=2"], ["--field=pw"]):
            for written in (PLUM, "%70lumOtter42"):
                with self.subTest(args, written=written):
                    result = self.kmpgrep(["--redact=X", *args, PLUM], f"{written},pw\n1,{PLUM}\n")
                    self.assertRegex(result.stderr, b"hint: .*header")
                    self.assertNotIn(b"Otter", result.stderr)
                    self.assertRegex(result.stdout, b"Otter42,pw\n(2:)?1,X\n$")
            self.expect([*args, "-h", PLUM], f"id,pw\n1,{PLUM}\n",
                        "1:id,pw\n2:1,X\n" if "-n" in args else "id,pw\n1,X\n")

    def test_none_quotes_a_secret(self):
        env = {"KT_A": PLUM, "KT_SHORT": "Otter", "KT_ODD": f"{PLUM}\\q\udcff"}
        self.write("env", f'A="{PLUM}\nB=Otter\n"{PLUM}",\n{PLUM}\t{PLUM}\n')
        self.write("nul", f"A={PLUM}\0\n")
        self.write("d/long", PLUM * 6000)
        self.write("d/legacy", PLUM.encode() + b"\xe9")
        self.write("d/void")
        for args in (["--env=KT_*"], ["--env=KT_ODD", "--escapes"], ["--env=KT_A", "--hex", "-ez"],
                     ["--env=KT_A", "--both-strands"], ["--env=KT_A", "--field=none"],
                     ["--env=KT_A", "missing"], ["-fenv"], ["-fenv", "--hex"], ["-fnul"],
                     ["--needle=d"]):
            with self.subTest(args):
                messages = self.kmpgrep(["--redact", *args], f"{PLUM},a\n1,b\n", env).stderr
                self.assertNotEqual(messages, b"")
                self.assertNotIn(b"Otter", messages)
