"""--decompress, through each of the system's libraries and programs, never hides a failure."""

import functools
import gzip
import os
import random
import select
import shutil
import struct
import unittest
import zlib
from unittest import mock

import support

FORMATS = ("gzip", "zstd", "xz", "bzip2", "lz4")
TEXT = b"one\nneedle\nthree\n"
# More than the pipes hold, even when compressed.
LARGE = b"needle\n" + random.Random(1).randbytes(700_000).hex("\n", 30).encode() + b"\nneedle\n"


@functools.lru_cache(maxsize=None)
def compress(program, data, *options):
    result = support.run_command([program, "-1", "-c", *options], data)
    result.check_returncode()
    return result.stdout


def bgzf_block(text):
    body = zlib.compress(text, wbits=-15) + struct.pack("<II", zlib.crc32(text), len(text))
    return b"\x1f\x8b\x08\x04\0\0\0\0\0\xff\6\0BC\2\0" + struct.pack("<H", len(body) + 17) + body


@functools.lru_cache(maxsize=None)
def bgzf_blocks(text, size=60_000):
    return [bgzf_block(text[at:at + size]) for at in range(0, len(text), size)]


class Recognition(support.TestCase):
    """Without --decompress, the hint tells whether data was taken to be compressed."""

    def check_recognised(self, compressed, plain):
        for data in compressed + plain:
            with self.subTest(data):
                result = self.kmpgrep(["absent"], data)
                self.assertEqual((result.returncode, b"it is compressed" in result.stderr),
                                 (1, data in compressed))

    def test_each_byte_of_a_magic_number_has_its_range(self):
        self.check_recognised(
            [b"\x1f\x9d\x89", b"\x1f\x9d\x90", b"\x1f\xa0", b"LZIP\1", b"BZh11AY&SY",
             b"\x25\xb5\x2f\xfd", b"\x5f\x2a\x4d\x18"],
            [b"\x1f\x9d\x88", b"\x1f\x9d\x91", b"\x1f\x8b", b"LZIP\2", b"BZh01AY&SY",
             b"\x24\xb5\x2f\xfd", b"\x60\x2a\x4d\x18"])

    def test_lzma_has_none_and_is_known_by_a_likely_header(self):
        def header(properties=0x5d, dictionary=4096, size=2 ** 64 - 1):
            return struct.pack("<BIQB", properties, dictionary, size, 0)

        self.check_recognised(
            [header(), header(4), header(36), header(dictionary=3 << 20), header(size=2 ** 38 - 1)],
            [header(5), header(37), header(dictionary=2048), header(dictionary=5 << 20),
             header(size=2 ** 38), header(4, size=9), header()[:-1]])


class AnyWay:
    """What holds however the data is decompressed."""

    without = ""
    formats: tuple[str, ...] = FORMATS

    def setUp(self):
        super().setUp()
        patch = mock.patch.dict(os.environ, KMPGREP_WITHOUT=self.without)
        patch.start()
        self.addCleanup(patch.stop)

    def programs(self):
        """Returns the installed programs. Each of the others shows as a skip."""
        for program in self.formats:
            with self.subTest(program):
                if not shutil.which(program):
                    self.skipTest(f"needs {program}")
        return filter(shutil.which, self.formats)

    def search(self, args, data, env=None):
        self.write("input", data)
        return self.kmpgrep(["--decompress", *args, "input"], env=env)

    def assert_error(self, result, reason):
        self.assertEqual(result.returncode, 2, result.stderr)
        self.assertRegex(result.stderr.decode(), rf"\A[^\n]*: input: {reason}\n\Z")

    def test_each_format_on_every_input_path(self):
        for program in self.programs():
            self.check(["--decompress", "-nb", "needle"], compress(program, TEXT), "2:4:needle\n")

    def test_large_file_and_pipe(self):
        for program in self.programs():
            archive = compress(program, LARGE)
            self.assert_result(self.search(["-c", "needle"], archive), "2\n")
            self.assert_result(self.kmpgrep(["--decompress", "-c", "needle"], archive), "2\n")

    def test_concatenated_members(self):
        for program in self.programs():
            archive = b"".join(compress(program, part) for part in (b"nee", b"", b"dle\n"))
            self.assert_result(self.search(["needle"], archive), "needle\n")

    def test_gzip_header_with_every_field_split_anywhere(self):
        head = b"\x1f\x8b\x08\x1e\0\0\0\0\0\3" + b"\4\0ab\0\0" + b"name\0" + b"comment\0"
        member = head + struct.pack("<H", zlib.crc32(head) % 65536) + gzip.compress(TEXT)[10:]
        for before in range(len(head) + 12):  # Reads end at multiples of 96 and 128 KiB.
            padding = bytes(96 * 1024 - len(member) - before)
            data = member + (b"" if "zlib" in self.without else padding) + member
            self.assert_result(self.search(["-c", "needle"], data), "2\n")

    def test_bgzf_on_threads(self):
        text = LARGE * 3
        blocks = bgzf_blocks(text)
        for parts in (blocks + [bgzf_block(b"")],
                      [*blocks[:40], gzip.compress(b""), *blocks[40:], bgzf_block(b"")]):
            for threads in ("-j1", "-j3"):
                self.assert_result(self.search([threads, ""], b"".join(parts)), text)

    def test_damaged_bgzf_keeps_the_results_before_it(self):
        blocks = bgzf_blocks(LARGE * 3)
        good = blocks[50]
        for bad in (good[:-8] + bytes(4) + good[-4:], good[:-4] + b"\1\0\0\0", good[:-9]):
            result = self.search(["-j3", "-n", "needle"],
                                 b"".join([*blocks[:50], bad, *blocks[51:]]))
            self.assert_error(result, "gzip: .+")
            self.assertEqual(result.stdout.count(b"needle"), 5)

    def test_empty_archive(self):
        for program in self.programs():
            self.assert_result(self.search([""], compress(program, b"")), "")

    def test_damage_beneath_an_encoding_is_an_error(self):
        data = gzip.compress(LARGE[:300_000].decode().encode("utf-16"), 1)[:-9]
        self.assert_error(self.search(["absent"], data), "gzip: .+")

    def test_early_nul_makes_all_of_the_text_binary(self):
        self.check(["--decompress", "needle"], gzip.compress(LARGE[:90_000] + b"\0\n"), "", 0,
                   stderr=["binary file matches"])

    def test_old_magic_number_of_gzip(self):
        self.check(["--decompress", "needle"], b"\x1f\x9e" + gzip.compress(TEXT)[2:], "needle\n")

    def test_utf16_inside_an_archive(self):
        self.check(["--decompress", "é"], gzip.compress("a\né\n".encode("utf-16")), "é\n")

    def test_plain_files_are_searched_as_they_are(self):
        for text in (b"B", b"BZh", b"BZh9 is how bzip2 starts", b"\x1f", b"(a)"):
            self.check(["--decompress", ""], text, text + b"\n")

    def test_damaged_and_truncated_archives(self):
        for program in self.programs():
            archive = compress(program, LARGE[:20_000])
            for bad in (archive[:12], archive[:2000], archive[:-1],
                        archive[:2000] + b"damage" + archive[2006:]):
                self.assert_error(self.search(["absent"], bad), rf"{program}: \w.*")

    def test_program_that_leaves_its_input_unread(self):
        self.assert_error(self.search(["absent"], b"\x1f\x8b\x08\xff" + LARGE), "gzip: .+")

    def test_member_with_a_damaged_magic_number_is_an_error(self):
        for program in self.programs():
            data = compress(program, b"one\n") + b"X" + compress(program, TEXT)[1:]
            self.assert_error(self.search(["needle"], data), f"{program}: .+")

    def test_padding_after_the_data_is_no_error(self):
        for program in self.programs():
            data = compress(program, TEXT)
            for length in (4, 600_000) if program != "zstd" or "zstd" not in self.without else ():
                self.assert_result(self.search(["needle"], data + bytes(length)), "needle\n")
            for rest in (bytes(600_000) + b"x", b"garbage" + bytes(512)):
                self.assert_error(self.search(["needle"], data + rest), f"{program}: .+")
            result = self.search(["-c", "needle"], (data + bytes(512)) * 2)
            self.assertIn((result.stdout, result.returncode), [(b"2\n", 0), (b"1\n", 2)])

    def test_zeros_at_the_end_of_the_data_are_no_padding(self):
        for program in {"bzip2", "lz4"} & {*self.programs()}:
            packed = (compress(program, b"needle %d\n" % number) for number in range(3000))
            data = next(each for each in packed if each.endswith(b"\0"))
            for padding in (0, 9):
                self.check(["--decompress", "-c", "needle"], data + bytes(padding), "1\n")

    def test_a_last_line_that_damage_has_cut_is_searched_but_not_redacted(self):
        data = gzip.compress(b"a\nneedle hunter2\n", 0)[:-11]
        result = self.search(["needle"], data)
        self.assertEqual(result.stdout, b"needle hunte\n")
        self.assert_error(result, "gzip: .+")
        self.assertNotIn(b"hunte", self.search(["--redact", "hunter2"], data).stdout)

    @unittest.skipUnless(shutil.which("bgzip"), "needs bgzip")
    def test_bgzf_without_its_end_block_draws_a_warning(self):
        data = support.run_command(["bgzip"], TEXT * 9000).stdout
        self.assert_result(self.search(["-c", "needle"], data), "9000\n")
        self.assert_result(self.search(["-c", "needle"], data[:-28]), "9000\n", 0,
                           ["warning:", "end block"])

    def test_other_files_are_searched_after_an_error(self):
        self.write("good", gzip.compress(TEXT))
        self.write("input", gzip.compress(TEXT)[:12])
        result = self.kmpgrep(["--decompress", "needle", "input", "good"])
        self.assertEqual(result.stdout, b"good:needle\n")
        self.assert_error(result, "gzip: .+")

    def test_options_in_the_environment_are_dropped(self):
        env = {"GZIP": "--list", "XZ_OPT": "--format=raw", "BZIP": "absent", "BZIP2": "absent"}
        for program in self.programs():
            self.assert_result(self.search(["needle"], compress(program, TEXT), env), "needle\n")

    def test_closed_standard_input(self):
        self.write("input", gzip.compress(TEXT))
        self.assert_result(self.shell('"$K" --decompress needle input <&-'), "needle\n")

    def test_many_archives_on_threads(self):
        names = [self.write(f"{number}.gz", gzip.compress(TEXT)).name for number in range(100)]
        result = self.shell(f'ulimit -n 64; "$K" --decompress -j4 -h needle {" ".join(names)}')
        self.assert_result(result, "needle\n" * 100)

    def test_early_exit(self):
        for program in self.programs():
            archive = compress(program, LARGE)
            self.assert_result(self.search(["-q", "needle"], archive), "", 0)
            self.assert_result(self.search(["-m1", "needle"], archive), "needle\n")


class BeyondGzip(AnyWay):
    @unittest.skipUnless(shutil.which("xz"), "needs xz")
    def test_xz_in_blocks(self):
        archive = compress("xz", LARGE * 3, "-T2", "--block-size=300KiB")
        self.assert_result(self.search(["-j3", ""], archive), LARGE * 3)
        self.assert_error(self.search(["-j3", "absent"], archive[:-90] + bytes(90)), "xz: .+")

    @unittest.skipUnless(shutil.which("zstd") and shutil.which("lz4"), "needs zstd and lz4")
    def test_other_frames(self):
        skippable = b"\x50\x2a\x4d\x18\x01\0\0\0x"
        for archive in (skippable + compress("zstd", TEXT), compress("lz4", TEXT, "-l")):
            self.assert_result(self.search(["needle"], archive), "needle\n")

    @unittest.skipUnless(all(map(shutil.which, ("compress", "lzip", "lz4", "xz", "zstd"))),
                         "needs compress, lzip, lz4, xz and zstd")
    def test_every_format_that_the_programs_read(self):
        text = TEXT + b"filler\n" * 99
        commands = ("xz -Flzma", "xz -Flzma --lzma1=lc=1,pb=0,dict=6MiB", "compress",
                    "compress -b12", "lzip", "zstd --long=28", "zstd --long=31")
        made = [support.run_command([*command.split(), "-c"], text).stdout for command in commands]
        sized = made[0][:5] + len(text).to_bytes(8, "little") + made[0][13:]
        skippable = b"\x5f\x2a\x4d\x18\x01\0\0\0x"
        for archive in (*made, sized, skippable + compress("lz4", text)):
            self.check(["--decompress", "-n", "needle"], archive, "2:needle\n")

    @unittest.skipUnless(shutil.which("lzip") and shutil.which("xz"), "needs lzip and xz")
    def test_only_members_and_zeros_may_follow_a_member_of_lzip(self):
        member = compress("lzip", TEXT)
        for padding in (0, 1, 600_000):
            self.assert_result(self.search(["-c", "needle"], member * 2 + bytes(padding)), "2\n")
        for rest in (b"X" + member[1:], b"LZIX" + member[4:], b"LZ", bytes(600_000) + member):
            result = self.search(["needle"], member + rest)
            self.assertEqual(result.stdout, b"needle\n")
            self.assert_error(result, "xz: a later member .+")

    @unittest.skipUnless(shutil.which("compress") and shutil.which("xz"), "needs compress and xz")
    def test_padding_after_xz_comes_in_fours_and_after_compress_it_is_text(self):
        for length in (1, 2, 3, 5):
            result = self.search(["needle"], compress("xz", TEXT) + bytes(length))
            self.assertEqual(result.stdout, b"needle\n")
            self.assert_error(result, "xz: .+")
        data = support.run_command(["compress", "-c"], TEXT * 9).stdout + bytes(512)
        self.assert_result(self.search(["needle"], data), "", 0, ["binary file matches"])

    @unittest.skipUnless(shutil.which("xz"), "needs xz")
    def test_of_the_defaults_for_xz_only_its_memory_limit_holds(self):
        archive = compress("xz", b"one\n") + compress("xz", TEXT)
        for defaults in ("--single-stream", "-M 1GiB --test", "--format=raw --memlimit=1GiB"):
            result = self.search(["needle"], archive, {"XZ_DEFAULTS": defaults})
            self.assert_result(result, "needle\n")
        for defaults in ("-T1 -M 99KiB", "--memlimit-decompress=99KiB"):
            result = self.search(["needle"], archive, {"XZ_DEFAULTS": defaults})
            self.assert_error(result, "xz: .*limit.*")


class AnyLibrary(AnyWay):
    def test_second_layer_is_pointed_out(self):
        twice = gzip.compress(gzip.compress(TEXT * 9))
        self.assert_result(self.search(["absent"], twice), "", 1, ["input: hint:", "twice"])
        self.assert_result(self.kmpgrep(["--decompress", "-r", "absent"]), "", 1,
                           ["twice (1 file, input)"])

    def test_no_program_is_run(self):
        for program in {"gzip", "xz", "zstd"}.intersection(self.programs()):
            result = self.search(["needle"], compress(program, TEXT), {"PATH": str(self.dir)})
            self.assert_result(result, "needle\n")

    def test_live_pipe_holds_no_output_back(self):
        process = self.start(["--decompress", "needle"])
        stream = zlib.compressobj(wbits=31)
        for _ in range(2):
            process.stdin.write(stream.compress(TEXT) + stream.flush(zlib.Z_SYNC_FLUSH))
            self.assertEqual(support.read_until(process.stdout, b"\n"), b"needle\n")
        process.stdin.write(stream.flush())
        process.stdin.close()
        self.assertEqual(process.wait(support.TIMEOUT), 0)


class Libraries(AnyLibrary, BeyondGzip, support.TestCase):
    pass


class LibrariesWithoutIsal(AnyLibrary, support.TestCase):
    without = "isal"
    formats = ("gzip",)  # the others go as before


class Programs(BeyondGzip, support.TestCase):
    without = "isal,zlib,zstd,lzma"

    def fake_gzip(self, script):
        """Returns an environment in which gzip is a shell script."""
        self.write("bin/gzip", f"#!/bin/sh\n{script}\n").chmod(0o755)
        return {"PATH": f"{self.dir}/bin:{os.environ['PATH']}"}

    def test_missing_program(self):
        for program in self.programs():
            result = self.search(["needle"], compress(program, TEXT), {"PATH": str(self.dir)})
            self.assert_error(result, f"cannot run {program}: No such file or directory")

    def test_each_way_to_fail_is_named(self):
        for script, reason in (("exit 3", "failed with exit status 3"),
                               ("kill -9 $$", "killed by signal 9"),
                               ("(echo; echo why; seq 100000) >&2; exit 1", "why")):
            result = self.search(["needle"], gzip.compress(TEXT), self.fake_gzip(script))
            self.assert_error(result, f"gzip: {reason}")

    def test_ignored_sigchld(self):
        script = "trap '' CHLD; exec \"$K\" --decompress needle input"
        self.write("input", gzip.compress(TEXT))
        self.assert_result(self.shell(script), "needle\n")
        self.assert_error(self.shell(script, self.fake_gzip("exit 1")), "gzip: .* status 1")

    def test_what_came_before_a_silence_is_shown_with_no_option(self):
        process = self.start(["--decompress", "needle"], self.fake_gzip("cat"))
        for data in (b"\x1f\x8b\x08\nneedle\n", b"needle\n"):
            process.stdin.write(data)
            self.assertEqual(support.read_until(process.stdout, b"\n"), b"needle\n")

    def test_early_exit_ends_the_program(self):
        env = self.fake_gzip("echo $$; seq 100000; exec sleep 1000")
        result = self.search(["-m1", ""], gzip.compress(TEXT), env)
        self.assertRaises(ProcessLookupError, os.kill, int(result.stdout), 0)

    def test_live_pipe_holds_no_output_back(self):
        process = self.start(["--decompress", "--line-buffered", "needle"], self.fake_gzip("cat"))
        for data in (b"\x1f\x8b\x08\nneedle\n", b"needle\n"):
            process.stdin.write(data)
            self.assertTrue(select.select([process.stdout], [], [], support.TIMEOUT)[0])
            self.assertEqual(process.stdout.readline(), b"needle\n")
        process.stdin.close()
        self.assertEqual(process.wait(support.TIMEOUT), 0)


class ZerosAcrossReads(support.TestCase):
    """Zeros that may be padding are held back from a program, over any number of reads."""

    ZEROS = bytes(700_000)

    def packed(self, command, text):
        if not shutil.which(command[0]):
            self.skipTest(f"needs {command[0]}")
        return support.run_command(command, text).stdout

    def test_they_are_passed_on_if_data_follows(self):
        text = b"k1\n\0\0\0\0what looks like an end\n\0\0\0\0sum." + self.ZEROS + b"\nk2\n"
        frame = self.packed(["lz4", "-B7"], text)
        stored = frame[:7] + struct.pack("<I", len(text) | 1 << 31) + text + frame[-8:]
        self.write("f", stored + self.ZEROS)
        self.assert_result(self.kmpgrep(["--decompress", "-ao", "-ek1", "-ek2", "f"]), "k1\nk2\n")

    def test_they_are_dropped_at_the_end_and_do_not_hide_what_follows_them(self):
        member = self.packed(["bzip2"], b"k\n")
        self.write("padded", member + self.ZEROS)
        self.write("more", member + self.ZEROS + member)
        self.assert_result(self.kmpgrep(["--decompress", "k", "padded"]), "k\n")
        self.assert_result(self.kmpgrep(["--decompress", "k", "more"]), "k\n", 2, ["garbage"])
