/* The options that choose files. */
#include "cli/configure/configure.h"

#include <ctype.h>
#include <stdlib.h>

#include "cli/patterns/list.h"

/* The types of file that -t knows. Their names are those that ripgrep's users type. */
static const struct {
    const char *name;
    const char *globs; /* separated by spaces */
} TYPES[] = {
    {"asm", "*.S *.asm *.s"},
    {"c", "*.[chH] *.[chH].in *.cats"},
    {"cmake", "*.cmake CMakeLists.txt"},
    {"config", "*.cfg *.conf *.config *.ini"},
    {"cpp", "*.[ChH] *.[ChH].in *.[ch]pp *.[ch]pp.in *.[ch]xx *.[ch]xx.in *.cc *.cc.in *.hh "
            "*.hh.in *.inl"},
    {"cs", "*.cs"},
    {"csharp", "*.cs"},
    {"css", "*.css *.scss"},
    {"csv", "*.csv"},
    {"dart", "*.dart"},
    {"diff", "*.diff *.patch"},
    {"docker", "*Dockerfile*"},
    {"elixir", "*.eex *.ex *.exs *.heex *.leex *.livemd"},
    {"erlang", "*.erl *.hrl"},
    {"fortran", "*.F *.F77 *.F90 *.F95 *.f *.f77 *.f90 *.f95 *.pfo"},
    {"go", "*.go"},
    {"h", "*.h *.hh *.hpp"},
    {"haskell", "*.c2hs *.cpphs *.hs *.hsc *.lhs"},
    {"html", "*.ejs *.htm *.html"},
    {"java", "*.java *.jsp *.jspx *.properties"},
    {"js", "*.cjs *.js *.jsx *.mjs *.vue"},
    {"json", "*.json *.sarif composer.lock"},
    {"julia", "*.jl"},
    {"kotlin", "*.kt *.kts"},
    {"lisp", "*.el *.jl *.lisp *.lsp *.sc *.scm"},
    {"log", "*.log"},
    {"lua", "*.lua"},
    {"make", "*.mak *.mk Makefile.* GNUmakefile GNUmakefile.am GNUmakefile.in [Mm]akefile "
             "makefile.am makefile.in"},
    {"markdown", "*.markdown *.md *.mdown *.mdwn *.mdx *.mkd *.mkdn"},
    {"md", "*.markdown *.md *.mdown *.mdwn *.mdx *.mkd *.mkdn"},
    {"objc", "*.h *.m"},
    {"ocaml", "*.ml *.mli *.mll *.mly"},
    {"perl", "*.PL *.perl *.pl *.plh *.plx *.pm *.t"},
    {"php", "*.php *.php[34578] *.pht *.phtml"},
    {"protobuf", "*.proto"},
    {"py", "*.py *.pyi"},
    {"python", "*.py *.pyi"},
    {"r", "*.R *.Rmd *.Rnw *.r *.rmd *.rnw"},
    {"rst", "*.rst"},
    {"ruby", "*.gemspec *.rake *.rb *.rbw .irbrc Gemfile Rakefile config.ru"},
    {"rust", "*.rs"},
    {"scala", "*.sbt *.scala"},
    {"sh", "*.bash *.bashrc *.csh *.cshrc *.env *.ksh *.kshrc *.sh *.tcsh *.zsh .bash_login "
           ".bash_logout .bash_profile .profile .zprofile .zshenv .zshrc"},
    {"sql", "*.psql *.sql"},
    {"swift", "*.swift"},
    {"tex", "*.bib *.cls *.dtx *.ins *.ltx *.sty *.tex"},
    {"toml", "*.toml Cargo.lock"},
    {"ts", "*.cts *.mts *.ts *.tsx"},
    {"txt", "*.txt"},
    {"typescript", "*.cts *.mts *.ts *.tsx"},
    {"vim", "*.vim .gvimrc .vimrc _gvimrc _vimrc gvimrc vimrc"},
    {"vue", "*.vue"},
    {"xml", "*.dtd *.rng *.sch *.xhtml *.xjb *.xml *.xml.dist *.xsd *.xsl *.xslt"},
    {"yaml", "*.yaml *.yml"},
    {"zig", "*.zig"},
};

/* Adds the globs of a type, or of "all". Returns NULL or what is wrong. */
static const char *file_type_add(struct path_globs *globs, const char *name, bool excludes)
{
    const char *error = "no such type; --type-list lists them, and -g takes any glob";
    for (size_t i = 0; i < LENGTH_OF(TYPES); i++) {
        const bool is_meant = strcmp(name, TYPES[i].name) == 0 || strcmp(name, "all") == 0;
        for (struct list_item glob = {.rest = TYPES[i].globs}; is_meant && list_next(&glob, ' ');) {
            error = path_globs_add(globs, glob.text, glob.length, excludes);
            if (error != NULL) {
                return error;
            }
        }
    }
    return error;
}

bool name_file_types(struct buffer *names)
{
    bool has_room = buffer_append_string(names, "all");
    for (size_t i = 0; i < LENGTH_OF(TYPES) && has_room; i++) {
        has_room = buffer_printf(names, " %s", TYPES[i].name);
    }
    return has_room;
}

void print_file_types(FILE *out)
{
    for (size_t i = 0; i < LENGTH_OF(TYPES); i++) {
        fputs(TYPES[i].name, out);
        for (struct list_item glob = {.rest = TYPES[i].globs}; list_next(&glob, ' ');) {
            fprintf(out, "%c %.*s", glob.text == TYPES[i].globs ? ':' : ',', (int)glob.length,
                    glob.text);
        }
        fputc('\n', out);
    }
}

enum { LONGEST_GLOB_FILE = 1 << 30 };

static bool add_glob(struct globs *globs, const char *pattern, size_t length, bool includes,
                     struct console *console)
{
    return globs_add(globs, pattern, length, includes) || console_out_of_memory(console);
}

/* As in GNU grep, blanks at the end of a line, and blank lines, count for nothing. */
static bool add_globs_from(struct globs *globs, const char *path, bool raw, struct console *console)
{
    struct buffer text = {0};
    bool fine = read_list_file(path, raw, LONGEST_GLOB_FILE, &text, console);
    struct line_reader reader = fine ? lines_of(&text, raw) : (struct line_reader){0};
    for (kmp_bytes line; fine && next_line(&reader, &line);) {
        while (line.length > 0 && isspace(((const uint8_t *)line.data)[line.length - 1])) {
            line.length--;
        }
        fine = line.length == 0 || add_glob(globs, line.data, line.length, false, console);
    }
    buffer_free(&text);
    return fine;
}

static size_t without_final_slashes(const char *name)
{
    size_t length = strlen(name);
    while (length > 1 && name[length - 1] == '/') {
        length--;
    }
    return length;
}

static bool check_glob(const struct option_use *use, const char *error, struct console *console)
{
    return error == NULL ||
           console_error(console, "%s: '%s': %s", option_label(use->id).text, use->text, error);
}

static bool apply(struct walk_settings *walk, const struct option_use *use, bool raw,
                  struct console *console)
{
    switch (use->id) {
    case OPT_GLOB:
        return check_glob(use, path_globs_add(&walk->paths, use->text, strlen(use->text), false),
                          console);
    case OPT_TYPE:
    case OPT_TYPE_NOT:
        return check_glob(use, file_type_add(&walk->types, use->text, use->id == OPT_TYPE_NOT),
                          console);
    case OPT_INCLUDE:
    case OPT_EXCLUDE:
        return add_glob(&walk->files, use->text, strlen(use->text), use->id == OPT_INCLUDE,
                        console);
    case OPT_EXCLUDE_FROM:
        return add_globs_from(&walk->files, use->text, raw, console);
    case OPT_EXCLUDE_DIR:
        return add_glob(&walk->subdirectories, use->text, without_final_slashes(use->text), false,
                        console);
    default:
        return true;
    }
}

static void hint_at_glob(const struct walk_settings *walk, const struct option_use *use,
                         struct console *console)
{
    if (use->id == OPT_INCLUDE || use->id == OPT_EXCLUDE || use->id == OPT_EXCLUDE_DIR) {
        const kmp_bytes glob = {use->text, without_final_slashes(use->text)};
        console_hint(console, hint_for_glob(glob, walk->directories == DIRECTORIES_RECURSE),
                     option_label(use->id).text);
    }
}

/* Options that choose files in a tree mean -r, unless -d says otherwise. */
static enum directory_action directory_action(const struct arguments *arguments)
{
    if (prevails(arguments, OPT_DIRECTORIES, OPT_RECURSIVE) &&
        prevails(arguments, OPT_DIRECTORIES, OPT_DEREFERENCE)) {
        return (enum directory_action)number_of(arguments, OPT_DIRECTORIES, 0);
    }
    return has_trait(arguments, RECURSES) ? DIRECTORIES_RECURSE : DIRECTORIES_READ;
}

bool configure_walk(struct walk_settings *walk, const struct arguments *arguments,
                    struct console *console)
{
    const enum device_action usual =
        given(arguments, OPT_DEREFERENCE) ? DEVICES_READ : DEVICES_READ_NAMED;
    *walk = (struct walk_settings){
        .operands = walk->operands,
        .operand_count = walk->operand_count,
        .directories = directory_action(arguments),
        .follow = given(arguments, OPT_DEREFERENCE),
        .max_depth = number_of(arguments, OPT_MAX_DEPTH, UINT64_MAX),
        .working_directory = given(arguments, OPT_GLOB) ? realpath(".", NULL) : NULL,
        .devices = (enum device_action)number_of(arguments, OPT_DEVICES, usual),
        .archives = given(arguments, OPT_ARCHIVES),
        .gitignore = given(arguments, OPT_GITIGNORE),
    };
    for (size_t i = 0; i < arguments->use_count; i++) {
        if (!apply(walk, &arguments->uses[i], given(arguments, OPT_RAW), console)) {
            return false;
        }
    }
    for (size_t i = 0; i < arguments->use_count; i++) {
        hint_at_glob(walk, &arguments->uses[i], console);
    }
    globs_prepare(&walk->files);
    globs_prepare(&walk->subdirectories);
    const char *error = path_globs_prepare(&walk->paths);
    if (error == NULL) {
        error = path_globs_prepare(&walk->types);
    }
    return error == NULL || console_error(console, "%s", error);
}
