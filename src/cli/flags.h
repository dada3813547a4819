/* The groups of flags that several subcommands share. */
#ifndef TR_CLI_FLAGS_H
#define TR_CLI_FLAGS_H

#include "cli/call.h"
#include "engine/rig.h"
#include "files/preset/catalogue.h"
#include "host/host.h"
#include "measure/settings.h"

extern const tr_flag_group tr_sound_flags;
extern const tr_flag_group tr_rig_flags;
extern const tr_flag_group tr_device_flags;
extern const tr_flag_group tr_sweep_flags;

typedef struct {
    tr_patch *patch; /* finished, with every flag applied */
    tr_preset_entry origin;
    bool has_origin; /* false for --ir alone */
    bool mix_given;
    unsigned song_parts; /* of the rig, which the preset has set */
} tr_chosen_sound;

/* The caller frees the patch, even if this fails. A song sets the parts of `rig` that no flag has,
 * and --set reaches its amplifier. */
tr_status tr_sound_flags_read(const tr_call *call, const tr_notices *notices, tr_rig *rig,
                              tr_chosen_sound *sound, tr_error *error);

/* If the mix was chosen for a response, says what that was taken for. */
void tr_sound_flags_notify_mix(const tr_chosen_sound *sound, const tr_notices *notices);

/* The caller clears the rig, even if this fails. */
tr_status tr_rig_flags_read(const tr_call *call, const tr_notices *notices, tr_rig *rig,
                            tr_error *error);

/* Changes only what the call gives, so `config` starts as zeros or as remembered settings. */
tr_status tr_device_flags_read(const tr_call *call, tr_host_config *config, tr_error *error);

/* Changes only what the call gives. */
tr_status tr_sweep_flags_read(const tr_call *call, tr_measure_settings *settings, tr_error *error);

/* ctl.c */
extern const tr_flag_group tr_instance_flags;

#endif
