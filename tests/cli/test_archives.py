"""--archives searches each regular member of an archive as an input of its own."""

import bz2
import gzip
import io
import json
import lzma
import random
import shutil
import struct
import sys
import tarfile
import unittest
import zipfile
import zlib

import support
from value_model import (CASES, Input, ModelTest, Record, expect, missing, random_mode,
                         random_names, random_path, random_query, random_text, stored)

MEMBERS = {"z.txt": b"needle z\n", "dir/a.c": b"one\nneedle a\n", "none": b"hay\n", "empty": b""}
FOUND = "input{z.txt}:1:needle z\ninput{dir/a.c}:2:needle a\n"
NOISE = random.Random(1).randbytes(150_000).hex("\n", 30).encode() + b"\n"


def tar(members, links=(), format=tarfile.PAX_FORMAT):
    data = io.BytesIO()
    with tarfile.open(fileobj=data, mode="w", format=format) as archive:
        for name, text in members.items():
            info = tarfile.TarInfo(name)
            info.size = len(text)
            archive.addfile(info, io.BytesIO(text))
        for kind in links:
            info = tarfile.TarInfo("needle")
            info.type, info.linkname = kind, "z.txt"
            archive.addfile(info)
    return data.getvalue()


def zipped(members, method=zipfile.ZIP_DEFLATED):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", method) as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    return data.getvalue()


def random_contents(rng, name, depth=0):
    """Returns the bytes of a text or an archive, and the inputs that a search finds in them."""
    kind = rng.choice([*["archive"] * (12, 2, 1, 0)[depth], *["text"] * 6, "cut"])
    if kind == "cut":
        data = gzip.compress(b"a\n")[:10]
        return data, [Input(name, data, error="gzip")]
    if kind == "text":
        text = random_text(rng, rng.choice(["ab\n", "abA é\n"]), rng.choice([0, 6, 60, 900]))
        records = [Record(number, line + "\n", [line])
                   for number, line in enumerate(text.splitlines(), 1)]
        data = stored(rng, text)
        return data, [Input(name, data, records)]
    members, inputs = {}, []
    for number in rng.sample(range(9), rng.choice([1, 2, 5])):
        members[f"d/{number}"], found = random_contents(rng, f"{name}{{d/{number}}}", depth + 1)
        inputs += found
    data = rng.choice([tar, zipped])(members)
    if rng.random() < 0.15:  # it ends in the header of one more member
        data = tar(members, format=tarfile.GNU_FORMAT)
        data = data[:sum(512 + len(each) + -len(each) % 512 for each in members.values())]
        data += data[:100]
        inputs.append(Input(name, None, error="damaged archive"))
    return rng.choice([bytes, bytes, gzip.compress, quick_xz])(data), inputs


def quick_xz(data):
    return lzma.compress(data, preset=0)


class Model(ModelTest):
    def test_each_member_of_several_archives_is_searched_as_if_alone_on_threads(self):
        for seed in range(CASES // 2):
            rng = random.Random(seed)
            operands, inputs = [], []
            for name in random_names(rng):
                data, found = random_contents(rng, name) if rng.random() < 0.95 else (
                    None, [missing(name)])
                operands.append(Input(name, data))
                inputs += found
            mode = random_mode(rng)
            query = random_query(rng, [record.values[0] for source in inputs
                                       for record in source.records])
            with self.subTest(seed=seed):
                self.assert_expected(
                    self.search_all(rng, ["--archives", *mode, *query.args()], operands),
                    expect(mode, query, inputs))


def rpm(payload):
    """A lead, a signature and a header with no entries, and then the payload."""
    lead = b"\xed\xab\xee\xdb\3\0\0\0\0\1" + bytes(68) + b"\0\5" + bytes(16)
    return lead + (b"\x8e\xad\xe8\1" + bytes(12)) * 2 + payload


def cpio(members):
    data = b""
    for name, text in [*members.items(), ("TRAILER!!!", b"")]:
        fields = (0, 0o100644, 0, 0, 1, 0, len(text), 0, 0, 0, 0, len(name) + 1, 0)
        data += b"070701" + b"%08x" * 13 % fields + name.encode() + b"\0"
        data += bytes(-len(data) % 4) + text + bytes(-len(text) % 4)
    return data


# How each program packs the folder "in" into "out", and unpacks that into "back"; the start of its
# members' names; and whether a pipe will do.
WRITERS = [
    *((f"bsdtar -cf - {options} -C in d | cat >out", "bsdtar -xf out -C back", "{", True)
      for options in ("", "-j", "-J", "--lz4", "--lzip", "--format=zip", "--format=newc")),
    ("bsdtar -cf - --zstd -C in d | cat >out", "zstd -dc out | tar -xC back", "{", True),
    ("bsdtar -cf out --format=iso9660 -C in d", "bsdtar -xf out -C back", "{", True),
    *((f"tar -cf out {options} -C in d", "tar -xf out -C back", "{", True)
      for options in ("-z", "--format=v7", "--format=posix")),
    ("cd in; zip -qr - d >../out", "unzip -q out -d back", "{", True),
    ("cd in; zip -qr0 ../a.zip d; cat /bin/true ../a.zip >../out", "unzip -q a.zip -d back", "{",
     True),
    ("(cd in; zip -qr ../a.zip d); cat /bin/true a.zip >b.zip; zip -qA b.zip; mv b.zip out",
     "unzip -q out -d back", "{", True),
    ("cd in; zip -qr -fz ../a.zip d; { echo '#!/bin/sh'; cat ../a.zip; } >../out",
     "unzip -q a.zip -d back", "{", True),
    ("cd in; 7z a ../out.7z d; mv ../out.7z ../out", "7z x -oback out", "{", False),
    (f"touch in/__main__.py; '{sys.executable}' -m zipapp in -p python3 -o out",
     "unzip -q out -d back", "{", True),
    ("mkdir -m755 in/DEBIAN; printf 'Package: pa\\nVersion: 1\\nArchitecture: all\\n' "
     ">in/DEBIAN/control; dpkg-deb -Zgzip -b in out", "dpkg-deb -x out back", "{data.tar.gz}{./",
     True),
]


@unittest.skipUnless(all(map(shutil.which, "bsdtar zip unzip 7z dpkg-deb lz4 zstd".split())),
                     "needs the programs that write archives")
class RoundTrips(ModelTest):
    def test_each_program_reads_back_the_lines_that_are_found(self):
        for seed in range(len(WRITERS) * (1 + CASES // 400)):
            rng = random.Random(seed)
            pack, unpack, start, may_pipe = WRITERS[seed % len(WRITERS)]
            self.shell("rm -rf in back out *.zip; mkdir back").check_returncode()
            for number in range(rng.choice([1, 6])):
                lines = rng.choices(["k3y", "a k3y", "hay " * 9], k=rng.choice([0, 3, 5000]))
                self.write(f"in/d/{'sub/' * rng.randrange(2)}m{number}", "\n".join([*lines, "k3y"]))
            self.shell(f"set -e; ({pack}); {unpack}").check_returncode()
            back = self.dir / "back"
            expected = [f"input{start}{file.relative_to(back)}}}:{number}:{line}"
                        for file in back.glob("d/**/m*")
                        for number, line in enumerate(file.read_text().split("\n"), 1)
                        if "k3y" in line]
            path = random_path(rng)
            result = self.search_by(path._replace(piped=path.piped and may_pipe),
                                    ["--archives", "-n", "k3y"], (self.dir / "out").read_bytes())
            with self.subTest(seed=seed, pack=pack):
                self.assertEqual((result.returncode, result.stderr), (0, b""))
                self.assertEqual(sorted(result.stdout.decode().splitlines()), sorted(expected))


class Archives(support.TestCase):
    def search(self, args, data, env=None):
        self.write("input", data)
        return self.kmpgrep(["--archives", *args, "input"], env=env)

    def pack(self, command):
        """Runs a command that packs MEMBERS, whose names are its last arguments, into "out"."""
        for name, text in MEMBERS.items():
            self.write(name, text)
        self.shell(f"rm -f out.*; set -- {' '.join(MEMBERS)}; {command}").check_returncode()
        return next(self.dir.glob("out.*")).read_bytes()

    def test_members_come_in_stored_order_on_every_input_path(self):
        for data in (tar(MEMBERS), tar(MEMBERS, format=tarfile.GNU_FORMAT), zipped(MEMBERS),
                     zipped(MEMBERS, zipfile.ZIP_STORED), zipped(MEMBERS, zipfile.ZIP_BZIP2),
                     gzip.compress(tar(MEMBERS)), lzma.compress(tar(MEMBERS))):
            self.check(["--archives", "-n", "needle"], data, FOUND)

    @unittest.skipUnless(shutil.which("cpio"), "needs cpio")
    def test_cpio(self):
        for kind in ("newc", "odc", "crc", "bin"):
            data = self.pack(f'printf "%s\\n" "$@" | cpio -o -H {kind} > out.cpio')
            self.check(["--archives", "-n", "needle"], data, FOUND)

    @unittest.skipUnless(shutil.which("cpio"), "needs cpio")
    def test_cpio_with_more_after_it_or_with_damage(self):
        data = self.pack('printf "%s\\n" "$@" | cpio -o -H newc > out.cpio')
        self.check(["--archives", "-n", "needle"], data + gzip.compress(data),
                   FOUND + FOUND.replace("input", f"input{{+{len(data)}}}"))
        second = data.index(b"070701", 1)
        self.check(["--archives", "-n", "needle"], data[:second] + b"x" + data[second + 1:],
                   FOUND.splitlines(True)[0], 2, stderr=["damaged archive"])

    @unittest.skipUnless(shutil.which("7z"), "needs 7z")
    def test_7z(self):
        data = self.pack('7z a out.7z "$@"')
        result = self.search(["-n", "needle"], data)
        self.assertCountEqual(result.stdout.decode().splitlines(), FOUND.splitlines())
        self.assert_result(self.kmpgrep(["--archives", "needle"], data), "", 2, ["7z", "its own"])
        data = self.pack("7z a -sim out.7z <z.txt")
        self.assert_result(self.search(["needle"], data), "input{m}:needle z\n")

    def test_summaries_name_members(self):
        data = tar(MEMBERS, (tarfile.SYMTYPE, tarfile.LNKTYPE, tarfile.DIRTYPE, tarfile.FIFOTYPE))
        self.check(["--archives", "-c", "needle"], data,
                   "input{z.txt}:1\ninput{dir/a.c}:1\ninput{none}:0\ninput{empty}:0\n")
        self.check(["--archives", "-L", "needle"], data, "input{none}\ninput{empty}\n", 0)
        self.check(["--archives", "-h", "needle"], data, "needle z\nneedle a\n")

    def test_names_stay_text(self):
        name = 'é "$(x)"\\\n'
        for data in (tar({name: b"k\n"}), zipped({name.replace("\\", ""): b"k\n"})):
            begin = json.loads(self.search(["--json", "k"], data).stdout.splitlines()[0])
            self.assertEqual(begin["data"]["path"]["text"].replace("\\", ""), 'input{é "$(x)"\n}')

    def test_other_input_is_searched_as_usual(self):
        for data in (b"PK needle\n", gzip.compress(b"PK needle\n")):
            self.check(["--archives", "needle"], data, "PK needle\n")

    def test_tar_is_known_by_a_checksum_of_signed_or_unsigned_bytes(self):
        data = tar({"é": b"needle\n"}, format=tarfile.GNU_FORMAT)
        signed = data[:148] + b"%06o" % (int(data[148:154], 8) - 2 * 256) + data[154:]
        for each in (data, signed):
            self.check(["--archives", "needle"], each, "input{é}:needle\n")

    def test_text_that_only_begins_like_an_archive_is_searched_as_usual(self):
        for start in (b"070701", b"070707" + b"0" * 69 + b"x\0", b"070702" + b"0" * 200, bytes(600),
                      b"\xc7\x71", b"\x71\xc7" + b"x" * 30, b"PK\7\10", b"7z\xbc\xaf\x27"):
            self.check(["--archives", "-ac", "needle"], start + b"\nneedle\n", "1\n")
        self.check(["--archives", "-ac", "needle"], b"x" + tar({"a": b""})[1:] + b"\nneedle\n",
                   "1\n", stderr=["cannot be opened"])

    def test_empty_zip_has_no_members(self):
        self.check(["--archives", "-c", "PK"], zipped({}), "")

    def test_joined_tars_are_read_to_the_end(self):
        self.check(["--archives", "-n", "needle"], tar(MEMBERS) * 2, FOUND * 2)

    def test_what_follows_a_tar_is_no_error_but_zeros_in_place_of_a_header_are(self):
        data = tar(MEMBERS, format=tarfile.GNU_FORMAT)
        for rest in (b"signature", bytes(7), NOISE, bytes(999) + b"x"):
            self.check(["--archives", "-n", "needle"], data + rest, FOUND)
        self.check(["--archives", "-n", "needle"], data + bytes(7) + data, FOUND * 2)
        data = tar({"a": b"needle\n", "b": NOISE[:2000], "c": b"needle\n"},
                   format=tarfile.GNU_FORMAT)
        for start, length, found in ((1024, 512, "ac"), (1024, 1536, "ac"), (3584, 512, "a")):
            self.check(["--archives", "needle"], data[:start] + bytes(length) +
                       data[start + length:],
                       "".join(f"input{{{name}}}:needle\n" for name in found), 2,
                       stderr=["damaged"])

    def test_archives_that_follow_each_other_are_not_nested(self):
        part = cpio({"m": b"needle\n"})
        self.check(["--archives", "needle"], part * 20, "input{m}:needle\n" + "".join(
            f"input{{+{len(part) * number}}}{{m}}:needle\n" for number in range(1, 20)))

    def test_an_rpm_has_the_members_of_its_payload(self):
        for pack in (gzip.compress, quick_xz, bz2.compress):
            self.check(["--archives", "-n", "needle"], rpm(pack(cpio(MEMBERS))), FOUND)
        self.check(["--archives", "-c", "-tc", "needle"], rpm(cpio(MEMBERS)), "input{dir/a.c}:1\n")

    def test_ar_has_no_members_for_its_tables(self):
        def member(name, text):
            return b"%-16s%-12d%-6d%-6d%-8d%-10d`\n" % (name, 0, 0, 0, 644, len(text)) + text

        data = (b"!<arch>\n" + member(b"/", b"needle") + member(b"//", b"a_long_needle_name/\n") +
                member(b"/0", b"needle") + member(b"empty/", b""))
        self.check(["--archives", "-c", "needle"], data,
                   "input{a_long_needle_name}:1\ninput{empty}:0\n")

    def test_a_zip_behind_a_script_is_opened_and_the_script_is_searched(self):
        jar = b"#!/bin/sh\nexec needle\n" + zipped({**MEMBERS, "big": NOISE})
        found = "input:2:exec needle\n" + FOUND
        for data in (jar, gzip.compress(jar)):
            self.check(["--archives", "-n", "needle"], data, found)
        self.check(["--archives", "-n", "needle"], tar({"j": jar}),
                   found.replace("input", "input{j}"))
        self.check(["--archives", "-L", "needle a"], jar,
                   "input{z.txt}\ninput{none}\ninput{empty}\ninput{big}\n", 0)
        self.assert_result(self.search(["-n", "needle"], jar[:-50_000]), found, 2, ["input{big}"])

    def test_a_zip_behind_a_program_may_have_a_long_comment_or_padding(self):
        data = b"\x7fELF\0" + zipped(MEMBERS)
        for each in (data + bytes(9000), data[:-2] + struct.pack("<H", 30_000) + b"c" * 30_000):
            self.assert_result(self.search(["-n", "needle"], each), FOUND)

    def test_a_container_that_is_not_opened_draws_a_hint(self):
        program = b"\x7fELF\0" + NOISE + zipped({"m": b"needle\n" * 9})
        self.check(["needle"], program, "", stderr=["try --archives"])
        self.write("d/program", program)
        self.check_files(["-r", "needle", "d"], "", stderr=["try --archives"])
        self.check_files(["--archives", "-rl", "needle", "d"], "d/program{m}\n")
        self.check(["--archives", "-l", "needle"], tar({"p": program}), "input{p}{m}\n")
        for data in (b"Rar!\x1a\7\0", b"MSCF\0\0\0\0", b"xar!\0\x1c"):
            self.check(["--archives", "needle"], data, "", stderr=["hint:", "unpack them"])

    def test_an_archive_that_a_glob_selects_has_all_its_members_searched(self):
        self.write("d/a.jar", zipped({**MEMBERS, "in.tar": tar({"b": b"needle b\n"})}))
        self.write("d/b.tar", tar({"c": b"needle c\n", "in.jar": zipped({"d": b"needle d\n"})}))
        for args, expected in ((["-g*.jar", "d"], "zabd"), (["--include=*.jar", "d/a.jar"], "zab"),
                               (["-g*.jar", "-g!*.c", "d"], "zbd"), (["-g*.c", "d/a.jar"], "a")):
            self.check_files(["--archives", "-h", "needle", *args],
                             "".join(f"needle {letter}\n" for letter in expected))

    def test_a_hard_link_to_a_member_that_is_not_searched_draws_a_hint(self):
        data = tar(MEMBERS, [tarfile.LNKTYPE])
        self.check(["--archives", "--include=needle", "needle"], data, "", stderr=["hard link"])
        for globs in (["--include=*.txt"], ["--include=*.c"], []):
            self.check(["--archives", *globs, "absent"], data, "")

    def test_a_member_with_data_is_searched_or_named_whatever_its_type(self):
        entry = zipfile.ZipInfo("m")
        for kind, found, words in ((0, "input{m}:k\n", ()), (0o10000, "input{m}:k\n", ()),
                                   (0o20000, "", ["input{m}", "all of its data"])):
            entry.external_attr = (kind | 0o644) << 16
            self.assert_result(self.search(["k"], zipped({entry: b"k\n"})), found,
                               0 if found else 2, words)

    def test_the_holes_of_a_sparse_member_count(self):
        self.shell("truncate -s 1M m; echo needle >>m; truncate -s 2M m; tar -cSf input m")
        self.check_files(["--archives", "--starts", "needle", "input"], f"input{{m}}:{1 << 20}\n")
        self.check_files(["--archives", "-c", "--hex", "00", "input"],
                         f"input{{m}}:{(2 << 20) - 7}\n")

    def test_text_before_damage_is_searched(self):
        text = b"needle 1\n" + NOISE + b"needle 2"
        data = zipped({"m": text})
        spoilt = data.replace(struct.pack("<I", zlib.crc32(text)), bytes(4))
        found = "input{m}:needle 1\ninput{m}:needle 2\n"
        self.check(["--archives", "needle"], spoilt, found, 2, stderr=["CRC"])
        data = tar({"m": text + b"..."}, format=tarfile.GNU_FORMAT)
        self.check(["--archives", "needle"], data[:512 + len(text)], found, 2, stderr=["damaged"])

    def test_a_method_that_libarchive_lacks_is_named(self):
        data = bytearray(zipped({"m": b"needle\n"}))
        for method, name in ((9, "Deflate64"), (6, "imploded")):
            data[8] = data[data.index(b"PK\1\2") + 10] = method
            self.check(["--archives", "needle"], bytes(data), "", 2,
                       stderr=["lacks its method", name])

    def test_a_terminal_is_shown_the_control_characters_of_a_name(self):
        self.write("input", tar({"a\x1b[2J\x9bé": b"k\n", "b\x1b": b"\0k"}))
        shown = self.shell("""script -qec '"$K" --archives k input' /dev/null""").stdout
        self.assertIn("input{a\\x1b[2J\\xc2\\x9bé}:k".encode(), shown)
        shown += self.shell("""script -qec '"$K" --archives k input >out' /dev/null""").stdout
        self.assertEqual((shown.count(b"input{b\\x1b}: binary"), shown.count(b"\x1b")), (2, 0))
        self.assertEqual((self.dir / "out").read_text(), "input{a\x1b[2J\x9bé}:k\n")

    def test_members_are_decompressed_and_decoded(self):
        data = tar({"a.gz": gzip.compress("é\n".encode("utf-16")), "b": b"\0\xc3\xa9\n"})
        self.check(["--archives", "é"], data, "input{a.gz}:é\n", stderr=["input{b}: binary"])

    def test_large_members_on_threads(self):
        members = {f"{n}": NOISE * (n % 5) + b"needle\n" for n in range(12)}
        expected = "".join(f"input{{{n}}}:{len(NOISE) * (n % 5)}:needle\n" for n in range(12))
        for data in (tar(members), zipped(members), gzip.compress(tar(members), 1)):
            for threads in ("-j1", "-j3"):
                self.assert_result(self.search([threads, "-b", "needle"], data), expected)

    def test_many_members_on_threads(self):
        members = {f"{n}": b"hay\n" * (n % 700) + b"needle\n" for n in range(3000)}
        expected = "".join(f"input{{{n}}}:{n % 700 + 1}:needle\n" for n in range(3000))
        for data in (tar(members), zipped(members)):
            self.assert_result(self.search(["-j3", "-n", "needle"], data), expected)

    def test_nesting_and_its_limit(self):
        data = b"needle\n"
        for depth in range(8):
            data = (tar, zipped)[depth % 2]({"m": data})
        self.check(["--archives", "needle"], data, "input" + "{m}" * 8 + ":needle\n")
        self.check(["--archives", "needle"], tar({"m": data, "n": b"needle\n"}),
                   "input{n}:needle\n", 2, stderr=["limit of 8"])

    def test_globs_choose_members_and_still_open_archives(self):
        self.write("d/x.tar", tar({**MEMBERS, "in.zip": zipped({"b.c": b"needle b\n"})}))
        self.write("d/y.txt", "needle y\n")
        for glob, expected in (("--include=*.c", "ab"), ("--exclude=*.c", "zy"),
                               ("--exclude=*.zip", "zay"), ("--exclude=*.tar", "y"),
                               ("--exclude-dir=dir", "zby")):
            self.check_files(["--archives", "-rh", glob, "needle", "d"],
                             "".join(f"needle {letter}\n" for letter in expected))

    def test_a_miss_is_explained_if_globs_left_no_member(self):
        self.assert_result(self.search(["--include=*.h", "needle"], tar(MEMBERS)), "", 1,
                           ["no file was left"])
        self.assert_result(self.search(["--include=none", "needle"], tar(MEMBERS)), "")

    def test_quiet_search_ends_before_later_damage(self):
        data = tar({"a": b"needle\n", "b": NOISE})[:9000]
        self.assert_result(self.search(["-q", "needle"], data), "", 0)

    def test_damaged_member_is_named_and_the_others_are_searched(self):
        data = zipped({"a": b"needle\n", "b": b"spoil me\n", "c": b"needle\n"}, zipfile.ZIP_STORED)
        self.assert_result(self.search(["needle"], data.replace(b"spoil", b"SPOIL")),
                           "input{a}:needle\ninput{c}:needle\n", 2, ["input{b}", "CRC"])

    def test_damaged_header_is_an_error_and_later_members_are_searched(self):
        data = tar({
            "a": b"needle\n",
            "spoil": b"hay\n",
            "c": b"needle\n"
        }, format=tarfile.GNU_FORMAT)
        self.check(["--archives", "needle"], data.replace(b"spoil", b"SPOIL"),
                   "input{a}:needle\ninput{c}:needle\n", 2, stderr=["damaged"])

    def test_truncation_is_an_error(self):
        members = {"a": b"needle\n", "b": NOISE}
        for data in (tar(members), zipped(members), gzip.compress(tar(members))):
            for args in (["needle"], ["--exclude=b", "needle"]):
                result = self.search(args, data[:len(data) // 2])
                self.assert_result(result, "input{a}:needle\n", 2, ["input"])

    def test_checksum_after_the_last_member_is_verified(self):
        data = gzip.compress(tar(MEMBERS) + bytes(500_000))
        self.assert_result(self.search(["-n", "needle"], data[:-8] + bytes(4) + data[-4:]),
                           FOUND, 2, ["gzip"])

    @unittest.skipUnless(shutil.which("zip") and shutil.which("7z"), "needs zip and 7z")
    def test_encryption_is_named(self):
        data = self.pack("zip -P secret out.zip z.txt && zip out.zip dir/a.c")
        self.assert_result(self.search(["needle"], data), "input{dir/a.c}:needle a\n", 2,
                           ["input{z.txt}: it is encrypted"])
        for options in ("", "-mhe=on"):
            data = self.pack(f"7z a -psecret {options} out.7z z.txt")
            self.assert_result(self.search(["needle"], data), "", 2, ["encrypted"])

    def test_missing_library_is_named_and_other_files_are_searched(self):
        self.write("plain", "needle\n")
        result = self.search(["needle", "plain"], tar(MEMBERS), {"KMPGREP_WITHOUT": "archive"})
        self.assert_result(result, "plain:needle\n", 2, ["input: ", "package libarchive13"])

    @unittest.skipIf(support.SANITIZED, "a sanitizer needs memory of its own")
    def test_member_of_a_gigabyte_needs_a_few_megabytes(self):
        bomb = gzip.compress(b"x" * (1 << 24)) * 64 + gzip.compress(b"needle\n")
        self.write("input", zipped({"bomb.gz": bomb}))
        result = self.shell('ulimit -d 16000; "$K" -j2 --archives -ob needle input')
        self.assert_result(result, f"input{{bomb.gz}}:{1 << 30}:needle\n")


class OldHeaders(support.TestCase):
    def test_numbers_may_end_in_spaces_so_that_only_the_name_has_a_nul(self):
        link, file = tarfile.TarInfo("link"), tarfile.TarInfo("file")
        link.type, link.linkname, file.size = tarfile.SYMTYPE, "file", 2
        header = bytearray(link.tobuf(tarfile.USTAR_FORMAT))
        header[100:156] = header[100:148].replace(b"\0", b" ") + b" " * 8
        header[148:156] = b"%7o " % sum(header)
        rest = file.tobuf(tarfile.USTAR_FORMAT) + b"k\n".ljust(1536, b"\0")
        self.write("f", bytes(header) + rest)
        self.assert_result(self.kmpgrep(["--archives", "k", "f"]), "f{file}:k\n")
