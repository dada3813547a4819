/* How keys, sliders and pedals move a knob. */
#ifndef TR_ENGINE_KNOB_TRAVEL_H
#define TR_ENGINE_KNOB_TRAVEL_H

#include "engine/knobs.h"

/* Where a value lies along the knob's travel, from 0 to 1, and the inverse. */
double tr_knob_position(const tr_knob *knob, double value);
double tr_knob_exact_value_at(const tr_knob *knob, double position);

/* The round value nearest to that. */
double tr_knob_value_at(const tr_knob *knob, double position);

/* The round value that lies `steps` fine steps from the knob's own. About 100 cover its travel. */
double tr_knob_stepped(const tr_knob *knob, int steps);

#endif
