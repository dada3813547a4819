/* The subcommands, and the flags and steps that several of them share. */
#ifndef TR_CLI_SUBCOMMANDS_H
#define TR_CLI_SUBCOMMANDS_H

#include "app/session/session.h"
#include "cli/call.h"
#include "cli/console.h"
#include "engine/rig.h"
#include "host/host.h"

extern const tr_subcommand tr_live_subcommand;
extern const tr_subcommand tr_attach_subcommand;
extern const tr_subcommand tr_ctl_subcommand;
extern const tr_subcommand tr_render_subcommand;
extern const tr_subcommand tr_impulse_subcommand;
extern const tr_subcommand tr_analyze_subcommand;
extern const tr_subcommand tr_reshape_subcommand;
extern const tr_subcommand tr_measure_subcommand;
extern const tr_subcommand tr_sweep_subcommand;
extern const tr_subcommand tr_deconvolve_subcommand;
extern const tr_subcommand tr_devices_subcommand;
extern const tr_subcommand tr_presets_subcommand;
extern const tr_subcommand tr_plugins_subcommand;

/* In the order of the help. It ends with NULL. */
extern const tr_subcommand *const tr_subcommands[];

extern const tr_flag_group tr_sound_flags;
extern const tr_flag_group tr_rig_flags;
extern const tr_flag_group tr_device_flags;
extern const tr_flag_group tr_sweep_flags;

typedef struct {
    tr_patch *patch; /* finished, with every flag applied */
    tr_rig rig;
    tr_preset_entry origin;
    bool has_origin; /* false for --ir alone */
    bool mix_given;
    unsigned song_parts; /* of the rig, which the preset has set where no flag did */
} tr_chosen_sound;

/* Reads the rig's flags too. Clear the sound, even if this fails. */
tr_status tr_sound_flags_read(const tr_call *call, const tr_notices *notices,
                              tr_chosen_sound *sound, tr_error *error);
void tr_chosen_sound_clear(tr_chosen_sound *sound);

/* If the mix was chosen for a response, says what that was taken for. */
void tr_sound_flags_notify_mix(const tr_chosen_sound *sound, const tr_notices *notices);

/* These change only what the call gives. */
tr_status tr_device_flags_read(const tr_call *call, tr_host_config *config, tr_error *error);
tr_status tr_sweep_flags_read(const tr_call *call, tr_measure_settings *settings, tr_error *error);

/*
 * Runs a session on this thread until it ends, with its screen or its script as a client on
 * another. It sets the console of `setup`.
 */
tr_status tr_instance_run(tr_session_setup *setup, bool headless, tr_error *error);

#endif
