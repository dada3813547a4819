/*
 * The last run of an instance, in the user's state folder. `instance` is "" for the one with no
 * name. Each part is a file of its own, which is replaced whole.
 */
#ifndef TR_APP_STATE_LAST_USED_H
#define TR_APP_STATE_LAST_USED_H

#include "app/session/history.h"
#include "engine/rig.h"
#include "host/host.h"

typedef enum {
    TR_LAST_DEVICE,
    TR_LAST_MIDI,
    TR_LAST_RIG,
    TR_LAST_SOUND, /* an ordinary preset */
    TR_LAST_ORIGIN,
    TR_LAST_PARTS,
} tr_last_part;

typedef struct {
    bool has_device;
    tr_host_config device;

    bool has_midi;
    char pedals[TR_HOST_LIST_SIZE]; /* the sequencer's ports */
    size_t midi_channel;

    bool has_rig;
    double rig_values[TR_RIG_VALUES];
    char cabinet[PATH_MAX]; /* as `cab` takes it, or "" */

    tr_patch *patch;       /* with its edits, and its responses unread; or NULL */
    char origin[PATH_MAX]; /* the preset that it came from, as --preset takes it, or "" */
    size_t program;        /* its place in the set list from 1, or 0 */
} tr_last_used;

/* What cannot be read is left out, with a notice. The caller frees the patch. */
void tr_last_used_read(const char *instance, tr_last_used *last, const tr_notices *notices);

/* The text of a part's file, which the caller frees. NULL for a part that `last` does not have. */
tr_status tr_last_used_format(const tr_last_used *last, tr_last_part part, char **text,
                              tr_error *error);

/* Returns when the text is on the disk. A power cut leaves the old file or the new. Any thread. */
tr_status tr_last_used_write(const char *instance, tr_last_part part, const char *text,
                             tr_error *error);

#endif
