#!/usr/bin/env python3
"""Builds whatever is missing from the benchmark corpus (about 8 GB), and fetches the peers.

The text is real data from Debian packages, which are installed if need be. Patterns, logs and worst
cases are generated from fixed seeds. ripgrep and ugrep come from conda-forge, as Debian's are old.
"""

from __future__ import annotations

import argparse
import glob
import gzip
import hashlib
import ipaddress
import itertools
import json
import os
import random
import re
import shutil
import string
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path
from typing import Callable, Iterable

MB = 1_000_000
PEERS = {"igzip": "isal", "seqkit": "seqkit", "mlr": "miller", "sd": "sd",
         "grepcidr": "grepcidr", "mawk": "mawk"}
CUSTOMERS = 5_000_000
WORD_LIST_SIZES = (10, 1000, 30000)
LINES_PER_SECRET = 10_000

# Makes one file or directory at the path that it is given.
Recipe = Callable[[Path], object]


def installed(package: str, path: str) -> Path:
    """Returns `path`, after installing the Debian package that has it if it is missing."""
    if not os.path.exists(path):
        if os.geteuid() != 0:
            sys.exit(f"{path} is missing: install the Debian package {package}")
        subprocess.run(["apt-get", "update", "-qq"], check=True)
        subprocess.run(["apt-get", "install", "-y", "-qq", package], check=True,
                       env={**os.environ, "DEBIAN_FRONTEND": "noninteractive"})
    return Path(path)


def utf8(data: bytes) -> bytes:
    """Drops whatever would make a grep call `data` binary."""
    return data.decode("utf-8", "ignore").replace("\0", "").encode()


def head(name: str, size: int) -> bytes:
    with open(name, "rb") as file:
        return file.read(size)


def gcide() -> bytes:
    packed = installed("dict-gcide", "/usr/share/dictd/gcide.dict.dz")
    return utf8(gzip.decompress(packed.read_bytes()))


def genome() -> bytes:
    packed = installed("bowtie-examples", "/usr/share/doc/bowtie/examples/genomes/NC_008253.fna.gz")
    return gzip.decompress(packed.read_bytes())


def russian() -> bytes:
    files = sorted(installed("fortunes-ru", "/usr/share/games/fortunes/ru").glob("*.u8"))
    return utf8(b"".join(file.read_bytes() for file in files))


def chinese() -> bytes:
    return utf8(installed("fortunes-zh", "/usr/share/games/fortunes/chinese").read_bytes())


def dictionary() -> list[str]:
    words = installed("wamerican", "/usr/share/dict/american-english")
    return words.read_text(encoding="utf-8").split()


def chinese_words() -> list[str]:
    table = installed("python3-jieba", "/usr/lib/python3/dist-packages/jieba/dict.txt")
    return [line.split()[0] for line in table.read_text(encoding="utf-8").splitlines()]


def domain_suffixes() -> list[str]:
    rules = installed("publicsuffix", "/usr/share/publicsuffix/public_suffix_list.dat")
    return re.findall(r"(?m)^[^/\s]\S*", rules.read_text(encoding="utf-8"))


def linux_archive() -> Path:
    return installed("linux-source-6.1", "/usr/src/linux-source-6.1.tar.xz")


def kernel_code(size: int) -> bytes:
    """The start of the kernel's C files, in the order of its archive."""
    code = bytearray()
    with tarfile.open(linux_archive()) as archive:
        for member in archive:
            if member.name.endswith(".c") and (source := archive.extractfile(member)):
                code += source.read()
            if len(code) >= size:
                break
    return utf8(code[:size])


def long_words(rng: random.Random) -> dict[int, list[str]]:
    """Draws a list of each size."""
    words = [word for word in dictionary() if len(word) >= 7 and word.isascii() and word.isalpha()]
    return {size: rng.sample(words, size) for size in WORD_LIST_SIZES}


def sample(items: Iterable[str], count: int) -> list[str]:
    return random.Random(count).sample(list(items), count)


def russian_words(count: int) -> list[str]:
    return sample(sorted(set(re.findall("[а-я]{5,}", russian().decode()))), count)


def kmers(count: int, length: int) -> list[str]:
    rng = random.Random(count)
    return ["".join(rng.choices("ACGT", k=length)) for _ in range(count)]


def identifier(number: int) -> str:
    return hashlib.sha256(str(number).encode()).hexdigest()[:32]


def log_lines(count: int) -> Iterable[str]:
    """Each line has one of ten million identifiers."""
    rng = random.Random(1)
    long_words(rng)  # the word lists take the first draws of this seed
    for n in range(count):
        yield (f"2026-01-{n % 28 + 1:02} GET /api/v1/items"
               f" id={identifier(rng.randrange(10_000_000))} status=200 ms={rng.randrange(900)}")


def lines(items: Callable[[], Iterable[str]]) -> Recipe:
    return lambda path: path.write_bytes("".join(f"{item}\n" for item in items()).encode())


def repeated(unit: Callable[[], bytes], size: int) -> Recipe:
    def make(path: Path) -> None:
        data = unit()
        path.write_bytes(data * (size // len(data) + 1))
    return make


def word_list(size: int, *extra: str) -> Recipe:
    return lines(lambda: [*long_words(random.Random(1))[size], *extra])


def from_conda_forge(program: str, specification: str) -> Recipe:
    """Without micromamba, any such program in the PATH stands in."""
    def fetch(path: Path) -> None:
        if not shutil.which("micromamba"):
            stand_in = shutil.which(program)
            print(f"micromamba is missing, so {program} is {stand_in or 'left out'}",
                  file=sys.stderr)
            path.symlink_to(stand_in or "/bin/false")
            return
        prefix = Path(f"conda-{program}").resolve()
        subprocess.run(["micromamba", "create", "--quiet", "--yes", "--prefix", prefix,
                        "--channel", "conda-forge", specification], check=True)
        path.symlink_to(prefix / "bin" / program)
    return fetch


def unpack_linux(path: Path) -> None:
    path.mkdir()
    subprocess.run(["tar", "xf", linux_archive(), "--strip-components=1", "-C", path], check=True)


def join_sources(path: Path) -> None:
    with path.open("wb", buffering=16 << 20) as out:
        for source in sorted(glob.glob("tree/**/*.[ch]", recursive=True)):
            if out.tell() < 1000 * MB:
                out.write(utf8(Path(source).read_bytes()))


def cut_sources(path: Path) -> None:
    data = head("code.txt", 500 * MB)
    path.write_bytes(data[:data.rindex(b"\n", 0, -1) + 1])


def bury_needle(path: Path) -> None:
    path.write_bytes(Path("prose.txt").read_bytes() + Path("needle.bin").read_bytes())


def shell(script: str, *packages: str) -> Recipe:
    """The script makes "$1". `packages` are each a Debian package, a colon and a file of it."""
    def make(path: Path) -> None:
        for package in packages:
            installed(*package.split(":"))
        subprocess.run(["sh", "-ec", script, "sh", path.absolute()], check=True)
    return make


def orders() -> Iterable[str]:
    """Some notes are quoted, and hold a comma, quotes and a line end."""
    rng = random.Random(2)
    words = Path("words30000.pat").read_text(encoding="ascii").split()
    yield "order,customer,amount,note"
    for number in range(3_000_000):
        note = " ".join(rng.choices(words, k=4))
        note = f'"{note}, ""ok""\n{rng.choice(words)}"' if rng.random() < 0.02 else note
        yield f"{number},{rng.randrange(CUSTOMERS)},{rng.randrange(100_000)},{note}"


def stretches(count: int, length: int) -> list[str]:
    bases = genome().decode().partition("\n")[2].replace("\n", "")
    return [bases[at:at + length] for at in sample_of_range(len(bases) - length, count)]


def sample_of_range(size: int, count: int) -> list[int]:
    return random.Random(count).sample(range(size), count)


def reads() -> Iterable[str]:
    rng = random.Random(3)
    for number, bases in enumerate(stretches(600_000, length=150)):
        yield f"@r{number}\n{bases}\n+\n{''.join(rng.choices('FFF:,@>', k=len(bases)))}"


def secrets() -> list[str]:
    """JSON escapes none of their characters, so a search for the plain form finds them all."""
    rng = random.Random(4)
    alphabet = string.ascii_letters + string.digits + "+/!"
    return ["".join(rng.choices(alphabet, k=rng.randint(12, 40))) for _ in range(30)]


def events() -> Iterable[str]:
    """A service's log. Each record has a URL with escapes, and half have more in their message."""
    rng = random.Random(5)
    words = Path("words30000.pat").read_text(encoding="ascii").lower().split()
    leaked = itertools.cycle(secrets())
    endings = ("", "", "", ' said "no"', "\n\tat main", " in Köln")
    for number in range(1_000_000):
        host, page, first, second, user, *tags = rng.choices(words, k=7)
        yield json.dumps({
            "time": 1_700_000_000 + number,
            "level": rng.choices(("info", "warn", "error"), (8, 1, 1))[0],
            "message": " ".join(rng.choices(words, k=6)) + rng.choice(endings),
            "user": {"id": rng.randrange(CUSTOMERS), "name": user},
            "tags": tags,
            "http": {"client": ".".join(map(str, rng.randbytes(4))),
                     "url": f"https://{host}.com/{page}?q={first}%20{second}&next=%2Fhome",
                     "bytes": rng.randrange(5 * MB)},
            "id": rng.randbytes(8).hex() if number % LINES_PER_SECRET else next(leaked),
        }, separators=(",", ":"))


def build_log() -> Iterable[str]:
    """Lines of code, each after a percentage in colour."""
    leaked = itertools.cycle(secrets())
    with open("code.txt", encoding="utf-8") as code:
        for number, line in enumerate(itertools.islice(code, 6_000_000)):
            secret = "" if number % LINES_PER_SECRET else f" {next(leaked)}"
            yield f"\x1b[32m[{number % 100:3}%]\x1b[0m {line.rstrip()}{secret}"


def random_address(rng: random.Random) -> str:
    return ".".join(str(rng.randint(1, 223)) for _ in range(4))


def random_domains(seed: int, count: int) -> Iterable[str]:
    rng = random.Random(seed)
    words = Path("words30000.pat").read_text(encoding="ascii").lower().split()
    for _ in range(count):
        yield f"{rng.choice(words)}{rng.randrange(20)}.{rng.choice(('com', 'net', 'org', 'io'))}"


def access_log() -> Iterable[str]:
    """A proxy's log. The host lies between the fourth slash and the fifth."""
    rng = random.Random(6)
    for number, host in enumerate(random_domains(7, 2_000_000)):
        yield (f"{random_address(rng)} - - [01/Feb/2026:10:{number // 60 % 60:02}:{number % 60:02}"
               f' +0000] "GET https://{host}/items/{rng.randrange(MB)}?next=%2Fhome HTTP/1.1" 200'
               f' {rng.randrange(100_000)} "-" "curl/8.5"')


def networks() -> Iterable[str]:
    """Mostly addresses, as in a block list."""
    rng = random.Random(8)
    for bits, count in ((32, 20_000), (24, 3000), (20, 500)):
        for _ in range(count):
            network = ipaddress.ip_network((random_address(rng), bits), strict=False)
            yield str(network).removesuffix("/32")


# A recipe may read the files that come before it.
RECIPES: dict[str, Recipe] = {
    "bin/rg": from_conda_forge("rg", "ripgrep=15"),
    "bin/ugrep": from_conda_forge("ugrep", "ugrep=7"),
    "bin/duckdb": from_conda_forge("duckdb", "duckdb-cli"),
    "bin/qsv": from_conda_forge("qsv", "qsv"),
    "tree": unpack_linux,
    "code.txt": join_sources,
    "paged.txt": cut_sources,
    "prose.txt": repeated(gcide, 230 * MB),
    "small.txt": lambda path: path.write_bytes(head("prose.txt", 4000) + b"\n"),
    "dna.txt": repeated(genome, 250 * MB),
    "ru.txt": repeated(russian, 200 * MB),
    "zh.txt": repeated(chinese, 200 * MB),
    "log.txt": lines(lambda: log_lines(250_000)),
    "aaaa.txt": repeated(lambda: b"a" * 99_999 + b"\n", 100 * MB),
    "abab.txt": repeated(lambda: b"ab" * 50_000 + b"\n", 100 * MB),
    "aaba.pat": lines(lambda: ["a" * 500 + "b" + "a" * 500]),
    "abba.pat": lines(lambda: ["ab" * 250 + "ba" + "ab" * 250]),
    **{f"words{size}.pat": word_list(size) for size in WORD_LIST_SIZES},
    "ids.pat": lines(lambda: map(identifier, range(100_000))),
    "mixed.pat": word_list(1000, "qz", "x", "ab"),
    "tiny.pat": lines(lambda: ["a", "of", "the", "to", "in"]),
    "any100.pat": lines(lambda: sample(dictionary(), 100)),
    "any5000.pat": lines(lambda: sample(dictionary(), 5000)),
    "ru10.pat": lines(lambda: russian_words(10)),
    "ru500.pat": lines(lambda: russian_words(500)),
    "dna20.pat": lines(lambda: kmers(20, length=12)),
    "dna1000.pat": lines(lambda: kmers(1000, length=20)),
    "dna2000.pat": lines(lambda: kmers(2000, length=12)),
    "lines1000.pat": lines(lambda: sample(filter(str.strip, gcide().decode().split("\n")), 1000)),
    # For shapes.py.
    "parts": shell('mkdir "$1"; split -C 2M -a 3 paged.txt "$1/"'),
    "rotated": shell('mkdir "$1"; split -C 16M paged.txt "$1/"; gzip -r "$1"'),
    "pages": shell('mkdir "$1"; cd tree/Documentation; cp -rL admin-guide ./*-api "$1";'
                   ' gzip -r "$1"'),
    "part.txt": shell("head -c 300000000 paged.txt | head -n -1 >\"$1\""),
    "part.txt.gz": shell('gzip <part.txt >"$1"'),
    "part.txt.zst": shell('zstd -q <part.txt >"$1"', "zstd:/usr/bin/zstd"),
    "part.txt.xz": shell('head -c 100000000 part.txt | xz -1 -T2 >"$1"'),
    "net.tar.gz": shell('tar czf "$1" -C tree net fs'),
    "net.zip": shell('cd tree; zip -qr "$1.zip" net fs; mv "$1.zip" "$1"', "zip:/usr/bin/zip"),
    "utf16.txt": shell('iconv -c -f UTF-8 -t UTF-16 part.txt >"$1"'),
    "gb.txt": shell('iconv -c -f UTF-8 -t GB18030 zh.txt >"$1"'),
    "line.txt": shell("tr '\\n' ' ' <part.txt >\"$1\""),
    "disk.img": shell('truncate -s 4G "$1"; head -c 20000000 code.txt >>"$1"'),
    "orders.csv": lines(orders),
    "customers.pat": lines(lambda: map(str, sample_of_range(CUSTOMERS, 100_000))),
    "customers.csv": shell('echo id | cat - customers.pat >"$1"'),
    "reads.fq": lines(reads),
    "kmers.pat": lines(lambda: stretches(20, length=31)),
    "words.map": shell("awk '{ print $0 \"\\t\" toupper($0) }' words1000.pat >\"$1\""),
    "secrets.pat": lines(secrets),
    "events.jsonl": lines(events),
    "build.log": lines(build_log),
    "access.log": lines(access_log),
    "nets.pat": lines(networks),
    "domains.pat": lines(lambda: sorted(set(random_domains(9, 100_000)))),
    # For scale.py.
    "million.pat": lines(lambda: map(identifier, range(1_000_000))),
    "biglog.txt": lines(lambda: log_lines(2_000_000)),
    "needle.bin": lambda path: path.write_bytes(random.Random(1).randbytes(100 * MB)),
    "haystack.bin": bury_needle,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path, help="the directory to fill")
    corpus = parser.parse_args().corpus
    (corpus / "bin").mkdir(parents=True, exist_ok=True)
    os.chdir(corpus)
    for program, package in PEERS.items():
        if not shutil.which(program):
            installed(package, f"/usr/bin/{program}")
    for name, recipe in RECIPES.items():
        if not os.path.exists(name):
            print(name, flush=True)
            # Nothing gets its name until it is whole, so an interrupted run can be repeated.
            with tempfile.TemporaryDirectory(dir=".") as scratch:
                recipe(Path(scratch, "part"))
                os.rename(Path(scratch, "part"), name)


if __name__ == "__main__":
    main()
