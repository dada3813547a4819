/* Checks the key tables of docs/nodes.md against the node table. With --write it renews them. */
#include "engine/nodes/reference_page.h"
#include "engine/patch.h"
#include "files/text/text_file.h"
#include "support/check.h"
#include "support/scratch.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char *show(const tr_param *param, double number, char text[TR_QUANTITY_SIZE])
{
    if (isnan(number)) {
        return "";
    }
    if (param->kind == TR_PARAM_SWITCH || param->kind == TR_PARAM_CHOICE) {
        return tr_patch_show_number(param, number, text);
    }
    return tr_quantity_write(number, text);
}

static void print_values(FILE *page, const tr_param *param)
{
    char least[TR_QUANTITY_SIZE];
    char most[TR_QUANTITY_SIZE];

    if (param->kind == TR_PARAM_FILE) {
        fputs("a path", page);
    } else if (param->kind == TR_PARAM_SWITCH) {
        fputs("on, off", page);
    } else if (param->kind == TR_PARAM_CHOICE) {
        for (const char *const *choice = param->choices; *choice; ++choice) {
            fprintf(page, "%s%s", choice == param->choices ? "" : ", ", *choice);
        }
    } else {
        fprintf(page, "%s%s to %s", param->kind == TR_PARAM_LIST ? "a list, each " : "",
                show(param, param->range.min, least), show(param, param->range.max, most));
    }
}

static void print_row(FILE *page, const tr_param *param)
{
    const bool has_default = param->kind != TR_PARAM_LIST && param->kind != TR_PARAM_FILE;
    char initial[TR_QUANTITY_SIZE];

    fprintf(page, "| `%s`%s | ", param->key, param->change == TR_CHANGE_REBUILD ? "†" : "");
    print_values(page, param);
    fprintf(page, " | %s | %s |\n", has_default ? show(param, param->initial, initial) : "",
            param->summary);
}

static bool is_alike(const tr_param *a, const tr_param *b)
{
    return strcmp(a->key, b->key) == 0 && strcmp(a->summary, b->summary) == 0 &&
           a->kind == b->kind && a->range.min == b->range.min && a->range.max == b->range.max &&
           a->initial == b->initial && a->change == b->change;
}

/* The first node that has the same row. */
static size_t first_with(const tr_patch *patch, tr_param_id id)
{
    for (size_t node = 0; id.node != TR_PRESET && node < id.node; ++node) {
        for (size_t i = 0; i < patch->nodes[node].type->param_count; ++i) {
            if (is_alike(&patch->nodes[node].type->params[i], tr_patch_param(patch, id))) {
                return node;
            }
        }
    }
    return id.node;
}

/* One row names the keys that the table of the node `earlier` has already described. */
static void print_shared(FILE *page, const tr_patch *patch, tr_param_id first, size_t count,
                         size_t earlier)
{
    bool any = false;

    for (tr_param_id id = first; id.index < first.index + count; ++id.index) {
        if (first_with(patch, id) == earlier) {
            fprintf(page, "%s `%s`", any ? "," : "|", tr_patch_param(patch, id)->key);
            any = true;
        }
    }
    if (any) {
        fprintf(page, " | | | as in `%s` |\n", patch->nodes[earlier].type->name);
    }
}

/* Replaces the rows that follow the marker for `name`, and frees the old text. */
static char *renew(char *text, const char *name, const tr_patch *patch, tr_param_id first,
                   size_t count)
{
    char marker[TR_PARAM_NAME_SIZE];
    char *renewed = NULL;
    size_t size = 0;

    snprintf(marker, sizeof marker, "<!-- keys: %s -->\n", name);
    assert_contains(text, marker);

    const char *const found = strstr(text, marker);
    FILE *const page = open_memstream(&renewed, &size);

    require(found && page);

    const char *rest = found + strlen(marker);

    fwrite(text, 1, (size_t)(rest - text), page);
    fputs("| Key | Values | Default | Meaning |\n|---|---|---|---|\n", page);
    for (tr_param_id id = first; id.index < first.index + count; ++id.index) {
        if (first_with(patch, id) == id.node) {
            print_row(page, tr_patch_param(patch, id));
        }
    }
    for (size_t node = 0; first.node != TR_PRESET && node < first.node; ++node) {
        print_shared(page, patch, first, count, node);
    }
    while (*rest == '|') {
        rest += strcspn(rest, "\n");
        rest += *rest ? 1 : 0;
    }
    fputs(rest, page);
    require(fclose(page) == 0);
    free(text);
    return renewed;
}

static char *read_page(void)
{
    char *text = NULL;

    require_ok(tr_text_read(REFERENCE_PAGE, &text, NULL));
    return text;
}

static char *renewed_page(void)
{
    tr_patch *const patch = tr_patch_new();
    char *text = read_page();

    require(patch);
    for (size_t node = 0; tr_node_types[node]; ++node) {
        const tr_node_type *const type = tr_node_types[node];

        require_ok(tr_patch_add_node(patch, type->name, type->name, NULL));
        text = renew(text, type->name, patch, (tr_param_id){node, 0}, type->param_count);
    }
    text = renew(text, "preset", patch, TR_FIRST_PARAM, TR_PRESET_PARAMS);
    text = renew(text, "common", patch, tr_patch_common_param(patch, 0, 0), TR_COMMON_PARAMS);
    tr_patch_free(patch);
    return text;
}

static void the_page_of_nodes_is_current(void **state)
{
    char *const page = read_page();
    char *const renewed = renewed_page();
    const bool current = strcmp(page, renewed) == 0;

    (void)state;
    free(page);
    free(renewed);
    if (!current) {
        fail_msg("%s is out of date; run this program with --write", REFERENCE_PAGE);
    }
}

int main(int count, char **words)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_page_of_nodes_is_current)};

    if (count == 2 && strcmp(words[1], "--write") == 0) {
        char *const renewed = renewed_page();

        write_text(REFERENCE_PAGE, renewed);
        free(renewed);
        return 0;
    }
    return cmocka_run_group_tests(tests, NULL, NULL);
}
