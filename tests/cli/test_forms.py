"""--forms finds a pattern where a program wrote it in another way: worked examples."""

import base64
import gzip
import html.entities
import io
import json
import os
import pty
import string
import subprocess
import tarfile
import zipfile
import zlib

import support
from support import UTF8, to_bytes

FORMS = ("escaped", "color", "base64", "hex", "utf16", "unicode")
RED, RESET = "\x1b[31m", "\x1b[0m"
# One value, as it is and in each form.
VALUE = "grün/tee"
WRITTEN = {
    None: VALUE,
    "escaped": "gr%C3%BCn\\/tee",
    "color": f"grün{RED}/tee",
    "base64": "Z3LDvG4vdGVl",
    "hex": "6772c3bc6e2f746565",
    "utf16": VALUE.encode("utf-16-le"),
    "unicode": "gru\u0308n/tee",
}


def lines(*items):
    return b"".join(to_bytes(item) + b"\n" for item in items)


def b64(data):
    return base64.b64encode(to_bytes(data)).decode()


class FormsTest(support.TestCase):
    def replay(self, args, data, env=None):
        """Takes two input paths, which vary. The margins of --forms overrule tiny chunks, so the
        edges of chunks are left to test_forms_property."""
        first = zlib.crc32(repr((args, data)).encode())
        for step in (0, 4):
            path = support.INPUT_PATHS[(first + step) % len(support.INPUT_PATHS)]
            yield path, self.search_by(path, args, data, env)

    def gives(self, args, text, output, status=None):
        self.check(["--forms", *args], text, output, status, UTF8)

    def finds(self, pattern, *writings, args=("--forms",)):
        """Each writing is one occurrence of the pattern, from its first byte to its last."""
        for writing in map(to_bytes, writings):
            self.check([*args, "--starts", "--ends", "-e", pattern], b"(( " + writing + b" ))\n",
                       f"3:{3 + len(writing)}\n", env=UTF8)

    def misses(self, pattern, *texts, args=("--forms",)):
        self.check([*args, "-an", "-e", pattern], lines(*texts), "", env=UTF8, stderr=None)

    def selects(self, args, chosen, others):
        self.gives(["-a", *args], lines(*others, *chosen, *others), lines(*chosen))


class Escaped(FormsTest):
    def test_code_points(self):
        self.finds("prüfen", r"pr\u00fcfen", r"pr\u00FCfen", r"pr\U000000fcfen", r"pr\u{fc}fen",
                   r"pr\u{0000FC}fen", r"pr\x{fc}fen", "pr%u00FCfen")
        self.misses("prüfen", "prufen", r"pr\u00fdfen", r"pr\u01fcfen", "pru00fcfen")

    def test_surrogate_pairs(self):
        self.finds("a😀b", r"a\ud83d\ude00b", r"a\uD83D\uDE00b", r"a\U0001F600b", r"a\u{1f600}b",
                   "a%uD83D%uDE00b", "a&#128512;b", "a&#x1F600;b", "a%F0%9F%98%80b")
        self.misses("a😀b", r"a\ud83db", r"a\ude00\ud83db", r"a\ud83d\ude01b", r"a\ud83d \ude00b")

    def test_hex_and_octal_as_bytes_or_as_a_character(self):
        self.finds("prüfen", r"pr\xc3\xbcfen", r"pr\xC3\xBCfen", r"pr\xfcfen", r"pr\303\274fen",
                   r"pr\374fen", "pr%c3%BCfen", "pr%FCfen")
        self.finds("éüa", r"\xe9\xfca", "%E9%FCa")
        self.misses("prÃ¼fen", "prüfen")

    def test_octal_has_one_to_three_digits(self):
        self.finds("a\tb", r"a\11b", r"a\011b")
        self.finds("a\1b", r"a\1b")
        self.finds("a 1", r"a\0401")

    def test_newline_and_its_kin(self):
        for letter, character in zip("abfrtveE", "\a\b\f\r\t\v\x1b\x1b"):
            self.finds(f"x{character}y", f"x\\{letter}y")
        self.finds(r"x\ny", r"x\ny", "x%0Ay", "x&#10;y", args=["--forms", "--escapes"])
        self.finds(r"x\0y", r"x\0y", r"x\u0000y", "x%00y", args=["--forms", "--escapes"])
        self.misses("xny", r"x\ny")
        self.misses("xqy", r"x\qy")

    def test_backslash_before_punctuation_or_a_blank(self):
        for character in string.punctuation + " \t":
            self.finds(f"x{character}y", f"x\\{character}y")

    def test_percent_and_plus(self):
        self.gives(["-bo", "a/b c"], "k=a%2Fb%20c;\n", "2:a%2Fb%20c\n")
        self.finds("a/b c", "a%2fb%20c", "a%2Fb+c", "a/b+c", "%61%2F%62%20%63")
        self.finds("1+1 = 2", "1%2B1+%3D+2", "1%2B1%20%3D%202")
        self.misses("a+b", "a b", "a%20b")

    def test_numeric_references(self):
        self.finds("prüfen", "pr&#252;fen", "pr&#xfc;fen", "pr&#XFC;fen", "pr&#0000252;fen",
                   "pr&#x00Fc;fen")

    def test_every_named_reference_of_html_4_and_xml(self):
        names = {**html.entities.name2codepoint, "apos": ord("'")}
        self.write("list", lines(*(f"{name}({chr(code)})" for name, code in names.items())))
        text = lines(*(f"{name}(&{name};)" for name in names))
        self.gives(["-xf", "list"], text, text)

    def test_names_of_references_have_case(self):
        self.finds("prüfen", "pr&uuml;fen")
        self.misses("prüfen", "pr&Uuml;fen", "pr&UUML;fen")

    def test_doubled_quotes(self):
        self.finds('say "hi" now', 'say ""hi"" now', 'say """"hi"""" now')
        self.finds("it's", "it''s")
        self.misses("its", "it's", 'it"s')

    def test_quotes_of_a_shell(self):
        self.finds("it's", r"it'\''s", "it'\"'\"'s", r"it\'s")
        self.finds("a''b", r"a'\'''\''b", "a'\"'\"''\"'\"'b")

    def test_exclamation_mark_outside_the_quotes_of_a_shell(self):
        self.finds("a!b", r"a'\!'b", r"a'\\!'b", "a%27%5C%21%27b")
        self.finds("a!!'b!", r"a'\!''\!''\''b'\!'")
        self.finds("a'!'b", r"a\'\!\'b", r"a'\'''\!''\''b")

    def test_any_mix(self):
        self.finds("a/b/c/ü", r"\x61%2F&#98;\/\143&#x2f;&uuml;", r"a\u002fb%2fc/\xc3\xbc")

    def test_three_layers(self):
        self.finds("a/b", "a%252Fb", "a%25252Fb", r"a\\\\\\\/b", "a&amp;amp;#47;b",
                   "a%5Cu0026%2347%3Bb")
        self.finds('a"b', r'a\\\"b', r'a\\\\\\\"b', "a%5C%26quot%3Bb")
        self.finds("a b", "a%2Bb", "a%252Bb")

    def test_characters_at_different_depths(self):
        self.finds("a/b/c/d", "a%2Fb%252Fc%25252Fd")

    def test_layers_have_a_limit(self):
        self.misses("a/b", "a%" + "25" * 9 + "2Fb")

    def test_pattern_that_looks_escaped(self):
        self.finds("x%41y", "x%41y", "x%2541y")
        self.finds("x%41<y", "x%41&lt;y")
        self.finds(r"C:\new\table", r"C:\new\table", r"C:\\new\\table", "C%3A%5Cnew%5Ctable")
        self.finds(r"C:\new & old", r"C:\new &amp; old", r"C:\\new \u0026 old")
        self.finds("a&amp;b", "a&amp;amp;b", "a%26amp%3Bb")

    def test_plain_match_that_cuts_an_escape_is_kept(self):
        for pattern, text, start in (("new", r"C:\new", 3), ("20", "a%20b", 2), ("a%2", "a%20", 0),
                                     ("amp", "&amp;", 1), ("31m", RED, 2), ("\\", r"a\tb", 1)):
            self.gives(["--starts", pattern], text, f"{start}\n")

    def test_match_after_one_pass_that_the_next_would_spoil(self):
        self.gives(["-o", "new/x"], r"C:\\new\/x", "new\\/x\n")
        self.gives(["-o", "é 100%"], "%C3%A9%20100%25ab", "%C3%A9%20100%25\n")

    def test_value_that_ends_in_what_would_begin_an_escape(self):
        self.gives(["-o", "a&b\\"], "<p>a&amp;b\\</p>", "a&amp;b\\\n")
        self.gives(["-o", r'a"b\\'], r'a""b\\' + "\n", r'a""b\\' + "\n")
        self.gives(["-o", "é 5%"], r"\u00e9 5%25", "\\u00e9 5%25\n")

    def test_c_locale(self):
        self.check(["--forms", "-c", "prüfen"], lines(r"pr\u00fcfen", "pr&uuml;fen", "pr&#252;fen",
                                                      "pr%c3%BCfen", "prufen"), "4\n")


class Malformed(FormsTest):
    BROKEN = ("\\", r"\u", r"\u00f", r"\u00gc", r"\U0001F60", r"\U00110000", r"\UFFFFFFFF", r"\x",
              r"\xg1", r"\u{", r"\u{}", r"\u{fc", r"\u{110000}", r"\x{100000041}", r"\ud83d",
              r"\ude00", r"\ud83d\u", r"\ud83d\ude0", r"\8", "%", "%4", "%g1", "%u", "%u00f", "&",
              "&#", "&#;", "&#x", "&#x;", "&#1114112;", "&#4294967361;", "&#xD800;", "&;", "&uum",
              "&nosuch;", "\x1b", "\x1b[", "\x1b[31", "\x1b[31;")

    def test_it_is_plain_text_beside_an_escape(self):
        for broken in self.BROKEN:
            self.finds(f"/{broken}é/", f"%2F{broken}é%2F")

    def test_it_is_not_dropped(self):
        # Before a letter beyond ASCII, a backslash is an escape.
        self.misses("wé", "w\\zé", *(f"w{broken}é" for broken in self.BROKEN if broken != "\\"))

    def test_it_does_not_hide_the_next_escape(self):
        # The others would make an escape with what follows: "\&", or the sequence ESC [ & e.
        cut = [each for each in self.BROKEN if each != "\\" and not each.startswith("\x1b[")]
        self.gives(["-o", "é/"], lines(*(f"{each}&eacute;/" for each in cut)),
                   "&eacute;/\n" * len(cut))

    def test_numbers_do_not_wrap_around(self):
        self.misses("(A)", "(&#4294967361;)", "(&#x100000041;)", r"(\x{100000041})",
                    "(&#18446744073709551681;)", r"(\501)")

    def test_at_the_end_of_the_input(self):
        for broken in self.BROKEN:
            self.gives(["--ends", f"/{broken}"], f"%2F{broken}", f"{3 + len(broken)}\n")

    def test_a_line_end_cuts_it(self):
        self.misses("aAb", "a%4", "1b", "a\\", "x41b", "a&#6", "5;b", "aA\x1b[", "mb")
        self.gives(["-n", "b/"], "a\\\nb%2F\n\x1b[\nb%2F\n", "2:b%2F\n4:b%2F\n")

    def test_bytes_that_are_not_utf8(self):
        self.gives(["-abo", "a/b"], b"\xff\xc3a%2Fb\xe2\x82\n", "2:a%2Fb\n")
        self.finds(b"a\xff/b", b"a\xff%2Fb")


class OtherLanguages(FormsTest):
    TEXT = "a<b>&'ü\" /😀z"

    def test_go(self):
        self.finds(self.TEXT, r"""a\u003cb\u003e\u0026'ü\" /😀z""",  # json.Marshal
                   r"""a<b>&'\u00fc\" /\U0001f600z""",  # %+q
                   "a&lt;b&gt;&amp;&#39;ü&#34; /😀z",  # html.EscapeString
                   "a%3Cb%3E%26%27%C3%BC%22+%2F%F0%9F%98%80z")  # url.QueryEscape

    def test_javascript(self):
        self.finds(self.TEXT, r"""a<b>&'ü\" /😀z""",  # JSON.stringify
                   "a%3Cb%3E%26'%C3%BC%22%20%2F%F0%9F%98%80z",  # encodeURIComponent
                   "a%3Cb%3E&'%C3%BC%22%20/%F0%9F%98%80z",  # encodeURI
                   "a%3Cb%3E%26%27%FC%22%20/%uD83D%uDE00z")  # escape

    def test_php(self):
        self.finds(self.TEXT, r"""a<b>&'\u00fc\" \/\ud83d\ude00z""",  # json_encode
                   "a&lt;b&gt;&amp;&#039;&uuml;&quot; /😀z",  # htmlentities
                   r"""a<b>&\'ü\" /😀z""",  # addslashes
                   r"""a<b>&'\''ü" /😀z""")  # escapeshellarg

    def test_rust(self):
        self.finds(self.TEXT, r"""a<b>&\'\u{fc}\" /\u{1f600}z""",  # str::escape_default
                   r"""a<b>&\'\xc3\xbc\" /\xf0\x9f\x98\x80z""",  # escape_ascii
                   "".join(f"\\u{{{ord(each):x}}}" for each in self.TEXT))  # escape_unicode

    def test_perl(self):
        self.finds(self.TEXT, r"""a<b>&'\x{fc}\" /\x{1f600}z""",  # Data::Dumper
                   r"""a<b>&'\303\274\" /\360\237\230\200z""",  # the same, of bytes
                   r"""a\<b\>\&\'ü\"\ \/😀z""")  # quotemeta

    def test_java(self):
        self.finds(self.TEXT, r"""a<b>&'\u00FC" /\uD83D\uDE00z""",  # Properties.store
                   r"""a\u003cb\u003e\u0026\u0027ü\" /😀z""",  # Gson
                   "a&lt;b&gt;&amp;&apos;ü&quot; /&#x1f600;z")  # a writer of XML

    def test_dotnet(self):
        self.finds(self.TEXT,
                   r"a\u003Cb\u003E\u0026\u0027\u00FC\u0022 /\uD83D\uDE00z",  # System.Text.Json
                   "a%3cb%3e%26%27%c3%bc%22+%2f%f0%9f%98%80z",  # HttpUtility.UrlEncode
                   "a&lt;b&gt;&amp;&#39;&#252;&quot; /&#128512;z")  # WebUtility.HtmlEncode

    def check_script(self, script):
        """The script prints $V on one line."""
        for value in (self.TEXT, "it's $5 (or `so`)!", "tab\there\x1bé", "back\\slash 'n' \"q\""):
            for locale in ("C", "C.UTF-8"):
                written = self.shell(script, {"V": value, "LC_ALL": locale})
                self.assertEqual(written.returncode, 0, written.stderr)
                self.gives(["-ac", value], written.stdout, "1\n")
                self.gives(["-ac", "k" + value[1:]], written.stdout, "0\n", 1)

    def test_bash(self):
        for script in ('printf %q "$V"', 'echo "${V@Q}"', "declare -p V",
                       '{ set -x; : "$V"; } 2>&1', 'printf %q "$(printf %q "$V")"',
                       'Q=${V@Q}; echo "${Q@Q}"'):
            self.check_script(script)

    def test_git(self):
        self.check_script('git rev-parse --sq-quote "$V"')

    def test_jq(self):
        self.finds(self.TEXT, "a%3Cb%3E%26'%C3%BC%22%20%2F%F0%9F%98%80z",  # @uri
                   "a&lt;b&gt;&amp;&apos;ü&quot; /😀z",  # @html
                   """a<b>&'ü"" /😀z""",  # @csv
                   "a%3Cb%3E%26'%C3%BC%5C%5C%5C%22%20%2F%F0%9F%98%80z",  # @json | @json | @uri
                   # @sh | @json | @html
                   r"a&lt;b&gt;&amp;&apos;\\&apos;&apos;ü\&quot; /😀z")


class Color(FormsTest):
    def test_inside(self):
        self.gives(["ERROR: disk"], f"{RED}ERROR{RESET}: disk\n", f"{RED}ERROR{RESET}: disk\n")
        self.finds("abc", f"a{RED}b{RESET}c", "a\x1b[01;31m\x1b[Kb\x1b[m\x1b[Kc",
                   "a\x1b[38;2;255;0;0mbc", "a\x1b[4:3mbc", "a\x1b[?25lbc", "a\x1b[2 qbc",
                   "a\x1b[200~bc", "a\x1b[@bc")

    def test_match_excludes_the_codes_at_its_edges(self):
        self.gives(["-bo", "abc"], f"{RED}{RED}abc{RESET}\n", "10:abc\n")
        self.gives(["-bo", "abc"], f"{RED}a{RESET}bc{RESET}\n", f"5:a{RESET}bc\n")
        self.gives(["-bo", "a/c"], f"{RED}%61/%63{RESET}\n", "5:%61/%63\n")

    def test_escaped_codes(self):
        self.finds("abc", r"a\u001b[31mbc", r"a\033[0mbc", r"a\e[0mbc", r"a\E[0mbc", r"a\x1b[0mbc",
                   "a%1B%5B0mbc", r"a\\\\u001b[0mbc")

    def test_code_inside_an_escape(self):
        self.finds("a b", f"a%{RED}20{RESET}b")

    def test_other_text_after_esc_is_kept(self):
        self.misses("abc", "a\x1bbc", "a[31mbc", "a\x1b[31bc", "a\x1b[3\tmbc")

    def test_longest_sequence(self):
        self.finds("abc", "a\x1b[" + "1" * 125 + "mbc")
        self.misses("abc", "a\x1b[" + "1" * 126 + "mbc")

    def test_pattern_that_holds_a_code(self):
        self.finds(f"a{RED}b", f"a{RED}b", r"a\u001b[31mb")

    def test_pattern_that_is_only_a_code_does_not_match_everywhere(self):
        self.selects([RED], [f"a{RED}b", r"a\e[31mb"], ["ab", "", "a%20b"])


class Stretch(FormsTest):
    def test_match_may_stretch_by_four_kibibytes(self):
        self.finds("ab", "a" + RESET * 1024 + "b")

    def test_longer_pattern_may_stretch_further(self):
        self.finds("x" * 300 + "y", ("x" + RESET * 15) * 300 + "y", "%252578" * 300 + "y")

    def test_stretched_match_across_chunks(self):
        match = "a" + RESET * 1000 + "b"
        for start in (32768 - 4001, 32768 - 2000, 32767):
            self.check(["--forms", "--starts", "--ends", "ab"], "." * start + match + "." * 40_000,
                       f"{start}:{start + len(match)}\n", env={"KMPGREP_BLOCK_SIZE": "32768"})

    def test_long_run_of_backslashes_and_quotes_is_plain_text(self):
        self.finds("a" + "\\" * 64 + "b", "a" + "\\" * 128 + "b")
        self.misses("a" + "\\" * 65 + "b", "a" + "\\" * 130 + "b")
        self.finds("/" + "\\" * 130 + "b", "%2F" + "\\" * 130 + "b")

    def test_match_after_a_flood(self):
        for unit in ("\\", '"', "'", "%25", "&amp;", RED, "\x1b[", r"\u00"):
            flood = unit * (100_000 // len(unit))
            self.gives(["-bo", "x/y"], f"{flood}é x%2Fy\n", f"{len(flood) + 3}:x%2Fy\n")


class Spellings(FormsTest):
    def test_base64_at_three_alignments(self):
        for before, start, end in (("", 0, 16), ("a", 1, 18), ("ab", 2, 19), ("abc", 4, 20)):
            for after in ("", "\n", "more"):
                self.gives(["--starts", "--ends", "evil.example"],
                           b64(before + "evil.example" + after), f"{start}:{end}\n")
        text = lines(*(b64(before + "evil.example\n") for before in ("", "a", "ab")))
        self.gives(["--tally", "evil.example"], text, "3\tevil.example\n")

    def test_base64_edges_are_checked_to_the_bit(self):
        value = int.from_bytes(b"evil.com", "big")
        others = [(value ^ 1 << bit).to_bytes(8, "big") for bit in (*range(8), *range(56, 64))]
        self.misses("evil.com", *(b64(b"ab"[:length] + other + b"yz")
                                  for other in others for length in range(3)))

    def test_base64_with_any_bytes_around(self):
        text = lines(*(b64(bytes([byte]) * length + b"evil.com" + bytes([byte]))
                       for byte in range(256) for length in range(3)))
        self.gives(["--tally", "evil.com"], text, "768\tevil.com\n")

    def test_base64_that_lacks_an_edge(self):
        self.misses("evil.com", b64("evil.com")[:10], b64("aevil.com")[2:])

    def test_base64_of_either_alphabet(self):
        self.finds("ab?cd>ef~", "YWI/Y2Q+ZWZ+", "YWI_Y2Q-ZWZ-")

    def test_base64_has_no_alignment_in_the_text(self):
        for before in ("x", "xy", "xyz"):
            self.gives(["--starts", VALUE], before + WRITTEN["base64"], f"{len(before)}\n")

    def test_wrapped_base64_is_not_found(self):
        self.misses("evil.example", "ZXZpbC5l", "eGFtcGxl")

    def test_hex(self):
        self.finds("evil.com", "6576696c2e636f6d", "6576696C2E636F6D")
        self.gives(["-bo", "evil.com"], "0x006576696c2e636f6d00\n", "4:6576696c2e636f6d\n")
        self.misses("evil.com", "6576696c2e636f6e", "7576696c2e636f6d")

    def test_short_pattern_has_no_base64_or_hex(self):
        self.misses("abcde", b64("abcde"), b64("xabcdex"), b"abcde".hex())
        self.finds("abcdef", b64("abcdef"), b"abcdef".hex())
        self.finds("äöü", b64("äöü"), "äöü".encode().hex())
        self.finds("a", "%61")

    def test_utf16_at_any_offset(self):
        for pattern in ("evil.com", "grün 设置", "😀 smile", "пароль"):
            for order in ("utf-16-le", "utf-16-be"):
                data = pattern.encode(order)
                for before in (b"\x90\x91", b"\x90\x91\x92"):
                    self.gives(["--starts", "--ends", pattern], before + data + b"\x93\x94",
                               f"{len(before)}:{len(before + data)}\n")

    def test_utf16_after_nuls(self):
        self.check(["--starts", "--forms=utf16", "evil.com"],
                   b"x\0\0" + "evil.com".encode("utf-16-le"), "3\n")

    def test_utf16_that_fits_both_orders_counts_once(self):
        for order in ("utf-16-le", "utf-16-be"):
            text = "see evil.com now".encode(order)
            self.gives(["--starts", "--ends", "evil.com"], text, "8:24\n")
            self.gives(["--tally", "evil.com"], b"\x90" + text, "1\tevil.com\n")

    def test_nul_ends_no_line_under_utf16(self):
        text = b"a\0b\n" + "evil.com".encode("utf-16-le") + b"\0evil.com\n"
        self.gives(["-c", "evil.com"], text, "1\n")
        self.gives(["-l", "evil.com"], text[:20], "input\n")
        self.check(["--forms", "evil.com"], text[:20], "", 0, stderr=["binary file matches"])

    def test_utf16_with_a_byte_order_mark_is_decoded_first(self):
        self.gives(["-bo", "a/b"], "x a%2Fb\n".encode("utf-16"), "2:a%2Fb\n")

    def test_composed_or_decomposed(self):
        for one, other in (("über", "u\u0308ber"), ("한글", "\u1112\u1161\u11ab\u1100\u1173\u11af"),
                           ("がき", "か\u3099き"), ("việt", "vie\u0323\u0302t"), ("йод", "и\u0306од")):
            self.finds(one, one, other)
            self.finds(other, one, other)
        self.misses("über", "uber", "u\u0301ber")

    def test_pattern_that_is_neither_composed_nor_decomposed(self):
        for pattern in ("viê\u0323t", "vie\u0302\u0323t"):
            self.finds(pattern, pattern, "vi\u1ec7t", "vie\u0323\u0302t")
        self.finds("5 \u212b", "5 \u00c5", "5 A\u030a")

    def test_compatibility_forms_are_other_text(self):
        self.misses("file", "ﬁle", "ｆｉｌｅ")

    def test_escapes_and_color_on_top(self):
        self.finds("ab?cd>ef~", "YWI%2FY2Q%2BZWZ%2B", r"YWI\/Y2Q\u002BZWZ+", f"YWI/{RED}Y2Q+ZWZ+")
        self.finds("evil.com", f"6576{RED}696c2e636f6d",
                   r"e\x00v\x00i\x00l\x00.\x00c\x00o\x00m\x00",
                   "e%00v%00i%00l%00.%00c%00o%00m%00")
        self.finds("über", r"u\u0308ber", "u%CC%88ber", f"u\u0308{RED}ber")


class Choice(FormsTest):
    def check_chosen(self, args, forms):
        chosen = [number for number, form in enumerate(WRITTEN, 1) if form in (None, *forms)]
        self.check([*args, "-an", VALUE], lines(*WRITTEN.values()), b"".join(
            b"%d:" % number + lines(list(WRITTEN.values())[number - 1]) for number in chosen),
            env=UTF8)

    def test_bare_means_all(self):
        self.check_chosen(["--forms"], FORMS)

    def test_none(self):
        self.check_chosen([], [])
        self.check_chosen(["--forms=none"], [])
        self.check_chosen(["--forms", "--forms=none"], [])

    def test_each_alone_and_all_but_each(self):
        for form in FORMS:
            others = [each for each in FORMS if each != form]
            self.check_chosen([f"--forms={form}"], [form])
            self.check_chosen([f"--forms={','.join(others)}"], others)

    def test_form_on_top_must_be_chosen_too(self):
        for text, both in (("YWI%2FY2Q+ZWZ+", "base64,escaped"),
                           (r"ab?\e[mcd>ef~", "color,escaped")):
            self.finds("ab?cd>ef~", text, args=[f"--forms={both}"])
            for form in both.split(","):
                self.misses("ab?cd>ef~", text, args=[f"--forms={form}"])

    def test_plus_and_quotes_belong_to_escaped(self):
        self.finds("it's a", "it''s+a", args=["--forms=escaped"])
        self.misses("it's a", "it''s a", "it's+a", args=["--forms=color,base64,hex,utf16,unicode"])

    def test_unknown_form_lists_the_known_ones(self):
        self.check_refused(["--forms=rot13", "a"], "rot13", *FORMS)
        self.check_refused(["--forms=hex,rot13", "a"], "rot13", *FORMS)
        self.check_refused(["--forms=", "a"], *FORMS)

    def test_replacing_is_refused(self):
        self.write("map", "a\tb\n")
        self.check_refused(["--forms", "--replace=b", "a"], "--forms", "--redact")
        self.check_refused(["--forms=hex", "--map=map"], "--forms", "--redact")
        self.check(["--forms=none", "--replace=b", "a"], "a %61\n", "b %61\n")


class Outputs(FormsTest):
    TEXT = "no\né a%2Fb, a/b\nnone\n&#97;\\/b\n"

    def test_lines_print_as_they_stand(self):
        self.gives(["a/b"], self.TEXT, "é a%2Fb, a/b\n&#97;\\/b\n")
        self.gives(["-nb", "a/b"], self.TEXT, "2:3:é a%2Fb, a/b\n4:22:&#97;\\/b\n")
        self.gives(["-m1", "-nC1", "a/b"], self.TEXT, "1-no\n2:é a%2Fb, a/b\n3-none\n")
        self.gives(["--passthru", "a/b"], self.TEXT, self.TEXT)

    def test_summaries(self):
        for option, output in (("-c", "2\n"), ("-l", "input\n"), ("-L", ""), ("-q", "")):
            self.gives([option, "a/b"], "a%2Fb\nno\na\\/b a/b\n", output, 0)

    def test_matches_print_as_they_stand(self):
        self.gives(["-nbo", "a/b"], self.TEXT, "2:6:a%2Fb\n2:13:a/b\n4:22:&#97;\\/b\n")
        self.gives(["--excerpt=2", "a/b"], "123a%2Fb456\n", "23a%2Fb45\n")

    def test_columns(self):
        self.gives(["--column", "b"], "é%20%62\n", "1:6:é%20%62\n")
        self.gives(["--column", "--chars", "b"], "é%20%62\n", "1:5:é%20%62\n")
        self.gives(["--vimgrep", "-h", "b"], "%62 b\n", "1:1:%62 b\n1:5:%62 b\n")

    def test_highlight(self):
        self.gives(["--color=always", "a/b"], "x a%2Fb y\n",
                   "x \x1b[01;31m\x1b[Ka%2Fb\x1b[m\x1b[K y\n")

    def test_positions(self):
        self.gives(["--starts", "a/b"], self.TEXT, "6\n13\n22\n")
        self.gives(["--ends", "-n", "a/b"], self.TEXT, "2:11\n2:16\n4:30\n")
        self.gives(["--starts", "--ends", "-no", "--chars", "a/b"], self.TEXT,
                   "2:5:10:a%2Fb\n2:12:15:a/b\n4:21:29:&#97;\\/b\n")
        self.gives(["--ends", "-c", "a/b"], self.TEXT, "3\n")
        self.gives(["--ends", "-m2", "a/b"], self.TEXT, "11\n16\n")

    def test_escaped_line_end_is_not_counted(self):
        self.gives(["-n", "b/"], "a\\nb%2F\nb/\n", "1:a\\nb%2F\n2:b/\n")
        self.gives(["-n", "--starts", "b/"], "a%0Ab%2F\nb/\n", "1:4\n2:9\n")
        self.gives(["-n", "--escapes", r"a\nb"], "a\\nb\n%61\nb\n", "1:0\n2:5\n")

    def test_escaped_nul_makes_no_input_binary(self):
        self.gives(["a/b"], "\\0 %00 a%2Fb\n", "\\0 %00 a%2Fb\n")

    def test_null_data(self):
        self.gives(["-z", "a/b"], "x\0y\na%2Fb%00z\0", "y\na%2Fb%00z\0")

    def test_occurrences_overlap(self):
        self.gives(["--starts", "--ends", "aa"], "a%61a&#97;", "0:4\n1:5\n4:10\n")
        self.gives(["--starts", "--ends", "--no-overlap", "aa"], "a%61a&#97;", "0:4\n4:10\n")
        self.gives(["-o", "aa"], "a%61a&#97;", "a%61\na&#97;\n")

    def test_order_is_by_end_and_then_by_start(self):
        self.gives(["--starts", "--ends", "-e", "a/b", "-e", "b", "-e", "2F", "-e", "/"], "a%2Fb",
                   "1:4\n2:4\n0:5\n4:5\n")

    def test_leftmost_and_longest_among_all_forms(self):
        args = ["-e", "ab", "-e", "ab/c", "-e", "2Fc"]
        self.gives(["-o", *args], "ab%2Fc ab\n", "ab%2Fc\nab\n")
        self.gives(["--ends", "--no-overlap", *args], "ab%2Fc ab\n", "6\n9\n")

    def test_occurrence_that_several_passes_find_counts_once(self):
        self.gives(["--tally", "abc"], "%252520abc%252520 a%62c\\\\\\\\n\n", "2\tabc\n")
        self.gives(["--tally", "x%41y"], "x%2541y\n", "1\tx%41y\n")

    def test_value_that_ends_in_a_quote_counts_once(self):
        for text in (r'"say \"hi\""', '"say ""hi"""'):
            self.gives(["--tally", 'say "hi"'], text, '1\tsay "hi"\n')

    def test_tally_counts_a_form_as_its_pattern(self):
        self.gives(["--tally", "-e", "absent", "-e", VALUE, "-e", VALUE], lines(*WRITTEN.values()),
                   f"0\tabsent\n7\t{VALUE}\n")

    def test_pattern_that_is_a_form_of_another(self):
        self.gives(["--tally", "-e", "a b", "-e", "a+b"], "a+b a b\n", "2\ta b\n1\ta+b\n")
        self.gives(["--tally", "-e", VALUE, "-e", WRITTEN["hex"]], WRITTEN["hex"],
                   f"1\t{VALUE}\n1\t{WRITTEN['hex']}\n")
        self.gives(["--all", "-e", "a b", "-e", "a+b"], "a b\na+b\n", "a+b\n")

    def test_empty_pattern(self):
        self.gives(["-c", ""], "a\n\n%20\n", "3\n")
        self.gives(["-nx", ""], "a\n\n%0A\n", "2:\n")


class Json(FormsTest):
    def events(self, kind, args, text):
        """Yields the events of one kind that each input path gives."""
        for _, result in self.replay(["--forms", "--json", *args], text, UTF8):
            events = map(json.loads, result.stdout.splitlines())
            yield [event["data"] for event in events if event["type"] == kind]

    def test_submatch(self):
        for (event,) in self.events("match", ["-e", "zz", "-e", "a b"], "a%20b a b\n"):
            self.assertEqual(event["lines"], {"text": "a%20b a b\n"})
            self.assertEqual(event["submatches"], [
                {"match": {"text": "a%20b"}, "start": 0, "end": 5, "pattern": 1, "form": "escaped"},
                {"match": {"text": "a b"}, "start": 6, "end": 9, "pattern": 1}])

    def test_each_form_has_its_name(self):
        args, text = ["-a", "-e", "absent", "-e", VALUE], lines(*WRITTEN.values())
        for kind, more in (("match", []), ("occurrence", ["--ends"])):
            for events in self.events(kind, args + more, text):
                matches = [each for event in events for each in event.get("submatches", [event])]
                self.assertEqual([(each["pattern"], each.get("form")) for each in matches],
                                 [(1, form) for form in WRITTEN])

    def test_name_where_forms_combine(self):
        forms = {"grün+tee": "escaped", f"gr%C3%BCn{RED} tee": "color", r"grün\e[m tee": "color",
                 f"{RED}grün%20tee{RESET}": "escaped", f"{RED}grün tee{RESET}": None,
                 "%20grün tee%20": None, r"gru\u0308n tee": "unicode",
                 f"Z3LD{RED}vG4gdGVl": "base64", "%36772c3bc6e20746565": "hex"}
        for events in self.events("occurrence", ["--ends", "grün tee"], lines(*forms)):
            self.assertEqual([event.get("form") for event in events], list(forms.values()))

    def test_other_case_is_no_form(self):
        for events in self.events("occurrence", ["-i", "--ends", "é b"], "É B %C3%89+B"):
            self.assertEqual([event.get("form") for event in events], [None, "escaped"])


class Selectors(FormsTest):
    def test_ignore_case_judges_the_decoded_text(self):
        self.selects(["-i", "prüfen"], [r"PR\u00dcFEN", "pr&Uuml;fen", "%50r%C3%9Cfen",
                                        "PRU\u0308FEN", f"P{RED}Rüfen"], ["PR%55FEN"])
        self.selects(["prüfen"], ["%70rüfen"], ["%50rüfen", r"pr\u00dcfen"])
        self.selects(["-S", "ab"], ["%41B"], ["%43B"])

    def test_ignore_case_does_not_change_what_an_escape_means(self):
        self.selects(["-i", "a\tb"], [r"A\tB"], [r"a\Tb"])
        self.selects(["-i", "a😀"], [r"A\U0001F600"], [r"a\u0001F600"])

    def test_ignore_case_in_utf16(self):
        self.selects(["-i", "evil.com"], ["EVIL.Com".encode("utf-16-le")], ["other"])

    def test_base64_and_hex_are_of_the_pattern_as_typed(self):
        self.selects(["-i", "Evil.com"], [b64("Evil.com"), b"Evil.com".hex()],
                     [b64("evil.com"), b64("EVIL.COM"), b"evil.com".hex()])

    def test_base64_keeps_its_case_under_ignore_case(self):
        self.selects(["-i", "Evil.com"], [b64("Evil.com")], [b64("Evil.com").replace("X", "x")])

    def test_word_after_an_escape(self):
        self.selects(["-w", "ex.com"], ["a%2Fex.com", r"\nex.com", r"a\u0020ex.com", "a%252Fex.com",
                                        f"{RED}ex.com{RESET}", r"\u001b[1mex.com"], ["annex.com"])

    def test_escaped_letter_is_part_of_a_word(self):
        self.selects(["-w", "ex.com"], ["%20ex%2Ecom%20"],
                     ["%61ex%2Ecom", "ex%2Ecom%61", "ex%2Ecom%5F", r"\u00e9ex%2Ecom",
                      "ex%2Ecom&eacute;", f"ann{RED}ex%2Ecom"])

    def test_plain_word_is_never_lost(self):
        self.selects(["-w", "ex.com"], ["ex.com%61", f"ex.com{RED}s"], ["ex.coms"])

    def test_word_in_utf16(self):
        for order in ("utf-16-le", "utf-16-be"):
            for text, count in (("an ex.com b", 1), ("annex.com b", 0), ("an ex.coms", 0)):
                self.check(["--forms", "-w", "--ends", "-c", "ex.com"], text.encode(order),
                           f"{count}\n", 1 - count, UTF8, stderr=None)

    def test_whole_line(self):
        self.selects(["-x", "a/b"], ["a%2Fb", "%61/%62", f"{RED}a/b{RESET}", "a\\/b\r",
                                     f"{RED}a/b{RESET}\r"], ["a%2Fb%20", " a%2Fb", f"{RED}a/bc"])

    def test_escaped_line_end_ends_no_line(self):
        others = [r"x\na/b", r"a/b\nx", "a/b%0A", "&#10;a/b", r"a/b\r\n", r"a/b\0"]
        self.selects(["-x", "a/b"], ["a%2Fb"], others)
        self.gives(["-x", "--starts", "a/b"], lines("a%2Fb", *others), "0\n")

    def test_base64_and_hex_have_no_boundary(self):
        for option in ("-w", "-x"):
            self.selects([option, "evil.com"], [b64("notevil.comic"), b"notevil.comic".hex()],
                         ["notevil.comic"])

    def test_invert(self):
        self.selects(["-v", VALUE], ["other", "gr%C3%BCn"], WRITTEN.values())

    def test_all(self):
        args = ["--all", "-e", VALUE, "-e", "a b"]
        self.selects(args, [b"a+b " + to_bytes(each) for each in WRITTEN.values()],
                     ["a b a+b a%20b", b" ".join(map(to_bytes, WRITTEN.values()))])
        self.gives(["-l", *args], lines("a%20b", WRITTEN["hex"]), "input\n")
        self.gives(["-l", *args], lines("a%20b", "a+b", "a b"), "")

    def test_not(self):
        self.selects(["a b", f"--not={VALUE}"], ["a%20b", "a+b gr%C3%BCn"],
                     [b"a%20b " + to_bytes(each) for each in WRITTEN.values()])
        self.selects(["-iw", "a", "--not=ex"], ["%41 ann%65x"], ["%41 b%2FEX"])

    def test_field(self):
        head = "id,url,note\n"
        rows = ["1,a%2Fb,x\n", "2,x,a%2Fb\n", '3,"x, a\\/b",y\n', f"4,{RED}a/b{RESET},y\n"]
        text = head + "".join(rows)
        self.gives(["--field=url", "a/b"], text, head + rows[0] + rows[2] + rows[3])
        self.gives(["--field=url", "-x", "a/b"], text, head + rows[0] + rows[3])
        self.gives(["--field=note", "--starts", "--ends", "a/b"], text, "26:31\n")
        self.gives(["--field=url", "-o", "a/b"], text, "a%2Fb\na\\/b\na/b\n")
        self.gives(["--field=url", "--tally", "a/b"], text, "3\ta/b\n")

    def test_escaped_delimiter_divides_no_field(self):
        self.gives(["--field=2", "-x", "b,c"], "a,b%2Cc,d\na%2Cb,c,d\n", "a,b%2Cc,d\n")
        self.gives(["--field=2", "-x", "b"], "a,b%00c,d\na,b%0Ac,d\na,%62,d\n", "a,%62,d\n")

    def test_escape_does_not_reach_into_the_next_field(self):
        self.gives(["--field=1-", "--quoting=none", "-x", "b/"], "a\\,b%2F\n\x1b[,b%2F\n",
                   "a\\,b%2F\n\x1b[,b%2F\n")

    def test_json_in_a_quoted_field(self):
        row = '1,"{""k"":""a\\""\\u00fc""}"\n'
        args = ["--field=2", "--quoting=double", 'a"ü']
        self.gives(["--starts", "--ends", *args], row, "12:22\n")
        self.gives(["-o", *args], row, 'a\\"\\u00fc\n')  # from the field's value, as ever

    def test_spellings_in_a_field(self):
        rows = [f"{number},{WRITTEN[form]}\n" for number, form in
                enumerate((None, "base64", "hex", "unicode"))]
        self.gives(["--field=2", "-x", VALUE], "".join(rows) + f"{WRITTEN['hex']},x\n",
                   "".join(rows))

    def test_fastx(self):
        first, second = ">a gene%3Dabc\nCCGAA\nTTGAA\n", ">b gene=abd\nAAAA\n"
        self.gives(["--fastx", "--field=name", "gene=abc"], first + second, first)
        self.gives(["--fastx", "--starts", "GAATTG"], first + second, "a\t2\n")
        self.gives(["--bed", "--both-strands", "CAATTC"], first + second, "a\t2\t8\tCAATTC\t0\t-\n")


class Inputs(FormsTest):
    def test_compressed(self):
        self.gives(["--decompress", "-nbo", "a/b"], gzip.compress(b"x\ny a%2Fb\n"), "2:4:a%2Fb\n")

    def test_encoding(self):
        self.gives(["--encoding=latin1", "é/ü"], b"\xe9%2F&uuml;\n", "é%2F&uuml;\n")

    def test_archives(self):
        members = {"cut": b"x gr%C3%B", "rest": b"Cn/tee\n", "url": lines("x", WRITTEN["escaped"]),
                   "mail": lines(WRITTEN["base64"])}
        tarred, zipped = io.BytesIO(), io.BytesIO()
        with tarfile.open(fileobj=tarred, mode="w:gz") as tar, \
                zipfile.ZipFile(zipped, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, data in members.items():
                info = tarfile.TarInfo(name)
                info.size = len(data)
                tar.addfile(info, io.BytesIO(data))
                archive.writestr(name, data)
        for each in (tarred, zipped):
            self.gives(["--archives", "-nb", VALUE], each.getvalue(), lines(
                f"input{{url}}:2:2:{WRITTEN['escaped']}", f"input{{mail}}:1:0:{WRITTEN['base64']}"))

    def test_tree_on_threads(self):
        names = [f"d/{number:03}" for number in range(140)]
        for number, name in enumerate(names):
            self.write(name, list(WRITTEN.values())[number // 2 % 7] if number % 2 else "gr%C3%B")
        self.assert_result(self.kmpgrep(["--forms", "-j4", "-rl", VALUE, "d"]), lines(*names[1::2]))

    def test_large_file_on_threads(self):
        block = "x%20y\n" * 999 + "a%2Fb\n"
        self.gives(["-n", "a/b"], block * 200,
                   "".join(f"{number}000:a%2Fb\n" for number in range(1, 201)))

    def test_occurrence_belongs_to_the_range_in_which_it_starts(self):
        text = f"%61%2Fb {RED}a/b \\\\x61/b"
        spans = ((0, 7), (13, 16), (17, 24))
        for cut in range(len(text) + 1):
            for bounds, inside in ((f":{cut}", range(cut)), (f"{cut}:", range(cut, len(text)))):
                self.gives([f"--range={bounds}", "--starts", "--ends", "a/b"], text,
                           "".join(f"{start}:{end}\n" for start, end in spans if start in inside))

    def test_range_that_starts_inside_an_escape_does_not_misread_it(self):
        self.gives(["--range=1:", "-w", "--starts", "b/"], "%61b%2F b%2F", "8\n")
        self.gives(["--range=1:", "--starts", "61/"], "%61%2F 61%2F", "7\n")

    def test_range_of_lines(self):
        self.gives(["--range=1:7", "-n", "a/b"], "a%2Fb\na\\/b\na%2fb\n", "2:a\\/b\n")


class Live(FormsTest):
    WRITINGS = (r"gr\u00fcn/tee", "gr%C3%BCn/tee", "gr&uuml;n/tee", "grün%252Ftee",
                WRITTEN["color"], WRITTEN["base64"], WRITTEN["unicode"], "grün/te&#101;")

    def check_pauses(self, args, first_output, output):
        """The first line's result shows that all before the pause has been searched."""
        for writing in map(to_bytes, self.WRITINGS):
            searches = {cut: self.start(["--forms", *args, VALUE], UTF8)
                        for cut in range(1, len(writing))}
            for cut, process in searches.items():
                process.stdin.write(lines(VALUE) + writing[:cut])
            for cut, process in searches.items():
                self.assertEqual(support.read_until(process.stdout, b"\n"), lines(first_output))
                process.stdin.write(lines(writing[cut:]))
            for cut, process in searches.items():
                self.assertEqual(support.read_until(process.stdout, b"\n"), lines(output(writing)),
                                 writing[:cut])
                self.assertEqual(process.communicate(timeout=support.TIMEOUT), (b"", b""))

    def test_lines_with_a_pause_at_each_byte(self):
        self.check_pauses([], VALUE, lambda writing: writing)

    def test_positions_with_a_pause_at_each_byte(self):
        self.check_pauses(["--starts", "--ends"], "0:9", lambda writing: f"10:{10 + len(writing)}")

    def test_pause_does_not_decide_a_boundary(self):
        process = self.start(["--forms", "-w", "--starts", "a/b"], UTF8)
        process.stdin.write(b"a/b\na%2Fb%6")
        self.assertEqual(support.read_until(process.stdout, b"\n"), b"0\n")
        self.assertEqual(process.communicate(b"1 a%2Fb%20", support.TIMEOUT), (b"13\n", b""))

    def test_line_that_ends_in_a_cut_escape_shows_at_once(self):
        process = self.start(["--forms", "a/b"], UTF8)
        for tail in ("\\", "%", "&amp", "\x1b[3", r"\ud83d", "'"):
            process.stdin.write(lines("a%2Fb" + tail))
            self.assertEqual(support.read_until(process.stdout, b"\n"), lines("a%2Fb" + tail))


class Hints(FormsTest):
    def on_terminal(self, args):
        """Returns what a search of the file f says when its standard error is a terminal."""
        ours, theirs = pty.openpty()
        with open(ours, "rb", buffering=0) as terminal:
            process = self.start([*args, "f"], UTF8, stdin=subprocess.DEVNULL, stderr=theirs)
            process.communicate(timeout=support.TIMEOUT)
            os.write(theirs, b"<end>")
            said = support.read_until(terminal, b"<end>")
            os.close(theirs)
        return said.removesuffix(b"<end>")

    def test_hint_about_accents_names_the_option(self):
        self.check(["über"], "u\u0308ber\n", "", env=UTF8, stderr=["hint:", "--forms"])

    def test_hint_about_utf16_names_the_option(self):
        self.check(["hit"], "a hit, a palpable hit\n".encode("utf-16-le"), "", env=UTF8,
                   stderr=["hint:", "--forms"])

    def test_terminal_is_told_of_a_form_that_would_match(self):
        for form in FORMS:
            with self.subTest(form):
                self.write("f", lines("some text before it", WRITTEN[form]))
                self.assertRegex(self.on_terminal([VALUE]), b"hint:.*--forms")
                self.assertEqual(self.on_terminal(["-s", VALUE]), b"")

    def test_no_hint_otherwise(self):
        self.write("f", lines(WRITTEN["escaped"], "other"))
        self.assertEqual(self.on_terminal(["absent"]), b"")
        self.assertEqual(self.on_terminal(["--forms", "absent"]), b"")
        self.assertEqual(self.on_terminal(["-e", VALUE, "-e", "other"]), b"")
        self.assert_result(self.kmpgrep([VALUE, "f"], env=UTF8), "")


class Edges(support.TestCase):
    def test_a_whole_line_of_utf16_may_end_in_any_way(self):
        for encoding in ("utf-16le", "utf-16be"):
            for end in ("", "\n", "\r\n"):
                self.check(["-acx", "--forms=utf16", "needle"], f"needle{end}".encode(encoding),
                           "1\n", stderr=None)
            self.check(["-acx", "--forms=utf16", "needle"], "needles".encode(encoding), "0\n", 1,
                       stderr=None)

    def test_the_same_bytes_are_one_position_though_they_spell_two_patterns(self):
        self.check(["--forms", "--ends", "-e", "aA", "-e", "a%41"], "a%41\n", "4\n")

    def test_a_colour_code_is_named_however_far_the_match_goes_on(self):
        for length in (10, 70, 140, 200):
            result = self.kmpgrep(["--forms", "--json", "a" + "b" * length],
                                  "a\x1b[m" + "b" * length + "\n")
            self.assertIn(b'"form":"color"', result.stdout, length)
