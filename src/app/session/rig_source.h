/* Between the patches of the rig's slots and the words that `amp` and `cab` take. */
#ifndef TR_APP_SESSION_RIG_SOURCE_H
#define TR_APP_SESSION_RIG_SOURCE_H

#include "base/notices.h"
#include "files/preset/preset_file.h"

/* Waits for a disk. Gives a finished patch; "none" gives NULL, and so does a failure. */
tr_status tr_rig_read(tr_slot slot, const char *source, bool raw, const tr_notices *notices,
                      tr_patch **patch, tr_error *error);

/* The same for those of a song's parts that are `wanted`. Clear the rig even if this fails. */
tr_status tr_rig_read_song(const tr_song_keys *song, unsigned wanted, bool raw,
                           const tr_notices *notices, tr_rig *rig, tr_error *error);

/* Either may be NULL, for none. */
bool tr_rig_patches_agree(const tr_patch *a, const tr_patch *b);

/* The amplifier's name, or the cabinet's files; "" for none. Returns `source`. */
const char *tr_rig_source(const tr_rig *rig, tr_slot slot, char source[PATH_MAX]);

#endif
