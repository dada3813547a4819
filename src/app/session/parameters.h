/* The parameters that a player can name: those of the patch, and those of the rig. */
#ifndef TR_APP_SESSION_PARAMETERS_H
#define TR_APP_SESSION_PARAMETERS_H

#include "engine/knob_travel.h"
#include "engine/rig.h"

#include <limits.h>

/* These are as their tr_patch and tr_knob namesakes, and take TR_RIG too. */
tr_status tr_parameter_find(const tr_patch *patch, const char *name, tr_param_id *id,
                            tr_error *error);
const tr_param *tr_parameter_of(const tr_patch *patch, tr_param_id id);
const char *tr_parameter_name(const tr_patch *patch, tr_param_id id, char name[TR_PARAM_NAME_SIZE]);
tr_knob tr_parameter_knob(const tr_patch *patch, const tr_rig *rig, tr_param_id id);

/* Reads the value of any parameter of the rig but the cabinet. A tempo may be "off", which is 0. */
tr_status tr_rig_parse(tr_rig_param param, const char *text, double *value, tr_error *error);

/* The cabinet's files as `cab` takes them, or "" for none. Returns `files`. */
const char *tr_rig_cabinet_files(const tr_rig *rig, char files[PATH_MAX]);

#endif
