#include "tui/modes.h"

#include "base/maths.h"
#include "files/audio/reader.h"
#include "files/audio/response_file.h"
#include "files/text/user_folders.h"
#include "measure/archive.h"
#include "tui/browse/browser.h"
#include "tui/dialogues.h"
#include "tui/folder.h"

#include <errno.h>
#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    COLUMNS_FOR_FACTS = 50,
    COLUMNS_FOR_KIND = 64,
    FACTS_SIZE = 80,
    MOST_JUDGED_SAMPLES = 1 << 21, /* a longer file would hold the screen up */
    PARENT_ROW = 0,                /* the folder's own entries follow it */
};

/* Files are probed only once they are on show, so a large folder opens at once. */
typedef struct {
    bool probed;
    bool playable;
    tr_audio_info info;
    const char *kind; /* what it would be taken for, or "" */
} probe;

typedef struct {
    tr_browser browser;
    tr_folder folder;
    probe *probes;
    const char *command;    /* that plays a file */
    char playing[PATH_MAX]; /* the file last heard */
} responses;

static const tr_hint hints[] = {
    {"↑↓", "hear", TR_KEY_DOWN},
    {"←", "up", TR_KEY_LEFT},
    {"g", "go to", 'g'},
    {"r", "measured", 'r'},
    {"/", "find", '/'},
    {"Enter", "open or keep", TR_KEY_ENTER},
    {"Esc", "cancel", TR_KEY_ESCAPE},
    {0},
};

static const char *name_of(const tr_browser *browser, int row)
{
    return row == PARENT_ROW ? ".." : ((const responses *)browser)->folder.entries[row - 1].name;
}

static bool is_folder(const responses *self, int row)
{
    return row == PARENT_ROW || self->folder.entries[row - 1].is_folder;
}

/* A path that is too long comes out empty, and so is not found. */
static const char *path_of(const responses *self, const tr_screen *screen, int row,
                           char path[PATH_MAX])
{
    const char *const folder = strcmp(screen->folder, "/") == 0 ? "" : screen->folder;

    return snprintf(path, PATH_MAX, "%s/%s", folder, name_of(&self->browser, row)) < PATH_MAX ? path
                                                                                              : "";
}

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

static const probe *probe_of(responses *self, const tr_screen *screen, int row)
{
    probe *const found = &self->probes[row];
    char path[PATH_MAX];

    if (!found->probed) {
        found->probed = true;
        found->playable =
            tr_audio_probe(path_of(self, screen, row, path), &found->info, NULL) == TR_OK;
        found->kind = found->playable ? kind_of(path, &found->info) : "";
    }
    return found;
}

static void put_facts(tr_pen *pen, const probe *found)
{
    const tr_audio_info *const info = &found->info;
    const bool shows_kind = pen->area.width >= COLUMNS_FOR_KIND;
    char length[TR_QUANTITY_SIZE];
    char channels[TR_QUANTITY_SIZE];
    char facts[2 * FACTS_SIZE];
    const double length_s = (double)info->frames / info->rate_hz;

    if (info->ambisonic) {
        snprintf(channels, sizeof channels, "B-format");
    } else if (info->channels <= TR_SIDES) {
        snprintf(channels, sizeof channels, "%s", info->channels == 1 ? "mono" : "stereo");
    } else {
        snprintf(channels, sizeof channels, "%zu channels", info->channels);
    }
    snprintf(facts, sizeof facts, " %-*s%9s  %-11s %5.4g kHz ",
             shows_kind ? (int)sizeof "cabinet" : 0, shows_kind ? found->kind : "",
             length_s < 0.1 ? tr_quantity_show(length_s * 1e3, TR_UNIT_MS, length)
                            : tr_quantity_show(length_s, TR_UNIT_S, length),
             channels, info->rate_hz / 1e3);
    tr_pen_put_right(pen, TR_STYLE_PLAIN, facts);
}

static void draw_row(tr_browser *browser, tr_screen *screen, tr_pen pen, int row)
{
    responses *const self = (responses *)browser;
    char path[PATH_MAX];

    tr_pen_put(&pen, TR_STYLE_ACCENT,
               strcmp(path_of(self, screen, row, path), self->playing) == 0 ? "▸ " : "  ");
    if (is_folder(self, row)) {
        tr_pen_printf(&pen, TR_STYLE_FOCUS, "%s/", name_of(browser, row));
        return;
    }

    const probe *const found = probe_of(self, screen, row);

    if (found->playable && pen.area.width >= COLUMNS_FOR_FACTS) {
        put_facts(&pen, found);
    }
    tr_pen_put(&pen, found->playable ? TR_STYLE_PLAIN : TR_STYLE_FAINT, name_of(browser, row));
}

static void free_listing(tr_browser *browser)
{
    responses *const self = (responses *)browser;

    tr_folder_free(&self->folder);
    free(self->probes);
}

/* The row of the entry through which `path` leads, or else the first row. */
static int row_towards(const responses *self, const char *folder, const char *path)
{
    const size_t length = strcmp(folder, "/") == 0 ? 0 : strlen(folder);

    if (strncmp(path, folder, length) == 0 && path[length] == '/') {
        for (size_t i = 0; i < self->folder.count; ++i) {
            if (strcmp(path + length + 1, self->folder.entries[i].name) == 0) {
                return (int)i + 1;
            }
        }
    }
    return PARENT_ROW;
}

static tr_status go_to(responses *self, tr_screen *screen, const char *path, tr_error *error)
{
    char real[PATH_MAX];
    tr_folder folder;

    if (!realpath(path, real)) {
        return tr_fail(error, TR_ERR_FILE, "%s: %s", path, strerror(errno));
    }

    const tr_status status = tr_folder_read(real, false, &folder, error);
    probe *const probes = status == TR_OK ? calloc(folder.count + 1, sizeof *probes) : NULL;

    if (!probes) {
        tr_folder_free(&folder);
        return status == TR_OK ? tr_fail_memory(error) : status;
    }
    free_listing(&self->browser);
    self->folder = folder;
    self->probes = probes;

    const int playing = row_towards(self, real, self->playing);

    tr_browser_show(&self->browser, (int)folder.count + 1,
                    playing != PARENT_ROW ? playing : row_towards(self, real, screen->folder));
    memcpy(screen->folder, real, strlen(real) + 1);
    return TR_OK;
}

static void go_or_say(responses *self, tr_screen *screen, const char *path)
{
    tr_error error;

    if (go_to(self, screen, path, &error) != TR_OK) {
        tr_screen_say(screen, TR_SAY_FAILURE, "%s", error.message);
    }
}

static bool play(responses *self, tr_screen *screen)
{
    char buffer[PATH_MAX];
    const char *const path = path_of(self, screen, self->browser.list.chosen, buffer);

    if (strcmp(path, self->playing) != 0 || !*path) {
        if (!tr_screen_run(screen, "%s %s", self->command, path)) {
            return false;
        }
        memcpy(self->playing, path, strlen(path) + 1);
    }
    return true;
}

static void hear(tr_browser *browser, tr_screen *screen)
{
    if (!is_folder((responses *)browser, browser->list.chosen)) {
        play((responses *)browser, screen);
    }
}

static void choose(tr_browser *browser, tr_screen *screen)
{
    responses *const self = (responses *)browser;
    char path[PATH_MAX];

    if (is_folder(self, browser->list.chosen)) {
        go_or_say(self, screen, path_of(self, screen, browser->list.chosen, path));
    } else if (play(self, screen)) {
        tr_browser_keep(browser, screen);
    }
}

static void go_to_typed(tr_screen *screen, const char *command, const char *typed)
{
    char path[PATH_MAX];

    (void)command;

    go_or_say((responses *)screen->modes[TR_LAYER_TASK], screen,
              tr_expand_home(typed, path, NULL) == TR_OK ? path : typed);
}

static bool take_key(tr_browser *browser, tr_screen *screen, int key)
{
    responses *const self = (responses *)browser;
    char path[PATH_MAX];

    if (key == TR_KEY_LEFT || key == TR_KEY_BACKSPACE || key == 'h') {
        go_or_say(self, screen, path_of(self, screen, PARENT_ROW, path));
    } else if ((key == TR_KEY_RIGHT || key == 'l') && is_folder(self, browser->list.chosen)) {
        choose(browser, screen);
    } else if (key == '~') {
        go_to_typed(screen, NULL, "~");
    } else if (key == 'g') {
        tr_prompt_open(
            screen,
            &(const tr_question){
                .label = " folder: ", .command = "ir ", .completes = true, .accept = go_to_typed});
    } else if (key != 'r') {
        return false;
    } else if (tr_user_path(TR_FOLDER_DATA, TR_ROOMS_FOLDER, path, NULL) != TR_OK ||
               go_to(self, screen, path, NULL) != TR_OK) {
        tr_screen_say(screen, TR_SAY_DONE, "no room has been measured yet; Esc and then M starts");
    }
    return true;
}

static void note_playing(responses *self, const tr_patch *patch)
{
    for (size_t node = 0; patch && node < patch->node_count; ++node) {
        for (size_t i = 0; i < tr_patch_param_count(patch, node); ++i) {
            const char *const path = tr_patch_value(patch, (tr_param_id){node, i})->path;

            if (path && !self->playing[0] && !realpath(path, self->playing)) {
                self->playing[0] = '\0';
            }
        }
    }
}

/* `patch` holds the file that is playing, or is NULL. */
static void open_browser(tr_screen *screen, const char *command, const tr_patch *patch)
{
    static const tr_browser_type type = {
        .draw_row = draw_row,
        .choose = choose,
        .name_of = name_of,
        .hear = hear,
        .take_key = take_key,
        .free = free_listing,
    };
    responses *const self = tr_browser_open(screen, &type, hints, sizeof *self);
    char beside[PATH_MAX];

    if (!self) {
        return;
    }
    self->browser.title = screen->folder;
    self->command = command;
    note_playing(self, patch);
    memcpy(beside, self->playing, sizeof beside);

    const char *const starts[] = {beside[0] ? dirname(beside) : "", screen->folder, ".", "/"};

    for (size_t i = 0; i < TR_COUNT(starts); ++i) {
        if (go_to(self, screen, starts[i], NULL) == TR_OK) {
            return;
        }
    }
    tr_screen_leave(screen, TR_LAYER_TASK);
    tr_screen_say(screen, TR_SAY_FAILURE, "no folder can be read; name the file with :%s FILE",
                  command);
}

void tr_response_browser_open(tr_screen *screen)
{
    open_browser(screen, "ir", screen->now.patch);
}

void tr_cabinet_browser_open(tr_screen *screen)
{
    tr_screen_say(screen, TR_SAY_DONE, "choose a cabinet; it plays ahead of every preset");
    open_browser(screen, "cab", screen->now.rig->cabinet);
}
