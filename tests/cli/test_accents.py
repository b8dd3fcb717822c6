"""--ignore-accents: worked examples, and random searches beside a model."""

import functools
import gzip
import json
import random
import sys
import unicodedata

import support
from support import UTF8

ACUTE = "\u0301"
PLAIN = {**dict(zip("øłđØŁĐ", "oldOLD")), **dict.fromkeys("\u00a0\u2007\u202f", " "),
         **{chr(code): unicodedata.normalize("NFKC", chr(code))
            for code in (*range(0xff01, 0xff5f), *range(0xfb00, 0xfb07))}}


def is_accent(character):
    return "\u0300" <= character <= "\u036f"


@functools.cache
def without_accents(character):
    if is_accent(character):
        return ""
    base, *marks = unicodedata.normalize("NFD", character)
    script = unicodedata.name(base, "?").split()[0]
    if base.isalpha() and script in ("LATIN", "GREEK", "CYRILLIC") and all(map(is_accent, marks)):
        character = base
    return PLAIN.get(character, character)


def fold(text, ignore_case):
    """Returns the folded text, and for each of its characters the bytes that it came from. Every
    accent in `text` must belong to a letter."""
    folded, spans, offset = "", [], 0
    for character in text:
        plain, end = without_accents(character), offset + len(character.encode())
        if not plain:
            spans[-1] = (spans[-1][0], end)
        folded += plain.upper() if ignore_case else plain
        spans += [(offset, end)] * len(plain)
        offset = end
    return folded, spans


def occurrences(patterns, text, options):
    """Returns the start and the end of each, in the program's order."""
    folded, spans = fold(text, "-i" in options)
    found = set()
    for pattern in patterns:
        wanted = fold(pattern, "-i" in options)[0]
        for at in range(len(folded)):
            if folded.startswith(wanted, at):
                around = folded[at - 1:at] + folded[at + len(wanted):][:1]
                if not ("-x" in options and around.strip("\n")
                        or "-w" in options and any(map(str.isalnum, around))):
                    found.add((spans[at][0], spans[at + len(wanted) - 1][1]))
    return sorted(found, key=lambda span: span[::-1])


def lines(*items):
    return "".join(f"{item}\n" for item in items)


class AccentsTest(support.TestCase):
    def gives(self, args, text, output, status=None):
        self.check(["--ignore-accents", *args], text, output, status, UTF8)

    def selects(self, args, chosen, others):
        self.gives(args, lines(*others, *chosen, *others), lines(*chosen))

    def alike(self, *words, unlike=()):
        """Each of the words finds them all."""
        for word in words:
            self.selects(["-x", "-e", word], words, unlike)


class Letters(AccentsTest):
    def test_latin(self):
        self.alike("camion", "camión", f"camio{ACUTE}n", "çàmîõñ", unlike=["camino", "Camión"])
        self.alike("viet", "việt", "vie\u0323\u0302t", "viê\u0323t", unlike=["viat"])

    def test_greek_and_cyrillic(self):
        self.alike("αθηνα", "αθήνα", "ἀθῆνᾳ", f"αθη{ACUTE}να", unlike=["athina"])
        self.alike("елка", "ёлка", "е\u0308лка", f"е{ACUTE}лка", unlike=["eлка"])
        self.alike("иод", "йод", "и\u0306од")

    def test_strokes(self):
        self.alike("old OLD", "øłđ ØŁĐ", "ǿld ǾLD")
        self.gives(["-c", "Lodz x"], "Łódź\u00a0x\n", "1\n")

    def test_full_width_ascii(self):
        narrow = "".join(map(chr, range(0x21, 0x7f)))
        self.alike(narrow, "".join(chr(ord(each) + 0xfee0) for each in narrow))

    def test_ligatures(self):
        self.alike("office", "oﬃce", "oﬀice", "ofﬁce", unlike=["oﬁce"])
        self.alike("fl ffl st st", "ﬂ ﬄ ﬅ ﬆ")
        self.alike("ijs IJS", "ĳs ĲS")

    def test_no_break_spaces(self):
        self.alike("1 000", "1\u00a0000", "1\u202f000", "1\u2007000", unlike=["1000", "1\t000"])

    def test_kana_and_hangul_are_left_alone(self):
        words = ["か", "が", "か\u3099", "ｶ", "カ", "하", "한", "\u1112\u1161\u11ab"]
        for word in words:
            self.check(["--ignore-accents", "-x", word], lines(*words), lines(word), env=UTF8)

    def test_other_marks_and_symbols_are_left_alone(self):
        for plain, other in (("a=b", "a≠b"), ("कल", "कुल"), ("של", "ש\u05b8ל"), ("x2", "x²"),
                             ("ab", "a\u20d7b"), ("ab", "a\u02ffb"), ("ab", "a\u0370b"),
                             ("strasse", "straße")):
            self.selects([plain], [plain], [other])

    def test_every_accent(self):
        text = lines(*(f"a{chr(code)}b" for code in range(0x300, 0x370)))
        self.gives(["-x", "ab"], text, text)

    def test_every_letter_that_has_an_accent(self):
        letters = [each for each in map(chr, range(0x80, sys.maxunicode + 1))
                   if unicodedata.decomposition(each) and each.isalpha()
                   and len(unicodedata.normalize("NFD", each)) > 1
                   and without_accents(each) != each]
        self.assertGreater(len(letters), 750)
        accented = lines(*(f"{ord(each)}:{each}" for each in letters))
        plain = lines(*(f"{ord(each)}:{without_accents(each)}" for each in letters))
        for patterns, text in ((plain, accented), (accented, plain)):
            self.write("list", patterns)
            self.gives(["-xf", "list"], text, text)

    def test_only_when_asked(self):
        for args in ([], ["-i"], ["--forms"]):
            self.check([*args, "camion"], "camión\ncamion\n", "camion\n", env=UTF8)

    def test_bytes_that_are_not_utf8(self):
        self.gives(["-abo", "cafe"], b"caf\xe9 \xcc caf\xc3\xa9\xcc\n", "7:café\n")

    def test_pattern_that_is_only_an_accent_does_not_match_everywhere(self):
        self.check(["--ignore-accents", "-c", ACUTE], "abc\n\n", "0\n", 1, UTF8, stderr=None)


class Outputs(AccentsTest):
    TEXT = f"no\nun café, cafe{ACUTE}\u0323!\nｃａｆｅ\n"

    def test_match_includes_the_accents_of_its_last_letter(self):
        self.gives(["-nbo", "cafe"], self.TEXT, f"2:6:café\n2:13:cafe{ACUTE}\u0323\n3:23:ｃａｆｅ\n")
        self.gives(["--ends", "cafe"], f"cafe{ACUTE}", "6\n")
        self.gives(["--ends", "cafe"], "cafe" + ACUTE * 1000 + "s", "2004\n")

    def test_match_excludes_the_accents_before_it(self):
        self.gives(["-bo", "b"], f"a{ACUTE}b\n", "3:b\n")

    def test_match_covers_a_whole_ligature(self):
        self.gives(["-bo", "fin"], "a ﬁn\n", "2:ﬁn\n")
        self.gives(["-bo", "of"], "oﬃce\n", "0:oﬃ\n")

    def test_positions(self):
        self.gives(["--starts", "--ends", "-n", "cafe"], self.TEXT, "2:6:11\n2:13:21\n3:23:35\n")
        self.gives(["--starts", "--ends", "--chars", "cafe"], self.TEXT, "6:10\n12:18\n20:24\n")
        self.gives(["--column", "--chars", "cafe"], "é café\n", "1:3:é café\n")

    def test_overlap(self):
        self.gives(["--starts", "--ends", "aa"], f"áa{ACUTE}aà", "0:5\n2:6\n5:8\n")
        self.gives(["--starts", "--ends", "--no-overlap", "aa"], f"áa{ACUTE}aà", "0:5\n5:8\n")

    def test_tally(self):
        self.gives(["--tally", "-e", "cafè", "-e", "the"], self.TEXT, "3\tcafè\n0\tthe\n")
        self.gives(["--tally", "-e", "cafè", "-e", "cafe"], self.TEXT, "3\tcafè\n3\tcafe\n")

    def test_json_names_no_form(self):
        args = ["--ignore-accents", "--json", "-e", "tea", "-e", "cafe"]
        for _, result in self.replay(args, f"a cafe{ACUTE}\n", UTF8):
            self.assertEqual(json.loads(result.stdout.splitlines()[1])["data"]["submatches"], [
                {"match": {"text": f"cafe{ACUTE}"}, "start": 2, "end": 8, "pattern": 1}])

    def test_rewriting_takes_the_accents_too(self):
        self.write("map", "cafe\tX\n")
        for args in (["--passthru", "--replace=X", "cafe"], ["--map=map"], ["--redact=X", "cafe"]):
            self.gives(args, self.TEXT, "no\nun X, X!\nX\n")


class Selectors(AccentsTest):
    def test_ignore_case(self):
        self.selects(["-i", "camion"], ["Camión", f"CAMIO{ACUTE}N", "ｃａｍｉｏｎ", "ＣＡＭＩＯＮ"],
                     ["camino"])
        self.selects(["-i", "ŁÓDŹ"], ["lodz", "łódź"], ["lods"])
        self.selects(["-i", "οδος"], ["ΟΔΌΣ", "οδός"], ["οδοί"])
        self.selects(["-i", "istanbul"], ["İstanbul"], ["stanbul"])
        self.selects(["-i", "FIN"], ["ﬁn"], ["ﬂn"])
        self.selects(["-S", "Ete"], ["Été"], ["été"])

    def test_word(self):
        self.selects(["-w", "cafe"], ["un café.", f"cafe{ACUTE} x", "x\u00a0café"],
                     ["cafés", f"cafe{ACUTE}s", f"e{ACUTE}cafe", "écafe", "cafeｓ"])

    def test_whole_line(self):
        self.selects(["-x", "cafe"], [f"cafe{ACUTE}", f"cafe{ACUTE}\r"], [f"cafe{ACUTE} "])

    def test_invert_all_and_not(self):
        self.selects(["-v", "cafe"], ["thé"], ["café"])
        self.selects(["--all", "-e", "cafe", "-e", "thé"], ["the café"], ["café cafe", "thé"])
        self.selects(["--all", "-e", "cafe", "-e", "café"], ["cafè"], ["thé"])
        self.selects(["cafe", "--not=the"], ["café"], ["café thé"])

    def test_field(self):
        text = f'name,city\nKöln,Bonn\nAnn,"Ko\u0308ln"\nBo,Kölner\nCy,Koln{ACUTE}\n'
        self.gives(["-x", "--field=city", "Koln"], text,
                   f'name,city\nAnn,"Ko\u0308ln"\nCy,Koln{ACUTE}\n')
        self.gives(["-x", "--field=city", "--starts", "--ends", "Koln"], text, "26:32\n48:54\n")

    def test_full_width_comma_divides_no_field(self):
        self.gives(["-x", "--field=2", "b,c"], "a,b，c,d\na，b,c,d\n", "a,b，c,d\n")

    def test_fastx(self):
        self.gives(["--fastx", "--field=name", "Koln"], ">a Köln\nAC\n>b Bonn\nGT\n",
                   ">a Köln\nAC\n")

    def test_with_forms(self):
        self.selects(["--forms", "-iw", "camion"],
                     ["cami%C3%B3n", r"CAMIO\u0301N", "cami&oacute;n", "camio\x1b[m\u0301n"],
                     ["cami%C3%B3nes", "cami&aacute;n"])
        self.gives(["--forms", "--starts", "--ends", "cafe"], r"caf\u00e9 %63afe\u0301",
                   "0:9\n10:22\n")

    def test_plain_letters_before_an_escaped_accent_count_once(self):
        self.gives(["--forms", "--tally", "cafe"], r"cafe\u0301", "1\tcafe\n")

    def test_base64_is_of_the_pattern_as_typed(self):
        self.selects(["--forms", "camión"], ["Y2FtacOzbg=="], ["Y2FtaW9u"])


class Inputs(AccentsTest):
    def test_decoded_and_decompressed(self):
        self.gives(["--encoding=latin1", "cafe"], b"caf\xe9\n", "café\n")
        self.gives(["cafe"], "café\n".encode("utf-16"), "café\n")
        self.gives(["--decompress", "cafe"], gzip.compress("café\n".encode()), "café\n")

    def test_ranges(self):
        text = f"ée{ACUTE}{ACUTE}ｅ"
        for cut in range(11):
            for bounds, inside in ((f":{cut}", range(cut)), (f"{cut}:", range(cut, 10))):
                self.gives([f"--range={bounds}", "--starts", "--ends", "e"], text, lines(
                    *(f"{start}:{end}" for start, end in ((0, 2), (2, 7), (7, 10))
                      if start in inside)))

    def test_chunk_edges(self):
        """The period is odd, so that edges fall on each of its bytes."""
        word, block = f"ｃáﬁe{ACUTE}\u0323e", 32768
        for separator in "\n ":
            unit = (word + separator).encode()
            self.assertEqual(len(unit) % 2, 1)
            self.check(["--ignore-accents", "--starts", "--ends", "cafie"], unit * block,
                       lines(*(f"{at}:{at + 13}" for at in range(0, len(unit) * block, len(unit)))),
                       env={**UTF8, "KMPGREP_BLOCK_SIZE": str(block)})

    def test_pause_before_or_inside_an_accent(self):
        word = f"cafe{ACUTE}\u0323".encode()
        for args, first, second in ((["-o"], "café\n".encode(), word + b"\n"),
                                    (["--ends"], b"5\n", b"14\n")):
            for cut in range(3, len(word) + 1):
                process = self.start(["--ignore-accents", *args, "cafe"], UTF8)
                process.stdin.write("café\n".encode() + word[:cut])
                self.assertEqual(support.read_until(process.stdout, b"\n"), first)
                process.stdin.write(word[cut:] + b"\n")
                self.assertEqual(support.read_until(process.stdout, b"\n"), second)
                self.assertEqual(process.communicate(timeout=support.TIMEOUT), (b"", b""))


class Model(AccentsTest):
    FAMILIES = (["e", "é", "ệ", f"e{ACUTE}", "ê\u0323", "E", "É", "ｅ"], ["o", "ø", "Ø", "ǿ", "ő"],
                ["и", "й", "Й", "и\u0306"], ["α", "ά", "Ά", "ἄ", f"α{ACUTE}\u0313"],
                [" ", "\u00a0"], ["か", "が", "한", "하"], [".", "．", "1", "１"])
    OPTIONS = ((), (), ("-i",), ("-w",), ("-i", "-w"), ("-x",))

    def searches(self, seeds, extra=""):
        for seed in seeds:
            rng = random.Random(seed)
            letters = [each for family in rng.sample(self.FAMILIES, 2) for each in family]
            letters += extra
            patterns = ["".join(rng.choices(letters, k=rng.randint(1, 4)))
                        for _ in range(rng.choice([1, 1, 2, 12]))]
            text = "".join(rng.choices([*letters, " ", "\n"], k=rng.choice([40, 400, 2000]))) + "\n"
            self.write("list", lines(*patterns))
            yield patterns, text, rng.choice(self.OPTIONS), rng.choice(support.INPUT_PATHS)

    def compare(self, path, args, text, expected):
        result = self.search_by(path, ["--ignore-accents", "-sf", "list", *args], text, UTF8)
        self.assert_result(result, expected)

    def test_occurrences(self):
        for patterns, text, options, path in self.searches(range(150)):
            with self.subTest(patterns=patterns, options=options, path=path.name):
                spans = occurrences(patterns, text, options)
                self.compare(path, [*options, "--starts", "--ends"], text,
                             lines(*(f"{start}:{end}" for start, end in spans)))
                printed, last = b"", 0
                for start, end in sorted(spans, key=lambda span: (span[0], -span[1])):
                    if start >= last:
                        printed += b"%d:%s\n" % (start, text.encode()[start:end])
                        last = end
                self.compare(path, [*options, "-bo"], text, printed)

    def test_lines_with_ligatures(self):
        for patterns, text, options, path in self.searches(range(150, 250), "fiﬁﬀﬃ"):
            with self.subTest(patterns=patterns, options=options, path=path.name):
                self.compare(path, options, text, lines(*(
                    line for line in text.split("\n") if occurrences(patterns, line, options))))
