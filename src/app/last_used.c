#include "app/last_used.h"

#include "app/parameters.h"
#include "base/maths.h"
#include "base/names.h"
#include "files/preset/ini_draft.h"
#include "files/preset/ini_file.h"
#include "files/preset/preset_file.h"
#include "files/text/user_folders.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    FORMAT = 1
};

static const char DEVICE_FILE[] = "last-device.ini";
static const char SOUND_FILE[] = "last-sound.ini"; /* an ordinary preset */
static const char RIG_FILE[] = "last-rig.ini";
static const char ORIGIN_FILE[] = "last-origin.ini";

#define DEVICE_TEXT(key, field)                                                       \
    {                                                                                 \
        key, offsetof(tr_host_config, field), sizeof(((tr_host_config *)NULL)->field) \
    }

static const struct {
    const char *key;
    size_t offset;
    size_t size;
} DEVICE_TEXTS[] = {
    DEVICE_TEXT("input_device", input_device),
    DEVICE_TEXT("output_device", output_device),
    DEVICE_TEXT("input", inputs),
    DEVICE_TEXT("output", outputs),
    DEVICE_TEXT("midi", midi),
};

static const char *text_of(const tr_ini *ini, const char *key)
{
    tr_ini_entry *const entry = tr_ini_key(ini, tr_ini_section(ini, "last"), key);

    return entry ? tr_ini_value(entry, TR_INI_TEXT) : "";
}

static tr_status read_number(const tr_ini *ini, const char *key, tr_range range, double *value,
                             tr_error *error)
{
    tr_ini_entry *const entry = tr_ini_key(ini, tr_ini_section(ini, "last"), key);

    if (entry &&
        tr_quantity_parse(tr_ini_value(entry, TR_INI_WORD), range, value, error) != TR_OK) {
        return tr_ini_blame(ini, entry, error);
    }
    return TR_OK;
}

static tr_status take_device(const tr_ini *ini, tr_last_used *last, tr_error *error)
{
    tr_host_config *const device = &last->device;
    size_t backend = 0;
    double block = 0.0;

    if (tr_choice_parse(text_of(ini, "backend"), tr_backend_names, &backend, error) != TR_OK) {
        tr_error_prefix(error, "%s: backend", ini->source);
        return TR_ERR_FORMAT;
    }
    TR_TRY(read_number(ini, "rate", (tr_range){TR_UNIT_HZ, 0, TR_MAX_RATE_HZ}, &device->rate_hz,
                       error));
    TR_TRY(read_number(ini, "block", (tr_range){TR_UNIT_COUNT, 0, TR_MAX_BLOCK}, &block, error));

    for (size_t i = 0; i < TR_COUNT(DEVICE_TEXTS); ++i) {
        snprintf((char *)device + DEVICE_TEXTS[i].offset, DEVICE_TEXTS[i].size, "%s",
                 text_of(ini, DEVICE_TEXTS[i].key));
    }
    device->backend = (tr_backend)backend;
    device->block_frames = (size_t)block;
    last->has_device = true;
    return TR_OK;
}

static tr_status take_origin(const tr_ini *ini, tr_last_used *last, tr_error *error)
{
    (void)error;
    snprintf(last->origin, sizeof last->origin, "%s", text_of(ini, "preset"));
    return TR_OK;
}

static tr_status take_rig(const tr_ini *ini, tr_last_used *last, tr_error *error)
{
    snprintf(last->cabinet, sizeof last->cabinet, "%s",
             text_of(ini, tr_rig_params[TR_RIG_CABINET].key));
    for (tr_rig_param i = TR_RIG_INPUT; i < TR_RIG_PARAMS; ++i) {
        TR_TRY(read_number(ini, tr_rig_params[i].key, tr_rig_params[i].range, &last->rig_values[i],
                           error));
    }
    last->has_rig = true;
    return TR_OK;
}

static bool find_file(const char *name, char path[PATH_MAX])
{
    return tr_user_path(TR_FOLDER_STATE, name, path, NULL) == TR_OK && access(path, F_OK) == 0;
}

static void read_file(const char *name,
                      tr_status (*take)(const tr_ini *, tr_last_used *, tr_error *),
                      tr_last_used *last, const tr_notices *notices)
{
    char path[PATH_MAX];
    tr_error error;
    tr_ini ini;

    if (!find_file(name, path)) {
        return;
    }
    if (tr_ini_read(path, &ini, &error) != TR_OK ||
        tr_ini_check_format(&ini, "last", FORMAT, &error) != TR_OK ||
        take(&ini, last, &error) != TR_OK) {
        tr_notify(notices, "%s", error.message);
    }
    tr_ini_free(&ini);
}

void tr_last_used_read(tr_last_used *last, const tr_notices *notices)
{
    char path[PATH_MAX];
    tr_error error;

    *last = (tr_last_used){0};
    read_file(DEVICE_FILE, take_device, last, notices);
    read_file(RIG_FILE, take_rig, last, notices);
    read_file(ORIGIN_FILE, take_origin, last, notices);
    if (find_file(SOUND_FILE, path) && tr_preset_read(path, &last->patch, &error) != TR_OK) {
        tr_notify(notices, "the last sound cannot be brought back: %s", error.message);
    }
}

static tr_status open_draft(const char *name, char path[PATH_MAX], tr_ini_draft *draft,
                            tr_error *error)
{
    TR_TRY(tr_user_path(TR_FOLDER_STATE, name, path, error));
    TR_TRY(tr_ini_draft_open(draft, error));
    fprintf(draft->stream, "[last]\nformat = %d\n", FORMAT);
    return TR_OK;
}

tr_status tr_last_used_write_device(const tr_host_config *device, tr_error *error)
{
    char path[PATH_MAX];
    tr_ini_draft draft;

    TR_TRY(open_draft(DEVICE_FILE, path, &draft, error));
    fprintf(draft.stream, "backend = %s\nrate = %.0f\nblock = %zu\n",
            tr_backend_names[device->backend], device->rate_hz, device->block_frames);
    for (size_t i = 0; i < TR_COUNT(DEVICE_TEXTS); ++i) {
        tr_ini_draft_text(&draft, DEVICE_TEXTS[i].key,
                          (const char *)device + DEVICE_TEXTS[i].offset);
    }
    return tr_ini_draft_save(&draft, path, error);
}

tr_status tr_last_used_write_rig(const tr_rig *rig, tr_error *error)
{
    char path[PATH_MAX];
    char text[PATH_MAX];
    tr_ini_draft draft;

    TR_TRY(open_draft(RIG_FILE, path, &draft, error));
    tr_ini_draft_text(&draft, tr_rig_params[TR_RIG_CABINET].key, tr_rig_cabinet_files(rig, text));
    for (tr_rig_param i = TR_RIG_INPUT; i < TR_RIG_PARAMS; ++i) {
        tr_ini_draft_text(&draft, tr_rig_params[i].key, tr_quantity_write(rig->values[i], text));
    }
    return tr_ini_draft_save(&draft, path, error);
}

tr_status tr_last_used_write_sound(const tr_sound *sound, tr_error *error)
{
    char path[PATH_MAX];
    char origin[PATH_MAX] = "";
    tr_ini_draft draft;

    TR_TRY(tr_user_path(TR_FOLDER_STATE, SOUND_FILE, path, error));
    TR_TRY(tr_preset_write(path, sound->patch, error));

    if (sound->has_origin && (sound->origin.shipped || !realpath(sound->origin.path, origin))) {
        snprintf(origin, sizeof origin, "%s", sound->origin.name);
    }
    TR_TRY(open_draft(ORIGIN_FILE, path, &draft, error));
    tr_ini_draft_text(&draft, "preset", origin);
    return tr_ini_draft_save(&draft, path, error);
}
