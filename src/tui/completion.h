/* What Tab can make of a command that is partly typed. */
#ifndef TR_TUI_COMPLETION_H
#define TR_TUI_COMPLETION_H

#include "engine/patch.h"

#include <limits.h>

typedef struct {
    size_t from;                   /* where the part being completed starts */
    size_t count;                  /* of matches */
    char common[PATH_MAX];         /* what they all start with */
    char choices[TR_MESSAGE_SIZE]; /* as many of them as fit, to show */
} tr_completion;

/* Knows commands, the patch's keys and their choices, presets and paths. */
void tr_complete(const char *line, const tr_patch *patch, tr_completion *completion);

#endif
