/* Lists the parts of a Markdown page that the documentation tests check: extract < PAGE.
 *
 * Each part is four NUL-terminated fields: its kind, the line of its block, a detail and its text.
 *   block    a code block; the detail is its language
 *   heading  the detail is its level
 *   link     the target of a link or an image
 *   term     one of the code spans, joined by commas, that open a list item
 *   code     any other code span */
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

#include <cmark.h>

static int line_of(cmark_node *node)
{
    while (cmark_node_get_type(node) >= CMARK_NODE_FIRST_INLINE) {
        node = cmark_node_parent(node);
    }
    return cmark_node_get_start_line(node);
}

static void print_head(const char *kind, cmark_node *node, const char *detail)
{
    printf("%s%c%d%c%s%c", kind, '\0', line_of(node), '\0', detail, '\0');
}

static void print_part(const char *kind, cmark_node *node, const char *detail, const char *text)
{
    print_head(kind, node, detail);
    printf("%s%c", text, '\0');
}

static void print_heading(cmark_node *heading)
{
    const char level[] = {(char)('0' + cmark_node_get_heading_level(heading)), '\0'};
    print_head("heading", heading, level);
    for (cmark_node *node = cmark_node_first_child(heading); node != NULL;
         node = cmark_node_next(node)) {
        const char *text = cmark_node_get_literal(node);
        fputs(text != NULL ? text : "", stdout);
    }
    putchar('\0');
}

static bool is_term(cmark_node *span)
{
    for (cmark_node *node = span; node != NULL; node = cmark_node_previous(node)) {
        const cmark_node_type type = cmark_node_get_type(node);
        const char *text = type == CMARK_NODE_TEXT ? cmark_node_get_literal(node) : "-";
        if (type != CMARK_NODE_CODE && type != CMARK_NODE_SOFTBREAK &&
            text[strspn(text, ", ")] != '\0') {
            return false;
        }
    }
    return cmark_node_get_type(cmark_node_parent(cmark_node_parent(span))) == CMARK_NODE_ITEM;
}

static void print_node(cmark_node *node)
{
    switch (cmark_node_get_type(node)) {
    case CMARK_NODE_CODE_BLOCK:
        print_part("block", node, cmark_node_get_fence_info(node), cmark_node_get_literal(node));
        break;
    case CMARK_NODE_HEADING:
        print_heading(node);
        break;
    case CMARK_NODE_LINK:
    case CMARK_NODE_IMAGE:
        print_part("link", node, "", cmark_node_get_url(node));
        break;
    case CMARK_NODE_CODE:
        print_part(is_term(node) ? "term" : "code", node, "", cmark_node_get_literal(node));
        break;
    default:
        break;
    }
}

int main(void)
{
    cmark_node *page = cmark_parse_file(stdin, CMARK_OPT_DEFAULT);
    cmark_iter *iterator = cmark_iter_new(page);
    for (cmark_event_type event; (event = cmark_iter_next(iterator)) != CMARK_EVENT_DONE;) {
        if (event == CMARK_EVENT_ENTER) {
            print_node(cmark_iter_get_node(iterator));
        }
    }
    cmark_iter_free(iterator);
    cmark_node_free(page);
    return ferror(stdin) || fflush(stdout) != 0 || ferror(stdout);
}
