/* What MIDI messages mean: the set list, and the target of each controller. */
#ifndef TR_APP_FOOT_CONTROL_H
#define TR_APP_FOOT_CONTROL_H

#include "engine/patch.h"

enum {
    TR_MIDI_NUMBERS = 128
};

typedef struct {
    /* A key such as "mix" or "tank.size", or a switch command such as "tap"; NULL if unused. */
    char *targets[TR_MIDI_NUMBERS];
    char *set_list[TR_MIDI_NUMBERS]; /* presets, by program number */
    size_t set_list_count;
} tr_foot_control;

#endif
