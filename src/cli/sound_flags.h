/* The SOUND flags, which playing and rendering share. */
#ifndef TR_CLI_SOUND_FLAGS_H
#define TR_CLI_SOUND_FLAGS_H

#include "base/notices.h"
#include "cli/call.h"
#include "files/preset/catalogue.h"

extern const tr_flag_group tr_sound_flags;

typedef struct {
    tr_patch *patch; /* finished, with every flag applied */
    tr_preset_entry origin;
    bool has_origin; /* false for --ir alone */
    bool mix_given;
} tr_chosen_sound;

/* The caller frees the patch, even if this fails. */
tr_status tr_sound_flags_read(const tr_call *call, const tr_notices *notices,
                              tr_chosen_sound *sound, tr_error *error);

/* If the mix was chosen for a response, says what that was taken for. */
void tr_sound_flags_notify_mix(const tr_chosen_sound *sound, const tr_notices *notices);

#endif
