#include "app/state/last_used.h"

#include "app/midi/mapping.h"
#include "base/maths.h"
#include "base/names.h"
#include "files/preset/ini_draft.h"
#include "files/preset/ini_file.h"
#include "files/preset/preset_file.h"
#include "files/text/text_file.h"
#include "files/text/user_folders.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    FORMAT = 1
};

static const char *const FILE_NAMES[TR_LAST_PARTS] = {
    [TR_LAST_DEVICE] = "last-device.ini", [TR_LAST_MIDI] = "last-midi.ini",
    [TR_LAST_RIG] = "last-rig.ini",       [TR_LAST_SOUND] = "last-sound.ini",
    [TR_LAST_ORIGIN] = "last-origin.ini",
};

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

static tr_status take_midi(const tr_ini *ini, tr_last_used *last, tr_error *error)
{
    double channel = 0.0;

    TR_TRY(read_number(ini, "channel", (tr_range){TR_UNIT_COUNT, 0, TR_MIDI_CHANNELS}, &channel,
                       error));
    snprintf(last->pedals, sizeof last->pedals, "%s", text_of(ini, "ports"));
    last->midi_channel = (size_t)channel;
    last->has_midi = true;
    return TR_OK;
}

/* A power cut between two files can leave the origin of the sound before, which its title shows. */
static tr_status take_origin(const tr_ini *ini, tr_last_used *last, tr_error *error)
{
    const char *const title = text_of(ini, "title");
    double program = 0.0;

    TR_TRY(read_number(ini, "program", (tr_range){TR_UNIT_COUNT, 0, TR_MIDI_NUMBERS}, &program,
                       error));
    if (last->patch && (!*title || strcmp(title, last->patch->name) == 0)) {
        snprintf(last->origin, sizeof last->origin, "%s", text_of(ini, "preset"));
        last->program = (size_t)program;
    }
    return TR_OK;
}

static const char *rig_key(tr_rig_param param)
{
    if (param < TR_RIG_PARAMS) {
        return tr_rig_params[param].key;
    }
    return param == TR_RIG_BYPASS ? "bypass" : "mute";
}

/* A value of 0 is left out. */
static tr_status take_rig(const tr_ini *ini, tr_last_used *last, tr_error *error)
{
    snprintf(last->cabinet, sizeof last->cabinet, "%s", text_of(ini, rig_key(TR_RIG_CABINET)));
    for (tr_rig_param i = TR_RIG_INPUT; i < TR_RIG_VALUES; ++i) {
        const tr_range range =
            i < TR_RIG_PARAMS ? tr_rig_params[i].range : (tr_range){TR_UNIT_COUNT, 0, 1};

        TR_TRY(read_number(ini, rig_key(i), range, &last->rig_values[i], error));
    }
    last->has_rig = true;
    return TR_OK;
}

static tr_status path_of(const char *instance, tr_last_part part, char path[PATH_MAX],
                         tr_error *error)
{
    char name[2 * TR_NAME_SIZE];

    snprintf(name, sizeof name, "%s%s%s%s", *instance ? "instances/" : "", instance,
             *instance ? "/" : "", FILE_NAMES[part]);
    return tr_user_path(TR_FOLDER_STATE, name, path, error);
}

static tr_status read_part(const char *path, tr_last_part part, tr_last_used *last, tr_error *error)
{
    static tr_status (*const TAKE[TR_LAST_PARTS])(const tr_ini *, tr_last_used *, tr_error *) = {
        [TR_LAST_DEVICE] = take_device,
        [TR_LAST_MIDI] = take_midi,
        [TR_LAST_RIG] = take_rig,
        [TR_LAST_ORIGIN] = take_origin,
    };
    tr_ini ini;

    if (part == TR_LAST_SOUND) {
        return tr_preset_read(path, &last->patch, error);
    }

    tr_status status = tr_ini_read(path, &ini, error);

    status = status == TR_OK ? tr_ini_check_format(&ini, "last", FORMAT, error) : status;
    status = status == TR_OK ? TAKE[part](&ini, last, error) : status;
    tr_ini_free(&ini);
    return status;
}

void tr_last_used_read(const char *instance, tr_last_used *last, const tr_notices *notices)
{
    char path[PATH_MAX];
    tr_error error;

    *last = (tr_last_used){0};
    for (tr_last_part part = 0; part < TR_LAST_PARTS; ++part) {
        if (path_of(instance, part, path, NULL) == TR_OK && access(path, F_OK) == 0 &&
            read_part(path, part, last, &error) != TR_OK) {
            tr_notify(notices, "%s cannot be brought back: %s",
                      part == TR_LAST_SOUND ? "the last sound" : "a part of the last run",
                      error.message);
        }
    }
}

static void draft_device(const tr_ini_draft *draft, const tr_host_config *device)
{
    fprintf(draft->stream, "backend = %s\nrate = %.0f\nblock = %zu\n",
            tr_backend_names[device->backend], device->rate_hz, device->block_frames);
    for (size_t i = 0; i < TR_COUNT(DEVICE_TEXTS); ++i) {
        tr_ini_draft_text(draft, DEVICE_TEXTS[i].key,
                          (const char *)device + DEVICE_TEXTS[i].offset);
    }
}

static void draft_rig(const tr_ini_draft *draft, const tr_last_used *last)
{
    char number[TR_QUANTITY_SIZE];

    tr_ini_draft_text(draft, rig_key(TR_RIG_CABINET), last->cabinet);
    for (tr_rig_param i = TR_RIG_INPUT; i < TR_RIG_VALUES; ++i) {
        if (last->rig_values[i] != 0.0) {
            tr_ini_draft_text(draft, rig_key(i), tr_quantity_write(last->rig_values[i], number));
        }
    }
}

tr_status tr_last_used_format(const tr_last_used *last, tr_last_part part, char **text,
                              tr_error *error)
{
    const bool has[TR_LAST_PARTS] = {last->has_device, last->has_midi, last->has_rig,
                                     last->patch != NULL, last->patch != NULL};
    tr_ini_draft draft;

    *text = NULL;
    if (!has[part]) {
        return TR_OK;
    }
    if (part == TR_LAST_SOUND) {
        return tr_preset_format(last->patch, text, error);
    }

    TR_TRY(tr_ini_draft_open(&draft, error));
    fprintf(draft.stream, "[last]\nformat = %d\n", FORMAT);
    if (part == TR_LAST_DEVICE) {
        draft_device(&draft, &last->device);
    } else if (part == TR_LAST_RIG) {
        draft_rig(&draft, last);
    } else if (part == TR_LAST_MIDI) {
        tr_ini_draft_text(&draft, "ports", last->pedals);
        fprintf(draft.stream, "channel = %zu\n", last->midi_channel);
    } else {
        tr_ini_draft_text(&draft, "preset", last->origin);
        tr_ini_draft_text(&draft, "title", last->patch->name);
        fprintf(draft.stream, "program = %zu\n", last->program);
    }
    return tr_ini_draft_close(&draft, text, error);
}

tr_status tr_last_used_write(const char *instance, tr_last_part part, const char *text,
                             tr_error *error)
{
    char path[PATH_MAX];

    TR_TRY(path_of(instance, part, path, error));
    TR_TRY(tr_make_folders_for(path, error));
    return tr_text_write(path, text, true, error);
}
