/* Every option, in the order of --help: its id, and the members of its option_spec. options.h
 * includes this for the ids, and options.c for the rest.
 *
 * GREP or SINCE_* gives the letter, the long name and the help, and says which version added the
 * name. Where an option's choices have an enum, both are in the same order. Help has no brackets,
 * colons or quotes, so that each shell's completions can hold it as it is. */
/* clang-format off */
OPTION(OPT_IGNORE_CASE, GREP('i', "ignore-case", "ignore case"), .heading = "Common options",
       .traits = USES_LOCALE)
OPTION(OPT_RECURSIVE, GREP('r', "recursive", "search directories"), .traits = RECURSES)
OPTION(OPT_LINE_NUMBER, GREP('n', "line-number", "print line numbers"))
OPTION(OPT_INVERT, GREP('v', "invert-match", "select the lines that do not match"))
OPTION(OPT_NOT, SINCE_1_2(0, "not", "drop the lines that hold one of these"), TEXT("PATTERNS"))
OPTION(OPT_WORD, GREP('w', "word-regexp", "match whole words only"), .traits = USES_LOCALE)
OPTION(OPT_COUNT, GREP('c', "count", "print only a count for each file"), .traits = SUMMARISES)
OPTION(OPT_WITH_MATCHES, GREP('l', "files-with-matches",
       "print only the names of files that match"), .traits = SUMMARISES | LISTS_NAMES)
OPTION(OPT_ONLY_MATCHING, GREP('o', "only-matching", "print the matches, not their lines"),
       .traits = SHOWS_ONLY_MATCHES)
OPTION(OPT_CONTEXT, GREP('C', "context", "print NUM lines around each, as -NUM does"), NUMBER,
       .traits = SHOWS_CONTEXT)
OPTION(OPT_REGEXP, GREP('e', "regexp", "search for these strings, one a line"), TEXT("PATTERNS"),
       .traits = GIVES_PATTERNS)
OPTION(OPT_FILE, GREP('f', "file", "search for each line of FILE"), PATH, .traits = GIVES_PATTERNS)
OPTION(OPT_GLOB, SINCE_1_1('g', "glob", "search the files that match GLOB, or skip !GLOB"),
       TEXT("GLOB"), .traits = RECURSES)
OPTION(OPT_TYPE, SINCE_1_1('t', "type", "search the files of a type, such as c or py"),
       TEXT("TYPE"), .traits = RECURSES)
OPTION(OPT_ENDS, SINCE_1_0('p', "ends", "list the 1-based end of every occurrence"),
       .traits = LISTS_POSITIONS)
OPTION(OPT_STARTS, SINCE_1_0(0, "starts", "list the start of every occurrence, from 0 or 1"),
       CHOICE("BASE", "0 1"), .optional = true, .traits = LISTS_POSITIONS)

OPTION(OPT_LINE, GREP('x', "line-regexp", "match whole lines only"), .heading = "Matching")
OPTION(OPT_SMART_CASE, SINCE_1_1('S', "smart-case", "ignore case unless a pattern has a capital"),
       .traits = USES_LOCALE)
OPTION(OPT_NO_IGNORE_CASE, GREP(0, "no-ignore-case", "undo -i and -S"))
OPTION(OPT_IGNORE_ACCENTS, SINCE_1_3(0, "ignore-accents", "ignore accents, widths and ligatures"))
OPTION(OPT_FORMS, SINCE_1_3(0, "forms", "also find patterns escaped or encoded"), TEXT("LIST"),
       .choices = "escaped color base64 hex utf16 unicode none", .optional = true)
OPTION(OPT_INDICATORS, SINCE_1_3(0, "indicators", "patterns are addresses, domains and hashes"))
OPTION(OPT_ALL, SINCE_1_0(0, "all", "a line, or with -l a file, needs every pattern"))
OPTION(OPT_HEX, SINCE_1_0(0, "hex", "patterns are bytes in hex, such as 7f454c46"))
OPTION(OPT_ESCAPES, SINCE_1_0(0, "escapes", "patterns may hold backslash escapes"))
OPTION(OPT_NEEDLE, SINCE_1_0(0, "needle", "all of FILE, or each file in it, is a pattern"), PATH,
       .traits = GIVES_PATTERNS)
OPTION(OPT_ENV, SINCE_1_3(0, "env", "search for the values of these variables"), TEXT("GLOB"),
       .traits = GIVES_PATTERNS)
OPTION(OPT_TRIM, SINCE_1_1(0, "trim", "drop blanks, quotes and commas around patterns"))
OPTION(OPT_NO_OVERLAP, SINCE_1_0(0, "no-overlap", "list only leftmost-longest occurrences"))
OPTION(OPT_MAX_COUNT, GREP('m', "max-count", "stop each file after NUM results"), NUMBER)
OPTION(OPT_RANGE, SINCE_1_0(0, "range", "only what starts in these bytes counts"), TEXT("FROM:TO"))
OPTION(OPT_FIXED, GREP('F', "fixed-strings", "patterns are fixed strings, as they always are"))

OPTION(OPT_BYTE_OFFSET, GREP('b', "byte-offset", "print byte offsets"), .heading = "Output")
OPTION(OPT_COLUMN, SINCE_1_0(0, "column", "print line and column of the first match"),
       .traits = SHOWS_COLUMNS)
OPTION(OPT_WITH_PATTERN, SINCE_1_3(0, "with-pattern", "print the line of the list that matched"))
OPTION(OPT_CHARS, SINCE_1_0(0, "chars", "positions and KMP tables go by characters"))
OPTION(OPT_EXCERPT, SINCE_1_0(0, "excerpt", "print each match with NUM characters each side"),
       NUMBER, .traits = SHOWS_ONLY_MATCHES)
OPTION(OPT_TALLY, SINCE_1_0(0, "tally", "print how often each pattern occurs"),
       .traits = LISTS_POSITIONS)
OPTION(OPT_JSON, SINCE_1_0(0, "json", "print JSON Lines"))
OPTION(OPT_WITHOUT_MATCH, GREP('L', "files-without-match",
       "print only the names of files that do not match"), .traits = SUMMARISES | LISTS_NAMES)
OPTION(OPT_QUIET, GREP('q', "quiet", "print nothing, and stop at the first match"),
       .traits = SUMMARISES)
OPTION(OPT_NO_MESSAGES, GREP('s', "no-messages", "leave out file errors and hints"))
OPTION(OPT_WITH_FILENAME, GREP('H', "with-filename", "always print file names"))
OPTION(OPT_NO_FILENAME, GREP('h', "no-filename", "never print file names"))
OPTION(OPT_LABEL, GREP(0, "label", "call standard input LABEL"), TEXT("LABEL"))
OPTION(OPT_NULL, GREP('Z', "null", "end each file name with a NUL"))
OPTION(OPT_INITIAL_TAB, GREP('T', "initial-tab", "line the text up with a tab"))
OPTION(OPT_COLOR, GREP(0, "color", "highlight matches"), CHOICE("WHEN", "auto always never"),
       .optional = true)
OPTION(OPT_HEADING, SINCE_1_1(0, "heading", "print each file name once, above its lines"))
OPTION(OPT_NO_HEADING, SINCE_1_1(0, "no-heading", "undo --heading"))
OPTION(OPT_PRETTY, SINCE_1_1(0, "pretty", "colour, headings and line numbers"))
OPTION(OPT_VIMGREP, SINCE_1_1(0, "vimgrep", "print file, line and column for every match"),
       .traits = SHOWS_COLUMNS)
OPTION(OPT_LINE_BUFFERED, GREP(0, "line-buffered", "write each line at once"))

OPTION(OPT_AFTER, GREP('A', "after-context", "print NUM lines after each"), NUMBER,
       .heading = "Context", .traits = SHOWS_CONTEXT)
OPTION(OPT_BEFORE, GREP('B', "before-context", "print NUM lines before each"), NUMBER,
       .traits = SHOWS_CONTEXT)
OPTION(OPT_GROUP_SEPARATOR, GREP(0, "group-separator", "print SEP between groups, not --"),
       TEXT("SEP"))
OPTION(OPT_NO_GROUP_SEPARATOR, GREP(0, "no-group-separator", "print nothing between groups"))

OPTION(OPT_REPLACE, SINCE_1_1(0, "replace", "print TEXT in place of each match"), TEXT("TEXT"),
       .heading = "Rewriting, to standard output")
OPTION(OPT_PASSTHRU, SINCE_1_1(0, "passthru", "print every line, matching or not"),
       .traits = PASSES_THROUGH)
OPTION(OPT_MAP, SINCE_1_1(0, "map", "replace by lines of pattern, tab, replacement"), PATH,
       .traits = GIVES_PATTERNS | PASSES_THROUGH | REWRITES_ALL)
OPTION(OPT_REDACT, SINCE_1_1(0, "redact", "print all the text, but no part of any match"),
       TEXT("TEXT"), .optional = true, .traits = PASSES_THROUGH | REWRITES_ALL)

OPTION(OPT_FIELD, SINCE_1_1(0, "field", "search only these columns, or paths of JSON Lines"),
       TEXT("LIST"), .heading = "Tables and sequences", .traits = USES_LOCALE | READS_RECORDS)
OPTION(OPT_DELIMITER, SINCE_1_1(0, "delimiter", "columns end at C, a character, tab or blank"),
       TEXT("C"))
OPTION(OPT_QUOTING, SINCE_1_2(0, "quoting", "how fields are quoted, if the rows mislead"),
       CHOICE("STYLE", "double single none double-backslash single-backslash backslash"))
OPTION(OPT_HEADER, SINCE_1_1(0, "header", "print the first line, and do not search it"))
OPTION(OPT_FASTX, SINCE_1_1(0, "fastx", "search the sequences of FASTA or FASTQ"),
       .traits = READS_RECORDS | READS_SEQUENCES)
OPTION(OPT_BOTH_STRANDS, SINCE_1_1(0, "both-strands", "find reverse complements too"))
OPTION(OPT_BED, SINCE_1_1(0, "bed", "list the occurrences in sequences as BED"),
       .traits = LISTS_POSITIONS | READS_RECORDS | READS_SEQUENCES)

OPTION(OPT_GITIGNORE, SINCE_1_0(0, "gitignore", "as -r, but skip .git and what git ignores"),
       .heading = "Choosing files", .traits = RECURSES)
OPTION(OPT_TYPE_NOT, SINCE_1_1(0, "type-not", "skip the files of a type"), TEXT("TYPE"),
       .traits = RECURSES)
OPTION(OPT_MAX_DEPTH, SINCE_1_1(0, "max-depth", "go at most NUM levels down"), NUMBER,
       .traits = RECURSES)
OPTION(OPT_DEREFERENCE, GREP('R', "dereference-recursive", "as -r, and follow all symbolic links"),
       .traits = RECURSES)
OPTION(OPT_DIRECTORIES, GREP('d', "directories", "what to do with a directory"),
       CHOICE("ACTION", "read recurse skip"))
OPTION(OPT_DEVICES, GREP('D', "devices", "what to do with a device, FIFO or socket"),
       CHOICE("ACTION", "read skip"))
OPTION(OPT_INCLUDE, GREP(0, "include", "search only files that match GLOB"), TEXT("GLOB"),
       .traits = USES_LOCALE)
OPTION(OPT_EXCLUDE, GREP(0, "exclude", "skip files that match GLOB"), TEXT("GLOB"),
       .traits = USES_LOCALE)
OPTION(OPT_EXCLUDE_FROM, GREP(0, "exclude-from", "skip files that match a glob in FILE"), PATH,
       .traits = USES_LOCALE)
OPTION(OPT_EXCLUDE_DIR, GREP(0, "exclude-dir", "skip directories that match GLOB"), TEXT("GLOB"),
       .traits = USES_LOCALE)

OPTION(OPT_TEXT, GREP('a', "text", "treat binary files as text"), .heading = "Reading files")
OPTION(OPT_SKIP_BINARY, GREP('I', NULL, "skip binary files"))
OPTION(OPT_BINARY_FILES, GREP(0, "binary-files", "how to treat binary files"),
       CHOICE("TYPE", "binary without-match text"))
OPTION(OPT_NULL_DATA, GREP('z', "null-data", "lines end in NUL, not newline"))
OPTION(OPT_ENCODING, SINCE_1_0(0, "encoding", "decode from NAME, or a list like UTF-8,GBK"),
       TEXT("NAME"), .traits = USES_LOCALE)
OPTION(OPT_DECOMPRESS, SINCE_1_0(0, "decompress", "look inside gzip, zstd, xz, bzip2 and lz4"),
       .traits = DECOMPRESSES)
OPTION(OPT_ARCHIVES, SINCE_1_1(0, "archives", "look inside tar, zip, 7z, deb, iso and more too"),
       .traits = DECOMPRESSES)
OPTION(OPT_RAW, GREP('U', "binary", "take bytes as they are, with no BOM or CR rules"))

OPTION(OPT_THREADS, SINCE_1_0('j', "threads", "use up to NUM threads"), NUMBER,
       .heading = "Running")
OPTION(OPT_MMAP, SINCE_1_0(0, "mmap", "map every file that can be mapped"))
OPTION(OPT_NO_MMAP, SINCE_1_0(0, "no-mmap", "read every file"))
OPTION(OPT_PROGRESS, SINCE_1_0(0, "progress", "show progress on standard error"),
       CHOICE("WHEN", "always auto never"), .optional = true)
OPTION(OPT_EXIT_ZERO, SINCE_1_3(0, "exit-zero", "exit with 0 when nothing matches"))
OPTION(OPT_STATS, SINCE_1_0(0, "stats", "print figures on standard error"))

OPTION(OPT_FILES, SINCE_1_1(0, "files", "list the files that would be searched"),
       .heading = "Other modes", .traits = RECURSES)
OPTION(OPT_TYPE_LIST, SINCE_1_1(0, "type-list", "list the types that -t knows"))
OPTION(OPT_EXPLAIN, SINCE_1_0(0, "explain", "print the KMP tables of a pattern"),
       .traits = USES_LOCALE | EXPLAINS)
OPTION(OPT_TRACE, SINCE_1_0(0, "trace", "draw a KMP search of a short text"),
       CHOICE("TABLE", "next_knuth next nextval f"),
       .optional = true, .traits = USES_LOCALE | EXPLAINS)
OPTION(OPT_COMPLETIONS, SINCE_1_0(0, "completions", "print completions for a shell"),
       CHOICE("SHELL", "bash zsh fish"))
OPTION(OPT_VERSION, GREP('V', "version", "print the version"))
OPTION(OPT_HELP, GREP(0, "help", "print this help"))

/* Accepted, but not offered. */
OPTION(OPT_UNIX_OFFSETS, GREP('u', "unix-byte-offsets", NULL))
OPTION(OPT_EXTENDED, GREP('E', "extended-regexp", NULL))
OPTION(OPT_BASIC, GREP('G', "basic-regexp", NULL))
OPTION(OPT_PERL, GREP('P', "perl-regexp", NULL))
