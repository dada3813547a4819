/* The device, sound and rig of the last interactive run, kept in the user's state folder. */
#ifndef TR_APP_LAST_USED_H
#define TR_APP_LAST_USED_H

#include "app/history.h"
#include "engine/rig.h"
#include "host/host.h"

typedef struct {
    bool has_device;
    tr_host_config device;
    tr_patch *patch;       /* with its edits, and its responses unread; or NULL */
    char origin[PATH_MAX]; /* the preset that it came from, as --preset takes it, or "" */
    bool has_rig;
    double rig_values[TR_RIG_PARAMS];
    char cabinet[PATH_MAX]; /* as `cab` takes it, or "" */
} tr_last_used;

/* What cannot be read is left out, with a notice. The caller frees the patch. */
void tr_last_used_read(tr_last_used *last, const tr_notices *notices);

tr_status tr_last_used_write_device(const tr_host_config *device, tr_error *error);
tr_status tr_last_used_write_rig(const tr_rig *rig, tr_error *error);
tr_status tr_last_used_write_sound(const tr_sound *sound, tr_error *error);

#endif
