"""The man pages are clean roff, and their converter keeps text as text."""

import re
import string

import support
from tools import BUILD, needs, output

CONVERTER = str(BUILD / "man" / "md2man")
PAGES = [BUILD / "man" / page.stem for page in sorted(support.ROOT.glob("man/*.md"))]
HEAD = "# demo(1)\n\n## NAME\n\ndemo - a page\n\n## DESCRIPTION\n\n"


def show_in_man(page):
    return output("man", "--warnings", "-l", page,
                  env={**support.UTF8, "MANWIDTH": "80", "MANOPT": "", "MAN_KEEP_FORMATTING": ""})


def show_in_mandoc(page):
    return re.sub(".\b", "", output("mandoc", "-T", "utf8", page, env=support.UTF8))


@needs("man", "mandoc")
class Pages(support.TestCase):
    def test_lint_has_nothing_to_say(self):
        self.assertEqual(output("mandoc", "-T", "lint", *PAGES), "")

    def test_man_shows_them_with_the_version_and_no_warning(self):
        version = output(support.PROGRAM, "--version").splitlines()[0]
        for page in PAGES:
            footer = show_in_man(page).splitlines()[-1]
            self.assertRegex(footer, rf"^{re.escape(version)} +\d{{4}}-\d\d-\d\d ")

    def test_whatis_finds_their_names(self):
        for page in PAGES:
            self.assertIn(f'"{page.stem} - ', output("lexgrog", page))


@needs("man", "mandoc")
class Converter(support.TestCase):
    def convert(self, markdown):
        """Returns the path of a page that ends in `markdown`, once it has passed the lint."""
        page = self.dir / "demo.1"
        output(CONVERTER, "demo 1.2", "2020-02-03", self.write("demo.md", HEAD + markdown), page)
        self.assertEqual(output("mandoc", "-T", "lint", page), "")
        return page

    def check_shown(self, markdown, *lines):
        """Checks what both formatters show, measured from the margin of the text."""
        page = self.convert(markdown)
        for show in (show_in_man, show_in_mandoc):
            with self.subTest(markdown, show=show.__name__):
                body = show(page).partition("DESCRIPTION\n")[2].splitlines()[:-1]
                shown = "\n".join(line[7:].rstrip() for line in body).rstrip()
                self.assertEqual(shown.replace("\xa0", " ").split("\n"), list(lines))

    def test_punctuation_is_shown_as_written(self):
        marks = string.punctuation
        self.check_shown("".join("\\" + mark for mark in marks), marks)
        self.check_shown(f"``{marks}``", marks)
        self.check_shown(f"```\n{marks}\n```", "    " + marks)

    def test_text_is_never_a_request_or_an_escape(self):
        for text in (".SH one", "'br two", r"\fBthree\n", r"four \\ five"):
            self.check_shown(f"`{text}`", text)
            self.check_shown(f"```\n{text}\n```", "    " + text)
        self.check_shown(".SH one\n'br two  \n.PP", ".SH one 'br two", ".PP")

    def test_angle_brackets_are_text(self):
        self.check_shown("reads <FILE> or </dev>", "reads <FILE> or </dev>")

    def test_characters_of_every_length_survive_in_an_ascii_file(self):
        self.check_shown("é → 𝄞", "é → 𝄞")
        self.assertTrue(self.convert("é → 𝄞").read_bytes().isascii())

    def test_bad_bytes_are_replaced(self):
        page = self.convert("a\udcffb\x01c")
        self.assertIn("a\ufffdb\ufffdc", show_in_mandoc(page))

    def test_example_keeps_its_white_space(self):
        self.check_shown("a\n```\nb  c\n\n  d\n```\ne",
                         "a", "", "    b  c", "", "      d", "", "e")

    def test_fonts_nest(self):
        self.assertIn(r"\fBa\fR \fIb \f(BIc\fI d\fR", self.convert("`a` *b `c` d*").read_text())

    def test_headings(self):
        roff = self.convert('a\n### Say "b"\nc\n## D E\nf').read_text()
        self.assertIn('.TH "DEMO" 1 2020-02-03 "demo 1.2"\n', roff)
        self.assertRegex(roff, r"(?m)^\.SS +Say \\\(dqb\\\(dq$")
        self.assertRegex(roff, r"(?m)^\.SH +D E$")

    def test_items_that_all_have_tags_are_tagged(self):
        self.check_shown("- `-a`,\n  `--all`: One: two.\n- `-b`:\n  `c` three.\n\n  Four.",
                         "-a, --all", "       One: two.", "", "-b     c three.", "", "       Four.")

    def test_other_lists_keep_their_markers(self):
        for second in ("`b` c", "`b`:c", "b: c", "`a` or `b`: c"):
            self.check_shown(f"- `a`: b\n- {second}", "• a: b", "", "• " + second.replace("`", ""))
        self.check_shown("3. a\n   - b\n4. c", "3.  a", "", "    • b", "", "4.  c")

    def test_table_keeps_its_cells_apart(self):
        page = self.convert("| One | Two |\n|---|---|\n| .a `b|c` | `T}` d |\n\nAfter.")
        for show in (show_in_man, show_in_mandoc):
            self.assertRegex(show(page), r"One {3,}Two\s+[-─]+\s+\.a b\|c {3,}T} d\s+After")

    def test_link_shows_its_address_once(self):
        self.check_shown("[a](x:b) <xy:c>", "a <x:b> xy:c")

    def test_what_a_manual_cannot_show_is_refused(self):
        for markdown, line in [("text", 1), ("# demo", 1), ("", 1), *(
                (HEAD + bad, 9) for bad in ("> a", "---", "![a](b)", "#### a", "<div>"))]:
            with self.subTest(markdown):
                self.write("bad.md", markdown)
                result = support.run_command([CONVERTER, "s", "d", "bad.md", "out"], cwd=self.dir)
                self.assert_result(result, "", 1, [f"bad.md:{line}: "])

    def test_file_errors_are_reported(self):
        self.write("good.md", HEAD)
        for source, page, culprit in (("none", "out", "none"), (".", "out", "."),
                                      ("good.md", "no/out", "no/out"),
                                      ("good.md", "/dev/full", "/dev/full")):
            result = support.run_command([CONVERTER, "s", "d", source, page], cwd=self.dir)
            self.assert_result(result, "", 1, [culprit + ": "])
