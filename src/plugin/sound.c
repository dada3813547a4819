#include "plugin/sound.h"

#include "plugin/interface.h"

#include <lv2/atom/atom.h>
#include <lv2/core/lv2_util.h>

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    MOST_LINKS = 40
};

static LV2_URID urid(const tr_lv2_sound *sound, const char *uri)
{
    return sound->map->map(sound->map->handle, uri);
}

static LV2_URID response_key(const tr_lv2_sound *sound, size_t index)
{
    char uri[sizeof TR_LV2_RESPONSE "18446744073709551615"];

    snprintf(uri, sizeof uri, TR_LV2_RESPONSE "%zu", index + 1);
    return urid(sound, uri);
}

static void clear_record(tr_lv2_record *record)
{
    free(record->file);
    free(record->text);
    for (char **path = record->responses; *path; ++path) {
        free(*path);
    }
    *record = (tr_lv2_record){0};
}

/* A project then keeps its sound, whatever becomes of the preset's file. */
static void record_text(tr_lv2_sound *sound)
{
    tr_lv2_record *const record = &sound->record;
    const char *path = NULL;
    bool whole = tr_reverb_save(sound->reverb, &record->text, NULL) == TR_OK;

    for (size_t i = 0; whole && (path = tr_reverb_file(sound->reverb, i)); ++i) {
        whole = i < TR_LV2_MAX_RESPONSES && (record->responses[i] = strdup(path));
    }
    if (!whole) {
        free(record->text);
        record->text = NULL;
    }
}

static bool load_file(tr_lv2_sound *sound, const char *path, tr_error *error)
{
    char *const file = strdup(path);

    *error = (tr_error){TR_ERR_MEMORY, "out of memory"};
    if (!file || tr_reverb_load(sound->reverb, file, error) != TR_OK) {
        free(file);
        return false;
    }
    clear_record(&sound->record);
    sound->record.file = file;
    record_text(sound);
    atomic_store(&sound->missing, false);
    return true;
}

static float time_reached(tr_lv2_sound *sound, tr_reverb_id macro)
{
    const double time_s = tr_reverb_get(sound->reverb, macro);

    return isnan(time_s) || atomic_load(&sound->missing) ? 0.0F : (float)time_s;
}

static void publish_times(tr_lv2_sound *sound)
{
    atomic_store(&sound->rt_s, time_reached(sound, TR_REVERB_RT));
    atomic_store(&sound->edt_s, time_reached(sound, TR_REVERB_EDT));
}

static void log_notice(void *context, const char *notice)
{
    lv2_log_note(context, "tailroom: %s\n", notice);
}

bool tr_lv2_sound_open(tr_lv2_sound *sound, const char *bundle, double rate_hz, size_t block_frames)
{
    tr_error error;

    pthread_mutex_init(&sound->lock, NULL);
    snprintf(sound->first_file, sizeof sound->first_file, "%s%s" TR_LV2_FIRST_SOUND, bundle,
             *bundle && bundle[strlen(bundle) - 1] == '/' ? "" : "/");
    if (tr_reverb_from_preset(sound->first_file, rate_hz, block_frames, &sound->reverb, &error) !=
        TR_OK) {
        lv2_log_error(&sound->log, "tailroom: %s\n", error.message);
        return false;
    }
    tr_reverb_listen(sound->reverb, log_notice, &sound->log);
    sound->record.file = strdup(sound->first_file);
    record_text(sound);
    publish_times(sound);
    return sound->record.file != NULL;
}

void tr_lv2_sound_close(tr_lv2_sound *sound)
{
    clear_record(&sound->record);
    tr_reverb_free(sound->reverb);
    pthread_mutex_destroy(&sound->lock);
}

void tr_lv2_sound_restart(tr_lv2_sound *sound)
{
    tr_error error;

    pthread_mutex_lock(&sound->lock);
    if (tr_reverb_restart(sound->reverb, &error) != TR_OK) {
        lv2_log_error(&sound->log, "tailroom cannot start anew: %s\n", error.message);
    }
    pthread_mutex_unlock(&sound->lock);
}

void tr_lv2_sound_work(tr_lv2_sound *sound, const char *path, char file[PATH_MAX])
{
    tr_error error;

    pthread_mutex_lock(&sound->lock);
    if (*path && !load_file(sound, path, &error)) {
        lv2_log_error(&sound->log, "tailroom keeps the sound that it had: %s\n", error.message);
    }
    if (tr_reverb_update(sound->reverb, &error) != TR_OK) {
        lv2_log_error(&sound->log, "tailroom cannot follow its controls: %s\n", error.message);
    }
    publish_times(sound);
    snprintf(file, PATH_MAX, "%s", sound->record.file);
    pthread_mutex_unlock(&sound->lock);
}

/* The host's half of a save or a restore. Without `paths`, they are stored as they are. */
typedef struct {
    tr_lv2_sound *sound;
    LV2_State_Handle state;
    LV2_State_Store_Function store;
    LV2_State_Retrieve_Function retrieve;
    const LV2_State_Map_Path *paths;
    const LV2_State_Free_Path *freeing;
    LV2_State_Status status; /* the first failure */
} state_call;

static state_call new_call(tr_lv2_sound *sound, LV2_State_Handle state,
                           const LV2_Feature *const *features)
{
    return (state_call){sound, state, .paths = lv2_features_data(features, LV2_STATE__mapPath),
                        .freeing = lv2_features_data(features, LV2_STATE__freePath)};
}

static void free_host_path(const state_call *call, char *path)
{
    if (path && call->freeing) {
        call->freeing->free_path(call->freeing->handle, path);
    } else {
        free(path);
    }
}

static void store_text(state_call *call, LV2_URID key, const char *type, const char *text)
{
    if (call->status == LV2_STATE_SUCCESS) {
        call->status =
            call->store(call->state, key, text, strlen(text) + 1, urid(call->sound, type),
                        LV2_STATE_IS_POD | LV2_STATE_IS_PORTABLE);
    }
}

static void store_path(state_call *call, LV2_URID key, const char *path)
{
    char *const mapped = call->paths ? call->paths->abstract_path(call->paths->handle, path) : NULL;

    store_text(call, key, LV2_ATOM__Path, mapped ? mapped : path);
    free_host_path(call, mapped);
}

LV2_State_Status tr_lv2_sound_save(tr_lv2_sound *sound, LV2_State_Store_Function store,
                                   LV2_State_Handle state, const LV2_Feature *const *features)
{
    const tr_lv2_record *const record = &sound->record;
    state_call call = new_call(sound, state, features);

    call.store = store;
    pthread_mutex_lock(&sound->lock);
    store_path(&call, urid(sound, TR_LV2_FILE), record->file);
    if (record->text) {
        store_text(&call, urid(sound, TR_LV2_SOUND), LV2_ATOM__String, record->text);
        for (size_t i = 0; record->responses[i]; ++i) {
            store_path(&call, response_key(sound, i), record->responses[i]);
        }
    }
    pthread_mutex_unlock(&sound->lock);
    return call.status;
}

/* These two give a copy, or NULL if the state has no such value. */
static char *retrieve_text(state_call *call, LV2_URID key, const char *wanted_type)
{
    size_t size = 0;
    uint32_t type = 0;
    uint32_t flags = 0;
    const char *const value = call->retrieve(call->state, key, &size, &type, &flags);

    if (!value || size == 0 || !*value) {
        return NULL;
    }
    if (type != urid(call->sound, wanted_type)) {
        call->status = LV2_STATE_ERR_BAD_TYPE;
        return NULL;
    }

    char *const text = strndup(value, size);

    call->status = text ? call->status : LV2_STATE_ERR_NO_SPACE;
    return text;
}

/*
 * A host keeps a link in each save's folder, and deletes old ones. So a file that is missing is
 * remembered by where its links lead.
 */
static char *copy_past_broken_links(const char *link)
{
    char path[2 * PATH_MAX];
    char target[PATH_MAX];
    ssize_t length = 0;

    snprintf(path, sizeof path, "%s", link);
    for (int hops = 0; hops < MOST_LINKS && access(path, F_OK) != 0 &&
                       (length = readlink(path, target, sizeof target)) > 0;
         ++hops) {
        char *const slash = strrchr(path, '/');
        char *const name = slash && *target != '/' ? slash + 1 : path;

        snprintf(name, sizeof path - (size_t)(name - path), "%.*s", (int)length, target);
    }
    return strdup(path);
}

static char *retrieve_path(state_call *call, LV2_URID key)
{
    char *path = retrieve_text(call, key, LV2_ATOM__Path);
    char *const mapped =
        path && call->paths ? call->paths->absolute_path(call->paths->handle, path) : NULL;

    if (mapped) {
        free(path);
        path = copy_past_broken_links(mapped);
        call->status = path ? call->status : LV2_STATE_ERR_NO_SPACE;
        free_host_path(call, mapped);
    }
    return path;
}

static void retrieve_record(state_call *call, tr_lv2_record *record)
{
    const tr_lv2_sound *const sound = call->sound;

    record->file = retrieve_path(call, urid(sound, TR_LV2_FILE));
    record->text = retrieve_text(call, urid(sound, TR_LV2_SOUND), LV2_ATOM__String);
    for (size_t i = 0; i < TR_LV2_MAX_RESPONSES && (i == 0 || record->responses[i - 1]); ++i) {
        record->responses[i] = retrieve_path(call, response_key(sound, i));
    }
    if (!record->file && !(record->file = strdup(record->text ? "" : sound->first_file))) {
        call->status = LV2_STATE_ERR_NO_SPACE;
    }
}

static void play_record(tr_lv2_sound *sound)
{
    const tr_lv2_record *const record = &sound->record;
    tr_error error;
    const bool plays =
        record->text ? tr_reverb_restore(sound->reverb, record->text,
                                         (const char *const *)record->responses, &error) == TR_OK
                     : load_file(sound, record->file, &error);

    if (!plays) {
        lv2_log_error(&sound->log, "tailroom passes the dry sound: %s\n", error.message);
    }
    atomic_store(&sound->missing, !plays);
}

/* A sound that cannot be played is no failure here, lest the host drop the state. */
LV2_State_Status tr_lv2_sound_restore(tr_lv2_sound *sound, LV2_State_Retrieve_Function retrieve,
                                      LV2_State_Handle state, const LV2_Feature *const *features)
{
    state_call call = new_call(sound, state, features);
    tr_lv2_record record = {0};

    call.retrieve = retrieve;
    retrieve_record(&call, &record);
    if (call.status != LV2_STATE_SUCCESS) {
        lv2_log_error(&sound->log, "tailroom keeps the sound that it had: cannot read the state\n");
        clear_record(&record);
        return call.status;
    }

    pthread_mutex_lock(&sound->lock);
    clear_record(&sound->record);
    sound->record = record;
    play_record(sound);
    publish_times(sound);
    atomic_store(&sound->restored, true);
    pthread_mutex_unlock(&sound->lock);
    return LV2_STATE_SUCCESS;
}
