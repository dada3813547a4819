#include "base/names.h"

#include "base/maths.h"

#include <stdio.h>
#include <string.h>

enum {
    COMPARED_LETTERS = 64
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

/* Levenshtein distance, kept in one row. A name that starts with what was typed is one step off. */
static size_t distance(const char *typed, const char *name)
{
    const size_t typed_length = strnlen(typed, COMPARED_LETTERS);
    const size_t name_length = strnlen(name, COMPARED_LETTERS);
    size_t row[COMPARED_LETTERS + 1] = {0};

    for (size_t j = 0; j <= name_length; ++j) {
        row[j] = j;
    }
    for (size_t i = 0; i < typed_length; ++i) {
        size_t diagonal = row[0]++;

        for (size_t j = 0; j < name_length; ++j) {
            const size_t replaced = diagonal + (folded(typed[i]) != folded(name[j]));

            diagonal = row[j + 1];
            row[j + 1] = tr_min_size(replaced, tr_min_size(row[j], diagonal) + 1);
        }
    }
    return typed_length < name_length && row[typed_length] == 0 ? 1 : row[name_length];
}

void tr_nearest_consider(tr_nearest *nearest, const char *name)
{
    const size_t steps = distance(nearest->typed, name);

    if (!nearest->best || steps < nearest->distance) {
        nearest->best = name;
        nearest->distance = steps;
    }
}

void tr_nearest_explain(const tr_nearest *nearest, const char *kind, tr_error *error)
{
    if (nearest->best) {
        tr_error_set(error, TR_ERR_VALUE, "unknown %s '%.200s'; did you mean '%s'?", kind,
                     nearest->typed, nearest->best);
    } else {
        tr_error_set(error, TR_ERR_VALUE, "unknown %s '%.200s'", kind, nearest->typed);
    }
}

tr_status tr_choice_parse(const char *typed, const char *const *choices, size_t *index,
                          tr_error *error)
{
    char list[TR_MESSAGE_SIZE / 2] = "";

    for (size_t i = 0; choices[i]; ++i) {
        const size_t used = strlen(list);
        const char *const joint = choices[i + 1] ? ", " : " or ";

        if (tr_names_match(typed, choices[i])) {
            *index = i;
            return TR_OK;
        }
        snprintf(list + used, sizeof list - used, "%s%s", i ? joint : "", choices[i]);
    }
    return tr_fail(error, TR_ERR_VALUE, "'%.200s' is not a choice; use %s", typed, list);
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
