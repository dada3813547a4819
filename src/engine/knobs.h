/* A key as a player meets it: whether it can be turned, where it stands, and how it moves. */
#ifndef TR_ENGINE_KNOBS_H
#define TR_ENGINE_KNOBS_H

#include "engine/patch.h"

typedef struct {
    const tr_param *param;
    bool offered;       /* false for a list or a file, and for an RT or EDT that nothing follows */
    const char *reason; /* why not; it lives as long as the patch */
    double value;       /* for an RT or EDT that is not set, the sound's own */
    tr_range range;     /* for RT and EDT, what this sound can reach */
} tr_knob;

tr_knob tr_knob_of(const tr_patch *patch, tr_param_id id);

/* Where a value lies along the knob's travel, from 0 to 1, and the inverse. */
double tr_knob_position(const tr_knob *knob, double value);
double tr_knob_value_at(const tr_knob *knob, double position);

/* The round value that lies `steps` fine steps from the knob's own. About 100 cover its travel. */
double tr_knob_stepped(const tr_knob *knob, int steps);

/* A value as `set` takes it, exactly. `text` may hold the result. */
const char *tr_knob_write(const tr_knob *knob, double value, char text[TR_QUANTITY_SIZE]);

#endif
