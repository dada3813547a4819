/*
 * midi.ini in the user's folder. It is read and changed line by line, so a bad line costs only
 * itself and comments stay. An instance with a name has sections of its own, such as
 * [setlist guitar], and reads the plain ones until then.
 */
#include "app/commands/command_text.h"
#include "app/midi/foot_control.h"
#include "base/names.h"
#include "files/preset/ini_draft.h"
#include "files/preset/ini_file.h"
#include "files/text/text_file.h"
#include "files/text/user_folders.h"

#include <ctype.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

enum {
    FORMAT = 1,
    MOST_COMPLAINTS = 5,
};

static const char FILE_NAME[] = "midi.ini";
static const char PICKUP[] = "pickup";
static const char EMPTY_FILE[] = "[midi]\nformat = 1\n";

/* The first are those of tr_midi_section. */
static const char *const SECTIONS[] = {"controllers", "setlist", "midi", NULL};

enum {
    HEAD_SECTION = TR_MIDI_SECTIONS,
    UNKNOWN_SECTION,
    NO_SECTION,
};

typedef struct {
    const char *text;
    size_t section;
    bool is_own;   /* its section has the instance's name */
    bool is_plain; /* or no name */
    bool is_entry; /* it was read into the mappings or the set list */
} midi_line;

typedef struct {
    char path[PATH_MAX];
    const char *instance;
    char *text;
    midi_line *lines; /* from 1 */
    size_t count;
    bool has_own[TR_MIDI_SECTIONS];
    const tr_notices *complaints;
    size_t faults;
} midi_file;

static void complain(midi_file *file, size_t number, const tr_error *error)
{
    if (++file->faults <= MOST_COMPLAINTS) {
        tr_notify(file->complaints, "%s:%zu: %s%s", file->path, number, error->message,
                  file->faults == MOST_COMPLAINTS ? " (and no further bad line is named)" : "");
    }
}

static const char *start_of(const midi_line *line)
{
    return line->text + strspn(line->text, " \t");
}

static void read_heading(midi_file *file, size_t number)
{
    midi_line *const line = &file->lines[number];
    const char *const inside = start_of(line) + 1;
    char heading[TR_PARAM_NAME_SIZE];
    tr_error error;

    snprintf(heading, sizeof heading, "%.*s", (int)strcspn(inside, "]"), inside);

    char *name = tr_trim(heading);

    if (tr_choice_parse(tr_take_word(&name), SECTIONS, &line->section, &error) != TR_OK) {
        line->section = UNKNOWN_SECTION;
        complain(file, number, &error);
    }
    line->is_own = strcmp(name, file->instance) == 0;
    line->is_plain = *name == '\0';
    if (line->section < TR_MIDI_SECTIONS) {
        file->has_own[line->section] |= line->is_own;
    }
}

static tr_status load_lines(midi_file *file, tr_error *error)
{
    if (access(file->path, F_OK) == 0) {
        TR_TRY(tr_text_read(file->path, &file->text, error));
    } else if (!(file->text = strdup(EMPTY_FILE))) {
        return tr_fail_memory(error);
    }
    if (!(file->lines = calloc(strlen(file->text) + 1, sizeof(midi_line)))) {
        return tr_fail_memory(error);
    }

    file->count = 0;
    file->lines[0].section = NO_SECTION;
    for (char *rest = file->text; rest && *rest;) {
        midi_line *const line = &file->lines[++file->count];

        *line = line[-1];
        line->text = strsep(&rest, "\n");
        if (*start_of(line) == '[') {
            read_heading(file, file->count);
        }
    }
    return TR_OK;
}

/* A comma before a letter starts another target. Any other is a decimal comma. */
static char *take_target(char **targets)
{
    char *const first = *targets;
    char *comma = strchr(first, ',');

    while (comma && !isalpha((unsigned char)comma[1 + strspn(comma + 1, " \t")])) {
        comma = strchr(comma + 1, ',');
    }
    *targets = comma ? comma + 1 : NULL;
    if (comma) {
        *comma = '\0';
    }
    return tr_trim(first);
}

static tr_status read_mappings(tr_ini_entry *entry, size_t number, tr_foot_control *foot,
                               tr_error *error)
{
    tr_mapping mapping = {.line = number};
    const char *key = entry->name;

    if (tr_names_match(key, PICKUP)) {
        return tr_switch_parse(tr_ini_value(entry, TR_INI_WORD), &foot->picks_up, error);
    }
    TR_TRY(tr_midi_control_take(&key, &mapping.control, error));
    if (*key) {
        return tr_fail(error, TR_ERR_VALUE, "'%.40s' belongs after the '='", key);
    }
    for (char *targets = tr_ini_value(entry, TR_INI_WORD); targets && *targets;) {
        TR_TRY(tr_mapping_parse(take_target(&targets), &mapping, error));
        TR_TRY(tr_foot_control_map(foot, &mapping, error));
    }
    return TR_OK;
}

static tr_status read_program(tr_ini_entry *entry, tr_foot_control *foot, tr_error *error)
{
    const bool quoted = *entry->value == '"';
    char *const value = tr_ini_value(entry, TR_INI_TEXT);
    const char *const name = quoted ? value : tr_cut_comment(value, true);
    double number = 0.0;

    TR_TRY(tr_quantity_parse(entry->name, (tr_range){TR_UNIT_COUNT, 1, TR_MIDI_NUMBERS}, &number,
                             error));

    const size_t place = (size_t)number - 1;
    const bool taken = place < foot->set_list_count && *foot->set_list[place].name;

    if (!*name) {
        return TR_OK;
    }
    tr_foot_control_enlist(foot, place, name);
    return taken ? tr_fail(error, TR_ERR_LIMIT, "program %.0f is given twice; this one counts",
                           number)
                 : TR_OK;
}

/* TR_ERR_FORMAT is for a later format, which is the only fault that costs the whole file. */
static tr_status read_format(tr_ini_entry *entry, tr_error *error)
{
    double format = 0.0;

    if (!tr_names_match(entry->name, "format")) {
        return tr_fail(error, TR_ERR_VALUE, "'%.40s' belongs under [controllers] or [setlist]",
                       entry->name);
    }
    TR_TRY(tr_quantity_parse(tr_ini_value(entry, TR_INI_WORD),
                             (tr_range){TR_UNIT_COUNT, 1, INT_MAX}, &format, error));
    if (format > FORMAT) {
        return tr_fail(
            error, TR_ERR_FORMAT,
            "format %.0f is from a later release, and this one reads up to %d; upgrade tailroom",
            format, FORMAT);
    }
    return TR_OK;
}

/* `text` is a copy of the line, and is written to. */
static tr_status read_line(char *text, size_t number, size_t section, tr_foot_control *foot,
                           tr_error *error)
{
    tr_ini_entry entry;

    if (!tr_ini_split_key(text, &entry)) {
        return tr_fail(error, TR_ERR_VALUE, "expected a line such as '11 = mix' or '1 = plate'");
    }
    if (section == TR_MIDI_CONTROLLERS) {
        return read_mappings(&entry, number, foot, error);
    }
    return section == TR_MIDI_SET_LIST ? read_program(&entry, foot, error)
                                       : read_format(&entry, error);
}

static bool applies(const midi_file *file, const midi_line *line)
{
    if (line->section >= TR_MIDI_SECTIONS) {
        return line->section != UNKNOWN_SECTION;
    }
    return file->has_own[line->section] ? line->is_own : line->is_plain;
}

/* It takes the place of what `foot` holds, but for the sections that are unstored there. */
static tr_status read_file(midi_file *file, tr_foot_control *foot, tr_error *error)
{
    tr_foot_control outdated = {0}; /* gets the lines of those sections */

    TR_TRY(load_lines(file, error));
    for (size_t i = 0; i < foot->mapping_count; ++i) {
        foot->mappings[i].line = 0;
    }
    foot->picks_up &= foot->is_unstored[TR_MIDI_CONTROLLERS];
    foot->mapping_count = foot->is_unstored[TR_MIDI_CONTROLLERS] ? foot->mapping_count : 0;
    foot->set_list_count = foot->is_unstored[TR_MIDI_SET_LIST] ? foot->set_list_count : 0;

    for (size_t number = 1; number <= file->count; ++number) {
        midi_line *const line = &file->lines[number];

        if (strchr("[#;", *start_of(line)) || !applies(file, line)) {
            continue;
        }

        const bool is_outdated =
            line->section < TR_MIDI_SECTIONS && foot->is_unstored[line->section];
        char *const copy = strdup(line->text);
        tr_error fault;
        const tr_status status =
            copy ? read_line(copy, number, line->section, is_outdated ? &outdated : foot, &fault)
                 : tr_fail_memory(&fault);

        free(copy);
        line->is_entry = status == TR_OK || status == TR_ERR_LIMIT;
        if (status == TR_ERR_FORMAT || status == TR_ERR_MEMORY) {
            return tr_fail(error, status, "%s:%zu: %s", file->path, number, fault.message);
        }
        if (status != TR_OK) {
            complain(file, number, &fault);
        }
    }
    return TR_OK;
}

tr_status tr_midi_file_read(const char *instance, tr_foot_control *foot,
                            const tr_notices *complaints, tr_error *error)
{
    midi_file file = {.instance = instance, .complaints = complaints};
    const tr_status status = tr_user_path(TR_FOLDER_CONFIG, FILE_NAME, file.path, NULL) == TR_OK
                                 ? read_file(&file, foot, error)
                                 : TR_OK;

    free(file.lines);
    free(file.text);
    return status;
}

/* The set list is written whole. Of the mappings, `all` or those that have no line yet. */
static void write_entries(const tr_ini_draft *draft, tr_midi_section section,
                          const tr_foot_control *foot, bool all)
{
    char key[TR_QUANTITY_SIZE];
    char text[TR_MAPPING_TEXT_SIZE];

    for (size_t i = 0; section == TR_MIDI_SET_LIST && i < foot->set_list_count; ++i) {
        if (*foot->set_list[i].name) {
            tr_ini_draft_text(draft, tr_quantity_write((double)i + 1.0, key),
                              foot->set_list[i].name);
        }
    }
    for (size_t i = 0; section == TR_MIDI_CONTROLLERS && i < foot->mapping_count; ++i) {
        const tr_mapping *const mapping = &foot->mappings[i];

        if (all || mapping->line == 0) {
            tr_ini_draft_text(draft, tr_midi_control_write(mapping->control, "", key),
                              tr_mapping_write(mapping, TR_EXACTLY, text));
        }
    }
    if (section == TR_MIDI_CONTROLLERS && foot->picks_up) {
        tr_ini_draft_text(draft, PICKUP, "on");
    }
}

static tr_status write_file(midi_file *file, tr_midi_section section, const tr_foot_control *foot,
                            tr_error *error)
{
    size_t end = 0; /* the last line of the section that is no blank or comment */
    tr_ini_draft draft;

    /* A line whose mappings are still there stays as it is. */
    for (size_t i = 0; i < foot->mapping_count; ++i) {
        file->lines[foot->mappings[i].line].is_entry = false;
    }
    for (size_t number = 1; number <= file->count; ++number) {
        const midi_line *const line = &file->lines[number];

        if (line->section == section && line->is_own && !strchr("#;", *start_of(line))) {
            end = number;
        }
    }

    TR_TRY(tr_ini_draft_open(&draft, error));
    for (size_t number = 1; number <= file->count; ++number) {
        const midi_line *const line = &file->lines[number];

        if (line->section != section || !line->is_own || !line->is_entry) {
            fprintf(draft.stream, "%s\n", line->text);
        }
        if (number == end) {
            write_entries(&draft, section, foot, false);
        }
    }
    if (end == 0) {
        fprintf(draft.stream, "\n[%s%s%s]\n", SECTIONS[section], *file->instance ? " " : "",
                file->instance);
        write_entries(&draft, section, foot, true);
    }
    return tr_ini_draft_save(&draft, file->path, error);
}

tr_status tr_midi_file_edit(const char *instance, tr_foot_edit *edit, tr_foot_control *foot,
                            tr_error *unstored, tr_error *error)
{
    const tr_midi_section section =
        edit->kind < TR_FOOT_SET_LIST ? TR_MIDI_CONTROLLERS : TR_MIDI_SET_LIST;
    midi_file file = {.instance = instance};
    char folder[PATH_MAX];

    TR_TRY(tr_user_path(TR_FOLDER_CONFIG, NULL, folder, error));
    TR_TRY(tr_user_path(TR_FOLDER_CONFIG, FILE_NAME, file.path, error));
    tr_make_folders_for(file.path, unstored);

    /* The lock is on the folder, as each write replaces the file. Not every disk has locks. */
    const int lock = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);

    if (lock >= 0) {
        flock(lock, LOCK_EX);
    }

    tr_status status = read_file(&file, foot, error);

    status = status == TR_OK ? tr_foot_control_apply(foot, edit, error) : status;
    if (status == TR_OK && unstored->status == TR_OK) {
        write_file(&file, section, foot, unstored);
    }
    foot->is_unstored[section] = unstored->status != TR_OK;
    if (lock >= 0) {
        close(lock);
    }
    free(file.lines);
    free(file.text);
    return status;
}
