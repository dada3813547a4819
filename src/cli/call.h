/* A subcommand's description, which drives its parsing and its help, and one parsed call of it. */
#ifndef TR_CLI_CALL_H
#define TR_CLI_CALL_H

#include "base/notices.h"
#include "base/quantity.h"

#include <stdbool.h>
#include <stdint.h>

enum {
    TR_MAX_FLAG_GROUPS = 5,
    TR_MAX_GROUP_FLAGS = 15,
};

typedef struct {
    const char *name;  /* without the dashes */
    const char *value; /* "FILE", "S", or choices as "a|b"; NULL for a flag that takes none */
    const char *help;
} tr_flag;

typedef struct {
    const char *title;
    tr_flag flags[TR_MAX_GROUP_FLAGS + 1]; /* ends with a NULL name */
} tr_flag_group;

typedef struct tr_call tr_call;

typedef struct {
    const char *name;
    const char *operands;    /* as in the usage line, such as "IN... OUT" or "[WORD]" */
    bool flags_first;        /* so that an operand may start with a dash */
    bool churns_memory;      /* it makes and drops large buffers, and soon ends */
    const char *summary;     /* one line */
    const char *description; /* paragraphs; the help wraps them */
    const char *example;     /* whole commands, one a line */
    const tr_flag_group *groups[TR_MAX_FLAG_GROUPS]; /* --help and --verbose are added */

    /* main prints the error, and exits with 2 for TR_ERR_VALUE and with 1 for any other. */
    tr_status (*run)(const tr_call *call, tr_error *error);
} tr_subcommand;

typedef struct {
    const char *name;
    const char *value; /* "on" for a flag that takes none */
} tr_given_flag;

struct tr_call {
    char *const *operands;
    size_t operand_count;
    tr_given_flag *flags; /* in the order given */
    size_t flag_count;
    bool wants_help;
};

/* The flags that every subcommand takes. */
extern const tr_flag_group tr_common_flags;

/* `argv[0]` is skipped. The caller frees the call's `flags`, even if this fails. */
tr_status tr_call_parse(const tr_subcommand *subcommand, int argc, char **argv, tr_call *call,
                        tr_error *error);

/* For each flag that was given with several values, and takes one, says which counts. */
void tr_call_notify_repeats(const tr_call *call, const tr_notices *notices);

bool tr_call_has(const tr_call *call, const char *flag);

/* The last value given, or else NULL or `usual`. */
const char *tr_call_text(const tr_call *call, const char *flag);
const char *tr_call_text_or(const tr_call *call, const char *flag, const char *usual);

/* Returns `status`, with the flag's name in front of the error if it is one. */
tr_status tr_blame_flag(tr_status status, const char *flag, tr_error *error);

/* These leave the result alone when the flag was not given. */
tr_status tr_call_number(const tr_call *call, const char *flag, tr_range range, double *value,
                         tr_error *error);
tr_status tr_call_count(const tr_call *call, const char *flag, size_t min, size_t max,
                        size_t *count, tr_error *error);
tr_status tr_call_choice(const tr_call *call, const char *flag, const char *const *choices,
                         size_t *index, tr_error *error);

/* --rate: whole hertz, within the limits. */
tr_status tr_call_rate(const tr_call *call, double *rate_hz, tr_error *error);

/* --channels: up to TR_MAX_CHANNELS of the first `most`. The results count from 0. */
tr_status tr_call_channels(const tr_call *call, size_t most, size_t *channels, size_t *count,
                           tr_error *error);

#endif
