#include "app/state/settings.h"

#include "app/midi/mapping.h"
#include "app/session/rig_source.h"
#include "base/names.h"
#include "files/preset/ini_draft.h"
#include "files/preset/ini_file.h"
#include "files/preset/preset_file.h"
#include "files/text/user_folders.h"

#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    FORMAT = 1
};

static const char *const FILE_NAMES[] = {
    "last-device.ini", "last-midi.ini",   "last-rig.ini",     "last-amp.ini",
    "last-sound.ini",  "last-origin.ini", "resuming-plugins",
};

typedef enum {
    TEXT,
    NUMBER,
    COUNT,
    BACKEND,
    PATCH,
} setting_kind;

typedef struct {
    tr_last_file file;
    setting_kind kind;
    const char *key;
    const char *flag; /* or NULL */
    size_t offset;
    size_t size;
    double most; /* of a number that the rig does not describe */
} setting_row;

#define AT(field) offsetof(tr_settings, field), .size = sizeof(((tr_settings *)NULL)->field)

/* In the order of tr_setting. */
static const setting_row ROWS[TR_SETTINGS] = {
    {TR_LAST_DEVICE, BACKEND, "backend", "backend", AT(device.backend)},
    {TR_LAST_DEVICE, TEXT, "input_device", "input-device", AT(device.input_device)},
    {TR_LAST_DEVICE, TEXT, "output_device", "output-device", AT(device.output_device)},
    {TR_LAST_DEVICE, NUMBER, "rate", "rate", AT(device.rate_hz), TR_MAX_RATE_HZ},
    {TR_LAST_DEVICE, COUNT, "block", "block", AT(device.block_frames), TR_MAX_BLOCK},
    {TR_LAST_DEVICE, TEXT, "input", "input", AT(device.inputs)},
    {TR_LAST_DEVICE, TEXT, "output", "output", AT(device.outputs)},
    {TR_LAST_DEVICE, TEXT, "midi", "midi", AT(device.midi)},
    {TR_LAST_MIDI, TEXT, "ports", "midi", AT(pedals)},
    {TR_LAST_MIDI, COUNT, "channel", "midi-channel", AT(midi_channel), TR_MIDI_CHANNELS},
    {TR_LAST_AMP, PATCH, .flag = "amp", offsetof(tr_settings, amp), sizeof(void *)},
    {TR_LAST_RIG, TEXT, "cab", "cab", AT(cabinet)},
    {TR_LAST_RIG, NUMBER, "input_db", "input-gain", AT(rig[TR_RIG_INPUT])},
    {TR_LAST_RIG, NUMBER, "volume_db", "volume", AT(rig[TR_RIG_VOLUME])},
    {TR_LAST_RIG, NUMBER, "kill_dry", "kill-dry", AT(rig[TR_RIG_KILL_DRY])},
    {TR_LAST_RIG, NUMBER, "sum_inputs", "sum-inputs", AT(rig[TR_RIG_SUM_INPUTS])},
    {TR_LAST_RIG, NUMBER, "a4_hz", "a4", AT(rig[TR_RIG_A4])},
    {TR_LAST_RIG, NUMBER, "tempo", "tempo", AT(rig[TR_RIG_TEMPO])},
    {TR_LAST_RIG, NUMBER, "bypass", NULL, AT(rig[TR_RIG_BYPASS]), 1},
    {TR_LAST_RIG, NUMBER, "mute", NULL, AT(rig[TR_RIG_MUTE]), 1},
    {TR_LAST_ORIGIN, TEXT, "preset", NULL, AT(origin)},
    {TR_LAST_ORIGIN, TEXT, "title", NULL, AT(title)},
    {TR_LAST_ORIGIN, COUNT, "program", NULL, AT(program), TR_MIDI_NUMBERS},
    {TR_LAST_ORIGIN, COUNT, "only_played", NULL, AT(is_only_played), 1},
    {TR_LAST_ORIGIN, COUNT, "other_rig", NULL, AT(has_other_rig), 1},
    {TR_LAST_SOUND, PATCH, .offset = offsetof(tr_settings, patch), sizeof(void *)},
};

tr_setting_set tr_settings_of_flag(const char *flag)
{
    tr_setting_set set = 0;

    if (strcmp(flag, "device") == 0) {
        return TR_SETTING(TR_SETTING_INPUT_DEVICE) | TR_SETTING(TR_SETTING_OUTPUT_DEVICE);
    }
    for (tr_setting i = 0; i < TR_SETTINGS; ++i) {
        set |= ROWS[i].flag && strcmp(ROWS[i].flag, flag) == 0 ? TR_SETTING(i) : 0;
    }
    return set;
}

tr_setting_set tr_settings_differ(const tr_settings *a, const tr_settings *b)
{
    tr_setting_set set = 0;

    for (tr_setting i = 0; i < TR_SETTINGS; ++i) {
        const char *const one = (const char *)a + ROWS[i].offset;
        const char *const other = (const char *)b + ROWS[i].offset;
        const bool same = ROWS[i].kind == PATCH
                              ? tr_rig_patches_agree(*(tr_patch *const *)(const void *)one,
                                                     *(tr_patch *const *)(const void *)other)
                              : (ROWS[i].kind == TEXT ? strcmp(one, other)
                                                      : memcmp(one, other, ROWS[i].size)) == 0;

        set |= same ? 0 : TR_SETTING(i);
    }
    return set;
}

void tr_settings_copy(tr_settings *to, const tr_settings *from, tr_setting_set which)
{
    for (tr_setting i = 0; i < TR_SETTINGS; ++i) {
        if (which & TR_SETTING(i)) {
            memcpy((char *)to + ROWS[i].offset, (const char *)from + ROWS[i].offset, ROWS[i].size);
        }
    }
}

tr_status tr_settings_path(const char *instance, tr_last_file file, char path[PATH_MAX],
                           tr_error *error)
{
    char name[2 * TR_NAME_SIZE];

    snprintf(name, sizeof name, "%s%s%s%s", *instance ? "instances/" : "", instance,
             *instance ? "/" : "", FILE_NAMES[file]);
    return tr_user_path(TR_FOLDER_STATE, name, path, error);
}

static tr_status parse(tr_setting setting, tr_ini_entry *entry, tr_settings *settings,
                       tr_error *error)
{
    const setting_row *const row = &ROWS[setting];
    const char *const text = tr_ini_value(entry, row->kind == TEXT ? TR_INI_TEXT : TR_INI_WORD);
    void *const place = (char *)settings + row->offset;
    size_t backend = 0;
    double number = 0.0;

    if (row->kind == TEXT) {
        snprintf(place, row->size, "%s", text);
    } else if (row->kind == BACKEND) {
        TR_TRY(tr_choice_parse(text, tr_backend_names, &backend, error));
        *(tr_backend *)place = (tr_backend)backend;
    } else {
        TR_TRY(tr_quantity_parse(text,
                                 row->most > 0.0 ? (tr_range){TR_UNIT_COUNT, 0, row->most}
                                                 : tr_rig_params[setting - TR_SETTING_RIG].range,
                                 &number, error));
        memcpy(place, row->kind == COUNT ? (void *)&(size_t){(size_t)number} : &number, row->size);
    }
    return TR_OK;
}

/* A key that is left out is 0 or empty. */
static tr_status read_file(const char *path, tr_last_file file, tr_settings *settings,
                           tr_error *error)
{
    struct stat info;
    tr_ini ini;

    if (file == TR_LAST_AMP) {
        return stat(path, &info) == 0 && info.st_size == 0
                   ? TR_OK
                   : tr_preset_read(path, &settings->amp, error);
    }
    if (file == TR_LAST_SOUND) {
        return tr_preset_read(path, &settings->patch, error);
    }

    tr_status status = tr_ini_read(path, &ini, error);

    status = status == TR_OK ? tr_ini_check_format(&ini, "last", FORMAT, error) : status;
    for (tr_setting i = 0; status == TR_OK && i < TR_SETTINGS; ++i) {
        tr_ini_entry *const entry =
            ROWS[i].file == file ? tr_ini_key(&ini, tr_ini_section(&ini, "last"), ROWS[i].key)
                                 : NULL;

        if (entry && parse(i, entry, settings, error) != TR_OK) {
            status = tr_ini_blame(&ini, entry, error);
        }
    }
    tr_ini_free(&ini);
    return status;
}

static tr_setting_set settings_in(tr_last_file file)
{
    tr_setting_set set = 0;

    for (tr_setting i = 0; i < TR_SETTINGS; ++i) {
        set |= ROWS[i].file == file ? TR_SETTING(i) : 0;
    }
    return set;
}

tr_setting_set tr_settings_read(const char *instance, tr_settings *settings,
                                const tr_notices *notices)
{
    tr_setting_set known = 0;
    char path[PATH_MAX];
    tr_error error;

    *settings = (tr_settings){0};
    for (tr_last_file file = 0; file < TR_LAST_FILES; ++file) {
        if (tr_settings_path(instance, file, path, NULL) != TR_OK || access(path, F_OK) != 0) {
            continue;
        }
        if (read_file(path, file, settings, &error) == TR_OK) {
            known |= settings_in(file);
        } else {
            tr_notify(notices, "%s cannot be brought back: %s",
                      file == TR_LAST_SOUND ? "the last sound" : "a part of the last run",
                      error.message);
        }
    }

    /* A power cut between two files can leave the origin of the sound before. */
    if (!settings->patch ||
        (*settings->title && strcmp(settings->title, settings->patch->name) != 0)) {
        *settings->origin = '\0';
        settings->program = 0;
    }
    return settings->patch ? known | TR_SOUND_SETTINGS : known & ~TR_SOUND_SETTINGS;
}

static void draft_row(const tr_ini_draft *draft, const setting_row *row, const void *place)
{
    char text[TR_QUANTITY_SIZE];

    if (row->kind == TEXT || row->kind == BACKEND) {
        tr_ini_draft_text(draft, row->key,
                          row->kind == TEXT ? place : tr_backend_names[*(const tr_backend *)place]);
        return;
    }

    const double number =
        row->kind == COUNT ? (double)*(const size_t *)place : *(const double *)place;

    if (number != 0.0) {
        tr_ini_draft_text(draft, row->key, tr_quantity_write(number, text));
    }
}

tr_status tr_settings_format(const tr_settings *settings, tr_setting_set which, tr_last_file file,
                             char **text, tr_error *error)
{
    tr_ini_draft draft;

    *text = NULL;
    if (!(which & settings_in(file))) {
        return TR_OK;
    }
    if (file == TR_LAST_AMP && !settings->amp) {
        return (*text = strdup("")) ? TR_OK : tr_fail_memory(error);
    }
    if (file == TR_LAST_AMP || file == TR_LAST_SOUND) {
        return tr_preset_format(file == TR_LAST_AMP ? settings->amp : settings->patch, text, error);
    }
    TR_TRY(tr_ini_draft_open(&draft, error));
    fprintf(draft.stream, "[last]\nformat = %d\n", FORMAT);
    for (const setting_row *row = ROWS; row < ROWS + TR_SETTINGS; ++row) {
        if (row->file == file) {
            draft_row(&draft, row, (const char *)settings + row->offset);
        }
    }
    return tr_ini_draft_close(&draft, text, error);
}

const char *tr_settings_show(const tr_settings *settings, tr_setting_set which,
                             char text[TR_MESSAGE_SIZE])
{
    const tr_host_config *const device = &settings->device;
    const bool has_sound = which & TR_SOUND_SETTINGS;
    const char *const slash =
        which & TR_RIG_SETTING(TR_RIG_CABINET) ? strrchr(settings->cabinet, '/') : NULL;
    const tr_patch *const amp = which & TR_RIG_SETTING(TR_RIG_AMP) ? settings->amp : NULL;
    const char *const rig = slash ? slash + 1 : "the rig's settings";
    int used = snprintf(text, TR_MESSAGE_SIZE, "%s", has_sound ? settings->patch->name : "");

    if (which & ~(TR_SOUND_SETTINGS | TR_DEVICE_SETTINGS)) {
        used += snprintf(text + used, TR_MESSAGE_SIZE / 2, "%s%.100s", has_sound ? " with " : "",
                         amp ? amp->name : rig);
    }
    if (which & TR_DEVICE_SETTINGS) {
        snprintf(text + used, TR_MESSAGE_SIZE / 2, "%s%.100s%s%.100s", used > 0 ? " on " : "",
                 *device->input_device ? device->input_device : tr_backend_names[device->backend],
                 *device->inputs ? ", input " : "", device->inputs);
    }
    return which ? text : NULL;
}
