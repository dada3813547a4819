/* A preset, with the rig that it sets if it is a song: read, and perhaps built ahead. */
#ifndef TR_APP_SESSION_SONG_H
#define TR_APP_SESSION_SONG_H

#include "app/session/history.h"
#include "base/job.h"
#include "engine/player.h"

enum {
    TR_READY_SONGS = 2,
    TR_READY_SONG_MIB = 128, /* the estimated memory of one that is built ahead */
};

/* Initialise to zero, and set the first two. Clear it even if reading fails. */
typedef struct {
    char name[PATH_MAX];
    bool raw;
    tr_sound sound;
    tr_song_keys keys;
    tr_rig rig; /* the parts that the keys name */

    /* Of one that is built ahead. */
    double rate_hz;
    size_t block_frames;
    tr_prebuilt *prebuilt[TR_SLOTS];
    uint64_t stamp; /* of its files, before they were read */
    char notices[TR_JOB_NOTICES][TR_MESSAGE_SIZE];
    size_t notice_count;
} tr_song;

void tr_song_clear(tr_song *song);

/* These two wait for a disk, and are for any thread. */

/* One that was built ahead is read again only if a file has changed. */
tr_status tr_song_read(tr_song *song, const tr_notices *notices, tr_error *error);

/* For its rate and block. One that fails, is too large or names a pipe is left with no patch. */
void tr_song_build_ahead(tr_song *song);

#endif
