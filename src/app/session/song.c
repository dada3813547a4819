#include "app/session/song.h"

#include "base/maths.h"
#include "engine/outline.h"
#include "files/preset/preset_file.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

static const uint64_t FNV_PRIME = 0x100000001b3;

/* Leaves what was asked for. */
static void empty(tr_song *song)
{
    tr_sound_clear(&song->sound);
    for (tr_slot slot = 0; slot < TR_SLOTS; ++slot) {
        tr_prebuilt_free(song->prebuilt[slot]);
        song->prebuilt[slot] = NULL;
    }
}

void tr_song_clear(tr_song *song)
{
    empty(song);
    *song = (tr_song){0};
}

/* A pipe can be read only once, and so makes the stamp 0 for good. */
static void stamp_file(uint64_t *stamp, const char *path)
{
    struct stat info;

    if (*stamp == 0 || !path || *path != '/' || stat(path, &info) != 0) {
        return;
    }

    const uint64_t facts[] = {info.st_ino, (uint64_t)info.st_size, (uint64_t)info.st_ctim.tv_sec,
                              (uint64_t)info.st_ctim.tv_nsec};

    for (size_t i = 0; i < TR_COUNT(facts); ++i) {
        *stamp = (*stamp ^ facts[i]) * FNV_PRIME;
    }
    *stamp = S_ISREG(info.st_mode) ? *stamp : 0;
}

/* A hash of the preset's file, and of those that `patch` names. It may be NULL. */
static uint64_t stamp_of(const char *name, const tr_patch *patch, tr_preset_entry *entry)
{
    char path[PATH_MAX];
    uint64_t stamp = tr_catalogue_find(name, entry, NULL) == TR_OK && realpath(entry->path, path);

    stamp_file(&stamp, path);
    for (tr_param_id id = TR_FIRST_PARAM; patch && tr_patch_next_param(patch, &id);) {
        stamp_file(&stamp, tr_patch_value(patch, id)->path);
    }
    return stamp;
}

tr_status tr_song_read(tr_song *song, const tr_notices *notices, tr_error *error)
{
    tr_preset_entry entry;

    if (song->sound.patch && song->stamp == stamp_of(song->name, song->sound.patch, &entry)) {
        for (size_t i = 0; i < song->notice_count; ++i) {
            tr_notify(notices, "%s", song->notices[i]);
        }
        return TR_OK;
    }
    empty(song);
    return tr_sound_read(song->name, song->raw, notices, &song->sound, error);
}

static void keep_notice(void *context, const char *message)
{
    tr_song *const song = context;

    if (song->notice_count < TR_JOB_NOTICES) {
        snprintf(song->notices[song->notice_count++], TR_MESSAGE_SIZE, "%s", message);
    }
}

void tr_song_build_ahead(tr_song *song)
{
    tr_preset_entry entry;
    tr_patch *unread = NULL;

    if (stamp_of(song->name, NULL, &entry) != 0 &&
        tr_preset_read(entry.path, &unread, NULL) == TR_OK) {
        song->stamp = stamp_of(song->name, unread, &entry);
        tr_patch_free(unread);
    }
    if (song->stamp == 0 || tr_song_read(song, &(tr_notices){keep_notice, song}, NULL) != TR_OK ||
        tr_patch_mib(song->sound.patch, song->rate_hz) > TR_READY_SONG_MIB) {
        empty(song);
        return;
    }
    song->prebuilt[TR_SLOT_EFFECT] =
        tr_prebuilt_new(song->sound.patch, song->rate_hz, song->block_frames);
}
