/* md2man SOURCE DATE INPUT OUTPUT: turns a manual page in Markdown into roff.
 *
 * The page begins with "# name(section)". "##" opens a section and "###" a subsection. A bullet
 * list in which every item begins with code spans, parted by commas, and then a colon becomes a
 * list of tagged paragraphs. A paragraph of rows that begin with "|" is a table, as on
 * GitHub. What looks like HTML, such as <FILE>, is text. Anything that has no
 * form in a manual is an error. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include <cmark.h>

#include "roff.h"

struct page {
    struct roff roff;
    const char *path;
    int bold, italic; /* how many open spans ask for each */
    bool failed;
};

static void complain(struct page *page, cmark_node *node, const char *message)
{
    fprintf(stderr, "%s:%d: %s\n", page->path, cmark_node_get_start_line(node), message);
    page->failed = true;
}

static bool is(cmark_node *node, cmark_node_type type)
{
    return cmark_node_get_type(node) == type;
}

/* The characters of a text node. Any other node, or none, has "". */
static const char *text_of(cmark_node *node)
{
    return is(node, CMARK_NODE_TEXT) ? cmark_node_get_literal(node) : "";
}

/* Returns the text that begins with the colon after an item's tag, or NULL if it has no tag. */
static cmark_node *find_colon(cmark_node *item)
{
    cmark_node *paragraph = cmark_node_first_child(item);
    cmark_node *node =
        is(paragraph, CMARK_NODE_PARAGRAPH) ? cmark_node_first_child(paragraph) : NULL;
    while (is(node, CMARK_NODE_CODE)) {
        node = cmark_node_next(node);
        const char *text = text_of(node);
        const bool wraps = is(cmark_node_next(node), CMARK_NODE_SOFTBREAK);
        if (text[0] == ':' && (text[1] == ' ' || (text[1] == '\0' && wraps))) {
            return node;
        }
        if (strcmp(text, wraps ? "," : ", ") != 0) {
            return NULL;
        }
        node = cmark_node_next(wraps ? cmark_node_next(node) : node);
    }
    return NULL;
}

/* If every item of `list` has a tag, marks the items and their colons with user data. */
static void mark_tags(cmark_node *list)
{
    if (cmark_node_get_list_type(list) != CMARK_BULLET_LIST) {
        return;
    }
    for (cmark_node *item = cmark_node_first_child(list); item; item = cmark_node_next(item)) {
        if (find_colon(item) == NULL) {
            return;
        }
    }
    for (cmark_node *item = cmark_node_first_child(list); item; item = cmark_node_next(item)) {
        cmark_node_set_user_data(item, list);
        cmark_node_set_user_data(find_colon(item), list);
    }
}

static bool is_marked(cmark_node *node)
{
    return cmark_node_get_user_data(node) != NULL;
}

/* Counts a span in or out of `spans`, which is one of the page's counts. */
static void change_font(struct page *page, int *spans, bool entering)
{
    *spans += entering ? 1 : -1;
    roff_font(&page->roff, page->bold > 0, page->italic > 0);
}

static void put_text(struct page *page, cmark_node *node)
{
    const char *text = cmark_node_get_literal(node);
    if (is_marked(node)) {
        roff_end_line(&page->roff);
        text += 1 + strspn(text + 1, " ");
    }
    if (*text != '\0') {
        roff_text(&page->roff, text);
    }
}

/* Follows the text of a link with its address, unless they are the same. */
static void put_address(struct page *page, cmark_node *link)
{
    const char *address = cmark_node_get_url(link);
    if (strcmp(address, text_of(cmark_node_first_child(link))) != 0) {
        roff_text(&page->roff, " <");
        roff_text(&page->roff, address);
        roff_text(&page->roff, ">");
    }
}

static void put_inline(struct page *page, cmark_node *node, bool entering)
{
    switch (cmark_node_get_type(node)) {
    case CMARK_NODE_TEXT:
        put_text(page, node);
        break;
    case CMARK_NODE_HTML_INLINE:
        roff_text(&page->roff, cmark_node_get_literal(node));
        break;
    case CMARK_NODE_SOFTBREAK:
        if (page->roff.in_line) {
            roff_text(&page->roff, " ");
        }
        break;
    case CMARK_NODE_LINEBREAK:
        roff_request(&page->roff, ".br");
        break;
    case CMARK_NODE_CODE:
        change_font(page, &page->bold, true);
        roff_text(&page->roff, cmark_node_get_literal(node));
        change_font(page, &page->bold, false);
        break;
    case CMARK_NODE_EMPH:
    case CMARK_NODE_STRONG:
        change_font(page, is(node, CMARK_NODE_EMPH) ? &page->italic : &page->bold, entering);
        break;
    case CMARK_NODE_LINK:
        if (!entering) {
            put_address(page, node);
        }
        break;
    default:
        complain(page, node, "a manual has no images");
    }
}

static bool is_table(cmark_node *block)
{
    return is(block, CMARK_NODE_PARAGRAPH) && text_of(cmark_node_first_child(block))[0] == '|';
}

/* Each bar in the text ends a cell or starts one, or both. */
static void put_cells(struct page *page, cmark_node *node)
{
    cmark_node *previous = cmark_node_previous(node);
    bool starts_row = previous == NULL || is(previous, CMARK_NODE_SOFTBREAK);
    for (const char *text = text_of(node); *text != '\0'; starts_row = false) {
        size_t length = strcspn(text, "|");
        const char *rest = text + length;
        while (*rest == '|' && length > 0 && text[length - 1] == ' ') {
            length--;
        }
        char cell[256];
        if ((size_t)snprintf(cell, sizeof cell, "%.*s", (int)length, text) >= sizeof cell) {
            complain(page, node, "a cell is too long");
        }
        if (length > 0) {
            roff_text(&page->roff, cell);
        }
        if (*rest == '|') {
            roff_request(&page->roff, starts_row ? "T{" : rest[1] != '\0' ? "T}\tT{" : "T}");
        }
        text = *rest == '|' ? rest + 1 + strspn(rest + 1, " ") : rest;
    }
}

/* The first row has one bar more than the table has columns. */
static size_t count_columns(cmark_node *paragraph)
{
    size_t bars = 0;
    for (cmark_node *node = cmark_node_first_child(paragraph);
         node != NULL && !is(node, CMARK_NODE_SOFTBREAK); node = cmark_node_next(node)) {
        for (const char *at = is(node, CMARK_NODE_TEXT) ? text_of(node) : ""; *at != '\0'; at++) {
            bars += *at == '|';
        }
    }
    return bars - 1;
}

/* Cells hold text and code spans. The first column gets the width that the others leave. */
static void put_table(struct page *page, cmark_node *paragraph)
{
    /* On a terminal this lengthens the page, whose unseen end would break a cell that crosses it.
     */
    roff_request(&page->roff, ".if n .ne 100");
    roff_request(&page->roff, ".TS");
    roff_open(&page->roff, "lx");
    for (size_t count = count_columns(paragraph); count > 1; count--) {
        fputs(" lw(24n)", page->roff.out);
    }
    fputc('.', page->roff.out);
    for (cmark_node *node = cmark_node_first_child(paragraph); node; node = cmark_node_next(node)) {
        if (strncmp(text_of(node), "|-", 2) == 0) {
            roff_request(&page->roff, "_");
        } else if (is(node, CMARK_NODE_TEXT)) {
            put_cells(page, node);
        } else if (is(node, CMARK_NODE_CODE)) {
            put_inline(page, node, true);
        } else if (!is(node, CMARK_NODE_SOFTBREAK)) {
            complain(page, node, "a cell holds only text and code");
        }
    }
    roff_request(&page->roff, ".TE");
}

static void put_heading(struct page *page, cmark_node *heading)
{
    const int level = cmark_node_get_heading_level(heading);
    if (level != 2 && level != 3) {
        complain(page, heading, "a heading after the title must begin with ## or ###");
    }
    roff_open(&page->roff, level == 2 ? ".SH " : ".SS ");
}

static void put_item(struct page *page, cmark_node *item)
{
    cmark_node *list = cmark_node_parent(item);
    if (is_marked(item)) {
        roff_request(&page->roff, ".TP 7");
    } else if (cmark_node_get_list_type(list) == CMARK_BULLET_LIST) {
        roff_request(&page->roff, ".IP \\(bu 2");
    } else {
        int number = cmark_node_get_list_start(list);
        while ((item = cmark_node_previous(item)) != NULL) {
            number++;
        }
        char request[32];
        snprintf(request, sizeof request, ".IP %d. 4", number);
        roff_request(&page->roff, request);
    }
}

/* A heading or the start of an item has begun a paragraph already. */
static void part_from_previous(struct page *page, cmark_node *block)
{
    cmark_node *previous = cmark_node_previous(block);
    if (previous != NULL && !is(previous, CMARK_NODE_HEADING)) {
        roff_request(&page->roff, is(cmark_node_parent(block), CMARK_NODE_ITEM) ? ".IP" : ".PP");
    }
}

static void put_example(struct page *page, cmark_node *block)
{
    part_from_previous(page, block);
    roff_request(&page->roff, ".in +4n");
    roff_example(&page->roff, cmark_node_get_literal(block));
    roff_request(&page->roff, ".in -4n");
}

static void enter_block(struct page *page, cmark_node *block)
{
    switch (cmark_node_get_type(block)) {
    case CMARK_NODE_DOCUMENT:
        break;
    case CMARK_NODE_HEADING:
        put_heading(page, block);
        break;
    case CMARK_NODE_PARAGRAPH:
        part_from_previous(page, block);
        break;
    case CMARK_NODE_CODE_BLOCK:
        put_example(page, block);
        break;
    case CMARK_NODE_LIST:
        mark_tags(block);
        break;
    case CMARK_NODE_ITEM:
        put_item(page, block);
        break;
    case CMARK_NODE_HTML_BLOCK:
        complain(page, block, "Markdown takes this for HTML: write \\< for its <");
        break;
    default:
        complain(page, block, "a manual has no quotations or rules");
    }
}

static void put_block(struct page *page, cmark_node *block, bool entering)
{
    roff_end_line(&page->roff);
    if (is(block, CMARK_NODE_LIST) && is(cmark_node_parent(block), CMARK_NODE_ITEM)) {
        roff_request(&page->roff, entering ? ".RS" : ".RE");
    }
    if (entering) {
        enter_block(page, block);
    }
}

static void put_body(struct page *page, cmark_node *document)
{
    cmark_iter *walk = cmark_iter_new(document);
    for (cmark_event_type event; (event = cmark_iter_next(walk)) != CMARK_EVENT_DONE;) {
        cmark_node *node = cmark_iter_get_node(walk);
        if (cmark_node_get_type(node) <= CMARK_NODE_LAST_BLOCK) {
            put_block(page, node, event == CMARK_EVENT_ENTER);
            if (is_table(node)) {
                put_table(page, node);
                cmark_iter_reset(walk, node, CMARK_EVENT_EXIT);
            }
        } else {
            put_inline(page, node, event == CMARK_EVENT_ENTER);
        }
    }
    cmark_iter_free(walk);
}

/* Writes the header of the page, and takes the title out of the document. */
static void put_title(struct page *page, cmark_node *document, const char *source, const char *date)
{
    cmark_node *title = cmark_node_first_child(document);
    const char *text = text_of(cmark_node_first_child(title));
    char name[64];
    char section[8];
    char close = 0;
    if (cmark_node_get_heading_level(title) != 1 ||
        sscanf(text, "%63[^(](%7[^)]%c", name, section, &close) != 3) {
        complain(page, document, "the first line must be \"# name(section)\"");
        return;
    }
    for (char *letter = name; *letter != '\0'; letter++) {
        *letter = (char)toupper((unsigned char)*letter);
    }
    roff_request(&page->roff, "'\\\" t"); /* asks man for the preprocessor of tables */
    roff_open(&page->roff, ".TH");
    roff_argument(&page->roff, name);
    /* Formatters parse the date, so its hyphens stay as they are. */
    fprintf(page->roff.out, " %s %s", section, date);
    roff_argument(&page->roff, source);
    /* No hyphenation, which would split options, and a ragged right. Some macros go back to the
     * settings in HY and AD. */
    roff_request(&page->roff, ".nr HY 0\n.nh\n.ds AD l\n.ad l");
    cmark_node_free(title);
}

/* Returns NULL if the file cannot be read. */
static cmark_node *parse(const char *path)
{
    FILE *in = fopen(path, "rb");
    if (in == NULL) {
        return NULL;
    }
    cmark_node *document = cmark_parse_file(in, CMARK_OPT_VALIDATE_UTF8);
    if (ferror(in)) {
        cmark_node_free(document);
        document = NULL;
    }
    fclose(in);
    return document;
}

int main(int argc, char **argv)
{
    if (argc != 5) {
        fputs("usage: md2man SOURCE DATE INPUT OUTPUT\n", stderr);
        return EXIT_FAILURE;
    }
    cmark_node *document = parse(argv[3]);
    if (document == NULL) {
        perror(argv[3]);
        return EXIT_FAILURE;
    }
    struct page page = {.roff.out = fopen(argv[4], "w"), .path = argv[3]};
    bool written = page.roff.out != NULL;
    if (written) {
        put_title(&page, document, argv[1], argv[2]);
        put_body(&page, document);
        written = !ferror(page.roff.out);
        written &= fclose(page.roff.out) == 0;
    }
    if (!written) {
        perror(argv[4]);
    }
    cmark_node_free(document);
    return written && !page.failed ? EXIT_SUCCESS : EXIT_FAILURE;
}
