/* How a session starts. */
#ifndef TR_APP_SESSION_SESSION_SETUP_H
#define TR_APP_SESSION_SESSION_SETUP_H

#include "app/session/session_types.h"
#include "engine/rig.h"
#include "files/preset/catalogue.h"
#include "host/config.h"

typedef struct {
    tr_host_config device;         /* its `midi` may also name ports of the ALSA sequencer */
    const tr_patch *patch;         /* copied; NULL for the default preset */
    const tr_preset_entry *origin; /* the preset that the patch came from, or NULL */
    const tr_rig *rig;             /* copied; may be NULL */
    bool raw;                      /* sounds that are loaded later are raw too */
    bool demo;                     /* play the built-in phrase in place of the input */
    const char *play_path;         /* or loop this file */
    const char *record_path;       /* must outlive the session */
    bool force;                    /* the recording may replace a file */
    bool muted;                    /* start with the output muted */

    const char *name;    /* of the instance, which `ctl` can then reach; may be NULL */
    bool name_required;  /* fail, rather than go on without it, if another instance has it */
    bool wait;           /* start although the device or a pedal is missing */
    size_t midi_channel; /* from 1; 0 hears all */

    /* The last run is stored, and offered or resumed as far as flags did not choose. */
    bool remembers;
    bool resumes;
    bool device_chosen;
    bool channel_chosen;
    bool sound_chosen;
    bool rig_chosen[TR_RIG_PARAMS];

    tr_listener listener;
} tr_session_setup;

#endif
