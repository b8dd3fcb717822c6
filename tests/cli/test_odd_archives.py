"""With --archives, every member of an odd or damaged archive is searched, or a message says so."""

import ctypes
import gzip
import random
import shutil
import sys
import unittest
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import support
from paused_pipe import run_paused
from test_archives import NOISE, cpio, rpm, tar, zipped

K = ["--archives", "needle"]
TEXT = b"hay\n" * 50 + b"needle\n"  # deflating hides it
A, B = zipped({"a": TEXT}), zipped({"b": TEXT})
FOUND_A, FOUND_B = "input{a}:needle\n", "input{b}:needle\n"
PROGRAM = b"\x7fELF\0" + NOISE


def needs(*programs):
    return unittest.skipUnless(all(map(shutil.which, programs)), "needs " + " and ".join(programs))


class OddArchive(support.TestCase):
    def made_by(self, script):
        """Returns the file "out" that a script makes. "a" and "b" hold TEXT, and "h" no match."""
        for name, text in (("a", TEXT), ("b", TEXT), ("h", b"hay\n")):
            self.write(name, text)
        self.shell(f"set -e; rm -f out out.*; {script}").check_returncode()
        return next(self.dir.glob("out*")).read_bytes()

    def check_file(self, args, data, stdout, status=None, stderr=()):
        self.write("input", data)
        self.check_files([*args, "input"], stdout, status, stderr=stderr)


class Zips(OddArchive):
    def test_the_index_of_a_stored_jar_is_not_that_of_the_cut_zip_around_it(self):
        data = zipped({"a": TEXT, "lib.jar": B}, zipfile.ZIP_STORED)
        for end in (len(data) - 1, data.index(B) + len(B)):
            self.check(K, data[:end], FOUND_A + "input{lib.jar}{b}:needle\n", 2,
                       stderr=["input: damaged archive", "cut short"])

    def test_zips_end_to_end_are_one_archive(self):
        for between in (b"", bytes(700), zipped({}), b"junk\0", NOISE):
            self.check(K, A + between + B + between, FOUND_A + FOUND_B)
        self.check(K, A * 30, FOUND_A * 30)

    def test_the_last_of_them_may_be_cut_short(self):
        self.check(K, A + B[:-30], FOUND_A + FOUND_B, 2, stderr=["its index is cut short"])

    @needs("zip")
    def test_an_index_whose_offsets_were_adjusted_does_not_hide_an_earlier_zip(self):
        self.write("first.zip", A)
        self.check(K, self.made_by("zip -q z.zip b; cat first.zip z.zip >out.zip; zip -qA out.zip"),
                   FOUND_A + FOUND_B)

    def test_other_bytes_after_a_zip_are_listed_only_if_they_match(self):
        self.check(K, A + b"a needle\n" + B,
                   FOUND_A + f"input{{+{len(A)}}}:a needle\n" + FOUND_B)
        self.check(["-c", *K], A + b"signature\n", "input{a}:1\n")

    def test_an_archive_of_another_format_may_follow(self):
        plain_tar = tar({"a": TEXT})
        for first, second in ((A, tar({"b": TEXT})), (A, gzip.compress(tar({"b": TEXT}))),
                              (plain_tar, B), (plain_tar, gzip.compress(tar({"b": TEXT})))):
            self.check(K, first + second, FOUND_A + f"input{{+{len(first)}}}{{b}}:needle\n")

    def test_a_member_with_a_damaged_header_is_reported(self):
        data = zipped({"a": TEXT, "h": b"hay\n", "b": TEXT})
        second = data.index(b"PK\3\4", 1)
        data = data[:second] + b"X" + data[second + 1:]
        self.check_file(K, data, FOUND_A, 2, ["damaged archive"])
        self.check(K, data + B, FOUND_A + FOUND_B * 2, 2,
                   stderr=["its index lists members that were not found"])

    def test_a_damaged_index_hides_no_member(self):
        data = zipped({"a": TEXT, "b": TEXT})
        last = data.rindex(b"PK\1\2")
        self.check(K, data[:last] + b"X" + data[last + 1:], FOUND_A + FOUND_B, 2,
                   stderr=["its index"])

    def test_an_entry_of_the_index_that_swallows_the_next_hides_no_member(self):
        data = bytearray(zipped({"a": TEXT, "b": TEXT}))
        first, second = data.index(b"PK\1\2"), data.rindex(b"PK\1\2")
        data[first + 32] += second - first  # the size of its comment
        self.check(K, bytes(data), FOUND_A + FOUND_B)

    def test_an_index_that_gives_two_members_one_place_is_an_error(self):
        data = bytearray(zipped({"a": TEXT, "b": TEXT}))
        offset = data.rindex(b"PK\1\2") + 42
        data[offset:offset + 4] = bytes(4)
        self.check_file(K, bytes(data), FOUND_A, 2, ["its index lists members that were not found"])

    def test_a_directory_that_has_data_is_an_error(self):
        data = zipped({"d/": b"", "a": TEXT, "bb": TEXT}).replace(b"bb", b"b/")
        self.check_file(K, data, FOUND_A, 2, ["input{b/}"])

    @needs("bsdtar")
    def test_a_skipped_member_of_a_streamed_zip_may_be_one_too(self):
        pack = "bsdtar --format=zip --options=compression=store -cf"
        data = self.made_by(f"head -c200000 /dev/zero >z; {pack} in.jar z a a; {pack} out in.jar b")
        self.check(["--exclude=*.jar", *K], data, FOUND_B)

    @needs("zip")
    def test_a_file_on_standard_input_is_read_by_its_index(self):
        self.made_by("ln -sf needle link; zip -qy out.zip link a")  # only the index marks a link
        self.assert_result(self.shell('"$K" --archives needle <out.zip'),
                           "(standard input){a}:needle\n")

    def test_an_empty_member_is_not_read(self):
        data = zipped({"e": b"", "b": TEXT}, zipfile.ZIP_LZMA)
        self.check(["-c", *K], data, "input{e}:0\ninput{b}:1\n")

    def test_a_name_that_claims_to_be_utf8_keeps_its_bytes(self):
        data = zipped({"h": NOISE, "é.txt": TEXT}).replace("é.txt".encode(), b"\xe9e.txt")
        self.check(["--include=*.txt", "--include=input", *K], data, b"input{\xe9e.txt}:needle\n")
        self.check_file(["-g*.txt", *K], data, b"input{\xe9e.txt}:needle\n")


class SelfExtractors(OddArchive):
    def test_a_signature_of_any_length_may_follow(self):
        for length in (10, 20_000, 300_000):
            self.check(K, PROGRAM + A + random.Random(1).randbytes(length), FOUND_A)

    def test_it_may_hold_several_zips_or_be_cut_short(self):
        self.check(K, PROGRAM + A + B, FOUND_A + FOUND_B)
        self.check(K, PROGRAM + A[:-30], FOUND_A, 2, stderr=["cut short"])

    @needs("zip")
    def test_zip64(self):
        self.check(K, PROGRAM + self.made_by("zip -q -fz out.zip a"), FOUND_A)

    @needs("7z")
    def test_a_7z_behind_a_program_is_opened_in_a_file_and_is_an_error_in_a_stream(self):
        data = PROGRAM + self.made_by("7z a out.7z a") + b"signature"
        self.check_file(K, data, FOUND_A)
        self.assert_result(self.kmpgrep(K, data), "", 2, ["7z", "file of its own"])

    def test_a_match_in_the_program_does_not_hide_the_zip(self):
        data = b"MZ\0needle\n" + NOISE * 2 + A + b"signature"
        self.check(["-l", *K], data, "input\ninput{a}\n")
        self.check(["-l", *K], tar({"x": data}), "input{x}\ninput{x}{a}\n")

    def test_globs_choose_members_of_one_that_is_itself_a_member(self):
        self.check_file(["-ga", *K], tar({"x": PROGRAM + A + B}), "input{x}{a}:needle\n")

    def test_a_pipe_may_pause_in_the_first_header(self):
        for place in (2, 31):
            result = run_paused(["-c", *K], PROGRAM + A + b"needle", [len(PROGRAM) + place])
            self.assert_result(result, f"input{{a}}:1\ninput{{+{len(PROGRAM + A)}}}:1\n")

    def test_a_program_that_only_holds_the_magic_numbers_is_no_archive(self):
        self.check(["-c", *K], PROGRAM + b"PK\3\4PK\5\0067z\xbc\xaf\x27\x1c\0\4" + NOISE, "0\n", 1)

    def test_a_header_with_an_unknown_method_does_not_start_a_zip(self):
        for method in (21, 92, 100):
            header = A[:8] + bytes([method]) + A[9:31]
            self.check(["-c", *K], PROGRAM + header + NOISE, "0\n", 1)

    def test_a_zip_behind_a_picture_is_opened_in_a_file_and_named_in_a_stream(self):
        data = b"\x89PNG\0" + NOISE + A + b"x" * 99
        self.check_file(K, data, FOUND_A)
        self.assert_result(self.kmpgrep(K, data), "", 1, ["hint:", "unpack them"])


class OtherFormats(OddArchive):
    @needs("ar")
    def test_ar_that_is_cut_in_a_header(self):
        data = self.made_by("ar rcS out a b")
        for kept in (1, 30, 59):
            self.check(K, data[:data.index(b"b/") + kept], FOUND_A, 2, stderr=["cut short"])

    @needs("ar")
    def test_a_deb_that_is_cut_between_its_members(self):
        data = self.made_by("echo 2.0 >debian-binary; tar -cf data.tar a; "
                            "ar rcS out debian-binary h data.tar")
        self.check(K, data[:data.index(b"data.tar")], "", 2, stderr=["before its data"])

    def test_the_symbol_table_of_bsd_is_no_member(self):
        def member(name, text):
            return b"%-16s%-12d%-6d%-6d%-8d%-10d`\n" % (name, 0, 0, 0, 644, len(text)) + text

        for table in (member(b"__.SYMDEF", b"needle"),
                      member(b"#1/20", b"__.SYMDEF SORTED\0\0\0\0needle")):
            self.check(K, b"!<arch>\n" + table + member(b"a", b"needle"), FOUND_A)

    def test_a_tar_that_is_cut_between_members_draws_a_warning(self):
        self.check(K, tar({"a": TEXT, "b": TEXT})[:1024], FOUND_A, stderr=["warning", "truncated"])

    def test_damage_in_a_member_that_is_not_searched_to_its_end_is_reported(self):
        data = tar({"a": b"needle\n" + NOISE[:3000], "b.txt": TEXT})[:2000]
        self.check_file(["-g*.txt", *K], data, "", 2, ["damaged archive"])
        self.check(["-l", *K], data, "input{a}\n", 2, stderr=["damaged archive"])

    @needs("7z")
    def test_a_7z_whose_writer_was_interrupted_is_an_error(self):
        data = self.made_by("7z a out.7z a")
        self.check_file(K, data[:8] + bytes(24) + data[32:], "", 2, ["damaged archive"])
        self.check_file(K, self.made_by("7z a out.7z a; 7z d out.7z a"), "", 1)

    @needs("7z")
    def test_7z_end_to_end(self):
        self.check_file(K, self.made_by("7z a 1.7z a; 7z a 2.7z b; cat 1.7z 2.7z >out"),
                        FOUND_A + FOUND_B)

    def test_a_damaged_header_just_before_the_trailer_of_a_cpio_archive_is_an_error(self):
        for name in ("b", "bb", "bbbbbb"):  # whether libarchive finds the trailer depends on this
            data = bytearray(cpio({"a": TEXT, name: TEXT}))
            data[data.index(b"070701", 1) + 20] = ord("X")
            self.check(K, bytes(data), FOUND_A, 2, stderr=["damaged archive"])

    def test_a_directory_of_a_cpio_archive_that_has_data_is_searched(self):
        self.check(K, cpio({"a": TEXT}).replace(b"81a4", b"41a4", 1), FOUND_A)

    @needs("cpio")
    def test_a_hard_link_before_its_data_is_no_empty_file(self):
        data = self.made_by("ln a m; printf 'a\\nm\\nh\\n' | cpio -oH newc >out")
        for each in (data, rpm(gzip.compress(data))):
            self.check(["-c", *K], each, "input{m}:1\ninput{h}:0\n")
            self.check_file(["-ga", "-gh", *K], each, "", stderr=["hard link"])
        data = self.made_by("printf 'a\\nm\\n' | cpio -oH odc >out")
        self.check_file(["-ga", *K], data, FOUND_A)

    def test_an_rpm_that_is_cut_before_its_payload_shows_its_format(self):
        data = rpm(gzip.compress(cpio({"a": TEXT})))
        for kept in (0, 2):
            self.check(K, data[:len(rpm(b"")) + kept], "", 2, stderr=["damaged archive"])

    @needs("genisoimage")
    def test_the_udf_side_of_an_image_draws_a_hint(self):
        self.check(K, self.made_by("genisoimage -R -o out a"), FOUND_A)
        data = self.made_by("genisoimage -R -udf -hide b -o out a b")
        self.check(K, data, FOUND_A, stderr=["input: hint:", "UDF"])
        self.assert_result(run_paused(K, data, [32800]), FOUND_A, 0, ["UDF"])
        only_udf = data.replace(b"CD001", bytes(5))
        self.check(["-c", *K], only_udf, "2\n", stderr=["unpack them"])

    @needs("genisoimage")
    def test_a_hard_link_in_an_image(self):
        image = self.made_by("mkdir u; cp a u; ln u/a u/z; genisoimage -quiet -R -o out u")
        self.check([*K, "--include=a"], image, FOUND_A)
        self.check([*K, "--include=z"], image, "", stderr=["hard link"])
        self.check([*K, "-L"], image, "", 0)

    @needs("genisoimage")
    def test_an_archive_beyond_a_tar_or_an_image_is_never_dropped_in_silence(self):
        self.write("u/z.zip", zipped({"h": NOISE}, zipfile.ZIP_STORED))
        image = self.made_by("cp a u; genisoimage -quiet -R -o out u")
        whole = tar({"a": TEXT})
        for args in (K, [*K, "--exclude=z.zip"]):
            self.check(args, image, FOUND_A)
        for data in (image + B, image + whole, whole + b"junk" + B, whole + b"j" * 500 + B):
            self.check(K, data, FOUND_A, stderr=["warning", "was not searched"])
        self.check(K, whole + b"junk", FOUND_A)
        self.check(["-l", *K], whole + image, "input{a}\ninput{+%d}\n" % (len(whole) + 32768),
                   stderr=["cannot be opened"])

    def test_a_tar_whose_first_header_is_damaged_draws_a_hint(self):
        data = tar({"h": b"hay", "a.gz": gzip.compress(TEXT)})
        self.check(K, b"Z" + data[1:], "", stderr=["cannot be opened"])


class Hints(OddArchive):
    def test_no_match_drops_a_hint_about_what_is_still_packed(self):
        self.write("plain", TEXT)
        for member, word in ((gzip.compress(gzip.compress(TEXT)), "twice"),
                             (b"Rar!\x1a\7\0", "unpack them")):
            self.write("t", tar({"m": member}))
            self.check_files([*K, "t", "plain"], "plain:needle\n", stderr=[word])
            self.write("m", member)
            for name in ("t", "m"):
                self.check_files(["--include=plain", *K, name, "plain"], "plain:needle\n",
                                 stderr=[word])
        self.check(["-c", *K], b"Rar!\x1a\7\0needle", "1\n", stderr=["unpack them"])
        self.check(["-s", *K], b"Rar!\x1a\7\0", "")


class Pauses(OddArchive):
    def check_pauses(self, data, places, expected):
        with ThreadPoolExecutor(len(places)) as pool:
            results = pool.map(lambda place: run_paused(K, data, [place]), places)
        for place, result in zip(places, results):
            with self.subTest(place=place):
                self.assert_result(result, expected)

    def test_a_tar_may_pause_anywhere_in_its_first_header(self):
        for name in ("a.gz", "n" * 100):
            self.check_pauses(tar({name: gzip.compress(TEXT)}), [1, 3, 99, 100, 104, 150, 511],
                              f"input{{{name}}}:needle\n")

    @needs("genisoimage")
    def test_an_image_may_pause_after_its_boot_sector(self):
        code = b"\x33\xed\x90\x90\0\0Missing system\r\n"
        self.write("boot", code.ljust(510, b"\0") + b"\x55\xaa")
        self.check_pauses(self.made_by("genisoimage -R -G boot -o out a"), [2, 40, 512, 9000],
                          FOUND_A)

    def test_an_archive_that_was_taken_for_a_line_of_text_draws_a_hint(self):
        self.assert_result(run_paused(K, tar({"a\nb": gzip.compress(TEXT)}), [2]), "", 1,
                           ["unpack them"])

    def test_a_live_line_of_text_does_not_wait(self):
        for line in (b"needle\n", b"a name\0and a needle\n"):
            process = self.start(["-a", *K])
            process.stdin.write(line)
            self.assertEqual(support.read_until(process.stdout, b"\n"), line)


@unittest.skipUnless(sys.platform == "linux", "needs the loader of Linux")
class Library(OddArchive):
    def search(self):
        return self.kmpgrep(["--label=input", *K], A, {"LD_LIBRARY_PATH": str(self.dir)})

    def test_a_library_that_does_not_load_gives_the_reason_of_the_loader(self):
        self.write("libarchive.so.13", "not a library")
        result = self.search()
        self.assert_result(result, "", 2, [f"cannot load libarchive.so.13: {self.dir}"])
        self.assertNotIn(b"install", result.stderr)

    def test_its_other_names_are_tried(self):
        ctypes.CDLL("libarchive.so.13")
        mapped = Path("/proc/self/maps").read_text().split()
        (self.dir / "libarchive.so.7").symlink_to(next(x for x in mapped if "/libarchive.so" in x))
        self.write("libarchive.so.13", "not a library")
        self.assert_result(self.search(), FOUND_A)
