/* A parameter as a player meets it: whether it turns, where it stands, and how far it goes. */
#ifndef TR_ENGINE_KNOBS_H
#define TR_ENGINE_KNOBS_H

#include "engine/patch.h"

typedef struct {
    const tr_param *param;
    bool turnable;      /* false for a list or a file, and for an RT or EDT that nothing follows */
    const char *reason; /* why not, in a few words that fit a dial */
    const char *cause;  /* the same in full, for an error; it lives as long as the patch */
    double value;       /* for an RT or EDT that is not set, the sound's own */
    tr_range range;     /* for RT and EDT, what this sound can reach */
} tr_knob;

tr_knob tr_knob_at(const tr_param *param, double value);
tr_knob tr_knob_of(const tr_patch *patch, tr_param_id id);

#endif
