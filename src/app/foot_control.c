#include "app/foot_control.h"

#include "base/maths.h"
#include "base/names.h"
#include "files/preset/ini_draft.h"
#include "files/preset/ini_file.h"
#include "files/text/user_folders.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    FORMAT = 1
};

static const char FILE_NAME[] = "midi.ini";

const tr_foot_action tr_foot_actions[] = {
    {"bypass", "bypass on", "bypass off"},
    {"freeze", "freeze on", "freeze off"},
    {"mute", "mute on", "mute off"},
    {"kill-dry", "kill-dry on", "kill-dry off"},
    {"toggle-bypass", "bypass", NULL},
    {"toggle-freeze", "freeze", NULL},
    {"toggle-mute", "mute", NULL},
    {"toggle-kill-dry", "kill-dry", NULL},
    {"tap", "tap", NULL},
    {"panic", "panic", NULL},
    {"next", "next", NULL},
    {"previous", "previous", NULL},
    {"compare", "compare", NULL},
    {NULL, NULL, NULL},
};

const tr_foot_action *tr_foot_action_named(const char *name)
{
    for (const tr_foot_action *action = tr_foot_actions; action->name; ++action) {
        if (tr_names_match(name, action->name)) {
            return action;
        }
    }
    return NULL;
}

tr_status tr_foot_control_put(char **place, const char *text, tr_error *error)
{
    char *const copy = text ? strdup(text) : NULL;

    if (text && !copy) {
        return tr_fail_memory(error);
    }
    free(*place);
    *place = copy;
    return TR_OK;
}

tr_status tr_foot_control_copy(tr_foot_control *copy, const tr_foot_control *foot, tr_error *error)
{
    for (size_t i = 0; i < TR_MIDI_NUMBERS; ++i) {
        TR_TRY(tr_foot_control_put(&copy->targets[i], foot->targets[i], error));
        TR_TRY(tr_foot_control_put(&copy->set_list[i], foot->set_list[i], error));
    }
    copy->set_list_count = foot->set_list_count;
    return TR_OK;
}

void tr_foot_control_clear(tr_foot_control *foot)
{
    for (size_t i = 0; i < TR_MIDI_NUMBERS; ++i) {
        free(foot->targets[i]);
        free(foot->set_list[i]);
    }
    *foot = (tr_foot_control){0};
}

/* A section whose keys are numbers, counted from `first`. */
static tr_status read_numbered(const tr_ini *ini, const char *section, double first,
                               char *places[TR_MIDI_NUMBERS], tr_error *error)
{
    const tr_range range = {TR_UNIT_COUNT, first, first + TR_MIDI_NUMBERS - 1};

    for (tr_ini_entry *entry = tr_ini_section(ini, section);
         (entry = tr_ini_next_key(ini, entry));) {
        const char *const text = tr_ini_value(entry, TR_INI_TEXT);
        double number = 0.0;

        if (tr_quantity_parse(entry->name, range, &number, error) != TR_OK) {
            return tr_ini_blame(ini, entry, error);
        }
        TR_TRY(tr_foot_control_put(&places[(size_t)(number - first)], *text ? text : NULL, error));
    }
    return TR_OK;
}

static tr_status read_sections(const tr_ini *ini, tr_foot_control *foot, tr_error *error)
{
    static const char *const sections[] = {"midi", "controllers", "setlist", NULL};
    size_t index = 0;

    TR_TRY(tr_ini_check_format(ini, "midi", FORMAT, error));
    for (const tr_ini_entry *entry = ini->entries; entry < ini->entries + ini->count; ++entry) {
        if (!entry->value && tr_choice_parse(entry->name, sections, &index, error) != TR_OK) {
            return tr_ini_blame(ini, entry, error);
        }
    }
    TR_TRY(read_numbered(ini, "controllers", 0, foot->targets, error));
    TR_TRY(read_numbered(ini, "setlist", 1, foot->set_list, error));

    for (size_t i = 0; i < TR_MIDI_NUMBERS; ++i) {
        foot->set_list_count = foot->set_list[i] ? i + 1 : foot->set_list_count;
    }
    return TR_OK;
}

tr_status tr_foot_control_read(tr_foot_control *foot, tr_error *error)
{
    char path[PATH_MAX];
    tr_ini ini;

    if (tr_user_path(TR_FOLDER_CONFIG, FILE_NAME, path, NULL) != TR_OK || access(path, F_OK) != 0) {
        return TR_OK;
    }

    tr_status status = tr_ini_read(path, &ini, error);

    if (status == TR_OK) {
        status = read_sections(&ini, foot, error);
    }
    tr_ini_free(&ini);
    return status;
}

static void write_numbered(const tr_ini_draft *draft, size_t first,
                           char *const places[TR_MIDI_NUMBERS])
{
    char number[TR_QUANTITY_SIZE];

    for (size_t i = 0; i < TR_MIDI_NUMBERS; ++i) {
        if (places[i]) {
            tr_ini_draft_text(draft, tr_quantity_write((double)(first + i), number), places[i]);
        }
    }
}

tr_status tr_foot_control_write(const tr_foot_control *foot, tr_error *error)
{
    char path[PATH_MAX];
    tr_ini_draft draft;

    TR_TRY(tr_user_path(TR_FOLDER_CONFIG, FILE_NAME, path, error));
    TR_TRY(tr_ini_draft_open(&draft, error));

    fprintf(draft.stream, "[midi]\nformat = %d\n\n[controllers]\n", FORMAT);
    write_numbered(&draft, 0, foot->targets);
    fputs("\n[setlist]\n", draft.stream);
    write_numbered(&draft, 1, foot->set_list);
    return tr_ini_draft_save(&draft, path, error);
}
