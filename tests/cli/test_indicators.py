"""--indicators reads a feed and gives each entry the boundary of its kind. --with-pattern says
which entry hit."""

import ipaddress
import json
import random
import re
import shutil
import unittest
import zipfile

import support
from support import InputPath, read_until

# The margins of --indicators overrule a much smaller size.
PATHS = (InputPath("whole", ("--mmap",)), InputPath("windows", ("--mmap", "-j1"), 64),
         InputPath("threads", ("--no-mmap", "-j3"), 300), InputPath("pipe", ("-j2",), 500, True))
MD5 = "0cc175b9c0f1b6a831c399e269772661"


def as_lines(items):
    return "".join(f"{item}\n" for item in items)


class Kinds(support.TestCase):
    def check_kind(self, entry, matching, others):
        text = as_lines([*others, *matching])
        self.check(["--indicators", "-e", entry], text, as_lines(matching))

    def test_an_address_is_whole(self):
        self.check_kind(
            "10.0.0.1",
            ["10.0.0.1", "c_10.0.0.1_443", "10.0.0.1:80", "from 10.0.0.1.", "[::ffff:10.0.0.1]",
             "10.0.0.1-10.0.0.9", "10.0.0.1/8"],
            ["10.0.0.15", "1.10.0.0.1", "110.0.0.1", "10.0.0.1.5", "v10.0.0.1", "10.0.0.1a"])

    def test_a_network_has_whole_addresses(self):
        self.check_kind("10.1.16.0/20", ["10.1.16.0", "10.1.31.255", "10.1.20.7:22"],
                        ["10.1.15.255", "10.1.32.0", "10.1.16.256", "10.1.16.", "10.1.16.01",
                         "10.1.16.1000", "10.1.16.x"])
        self.check_kind("10.0.0.77/30", ["10.0.0.76", "10.0.0.79"], ["10.0.0.75", "10.0.0.80"])
        self.check_kind("0.0.0.0/0", ["0.0.0.0", "255.255.255.255"], ["256.0.0.1", "1.2.3"])
        self.check(["-bo", "--indicators", "8.0.0.0/7"], "a 9.200.100.100 b", "2:9.200.100.100\n")

    def test_an_ipv6_address_in_any_writing(self):
        for entry in ("2001:db8::1", "2001:0DB8:0:0:0:0:0:0001", "[2001:db8::1]",
                      "2001:db8::1/128"):
            self.check_kind(
                entry,
                ["2001:db8::1", "2001:DB8:0:0:0:0:0:1", "2001:0db8:0000:0000:0000:0000:0000:0001",
                 "[2001:db8::1]:80", "src:2001:db8::1: refused", "2001:db8:0::1"],
                ["2001:db8::1:5", "2001:db8::15", "1:2001:db8::1", "2001:db8::1.2.3.4"])
        self.check_kind("::1", ["::1", "ip=::1"], ["fe80::1", "::1:2", "a::1"])
        self.check_kind("fe80::", ["fe80::", "fe80:0:0:0:0:0:0:0"], ["fe80::1"])

    def test_a_domain_has_its_subdomains(self):
        self.check_kind(
            "ex.com",
            ["ex.com", "A.Ex.COM", "ex.com.", "me@ex.com", "https://ex.com/a", "访问ex.com"],
            ["bad-ex.com", "ex.com.au", "flex.com", "ex.community", "ex.com-a.net", "üex.com"])

    def test_a_hash_is_no_part_of_a_longer_one(self):
        self.check_kind(MD5, [MD5, f"m={MD5.upper()}", f"0x{MD5}", f"{MD5}.exe"],
                        [f"a{MD5}", f"{MD5}0"])

    def test_a_host_with_a_port_is_whole(self):
        self.check_kind("1.2.3.4:80", ["1.2.3.4:80", "c_1.2.3.4:80/", "x-1.2.3.4:80."],
                        ["11.2.3.4:80", "5.1.2.3.4:80", "1.2.3.4:8080", "1.2.3.4"])
        self.check_kind("ex.com:443", ["ex.com:443", "https://W.Ex.com:443/a"],
                        ["flex.com:443", "bad-ex.com:443", "ex.com:4430"])

    def test_anything_else_is_a_plain_string(self):
        self.check_kind("http://ex.com/A", ["xhttp://ex.com/Ab"], ["http://ex.com/a"])
        self.check(["-i", "--indicators", "/A", "-c"], "/a\n", "1\n")

    def test_a_shorter_entry_counts_where_a_longer_one_does_not_fit(self):
        args = ["--indicators", "-e", "ex.com", "-e", "a.ex.com", "-e1.2.3.0/24", "-e1.2.3.4"]
        self.check([*args, "-o"], "ba.ex.com 1.2.3.45\n", "ex.com\n1.2.3.45\n")
        self.check([*args, "--tally"], "a.ex.com 1.2.3.4 1.2.3.5\n",
                   "1\tex.com\n1\ta.ex.com\n2\t1.2.3.0/24\n1\t1.2.3.4\n")


class Feeds(support.TestCase):
    def check_feed(self, feed, found, missed=(), stderr=()):
        self.write("feed", feed)
        result = self.kmpgrep(["--indicators", "-f", "feed"], as_lines([*found, *missed]))
        self.assert_result(result, as_lines(found), stderr=stderr)

    def test_comments_and_blank_lines_are_no_patterns(self):
        self.check_feed("# a feed\n\n; b\n! c\n// d\n[Adblock Plus 2.0]\n  \na.com\n", ["a.com"],
                        ["# a feed", "", "; b", "! c", "[Adblock Plus 2.0]"])

    def test_ways_to_write_an_entry(self):
        for entry in ("a[.]com", "a(.)com", "a[DOT]com", "||a.com^", "||a.com^$third-party",
                      "*.a.com", ".a.com", "a.com.", "a.com;x", "a.com, x", "a.com\tx", "a.com # x",
                      '"a.com","x"', " a.com \r", "0.0.0.0 a.com", "127.0.0.1\tb.org a.com # x",
                      "a.com|x", "a.com CNAME .", "*.a.com CNAME .", "address=/a.com/0.0.0.0",
                      "local=/b.org/a.com/"):
            with self.subTest(entry):
                self.check_feed(f"{entry}\n", ["w.A.com"], ["x", "ba.com", "0.0.0.0", "127.0.0.1"])
        self.check_feed("hxxps[://]a[.]com/x\n", ["https://a.com/x"], ["a.com"])
        self.check_feed("HXXP://a[.]com\n", ["http://a.com"])
        self.check_feed("1.2.3.4|spam\n4.4.4.4#4#2\n5.5.5.5 - bad\n",
                        ["1.2.3.4", "4.4.4.4", "5.5.5.5"])
        self.check_feed("1.1.1.1 - 1.1.1.5\n", [], ["1.1.1.1"], ["feed:1: hint"])
        self.check_feed(f"1.2.3.4 botnet\n{MD5}  a.exe\n", ["1.2.3.4", MD5], ["botnet", "a.exe"])

    def test_a_remark_needs_a_mark_after_a_domain_but_not_within_quotes(self):
        self.check_feed('cmd.exe /c\n"X11; Bot"\n', ["cmd.exe /c", "(X11; Bot)"],
                        ["cmd.exe", "X11"])

    def test_the_header_of_a_table_is_no_entry(self):
        self.check_feed("# x\nIP,seen\n1.2.3.4,2026\nurl\n", ["1.2.3.4", "curl"], ["ZIP"])
        self.check(["--indicators", "ip"], "zip\n", "zip\n")

    def test_a_feed_of_nothing_that_can_be_sought_is_not_called_empty(self):
        self.write("feed", "2001:db8::/32\n")
        result = self.kmpgrep(["--indicators", "-f", "feed"], "a\n")
        self.assert_result(result, "", 1, ["1 entry, at feed:1"])
        self.assertNotIn(b"empty", result.stderr)

    def test_an_empty_feed_is_called_so_after_one_that_cannot_be_sought(self):
        self.write("feed", "2001:db8::/32\n")
        self.write("second", "")
        result = self.kmpgrep(["--indicators", "-f", "feed", "-f", "second"], "a\n")
        self.assert_result(result, "", 1, ["1 entry, at feed:1", "this list is empty"])

    def test_the_usual_start_of_a_hosts_file_blocks_nothing(self):
        self.check_feed("127.0.0.1 localhost\n127.0.0.1 localhost.localdomain\n::1 ip6-loopback\n"
                        "255.255.255.255 broadcasthost\n0.0.0.0 0.0.0.0\n0.0.0.0 a.com\n",
                        ["a.com"], ["localhost.localdomain", "0.0.0.0", "::1", "127.0.0.1"])

    def test_a_feed_as_people_save_it(self):
        for encoding, end in (("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("utf-8", "\r")):
            self.check_feed(f"a.com{end}1.2.3.4{end}".encode(encoding), ["a.com", "1.2.3.4"], ["b"])

    def test_one_hint_counts_what_cannot_be_sought(self):
        self.check_feed("a.com\n2001:db8::/32\n1.2.3.4-1.2.3.9\n1.2.3.4/33\nad*.b.com\n@@||c.com^\n"
                        "d.com##.ad\n", ["a.com"], ["2001:db8::/32", "c.com", "d.com"],
                        ["6 entries, the first at feed:2: hint"])

    def test_indicators_in_a_later_column_draw_a_hint(self):
        self.check_feed('a.com,b.com\n"2026-01-01","1.2.3.4"\n', ["a.com"], ["1.2.3.4"],
                        ["feed:2: hint", "later column"])

    def test_a_list_that_looks_like_a_feed_draws_a_hint(self):
        for feed in ("# x\na.com\n", "10.0.0.0/8\n", f"{MD5};Worm\n", "0.0.0.0 a.com\n"):
            self.write("feed", feed)
            self.assert_result(self.kmpgrep(["-f", "feed"], "b\n"), "", 1, ["--indicators"])
        for feed in ("a.com\nb.com\n", "# x\napple\npear\n", "ab" * 500):
            self.write("feed", feed)
            self.assert_result(self.kmpgrep(["-f", "feed"], "c\n"), "")


class WithOtherOptions(support.TestCase):
    def test_forms(self):
        self.check(["--indicators", "--forms", "-e", "ex.com", "-e", "10.0.0.0/8"],
                   "a%2Fex.com\nbad%2Dex.com\n10%2E1%2E2%2E3\nZXguY29t\nflex.com\n",
                   "a%2Fex.com\n10%2E1%2E2%2E3\nZXguY29t\n")

    def test_w_and_x_judge_the_whole_address_of_a_network(self):
        text = "10.1.16.5\nfrom 10.1.16.5 ok\nc_10.1.16.5\n10.1.16.5_\n10.1.16.5:80\n1.2.3.4\n"
        for forms in ("--forms=none", "--forms"):
            args = ["--indicators", forms, "-on", "-e", "10.1.16.0/20", "-e", "1.2.3.4"]
            self.check(["-x", *args], text, "1:10.1.16.5\n6:1.2.3.4\n")
            self.check(["-w", *args], text, "1:10.1.16.5\n2:10.1.16.5\n5:10.1.16.5\n6:1.2.3.4\n")
        self.check(["-cx", "--indicators", "--field=2", "10.0.0.0/8"], "a,10.1.1.1\nb,10.1.1.1:1\n",
                   "1\n")

    def test_field_and_not(self):
        table = "src,dst\n10.0.0.1,a\n10.9.0.1,b\nc,10.0.0.1\n"
        self.check(["--indicators", "--field=src", "10.0.0.0/8", "--not=10.9.0.0/16"], table,
                   "src,dst\n10.0.0.1,a\n")

    def test_archives(self):
        with zipfile.ZipFile(self.dir / "z", "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("log", "bad-ex.com\nw.ex.com\n")
        self.check_files(["--indicators", "--archives", "ex.com", "z"], "z{log}:w.ex.com\n")

    def test_a_pause_does_not_end_an_indicator(self):
        process = self.start(["--indicators", "--starts", "-eex.com", "-e10.0.0.0/8"])
        for piece, shown in ((b"ex.com ex.com.", b"0\n"), (b"au 10.0.0.1 10.0.0.2", b"17\n"),
                             (b"56 ex.com ", b"37\n")):
            process.stdin.write(piece)
            self.assertEqual(read_until(process.stdout, b"\n"), shown)


class WithPattern(support.TestCase):
    def setUp(self):
        super().setUp()
        self.write("feed", "a.com ; first\n10.0.0.0/8\tsecond\n")

    def check_feed(self, args, expected):
        self.check(["--indicators", "--with-pattern", "-f", "feed", *args], "x\n10.1.1.1 a.com\n",
                   expected)

    def test_a_line_has_its_first_entry(self):
        self.check_feed(["-Hnb"], "input:2:2:10.0.0.0/8\tsecond\t10.1.1.1 a.com\n")
        self.check_feed(["-B1"], "x\n10.0.0.0/8\tsecond\t10.1.1.1 a.com\n")

    def test_each_match_has_its_own(self):
        self.check_feed(["-o"], "10.0.0.0/8\tsecond\t10.1.1.1\na.com ; first\ta.com\n")
        self.check_feed(["--starts", "-n"], "2:10.0.0.0/8\tsecond\t2\n2:a.com ; first\t11\n")

    def test_json(self):
        result = self.kmpgrep(["--with-pattern", "--json", "-ea", "-ea", '-e"b'], '"b\n')
        match, = json.loads(result.stdout.splitlines()[1])["data"]["submatches"]
        self.assertEqual((match["pattern"], match["pattern_line"]), (2, {"text": '"b'}))

    def test_any_search(self):
        self.check(["--with-pattern", "-io", "-ea", "-eB"], "A b\n", "a\tA\nB\tb\n")
        self.check(["--with-pattern", "-e", "", "-eb"], "a\nb\n", "\ta\nb\tb\n")
        self.check(["--with-pattern", "--passthru", "--replace=X", "b"], "a\nb\n", "a\nb\tX\n")
        self.check(["--with-pattern", "--field=2", "b"], "b,a\na,b\n", "b\ta,b\n")
        self.check(["--with-pattern", "--hex", "62"], "ab", "62\t1\n")
        self.check(["--with-pattern", "--env=A"], "b\n", "A\tb\n", env={"A": "b"})

    def test_refusals(self):
        for option, word in (("-v", "no match"), ("-c", "no lines"), ("--redact", "secrets")):
            self.check_refused(["--with-pattern", option, "-ea"], word)


class Property(support.TestCase):
    def random_networks(self, rng):
        """They lie close together, so that addresses fall on both sides of their edges."""
        return [ipaddress.ip_network((self.random_address(rng), bits), strict=False)
                for bits in rng.choices([9, 15, 16, 17, 20, 23, 24, 25, 30, 31, 32, 32], k=12)]

    @staticmethod
    def random_address(rng):
        return ipaddress.ip_address(bytes(
            rng.choice([0, 1, 2, 10, 11, 19, 100, 101, 127, 128, 255, rng.randrange(256)])
            for _ in range(4)))

    def random_log(self, rng, networks):
        near = [ipaddress.ip_address((int(edge) + step) % 2**32) for network in networks
                for edge in (network[0], network[-1]) for step in (-1, 0, 1)]
        return [*near, *(self.random_address(rng) for _ in range(300))]

    def test_networks_agree_with_ipaddress(self):
        for seed in range(25):
            rng = random.Random(seed)
            networks = self.random_networks(rng)
            self.write("feed", as_lines(networks))
            text = "".join(f"{address}{rng.choice([' ', '_', ':80 ', '. ', '0 ', '.1 ', chr(10)])}"
                           for address in self.random_log(rng, networks))
            expected = [f"{found.start()}:{found[0]}" for found in re.finditer(r"\d+(\.\d+)*", text)
                        if self.is_listed(found[0], networks)]
            for path in PATHS:
                with self.subTest(seed=seed, path=path.name):
                    self.assert_result(self.search_by(path, ["--indicators", "-bof", "feed"], text),
                                       as_lines(expected))

    @staticmethod
    def is_listed(word, networks):
        try:
            return any(ipaddress.ip_address(word) in network for network in networks)
        except ValueError:
            return False

    @unittest.skipUnless(shutil.which("grepcidr"), "needs grepcidr")
    def test_networks_agree_with_grepcidr(self):
        for seed in range(25):
            rng = random.Random(seed)
            networks = self.random_networks(rng)
            self.write("feed", as_lines(networks))
            self.write("log", as_lines(f"from {address} port 22"
                                       for address in self.random_log(rng, networks)))
            expected = support.run_command(["grepcidr", "-f", "feed", "log"], cwd=self.dir).stdout
            with self.subTest(seed=seed):
                self.assert_result(self.kmpgrep(["--indicators", "-f", "feed", "log"]), expected)

    def test_ipv6_agrees_with_ipaddress(self):
        rng = random.Random(1)
        groups = ["0", "0", "1", "a0f", "ffff"]
        addresses = [ipaddress.ip_address(":".join(rng.choices(groups, k=8))) for _ in range(600)]
        listed = set(addresses[::2])
        self.write("feed", as_lines(rng.choice([each, each.exploded]) for each in sorted(listed)))
        lines = [(each, writing) for each in addresses
                 for writing in (str(each), each.exploded.upper(),
                                 re.sub(r"\b0+(?=\w)", "", each.exploded))]
        for path in PATHS:
            result = self.search_by(path, ["--indicators", "-f", "feed"],
                                    as_lines(writing for _, writing in lines))
            self.assert_result(result, as_lines(text for each, text in lines if each in listed))

    def test_domains_agree_with_their_labels(self):
        for seed in range(15):
            rng = random.Random(seed)

            def name():
                return ".".join(rng.choices(["a", "b", "ab", "a-b", "B"], k=rng.randint(2, 4)))
            listed = {name().lower() for _ in range(8)}
            self.write("feed", as_lines(sorted(listed)))
            names = [name() for _ in range(400)]
            expected = [each for each in names
                        if any(f".{each.lower()}".endswith(f".{entry}") for entry in listed)]
            for path in PATHS:
                with self.subTest(seed=seed, path=path.name):
                    result = self.search_by(path, ["--indicators", "-f", "feed"], as_lines(names))
                    self.assert_result(result, as_lines(expected))
