/* The parameters that a player can name: those of the preset, the rig and its amplifier. */
#ifndef TR_APP_SESSION_PARAMETERS_H
#define TR_APP_SESSION_PARAMETERS_H

#include "engine/knob_travel.h"
#include "engine/rig.h"

/* The slot whose patch has a parameter that is not TR_RIG's. `id` becomes its address there. */
tr_slot tr_parameter_slot(tr_param_id *id);

/*
 * The slot that the name of a key or a node is meant for. `name` becomes the name there. The preset
 * comes first, as it may have a node named "amp". Fails if the name needs a missing amplifier.
 */
tr_status tr_name_slot(const tr_patch *patch, const tr_rig *rig, const char **name, tr_slot *slot,
                       tr_error *error);

/* These are as their tr_patch and tr_knob namesakes, and take TR_RIG and TR_AMP too. */
tr_status tr_parameter_find(const tr_patch *patch, const tr_rig *rig, const char *name,
                            tr_param_id *id, tr_error *error);
tr_knob tr_parameter_knob(const tr_patch *patch, const tr_rig *rig, tr_param_id id);

/* Reads the value of any parameter of the rig but its slots. A tempo may be "off", which is 0. */
tr_status tr_rig_parse(tr_rig_param param, const char *text, double *value, tr_error *error);

#endif
