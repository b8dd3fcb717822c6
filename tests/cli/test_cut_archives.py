"""Wherever nested archives are cut, in a file or in a pipe that pauses, either all the matches come
or a message does. KMPGREP_CUTS sets the number of cuts of each kind in each archive."""

import os
import random
import re
import shutil
import unittest
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import support
from paused_pipe import run_paused
from test_archives import rpm

CUTS = int(os.environ.get("KMPGREP_CUTS", 12))
TOOLS = "ar bsdtar bzip2 cpio genisoimage gzip lzip tar xz zip zstd 7z".split()


class Kind(NamedTuple):
    """A command that packs the files "$@" into "$out", and how many bytes show its format."""

    command: str
    least: int
    needs_file: bool = False


KINDS = {
    "tar": Kind('tar -b1 -cf "$out" "$@"', 156),
    "pax": Kind('tar -b1 --format=posix -cf "$out" "$@"', 156),
    "tar.gz": Kind('tar -czf "$out" "$@"', 3),
    "tar.xz": Kind('tar -cf - "$@" | xz -0 >"$out"', 6),
    "tar.bz2": Kind('tar -cjf "$out" "$@"', 10),
    "tar.zst": Kind('tar -cf - "$@" | zstd >"$out"', 4),
    "tar.lz": Kind('tar -cf - "$@" | lzip -0 >"$out"', 5),
    "zip": Kind('zip -q "$out" "$@"', 4),
    "jar": Kind('zip -q0 "$out" "$@"', 4),
    "zip64": Kind('zip -q0 -fz "$out" "$@"', 4),
    "streamed.zip": Kind('bsdtar -cf - --format=zip --options=compression=store "$@" >"$out"', 4),
    "sh": Kind('zip -q0 z.zip "$@"; { echo "#!/bin/sh"; cat z.zip; } >"$out"; rm z.zip', 16),
    "exe": Kind('zip -q0 z.zip "$@"; { printf "MZ\\0"; cat z.zip; } >"$out"; rm z.zip', 63),
    "newc": Kind('printf "%s\\n" "$@" | cpio --quiet -oH newc >"$out"', 130),
    "odc": Kind('printf "%s\\n" "$@" | cpio --quiet -oH odc >"$out"', 96),
    "rpm": Kind('printf "%s\\n" "$@" | cpio --quiet -oH newc | gzip | cat lead - >"$out"', 4),
    "deb": Kind('tar -czf data.tar.gz "$@"; ar rcS "$out" debian-binary first data.tar.gz', 69),
    "iso": Kind('genisoimage -quiet -no-pad -R -o "$out" "$@"', 32775),
    "7z": Kind('7z a "$out" "$@" >/dev/null', 6, needs_file=True),
}

# Cuts near the start of a header, and between two blocks, are those that pass for an end.
HEADER = re.compile(rb"PK[\1\3\5\6\7]|07070[17]|data\.tar|first|last|(?<=\0{64})[^\0]")


def choose_cuts(rng, data, least):
    headers = [match.start() for match in HEADER.finditer(data)] or [least]
    cuts = {len(data) - 1}
    for _ in range(CUTS):
        cuts |= {rng.randrange(least, len(data)), rng.randrange(len(data)) // 512 * 512,
                 rng.choice(headers) + rng.choice([0, 0, 1, 3, 4, 21, 22, 30, 59, 60])}
    return sorted(cut for cut in cuts if least <= cut < len(data))


def found(result):
    return sorted(result.stdout.splitlines())


@unittest.skipUnless(all(map(shutil.which, TOOLS)), "needs the programs that write archives")
class CutArchives(support.TestCase):
    ARGS = ["--archives", "-aoh", *(f"-ekey-{name}-" for name in ("first", "inner", "last"))]

    def setUp(self):
        super().setUp()
        self.write("lead", rpm(b""))
        self.write("debian-binary", "2.0\n")
        for name in ("first", "inner", "last"):
            hay = random.Random(name).randbytes(600).hex("\n", 30)
            self.write(name, f"key-{name}-\n{hay}\nkey-{name}-\n")

    def pack(self, kind, name, members):
        """Returns the archive, which is also left in a file of that name."""
        script = f"set -e; out={name}; rm -f $out; set -- {members}; {KINDS[kind].command}"
        self.shell(script).check_returncode()
        return (self.dir / name).read_bytes()

    def search(self, data, pauses):
        """`pauses` is None for a file."""
        if pauses is not None:
            return run_paused(self.ARGS, data, pauses)
        path = self.write(f"cut-{len(data)}", data)
        return self.kmpgrep([*self.ARGS, path.name])

    def check_cuts(self, rng, data, kind, pool):
        whole = self.search(data, None)
        self.assertEqual((whole.returncode, whole.stderr), (0, b""))
        self.assertEqual(len(set(found(whole))), 3)
        runs = []
        for cut in [*choose_cuts(rng, data, kind.least), len(data)]:
            pauses = [rng.randrange(1, min(cut, 600)), rng.randrange(cut)]
            for way in [None] if kind.needs_file else [None, pauses]:
                runs.append((cut, way, pool.submit(self.search, data[:cut], way)))
        for cut, way, run in runs:
            result = run.result()
            context = f"cut at {cut} of {len(data)}, pauses {way}: {result.stderr!r}"
            self.assertIn(result.returncode, (0, 1, 2), context)
            if cut == len(data):
                self.assertEqual(result.stderr, b"", context)
            if result.stderr == b"":
                self.assertEqual(found(result), found(whole), context)

    def test_the_outer_archive_is_cut(self):
        inner_kinds = [name for name, kind in KINDS.items() if not kind.needs_file]
        with ThreadPoolExecutor(32) as pool:
            for outer, kind in KINDS.items():
                rng = random.Random(outer)
                inner = rng.choice(inner_kinds)
                with self.subTest(outer=outer, inner=inner):
                    self.pack(inner, f"m.{inner}", "inner")
                    self.pack("streamed.zip", "n.jar", "inner")
                    data = self.pack(outer, f"o.{outer}", f"first m.{inner} n.jar last")
                    self.check_cuts(rng, data, kind, pool)

    def test_an_inner_archive_is_cut_and_the_outer_is_whole(self):
        for inner, kind in KINDS.items():
            rng = random.Random(inner)
            data = self.pack(inner, f"m.{inner}", "inner last")
            cuts = [] if kind.needs_file else choose_cuts(rng, data, kind.least)
            for cut in cuts:
                self.write(f"at{cut}", data[:cut])
            outer = rng.choice(["tar", "jar", "newc", "tar.gz"])
            self.pack(outer, "o.any", f"m.{inner} " + " ".join(f"at{cut}" for cut in cuts))
            result = self.kmpgrep(["--archives", "-ao", "-ekey-inner-", "-ekey-last-", "o.any"])
            for cut in cuts:
                with self.subTest(outer=outer, inner=inner, cut=cut):
                    name = f"o.any{{at{cut}}}".encode()
                    self.assertTrue(result.stdout.count(name) == 4 or name in result.stderr,
                                    result.stderr)
