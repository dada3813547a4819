#include "app/session/song.h"

#include "app/session/rig_source.h"
#include "base/maths.h"
#include "engine/outline.h"
#include "files/text/text_file.h"
#include "files/text/user_folders.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>

static const uint64_t FNV_PRIME = 0x100000001b3;
static const double MARK_LIFE_S = 86400.0; /* a power cut can leave one too */

/* Leaves what was asked for. */
static void empty(tr_song *song)
{
    tr_sound_clear(&song->sound);
    tr_rig_clear(&song->rig);
    tr_patch_free(song->keys.amp);
    song->keys = (tr_song_keys){0};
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

    if (*stamp == 0 || !path || stat(path, &info) != 0) {
        return;
    }

    const uint64_t facts[] = {info.st_ino, (uint64_t)info.st_size, (uint64_t)info.st_ctim.tv_sec,
                              (uint64_t)info.st_ctim.tv_nsec};

    for (size_t i = 0; i < TR_COUNT(facts); ++i) {
        *stamp = (*stamp ^ facts[i]) * FNV_PRIME;
    }
    *stamp = S_ISREG(info.st_mode) ? *stamp : 0;
}

static void stamp_patch(uint64_t *stamp, const tr_patch *patch)
{
    for (tr_param_id id = TR_FIRST_PARAM; patch && tr_patch_next_param(patch, &id);) {
        stamp_file(stamp, tr_patch_value(patch, id)->path);
    }
}

/* A hash of the song's file, and of those that it names as far as it has been read. */
static uint64_t stamp_of(const tr_song *song, tr_preset_entry *entry)
{
    const char *const amp = song->keys.sources[TR_SLOT_AMP];
    uint64_t stamp = tr_catalogue_find(song->name, entry, NULL) == TR_OK;
    tr_preset_entry amp_entry;
    char cabinet[PATH_MAX];

    stamp_file(&stamp, entry->path);
    stamp_patch(&stamp, song->sound.patch);
    stamp_patch(&stamp, song->keys.amp);
    if (*amp && !song->keys.amp && tr_catalogue_find(amp, &amp_entry, NULL) == TR_OK) {
        stamp_file(&stamp, amp_entry.path);
    }

    /* A comma stands between files, or in the name of one. */
    stamp_file(&stamp, memcpy(cabinet, song->keys.sources[TR_SLOT_CABINET], sizeof cabinet));
    for (char *rest = cabinet; rest;) {
        stamp_file(&stamp, strsep(&rest, ","));
    }
    return stamp;
}

tr_status tr_song_read(tr_song *song, const tr_notices *notices, tr_error *error)
{
    tr_preset_entry entry;

    if (song->prebuilt[TR_SLOT_EFFECT] && song->stamp == stamp_of(song, &entry)) {
        for (size_t i = 0; i < song->notice_count; ++i) {
            tr_notify(notices, "%s", song->notices[i]);
        }
        return TR_OK;
    }
    empty(song);
    TR_TRY(tr_sound_read(song->name, song->raw, notices, &song->sound, &song->keys, error));
    return tr_rig_read_song(&song->keys, TR_SONG_PARTS, song->raw, notices, &song->rig, error);
}

static void keep_notice(void *context, const char *message)
{
    tr_song *const song = context;

    if (song->notice_count < TR_JOB_NOTICES) {
        snprintf(song->notices[song->notice_count++], TR_MESSAGE_SIZE, "%s", message);
    }
}

static const tr_patch *patch_in(const tr_song *song, tr_slot slot)
{
    return slot < TR_RIG_SLOTS ? song->rig.patches[slot] : song->sound.patch;
}

/*
 * A plug-in that crashes would do so at every start, for a song that nobody chose. So a file stands
 * while one is built, and a song whose file was left behind today is not built ahead.
 */
static bool take_mark(const tr_song *song, char mark[PATH_MAX])
{
    char name[TR_NAME_SIZE];
    struct stat info;

    snprintf(name, sizeof name, "building-%" PRIx64, song->stamp);
    if (!(tr_patch_has_plugin(song->sound.patch) || *song->keys.sources[TR_SLOT_AMP]) ||
        tr_user_path(TR_FOLDER_STATE, name, mark, NULL) != TR_OK) {
        *mark = '\0';
        return true;
    }
    if (stat(mark, &info) == 0 && difftime(time(NULL), info.st_mtime) < MARK_LIFE_S) {
        return false;
    }
    tr_text_write(mark, "", true, NULL);
    return true;
}

void tr_song_build_ahead(tr_song *song)
{
    tr_preset_entry entry;
    char mark[PATH_MAX];
    double mib = 0.0;

    if (stamp_of(song, &entry) != 0 &&
        tr_preset_read_song(entry.path, &song->sound.patch, &song->keys, NULL) == TR_OK) {
        song->stamp = stamp_of(song, &entry);
    }

    const bool may_try = song->stamp != 0 && take_mark(song, mark);
    bool is_ready = may_try && tr_song_read(song, &(tr_notices){keep_notice, song}, NULL) == TR_OK;

    for (tr_slot slot = 0; is_ready && slot < TR_SLOTS; ++slot) {
        if (slot == TR_SLOT_EFFECT || (song->keys.parts & TR_SONG_PART(slot))) {
            mib += tr_patch_mib(patch_in(song, slot), song->rate_hz);
            song->prebuilt[slot] =
                mib <= TR_READY_SONG_MIB
                    ? tr_prebuilt_new(patch_in(song, slot), song->rate_hz, song->block_frames)
                    : NULL;
            is_ready = song->prebuilt[slot] != NULL;
        }
    }
    if (may_try && *mark) {
        remove(mark);
    }
    if (!is_ready) {
        empty(song);
    }
}
