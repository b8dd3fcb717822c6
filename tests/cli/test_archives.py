"""--archives searches each regular member of an archive as an input of its own."""

import gzip
import io
import json
import lzma
import random
import shutil
import tarfile
import unittest
import zipfile

import support
from value_model import (CASES, Input, ModelTest, Record, expect, missing, random_mode,
                         random_names, random_query, random_text, stored)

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
                      b"\xc7\x71", b"\x71\xc7" + b"x" * 30, b"PK\7\10", b"7z\xbc\xaf\x27",
                      b"x" + tar({"a": b""})[1:]):
            self.check(["--archives", "-ac", "needle"], start + b"\nneedle\n", "1\n")

    def test_empty_zip_has_no_members(self):
        self.check(["--archives", "-c", "PK"], zipped({}), "")

    def test_joined_tars_are_read_to_the_end(self):
        self.check(["--archives", "-n", "needle"], tar(MEMBERS) * 2, FOUND * 2)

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


if __name__ == "__main__":
    unittest.main()
