/* The groups of flags that several subcommands share. */
#ifndef TR_CLI_FLAGS_H
#define TR_CLI_FLAGS_H

#include "cli/call.h"
#include "engine/rig.h"
#include "files/preset/catalogue.h"
#include "host/host.h"
#include "measure/settings.h"
#include "report/report.h"

extern const tr_flag_group tr_sound_flags;
extern const tr_flag_group tr_rig_flags;
extern const tr_flag_group tr_device_flags;
extern const tr_flag_group tr_sweep_flags;
extern const tr_flag_group tr_speech_flags;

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

/* These change only what the call gives. The last is for the levels at which STI is given. */
tr_status tr_device_flags_read(const tr_call *call, tr_host_config *config, tr_error *error);
tr_status tr_sweep_flags_read(const tr_call *call, tr_measure_settings *settings, tr_error *error);
tr_status tr_speech_flags_read(const tr_call *call, tr_report_options *options, tr_error *error);

#endif
