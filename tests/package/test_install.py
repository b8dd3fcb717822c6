"""What `cmake --install` and the Debian package deliver works, from a temporary root."""

import gzip
import re
import shlex
import tempfile
from pathlib import Path

import support
from tools import BUILD, needs, output

CONSUMER = Path(__file__).resolve().parent / "consumer"
SYMBOLS = (support.ROOT / "src" / "package" / "symbols.txt").read_text().split()
SONAME = "libkmpgrep.so.1"
STRICT = ("-Wall", "-Wextra", "-Wpedantic", "-Werror")
ENDS = "3\n6\n"


def dynamic_entries(binary, kind):
    return re.findall(rf"\({kind}\).*\[(.*)\]", output("readelf", "--dynamic", binary))


def defined_symbols(library, option):
    listing = output("nm", "--defined-only", option, library)
    return sorted(re.findall(r"(?m)^\w+ \w (\S+)$", listing))


class Delivered:
    """The tests of either delivery. A subclass fills a root in `deliver`."""

    @classmethod
    def setUpClass(cls):
        scratch = tempfile.TemporaryDirectory(prefix="kmpgrep-test-")
        cls.addClassCleanup(scratch.cleanup)
        cls.scratch = Path(scratch.name)
        cls.prefix = cls.deliver(cls.scratch / "root")
        [cls.shared] = cls.prefix.glob(f"lib*/**/{SONAME}")
        cls.lib = cls.shared.parent

    def check_consumer(self, program, shared):
        self.assertEqual(SONAME in dynamic_entries(program, "NEEDED"), shared)
        self.assertEqual(output(program, env={"LD_LIBRARY_PATH": str(self.lib)}), ENDS)

    def pkg_config(self, *options):
        env = {"PKG_CONFIG_PATH": "", "PKG_CONFIG_LIBDIR": str(self.lib / "pkgconfig")}
        return shlex.split(output("pkg-config", *options, "kmpgrep", env=env))

    def test_program_does_the_main_job_on_libc_alone(self):
        program = self.prefix / "bin" / "kmpgrep"
        self.assertEqual(output(program, "--ends", "14", stdin=b"114514\n", cwd=self.dir), ENDS)
        self.assertEqual(re.findall(r"(?m)^\s*(lib\w+)\S* =>", output("ldd", program)), ["libc"])

    def test_shared_library_has_its_soname_and_the_listed_symbols(self):
        self.assertEqual(dynamic_entries(self.shared, "SONAME"), [SONAME])
        self.assertEqual(defined_symbols(self.shared, "--dynamic"), SYMBOLS)

    def test_static_library_keeps_to_its_prefix(self):
        symbols = defined_symbols(self.lib / "libkmpgrep.a", "--extern-only")
        self.assertLessEqual(set(SYMBOLS), set(symbols))
        self.assertEqual([name for name in symbols if not name.startswith("kmp_")], [])

    @needs("pkg-config")
    def test_c_links_through_pkg_config(self):
        self.assertEqual(self.pkg_config("--modversion"),
                         output(support.PROGRAM, "--version").split()[1:2])
        build = ("cc", "-std=c11", *STRICT, CONSUMER / "main.c", *self.pkg_config("--cflags"))
        output(*build, *self.pkg_config("--libs"), "-o", self.dir / "shared")
        self.check_consumer(self.dir / "shared", shared=True)
        output(*build, "-static", *self.pkg_config("--libs", "--static"), "-o", self.dir / "static")
        self.check_consumer(self.dir / "static", shared=False)

    @needs("pkg-config")
    def test_pkg_config_knows_the_prefix_and_can_move_it(self):
        self.assertTrue(self.prefix.samefile(*self.pkg_config("--variable=prefix")))
        self.assertEqual(self.pkg_config("--define-variable=prefix=/elsewhere", "--cflags"),
                         ["-I/elsewhere/include"])

    def test_c_links_through_find_package(self):
        output("cmake", "-S", CONSUMER, "-B", self.dir, f"-DCMAKE_PREFIX_PATH={self.prefix}")
        self.assertIn(f"kmpgrep_DIR:PATH={self.lib}/", (self.dir / "CMakeCache.txt").read_text())
        output("cmake", "--build", self.dir, env={"MAKEFLAGS": ""})
        self.check_consumer(self.dir / "shared", shared=True)
        self.check_consumer(self.dir / "static", shared=False)

    def test_completions_are_where_the_shells_look(self):
        for shell, path in (("bash", "bash-completion/completions/kmpgrep"),
                            ("fish", "fish/vendor_completions.d/kmpgrep.fish"),
                            ("zsh", f"zsh/{self.zsh_directory}/_kmpgrep")):
            self.assertEqual((self.prefix / "share" / path).read_text(),
                             output(support.PROGRAM, f"--completions={shell}"))

    def test_man_pages_are_where_man_looks(self):
        if not (BUILD / "man").exists():
            self.skipTest("needs libcmark")
        for page in ("kmpgrep.1", "kmpgrep-tables.7", "libkmpgrep.3"):
            self.assertEqual(self.read_page(f"{self.prefix}/share/man/man{page[-1]}/{page}"),
                             (BUILD / "man" / page).read_bytes())

    @needs("man")
    def test_the_name_of_a_function_finds_the_page_of_the_library(self):
        if not (BUILD / "man").exists():
            self.skipTest("needs libcmark")
        shown = output("man", "-M", self.prefix / "share/man", "kmp_pattern_new", env=support.UTF8)
        self.assertIn("libkmpgrep - search", shown)
        self.assertEqual(len([*self.prefix.glob("share/man/man3/kmp_*")]), len(SYMBOLS))

    def test_docs_are_installed(self):
        for page in ("README.md", "docs/kmp.md", "docs/performance.svg", "man/kmpgrep.1.md"):
            self.assertEqual((self.prefix / "share/doc/kmpgrep" / page).read_bytes(),
                             (support.ROOT / page).read_bytes())


class Installed(Delivered, support.TestCase):
    zsh_directory = "site-functions"

    @staticmethod
    def deliver(root):
        output("cmake", "--install", BUILD, "--prefix", "/moved", env={"DESTDIR": str(root)})
        return root / "moved"

    def read_page(self, path):
        return Path(path).read_bytes()

    @needs("c++")
    def test_each_header_stands_alone_in_c_and_cpp(self):
        include = self.prefix / "include"
        headers = [include / "kmpgrep" / header.name
                   for header in (support.ROOT / "include" / "kmpgrep").iterdir()]
        output("cc", "-xc", "-std=c99", *STRICT, "-fsyntax-only", "-I", include, *headers)
        output("c++", "-xc++", "-std=c++11", *STRICT, "-fsyntax-only", "-I", include, *headers)

    @needs("c++", "pkg-config")
    def test_cpp_links_to_every_function(self):
        uses = "".join(f"auto *use_{name} = &{name};\n" for name in SYMBOLS)
        source = self.write("main.cpp", (CONSUMER / "main.c").read_text() + uses)
        output("c++", *STRICT, source, *self.pkg_config("--cflags", "--libs"), "-o", self.dir / "a")
        self.check_consumer(self.dir / "a", shared=True)


@needs("dpkg-deb", "dpkg-shlibdeps", "file")
class DebianPackage(Delivered, support.TestCase):
    zsh_directory = "vendor-completions"

    @classmethod
    def deliver(cls, root):
        result = support.run_command(["cpack", "-G", "DEB", "-B", str(cls.scratch)], cwd=BUILD)
        if result.returncode != 0:
            raise AssertionError(result.stderr.decode(errors="replace"))
        [cls.package] = cls.scratch.glob("kmpgrep_*.deb")
        output("dpkg-deb", "--extract", cls.package, root)
        return root / "usr"

    def read_page(self, path):
        return gzip.decompress(Path(path + ".gz").read_bytes())

    def test_depends_on_libc_alone(self):
        self.assertRegex(output("dpkg-deb", "--field", self.package, "Depends"), r"^libc6 [^,]*$")
