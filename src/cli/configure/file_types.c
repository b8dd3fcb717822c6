#include "cli/configure/file_types.h"

#include "base/bits.h"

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

/* Takes the first glob of a list, or returns false. */
static bool next_glob(const char **list, kmp_bytes *glob)
{
    *glob = (kmp_bytes){*list, strcspn(*list, " ")};
    *list += glob->length + ((*list)[glob->length] == ' ');
    return glob->length > 0;
}

const char *file_type_add(struct path_globs *globs, const char *name, bool excludes)
{
    const char *error = "no such type; --type-list lists them, and -g takes any glob";
    for (size_t i = 0; i < LENGTH_OF(TYPES); i++) {
        const bool is_meant = strcmp(name, TYPES[i].name) == 0 || strcmp(name, "all") == 0;
        const char *list = TYPES[i].globs;
        for (kmp_bytes glob; is_meant && next_glob(&list, &glob);) {
            if ((error = path_globs_add(globs, glob, excludes)) != NULL) {
                return error;
            }
        }
    }
    return error;
}

void print_file_types(FILE *out)
{
    for (size_t i = 0; i < LENGTH_OF(TYPES); i++) {
        fputs(TYPES[i].name, out);
        const char *list = TYPES[i].globs;
        for (kmp_bytes glob; next_glob(&list, &glob);) {
            fprintf(out, "%c %.*s", glob.data == TYPES[i].globs ? ':' : ',', (int)glob.length,
                    (const char *)glob.data);
        }
        fputc('\n', out);
    }
}
