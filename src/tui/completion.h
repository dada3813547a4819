/* What Tab can make of a command that is partly typed. */
#ifndef TR_TUI_COMPLETION_H
#define TR_TUI_COMPLETION_H

#include "base/error.h"

#include <jansson.h>
#include <limits.h>
#include <stddef.h>

typedef struct {
    size_t from;                   /* where the part being completed starts */
    size_t count;                  /* of matches */
    char common[PATH_MAX];         /* what they all start with */
    char choices[TR_MESSAGE_SIZE]; /* as many of them as fit, to show */
} tr_completion;

/* Knows commands, the keys in a screen's state and their choices, presets and paths. */
void tr_complete(const char *line, const json_t *state, tr_completion *completion);

#endif
