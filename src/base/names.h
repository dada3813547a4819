/* Matching the names that people type, the same way in every locale. */
#ifndef TR_BASE_NAMES_H
#define TR_BASE_NAMES_H

#include "base/error.h"

#include <stdbool.h>
#include <stddef.h>

/* Ignores ASCII letter case, and takes '-', '_' and ' ' as the same. */
bool tr_names_match(const char *a, const char *b);

enum {
    TR_LISTED_NAMES = 32
};

/* Keeps the nearest of the names that it is given, which outlive it. Set the first two fields. */
typedef struct {
    const char *typed;
    const char *lister; /* the command that lists the names, or NULL */
    const char *best;   /* NULL while none is near */
    size_t distance;
    const char *names[TR_LISTED_NAMES];
    size_t count;
} tr_nearest;

void tr_nearest_consider(tr_nearest *nearest, const char *name);

/*
 * Fails with TR_ERR_VALUE and "unknown KIND 'TYPED'; did you mean 'BEST'?". If none is near, it
 * names the lister, or else the names.
 */
#define tr_fail_unknown(error, kind, nearest) \
    (tr_nearest_explain(nearest, kind, error), tr_status_of(TR_ERR_VALUE))
void tr_nearest_explain(const tr_nearest *nearest, const char *kind, tr_error *error);

/* Finds `typed` among `choices`, which end with NULL. The error lists them. */
tr_status tr_choice_parse(const char *typed, const char *const *choices, size_t *index,
                          tr_error *error);

/* yes, on, true, 1 and their opposites. */
tr_status tr_switch_parse(const char *typed, bool *on, tr_error *error);

/* Cuts white space off both ends, in place, and returns the new start. */
char *tr_trim(char *text);

#endif
