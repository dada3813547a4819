/* Responses, cabinets and a plug-in's files. The subject is the command that takes one. */
#include "files/audio/reader.h"
#include "files/audio/response_file.h"
#include "files/text/folder.h"
#include "files/text/user_folders.h"
#include "measure/archive.h"
#include "tui/browse/browser.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

enum {
    MOST_JUDGED_SAMPLES = 1 << 21 /* a longer file would keep the rows below it waiting */
};

/* A row's `unread`. Files are probed only when on show, so a large folder opens at once. */
enum {
    UNREAD_NOTHING,
    UNREAD_SAMPLES,
    UNREAD_HEADER,
};

static const char *kind_of(const char *path, const tr_audio_info *info)
{
    const tr_response_request request = {.paths = {path}, .count = 1};
    tr_response_file file;
    tr_response_profile profile;

    if (info->frames == 0 || info->frames * info->channels > MOST_JUDGED_SAMPLES ||
        tr_response_read(&request, NULL, &file, NULL) != TR_OK) {
        return "";
    }

    const bool judged = tr_response_profile_of(file.audio, &profile, NULL) == TR_OK;

    tr_audio_free(file.audio);
    return judged ? tr_response_kind_name(tr_response_file_kind(&file, &profile)) : "";
}

static tr_formatted facts_of(const tr_audio_info *info, const char *kind)
{
    const double length_s = (double)info->frames / info->rate_hz;
    tr_formatted channels = tr_format("%zu channels", info->channels);
    char length[TR_QUANTITY_SIZE];

    if (info->ambisonic || info->channels <= TR_SIDES) {
        channels = tr_format("%s", info->ambisonic ? "B-format"
                                                   : (info->channels == 1 ? "mono" : "stereo"));
    }
    return tr_format("%-8s%9s  %-11s %5.4g kHz ", kind,
                     length_s < 0.1 ? tr_quantity_show(length_s * 1e3, TR_UNIT_MS, length)
                                    : tr_quantity_show(length_s, TR_UNIT_S, length),
                     channels.text, info->rate_hz / 1e3);
}

/* A pipe is not read, as it can be read only once. What cannot be played just stays faint. */
static tr_status probe(json_t *row, tr_error *error)
{
    const char *const path = tr_json_get_text(row, "name");
    const bool judges = tr_json_get_count(row, "unread") == UNREAD_SAMPLES;
    struct stat file;
    tr_audio_info info;
    const bool playable = stat(path, &file) == 0 && S_ISREG(file.st_mode) &&
                          tr_audio_probe(path, &info, error) == TR_OK;

    if (playable) {
        tr_row_set(row, "note", facts_of(&info, judges ? kind_of(path, &info) : "").text);
        json_object_del(row, "style");
    }
    json_object_set_new(row, "unread",
                        json_integer(playable && !judges ? UNREAD_SAMPLES : UNREAD_NOTHING));
    return TR_OK;
}

static void keep_probed(tr_screen *screen, json_t *row)
{
    json_t *const rows = ((tr_browser *)screen->task.state)->rows;

    json_array_set(rows, (size_t)tr_find_row(rows, "name", tr_json_get_text(row, "name")), row);
}

/* The headers of all rows on show come first, as judging a file takes far longer. */
static void probe_next(tr_screen *screen)
{
    const tr_browser *const self = screen->task.state;
    const json_t *next = NULL;

    for (int i = 0; i < self->list.rows; ++i) {
        const json_t *const row = json_array_get(self->rows, (size_t)self->list.top + (size_t)i);

        next = tr_json_get_count(row, "unread") > tr_json_get_count(next, "unread") ? row : next;
    }
    if (next && !screen->job && !tr_screen_is_waiting(screen)) {
        tr_screen_start(screen, probe, json_deep_copy(next), keep_probed);
        screen->holds_keys = false;
    }
}

static void add_entry(json_t *listing, const char *name, bool is_folder)
{
    const char *const folder = tr_json_get_text(listing, "folder");
    const tr_formatted path = tr_format("%s/%s", strcmp(folder, "/") == 0 ? "" : folder, name);
    json_t *const row = tr_add_row(json_object_get(listing, "rows"),
                                   tr_format("%s%s", name, is_folder ? "/" : "").text, "");

    if (is_folder) {
        json_object_set_new(tr_row_set(row, "opens", path.text), "style",
                            json_integer(TR_STYLE_FOCUS));
        return;
    }
    tr_row_set(row, "name", path.text);
    tr_row_set(row, "command",
               tr_format("%s %s", tr_json_get_text(listing, "command"), path.text).text);
    if (tr_json_get_flag(listing, "probes")) {
        json_object_update_new(
            row, json_pack("{si,si}", "unread", UNREAD_HEADER, "style", TR_STYLE_FAINT));
    }
}

static tr_status list_folder(json_t *listing, const char *path, tr_error *error)
{
    char real[PATH_MAX];
    tr_folder folder = {0};
    const tr_status status = realpath(path, real)
                                 ? tr_folder_read(real, false, &folder, error)
                                 : tr_fail(error, TR_ERR_FILE, "%s: %s", path, strerror(errno));

    if (status == TR_OK) {
        json_object_set_new(tr_row_set(listing, "folder", real), "rows", json_array());
        add_entry(listing, "..", true);
        for (size_t i = 0; i < folder.count; ++i) {
            add_entry(listing, folder.entries[i].name, folder.entries[i].is_folder);
        }
    }
    tr_folder_free(&folder);
    return status;
}

static tr_status read_wanted(json_t *listing, tr_error *error)
{
    return list_folder(listing, tr_json_get_text(listing, "wanted"), error);
}

/* The last folder, or else the working one, will do as well. */
static tr_status read_nearby(json_t *listing, tr_error *error)
{
    const bool found = read_wanted(listing, NULL) == TR_OK ||
                       list_folder(listing, tr_json_get_text(listing, "last"), NULL) == TR_OK;

    return found ? TR_OK : list_folder(listing, ".", error);
}

static tr_status read_rooms(json_t *listing, tr_error *error)
{
    char path[PATH_MAX];

    TR_TRY(tr_user_path(TR_FOLDER_DATA, TR_ROOMS_FOLDER, path, error));
    return list_folder(listing, path, NULL) == TR_OK
               ? TR_OK
               : tr_fail(error, TR_ERR_FILE,
                         "no room has been measured yet; Esc and then M starts");
}

/* It opens on the file that is playing, or on the folder that it has come up from. */
static void show(tr_screen *screen, json_t *listing)
{
    tr_browser *const self = screen->task.state;
    json_t *const rows = json_object_get(listing, "rows");
    const char *const playing =
        self->playing ? tr_json_get_text(screen->now.state, self->playing) : "";
    const int file = tr_find_row(rows, "label", basename(playing));

    if (rows) {
        tr_browser_show(self, json_incref(rows),
                        file >= 0 ? file : tr_find_row(rows, "opens", screen->folder));
        snprintf(screen->folder, sizeof screen->folder, "%s", tr_json_get_text(listing, "folder"));
    }
}

static void start_reading(tr_screen *screen, tr_screen_work *read, const char *wanted)
{
    const tr_browser *const self = screen->task.state;
    json_t *const listing = json_pack("{sb}", "probes", self->playing != NULL);

    tr_row_set(listing, "wanted", wanted);
    tr_row_set(listing, "last", screen->folder);
    tr_row_set(listing, "command", self->subject.text);
    tr_screen_start(screen, read, listing, show);
}

static void go_to(tr_screen *screen, const char *typed)
{
    char path[PATH_MAX];

    start_reading(screen, read_wanted, tr_expand_home(typed, path, NULL) == TR_OK ? path : typed);
}

static void go_up(tr_screen *screen)
{
    go_to(screen, tr_format("%s/..", screen->folder).text);
}

static void go_down(tr_screen *screen)
{
    if (*tr_browser_chosen(screen, "opens")) {
        go_to(screen, tr_browser_chosen(screen, "opens"));
    }
}

static void go_home(tr_screen *screen)
{
    go_to(screen, "~");
}

static void go_to_rooms(tr_screen *screen)
{
    start_reading(screen, read_rooms, "");
}

static void go_to_typed(tr_screen *screen, const tr_question *question, const char *typed)
{
    (void)question;
    go_to(screen, typed);
}

static void ask_folder(tr_screen *screen)
{
    tr_prompt_open(
        screen, (tr_question){" folder: ", NULL, "ir ", .completes = true, .accept = go_to_typed});
}

/* With no `playing` key, the files need not be audio, and are not heard on trial. */
static void open_browser(tr_screen *screen, const char *command, const char *playing,
                         const char *file)
{
    static const tr_binding bindings[] = {
        {"↑↓", "hear", .keys = {TR_KEY_DOWN}},
        {"←", "up", {TR_KEY_LEFT, TR_KEY_BACKSPACE, 'h'}, .act = go_up},
        {"g", "go to", {'g'}, .act = ask_folder},
        {"r", "measured", {'r'}, .act = go_to_rooms},
        {"/", "find", .keys = {'/'}},
        {"Enter", "open or keep", .keys = {TR_KEY_ENTER}},
        {"Esc", "cancel", .keys = {TR_KEY_ESCAPE}},
        {.keys = {TR_KEY_RIGHT, 'l'}, .act = go_down},
        {.keys = {'~'}, .act = go_home},
        {0},
    };
    const tr_browser browser = {screen->folder,     .playing = playing,
                                .open = go_to,      .done = tr_leave_task,
                                .tick = probe_next, .subject = tr_format("%s", command)};
    const int folder_length = *file == '/' ? (int)(basename(file) - file) : 0;

    if (tr_browser_open(screen, bindings, browser)) {
        start_reading(screen, read_nearby, tr_format("%.*s", folder_length, file).text);
    }
}

void tr_response_browser_open(tr_screen *screen)
{
    open_browser(screen, "ir", "file", tr_json_get_text(screen->now.state, "file"));
}

void tr_cabinet_browser_open(tr_screen *screen)
{
    tr_screen_say(screen, TR_SAY_DONE, "choose a cabinet; it plays ahead of every preset");
    open_browser(screen, "cab", "cab", tr_json_get_text(screen->now.state, "cab"));
}

void tr_file_browser_open(tr_screen *screen, const char *key, const char *present)
{
    open_browser(screen, tr_format("set %s", key).text, NULL, present);
}
