/* The player's own set-up around the effect. It outlasts presets, bypass, undo and A/B. */
#ifndef TR_ENGINE_RIG_H
#define TR_ENGINE_RIG_H

#include "engine/patch.h"

typedef enum {
    TR_RIG_CABINET, /* a file, whose number is not used */
    TR_RIG_INPUT,
    TR_RIG_VOLUME,
    TR_RIG_KILL_DRY,
    TR_RIG_SUM_INPUTS,
    TR_RIG_TEMPO, /* 0 until it is set; it reaches the engine as the delays' times */
    TR_RIG_PARAMS,
    /* Foot switches, which are not listed. */
    TR_RIG_BYPASS = TR_RIG_PARAMS,
    TR_RIG_MUTE,
    TR_RIG_VALUES,
} tr_rig_param;

/* In place of a node in a tr_param_id. No function of patch.h takes it. */
#define TR_RIG (TR_PRESET + 1)

extern const tr_param tr_rig_params[TR_RIG_PARAMS];

/* All zeros leave the sound as it is. */
typedef struct {
    double values[TR_RIG_VALUES];
    tr_patch *cabinet; /* played ahead of both the dry and the wet sound; NULL for none */
} tr_rig;

#endif
