#include "plugin/sound.h"

#include "plugin/interface.h"
#include "plugin/sound_list.h"

#include <lv2/atom/atom.h>
#include <lv2/core/lv2_util.h>

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    MOST_LINKS = 40,
    AT_NEXT_RUN = -1, /* for `chosen_at`: wherever the port then stands */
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

static const char *preset_path(const tr_lv2_sound *sound, const char *name, char path[PATH_MAX])
{
    const bool has_slash = *sound->bundle && sound->bundle[strlen(sound->bundle) - 1] == '/';

    snprintf(path, PATH_MAX, "%s%s" TR_LV2_PRESETS "/%s.ini", sound->bundle, has_slash ? "" : "/",
             name);
    return path;
}

static char *copy_first_file(const tr_lv2_sound *sound)
{
    char path[PATH_MAX];

    return strdup(preset_path(sound, TR_LV2_FIRST_SOUND, path));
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
    return true;
}

static void play(tr_lv2_sound *sound, int shipped)
{
    const tr_lv2_record *const record = &sound->record;
    char path[PATH_MAX];
    tr_error error;
    bool plays = false;

    if (shipped > 0) {
        plays = tr_reverb_load(sound->reverb, preset_path(sound, TR_LV2_SOUNDS[shipped], path),
                               &error) == TR_OK;
    } else if (record->text) {
        plays = tr_reverb_restore(sound->reverb, record->text,
                                  (const char *const *)record->responses, &error) == TR_OK;
    } else {
        plays = load_file(sound, record->file, &error);
    }
    if (!plays) {
        lv2_log_error(&sound->log, "tailroom passes the dry sound: %s\n", error.message);
    }
    sound->shipped = shipped;
    atomic_store(&sound->missing, !plays);
    atomic_store(&sound->renamed, true);
}

/* The preset that the port asks for, or 0 for the record. */
static int shipped_for(const tr_lv2_sound *sound, int choice)
{
    const int chosen_at = atomic_load(&sound->chosen_at);

    return choice == chosen_at || chosen_at == AT_NEXT_RUN ? 0 : choice;
}

/* Once the port has left `chosen_at`, that value means its preset again. */
static int follow_choice(tr_lv2_sound *sound)
{
    const int choice = atomic_load(&sound->choice);

    if (choice != sound->followed && sound->followed == sound->chosen_at) {
        sound->chosen_at = 0;
    }
    sound->followed = choice;
    return shipped_for(sound, choice);
}

bool tr_lv2_sound_choose(tr_lv2_sound *sound, int choice)
{
    const bool moved = atomic_exchange(&sound->choice, choice) != choice;

    atomic_compare_exchange_strong(&sound->chosen_at, &(int){AT_NEXT_RUN}, choice);
    return moved;
}

bool tr_lv2_sound_must_load(const tr_lv2_sound *sound)
{
    return shipped_for(sound, atomic_load(&sound->choice)) != sound->shipped;
}

static bool has_response(const tr_lv2_sound *sound)
{
    tr_reverb_param param;
    bool has = false;

    for (size_t i = 0; !has && tr_reverb_describe(sound->reverb, i, &param); ++i) {
        has = strstr(param.name, ".file") != NULL;
    }
    return has;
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
    if (!(sound->bundle = strdup(bundle)) || !(sound->record.file = copy_first_file(sound))) {
        return false;
    }
    if (tr_reverb_from_preset(sound->record.file, rate_hz, block_frames, &sound->reverb, &error) !=
        TR_OK) {
        lv2_log_error(&sound->log, "tailroom: %s\n", error.message);
        return false;
    }
    tr_reverb_listen(sound->reverb, log_notice, &sound->log);
    record_text(sound);
    publish_times(sound);
    return true;
}

void tr_lv2_sound_close(tr_lv2_sound *sound)
{
    clear_record(&sound->record);
    free(sound->bundle);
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

bool tr_lv2_sound_work(tr_lv2_sound *sound, const char *path, char file[PATH_MAX])
{
    tr_error error;

    pthread_mutex_lock(&sound->lock);
    if (*path && load_file(sound, path, &error)) {
        sound->chosen_at = sound->followed = atomic_load(&sound->choice);
        sound->shipped = 0;
        atomic_store(&sound->missing, false);
    } else if (*path) {
        lv2_log_error(&sound->log, "tailroom keeps the sound that it had: %s\n", error.message);
    }

    const int shipped = follow_choice(sound);

    if (shipped != sound->shipped) {
        play(sound, shipped);
    }
    if (tr_reverb_update(sound->reverb, &error) != TR_OK) {
        lv2_log_error(&sound->log, "tailroom cannot follow its controls: %s\n", error.message);
    }
    publish_times(sound);
    if (shipped > 0) {
        preset_path(sound, TR_LV2_SOUNDS[shipped], file);
    } else {
        snprintf(file, PATH_MAX, "%s", sound->record.file);
    }

    const bool renamed = atomic_exchange(&sound->renamed, false);

    pthread_mutex_unlock(&sound->lock);
    return renamed;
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

static void store_value(state_call *call, LV2_URID key, const char *type, const void *value,
                        size_t size)
{
    if (call->status == LV2_STATE_SUCCESS) {
        call->status = call->store(call->state, key, value, size, urid(call->sound, type),
                                   LV2_STATE_IS_POD | LV2_STATE_IS_PORTABLE);
    }
}

static void store_text(state_call *call, LV2_URID key, const char *type, const char *text)
{
    store_value(call, key, type, text, strlen(text) + 1);
}

static void store_path(state_call *call, LV2_URID key, const char *path)
{
    char *const mapped = call->paths ? call->paths->abstract_path(call->paths->handle, path) : NULL;

    store_text(call, key, LV2_ATOM__Path, mapped ? mapped : path);
    free_host_path(call, mapped);
}

static LV2_State_Status save(LV2_Handle instance, LV2_State_Store_Function store,
                             LV2_State_Handle state, uint32_t flags,
                             const LV2_Feature *const *features)
{
    tr_lv2_sound *const sound = instance;
    const tr_lv2_record *const record = &sound->record;
    state_call call = new_call(sound, state, features);

    (void)flags;
    if (!sound->map) {
        return LV2_STATE_ERR_NO_FEATURE;
    }
    call.store = store;
    pthread_mutex_lock(&sound->lock);
    store_path(&call, urid(sound, TR_LV2_FILE), record->file);
    store_value(&call, urid(sound, TR_LV2_CHOSEN_AT), LV2_ATOM__Int, &(int32_t){sound->chosen_at},
                sizeof(int32_t));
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
    const char *const value = call->retrieve(call->state, key, &size, &type, &(uint32_t){0});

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
    if (!record->file && !(record->file = record->text ? strdup("") : copy_first_file(sound))) {
        call->status = LV2_STATE_ERR_NO_SPACE;
    }
}

/* A state that does not say is chosen now, wherever the port stands. */
static int retrieve_chosen_at(const state_call *call)
{
    size_t size = 0;
    uint32_t type = 0;
    const int32_t *const value = call->retrieve(call->state, urid(call->sound, TR_LV2_CHOSEN_AT),
                                                &size, &type, &(uint32_t){0});

    return value && type == urid(call->sound, LV2_ATOM__Int) && size == sizeof *value ? *value
                                                                                      : AT_NEXT_RUN;
}

/* A sound that cannot be played is no failure here, lest the host drop the state. */
static LV2_State_Status restore(LV2_Handle instance, LV2_State_Retrieve_Function retrieve,
                                LV2_State_Handle state, uint32_t flags,
                                const LV2_Feature *const *features)
{
    tr_lv2_sound *const sound = instance;
    state_call call = new_call(sound, state, features);
    tr_lv2_record record = {0};

    (void)flags;
    if (!sound->map) {
        return LV2_STATE_ERR_NO_FEATURE;
    }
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
    sound->followed = atomic_load(&sound->choice);
    sound->chosen_at = retrieve_chosen_at(&call);
    play(sound, follow_choice(sound));
    atomic_store(&sound->restored_response, has_response(sound));
    publish_times(sound);
    pthread_mutex_unlock(&sound->lock);
    return LV2_STATE_SUCCESS;
}

const LV2_State_Interface tr_lv2_sound_state = {save, restore};
