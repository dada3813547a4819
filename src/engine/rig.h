/* The player's own set-up around the effect. It outlasts presets, bypass and A/B. */
#ifndef TR_ENGINE_RIG_H
#define TR_ENGINE_RIG_H

#include "engine/patch.h"

/* The places where a patch plays, in the order of the sound. */
typedef enum {
    TR_SLOT_AMP,
    TR_SLOT_CABINET,
    TR_RIG_SLOTS,
    TR_SLOT_EFFECT = TR_RIG_SLOTS,
    TR_SLOTS,
} tr_slot;

typedef enum {
    TR_RIG_AMP = TR_SLOT_AMP, /* these two name a source, and their numbers are not used */
    TR_RIG_CABINET = TR_SLOT_CABINET,
    TR_RIG_INPUT,
    TR_RIG_VOLUME,
    TR_RIG_KILL_DRY,
    TR_RIG_SUM_INPUTS,
    TR_RIG_A4,    /* 0 stands for its initial value */
    TR_RIG_TEMPO, /* 0 until it is set; it reaches the engine as the delays' times */
    TR_RIG_PARAMS,
    /* Foot switches, which are not listed. */
    TR_RIG_BYPASS = TR_RIG_PARAMS,
    TR_RIG_MUTE,
    TR_RIG_VALUES,
} tr_rig_param;

/* In place of a node in a tr_param_id. No function of patch.h takes it. */
#define TR_RIG (TR_PRESET + 1)

/* In a tr_param_id, this is added to a node of the amplifier, or to its TR_PRESET. */
#define TR_AMP (TR_RIG + 1)
#define TR_AMP_PREFIX "amp."

extern const tr_param tr_rig_params[TR_RIG_PARAMS];

/* All zeros leave the sound as it is. */
typedef struct {
    double values[TR_RIG_VALUES];
    tr_patch *patches[TR_RIG_SLOTS]; /* ahead of both the dry and the wet sound; NULL for none */
} tr_rig;

/* Frees its patches. */
void tr_rig_clear(tr_rig *rig);

/* From then on it plays fully wet, and is not levelled. */
void tr_patch_make_whole(tr_patch *patch);

/* A copy; or for NULL, a patch with no node, which passes its input. NULL when memory is short. */
tr_patch *tr_patch_copy_or_empty(const tr_patch *patch);

#endif
