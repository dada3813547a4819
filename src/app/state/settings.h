/*
 * What is stored of a run, in the user's state folder. One table drives the files, the flags that
 * overrule them, the offer to resume and the autosave.
 */
#ifndef TR_APP_STATE_SETTINGS_H
#define TR_APP_STATE_SETTINGS_H

#include "app/commands/queue.h"
#include "engine/rig.h"

#include <limits.h>

typedef enum {
    TR_SETTING_BACKEND,
    TR_SETTING_INPUT_DEVICE,
    TR_SETTING_OUTPUT_DEVICE,
    TR_SETTING_RATE,
    TR_SETTING_BLOCK,
    TR_SETTING_INPUTS,
    TR_SETTING_OUTPUTS,
    TR_SETTING_MIDI,
    TR_SETTING_PEDALS,
    TR_SETTING_CHANNEL,
    TR_SETTING_RIG, /* and on, by tr_rig_param */
    TR_SETTING_ORIGIN = TR_SETTING_RIG + TR_RIG_VALUES,
    TR_SETTING_TITLE,
    TR_SETTING_PROGRAM,
    TR_SETTING_PLAYED,
    TR_SETTING_OTHER_RIG,
    TR_SETTING_PATCH,
    TR_SETTINGS,
} tr_setting;

typedef uint64_t tr_setting_set;

#define TR_SETTING(setting) ((tr_setting_set)1 << (setting))
#define TR_RIG_SETTING(param) TR_SETTING(TR_SETTING_RIG + (param))
#define TR_DEVICE_SETTINGS (TR_SETTING(TR_SETTING_PEDALS) - 1)
#define TR_SOUND_SETTINGS (TR_SETTING(TR_SETTINGS) - TR_SETTING(TR_SETTING_ORIGIN))

typedef struct {
    tr_host_config device;
    char pedals[TR_HOST_LIST_SIZE]; /* the sequencer's ports */
    size_t midi_channel;
    tr_patch *amp;          /* with its edits, or NULL */
    char cabinet[PATH_MAX]; /* as `cab` takes it, or "" */
    double rig[TR_RIG_VALUES];
    char origin[PATH_MAX]; /* the preset that the patch came from, as --preset takes it, or "" */
    char title[TR_NAME_SIZE];
    size_t program;        /* its place in the set list from 1, or 0 */
    size_t is_only_played; /* 1 if its edits are all by pedals */
    size_t has_other_rig;  /* 1 if the rig is not the one that it would set as a song */
    tr_patch *patch;       /* with its edits */
} tr_settings;

/* Those that a flag gives, by its name without the dashes. */
tr_setting_set tr_settings_of_flag(const char *flag);

tr_setting_set tr_settings_differ(const tr_settings *a, const tr_settings *b);

/* The patches are borrowed. */
void tr_settings_copy(tr_settings *to, const tr_settings *from, tr_setting_set which);

/* Each is replaced whole. */
typedef enum {
    TR_LAST_DEVICE,
    TR_LAST_MIDI,
    TR_LAST_RIG,
    TR_LAST_AMP,   /* an ordinary preset, or empty for none */
    TR_LAST_SOUND, /* an ordinary preset */
    TR_LAST_ORIGIN,
    TR_LAST_FILES,
    TR_LAST_MARK = TR_LAST_FILES, /* stands while plug-ins are being resumed */
} tr_last_file;

/* `instance` is "" for the one with no name. */
tr_status tr_settings_path(const char *instance, tr_last_file file, char path[PATH_MAX],
                           tr_error *error);

/* Returns those that could be read. The caller frees both patches, whose responses are unread. */
tr_setting_set tr_settings_read(const char *instance, tr_settings *settings,
                                const tr_notices *notices);

/* A file's text, which the caller frees. It is NULL unless the file holds one of `which`. */
tr_status tr_settings_format(const tr_settings *settings, tr_setting_set which, tr_last_file file,
                             char **text, tr_error *error);

/* Those of `which` in a few words; NULL for none. */
const char *tr_settings_show(const tr_settings *settings, tr_setting_set which,
                             char text[TR_MESSAGE_SIZE]);

/* resume.c stores them as they change, and takes up those of the last run. */

/* A setting that this run has not chosen stays stored as it was. */
typedef struct {
    bool is_kept;
    tr_settings stored;     /* when the run began */
    tr_setting_set known;   /* of those */
    tr_setting_set chosen;  /* by a flag, a command or resuming */
    tr_setting_set offered; /* what `resume` would bring back */

    unsigned changes; /* the queue's count of them at the last store */
    double due_s;     /* of the next store, or 0 while nothing has changed */
    double rest_s;    /* no store is due before it */
    double steady_s;  /* when the plug-ins that play will count as safe */
    bool failing;
    char *texts[TR_LAST_FILES]; /* as they are on the disk, or on their way there */
} tr_last_run;

/* Before the device is opened: reads the last run. If it `resumes`, it takes that up. */
void tr_resume_start(tr_session *session, tr_setting_set given, bool resumes,
                     tr_host_config *device);

/* Once the device is opened: keeps on offer only what would change something. */
void tr_resume_offer(tr_session *session, tr_setting_set given);

/* In each turn, and as the session closes. Changes share a store, and one that fails is repeated.
 */
void tr_last_run_serve(tr_session *session);

void tr_last_run_release(tr_last_run *last);

#endif
