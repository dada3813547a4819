#include "base/names.h"

#include "base/maths.h"

#include <stdio.h>
#include <string.h>

enum {
    COMPARED_LETTERS = 64,
    LETTERS_A_SLIP = 3, /* a name with more slips than this allows is another word */
    LIST_SIZE = TR_MESSAGE_SIZE / 2,
};

static const char WHITE_SPACE[] = " \t\r\n\v\f";

static int folded(char letter)
{
    if (letter == '_' || letter == ' ') {
        return '-';
    }
    return letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter;
}

bool tr_names_match(const char *a, const char *b)
{
    while (*a && folded(*a) == folded(*b)) {
        ++a;
        ++b;
    }
    return !*a && !*b;
}

/*
 * The optimal string alignment distance: letters added, dropped, replaced or swapped with the next.
 * A name that starts with what was typed is one step off.
 */
static size_t distance(const char *typed, const char *name)
{
    const size_t typed_length = strnlen(typed, COMPARED_LETTERS);
    const size_t name_length = strnlen(name, COMPARED_LETTERS);
    size_t rows[3][COMPARED_LETTERS + 1] = {0};
    size_t *row = rows[0];

    for (size_t j = 0; j <= name_length; ++j) {
        row[j] = j;
    }
    for (size_t i = 0; i < typed_length; ++i) {
        const size_t *const above = row;

        row = rows[(i + 1) % 3];
        row[0] = i + 1;
        for (size_t j = 0; j < name_length; ++j) {
            const bool swapped = i > 0 && j > 0 && folded(typed[i]) == folded(name[j - 1]) &&
                                 folded(typed[i - 1]) == folded(name[j]);
            const size_t replaced = above[j] + (folded(typed[i]) != folded(name[j]));

            row[j + 1] = tr_min_size(replaced, tr_min_size(row[j], above[j + 1]) + 1);
            if (swapped) {
                row[j + 1] = tr_min_size(row[j + 1], rows[(i + 2) % 3][j - 1] + 1);
            }
        }
    }
    return typed_length < name_length && row[typed_length] == 0 ? 1 : row[name_length];
}

void tr_nearest_consider(tr_nearest *nearest, const char *name)
{
    const size_t steps = distance(nearest->typed, name);
    const size_t letters = strnlen(nearest->typed, COMPARED_LETTERS);
    const bool near = steps < letters && steps <= tr_max_size(1, letters / LETTERS_A_SLIP);
    size_t known = 0;

    if (near && (!nearest->best || steps < nearest->distance)) {
        nearest->best = name;
        nearest->distance = steps;
    }
    while (known < nearest->count && strcmp(nearest->names[known], name) != 0) {
        ++known;
    }
    if (known == nearest->count && known < TR_LISTED_NAMES) {
        nearest->names[nearest->count++] = name;
    }
}

/* "a, b or c", or for a list that is not `whole`, "a, b, c". */
static const char *listed(const char *const *names, size_t count, bool whole, char list[LIST_SIZE])
{
    *list = '\0';
    for (size_t i = 0; i < count; ++i) {
        const size_t used = strlen(list);
        const char *const joint = i + 1 == count && whole ? " or " : ", ";

        snprintf(list + used, LIST_SIZE - used, "%s%s", i ? joint : "", names[i]);
    }
    return list;
}

void tr_nearest_explain(const tr_nearest *nearest, const char *kind, tr_error *error)
{
    const bool whole = nearest->count < TR_LISTED_NAMES;
    char list[LIST_SIZE];

    if (nearest->best) {
        tr_error_set(error, TR_ERR_VALUE, "unknown %s '%.200s'; did you mean '%s'?", kind,
                     nearest->typed, nearest->best);
    } else if (nearest->lister) {
        tr_error_set(error, TR_ERR_VALUE, "unknown %s '%.200s'; '%s' lists them", kind,
                     nearest->typed, nearest->lister);
    } else {
        tr_error_set(error, TR_ERR_VALUE, "unknown %s '%.200s'%s%s%s", kind, nearest->typed,
                     nearest->count > 0 ? "; use " : "",
                     listed(nearest->names, nearest->count, whole, list), whole ? "" : ", ...");
    }
}

tr_status tr_choice_parse(const char *typed, const char *const *choices, size_t *index,
                          tr_error *error)
{
    char list[LIST_SIZE];
    size_t count = 0;

    for (; choices[count]; ++count) {
        if (tr_names_match(typed, choices[count])) {
            *index = count;
            return TR_OK;
        }
    }
    return tr_fail(error, TR_ERR_VALUE, "'%.200s' is not a choice; use %s", typed,
                   listed(choices, count, true, list));
}

tr_status tr_switch_parse(const char *typed, bool *on, tr_error *error)
{
    static const char *const words[] = {"off", "on", "no", "yes", "false", "true", "0", "1", NULL};
    size_t index = 0;

    if (tr_choice_parse(typed, words, &index, NULL) != TR_OK) {
        return tr_fail(error, TR_ERR_VALUE, "'%.200s' is not a choice; use on or off", typed);
    }
    *on = index % 2 == 1;
    return TR_OK;
}

char *tr_trim(char *text)
{
    char *const start = text + strspn(text, WHITE_SPACE);
    size_t length = strlen(start);

    while (length > 0 && strchr(WHITE_SPACE, start[length - 1])) {
        --length;
    }
    start[length] = '\0';
    return start;
}
