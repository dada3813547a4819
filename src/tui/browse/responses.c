#include "app/control/json.h"
#include "base/maths.h"
#include "files/audio/reader.h"
#include "files/audio/response_file.h"
#include "files/text/folder.h"
#include "files/text/user_folders.h"
#include "measure/archive.h"
#include "tui/browse/browser.h"
#include "tui/dialogues.h"
#include "tui/modes.h"

#include <errno.h>
#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

enum {
    COLUMNS_FOR_FACTS = 50,
    COLUMNS_FOR_KIND = 64,
    FACTS_SIZE = 80,
    MOST_JUDGED_SAMPLES = 1 << 21, /* a longer file would keep the rows below it waiting */
    PARENT_ROW = 0,                /* the folder's own entries follow it */
};

/* Files are probed only once they are on show, so a large folder opens at once. */
typedef struct {
    enum {
        UNREAD,
        HEADER_READ,
        JUDGED
    } stage;
    bool playable;
    tr_audio_info info;
    const char *kind; /* what it would be taken for, or NULL */
} probe;

typedef struct {
    tr_browser browser;
    char *path; /* of the folder */
    tr_folder folder;
    probe *probes;
    char command[sizeof "set " + TR_PARAM_NAME_SIZE]; /* that plays a file */
    const char *key; /* under which the state has the file that is playing */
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
static const char *path_of(const responses *self, int row, char path[PATH_MAX])
{
    const char *const folder = strcmp(self->path, "/") == 0 ? "" : self->path;

    if (snprintf(path, PATH_MAX, "%s/%s", folder, name_of(&self->browser, row)) >= PATH_MAX) {
        *path = '\0';
    }
    return path;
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

typedef struct {
    tr_job job;
    int row;
    char path[PATH_MAX];
    probe found;
} probing;

/* A pipe is not read, as it can be read only once. */
static tr_status read_more(void *context, const tr_notices *notices, tr_error *error)
{
    probing *const job = context;
    probe *const found = &job->found;
    struct stat info;

    (void)notices;
    if (found->stage == UNREAD) {
        found->playable = stat(job->path, &info) == 0 && S_ISREG(info.st_mode) &&
                          tr_audio_probe(job->path, &found->info, error) == TR_OK;
    } else {
        found->kind = kind_of(job->path, &found->info);
    }
    found->stage = found->stage == UNREAD && found->playable ? HEADER_READ : JUDGED;
    return TR_OK;
}

static void keep_probe(tr_screen *screen, void *context)
{
    const probing *const job = context;

    ((responses *)tr_screen_mode(screen, TR_LAYER_TASK))->probes[job->row] = job->found;
}

/* The headers of all rows on show come first, as judging a file takes far longer. */
static void probe_next(tr_browser *browser, tr_screen *screen)
{
    const responses *const self = (responses *)browser;
    const tr_list *const list = &browser->list;
    int next = PARENT_ROW;

    for (int row = tr_clamp_int(list->top + list->rows, 0, list->count) - 1;
         row >= list->top && row > PARENT_ROW; --row) {
        if (!is_folder(self, row) && self->probes[row].stage != JUDGED &&
            (next == PARENT_ROW || self->probes[row].stage <= self->probes[next].stage)) {
            next = row;
        }
    }

    probing *const job =
        next != PARENT_ROW && !tr_screen_has_job(screen) && !tr_screen_is_waiting(screen)
            ? calloc(1, sizeof *job)
            : NULL;

    if (job) {
        job->job.work = read_more;
        job->row = next;
        job->found = self->probes[next];
        path_of(self, next, job->path);
        tr_screen_start(screen, &job->job, keep_probe);
        tr_screen_go_on(screen);
    }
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
             shows_kind ? (int)sizeof "cabinet" : 0, shows_kind && found->kind ? found->kind : "",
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
               tr_json_has_text(tr_screen_now(screen)->state, self->key, path_of(self, row, path))
                   ? "▸ "
                   : "  ");
    if (is_folder(self, row)) {
        tr_pen_printf(&pen, TR_STYLE_FOCUS, "%s/", name_of(browser, row));
        return;
    }

    const probe *const found = &self->probes[row];

    if (found->playable && pen.area.width >= COLUMNS_FOR_FACTS) {
        put_facts(&pen, found);
    }
    tr_pen_put(&pen, found->playable || !*self->key ? TR_STYLE_PLAIN : TR_STYLE_FAINT,
               name_of(browser, row));
}

static void free_listing(tr_browser *browser)
{
    responses *const self = (responses *)browser;

    tr_folder_free(&self->folder);
    free(self->probes);
}

typedef struct {
    tr_job job;
    char tries[3][PATH_MAX]; /* the first of these folders that can be read */
    const char *excuse;      /* to say in place of the error, or NULL */
    char real[PATH_MAX];
    tr_folder folder;
} listing;

static tr_status read_folder(void *context, const tr_notices *notices, tr_error *error)
{
    listing *const job = context;
    tr_status status = TR_ERR_FILE;

    (void)notices;
    for (size_t i = 0; status != TR_OK && i < TR_COUNT(job->tries); ++i) {
        tr_folder_free(&job->folder);
        if (*job->tries[i]) {
            status = realpath(job->tries[i], job->real)
                         ? tr_folder_read(job->real, false, &job->folder, error)
                         : tr_fail(error, TR_ERR_FILE, "%s: %s", job->tries[i], strerror(errno));
        }
    }
    return status;
}

static void release_folder(void *context)
{
    tr_folder_free(&((listing *)context)->folder);
}

/* The row of the entry that has the last name of `path`, or else the first row. */
static int row_named(const responses *self, const char *path)
{
    const char *const slash = strrchr(path, '/');

    for (size_t i = 0; slash && i < self->folder.count; ++i) {
        if (strcmp(slash + 1, self->folder.entries[i].name) == 0) {
            return (int)i + 1;
        }
    }
    return PARENT_ROW;
}

/* It opens on the file that is playing, or on the folder that it has come up from. */
static void show(tr_screen *screen, void *context)
{
    responses *const self = tr_screen_mode(screen, TR_LAYER_TASK);
    listing *const job = context;
    probe *const probes =
        job->job.error.status == TR_OK ? calloc(job->folder.count + 1, sizeof *probes) : NULL;

    if (!probes) {
        tr_screen_say(screen, job->excuse ? TR_SAY_DONE : TR_SAY_FAILURE, "%s",
                      job->excuse ? job->excuse : job->job.error.message);
        return;
    }
    free_listing(&self->browser);
    self->folder = job->folder;
    self->probes = probes;
    job->folder = (tr_folder){0};

    const int playing = row_named(self, tr_json_get_text(tr_screen_now(screen)->state, self->key));

    tr_browser_show(&self->browser, (int)self->folder.count + 1,
                    playing != PARENT_ROW ? playing : row_named(self, self->path));
    memcpy(self->path, job->real, PATH_MAX);
}

/* With `or_nearby`, the last folder or the working one will do. */
static void go_to(tr_screen *screen, const char *path, bool or_nearby, const char *excuse)
{
    listing *const job = calloc(1, sizeof *job);

    if (job) {
        job->job.work = read_folder;
        job->job.release = release_folder;
        job->excuse = excuse;
        snprintf(job->tries[0], PATH_MAX, "%s", path);
        snprintf(job->tries[1], PATH_MAX, "%s", or_nearby ? tr_screen_kept(screen)->folder : "");
        snprintf(job->tries[2], PATH_MAX, "%s", or_nearby ? "." : "");
        tr_screen_start(screen, &job->job, show);
    }
}

static bool command_for(tr_browser *browser, tr_screen *screen,
                        char command[TR_BROWSER_COMMAND_SIZE])
{
    const responses *const self = (responses *)browser;
    char path[PATH_MAX];

    snprintf(command, TR_BROWSER_COMMAND_SIZE, "%s %s", self->command,
             path_of(self, browser->list.chosen, path));
    if (is_folder(self, browser->list.chosen)) {
        *command = '\0';
    }
    return tr_json_has_text(tr_screen_now(screen)->state, self->key, path);
}

static void open_folder(tr_browser *browser, tr_screen *screen)
{
    char path[PATH_MAX];

    go_to(screen, path_of((responses *)browser, browser->list.chosen, path), false, NULL);
}

static void close_browser(tr_screen *screen, const char *result)
{
    (void)result;
    tr_screen_leave(screen, TR_LAYER_TASK);
}

static void take_file(tr_browser *browser, tr_screen *screen)
{
    char command[TR_BROWSER_COMMAND_SIZE];

    command_for(browser, screen, command);
    if (*command) {
        tr_screen_run(screen, "%s", command);
        tr_screen_then(screen, close_browser);
    } else {
        open_folder(browser, screen);
    }
}

static void go_to_typed(tr_screen *screen, const tr_question *question, const char *typed)
{
    char path[PATH_MAX];

    (void)question;
    go_to(screen, tr_expand_home(typed, path, NULL) == TR_OK ? path : typed, false, NULL);
}

static bool take_key(tr_browser *browser, tr_screen *screen, int key)
{
    const responses *const self = (responses *)browser;
    char path[PATH_MAX] = "";

    if (key == TR_KEY_LEFT || key == TR_KEY_BACKSPACE || key == 'h') {
        go_to(screen, path_of(self, PARENT_ROW, path), false, NULL);
    } else if ((key == TR_KEY_RIGHT || key == 'l') && is_folder(self, browser->list.chosen)) {
        open_folder(browser, screen);
    } else if (key == '~') {
        go_to_typed(screen, NULL, "~");
    } else if (key == 'g') {
        tr_prompt_open(
            screen,
            &(const tr_question){
                .label = " folder: ", .command = "ir ", .completes = true, .accept = go_to_typed});
    } else if (key == 'r') {
        tr_user_path(TR_FOLDER_DATA, TR_ROOMS_FOLDER, path, NULL);
        go_to(screen, path, false, "no room has been measured yet; Esc and then M starts");
    } else {
        return false;
    }
    return true;
}

/* With no `key`, the files are a plug-in's: they need not be audio, and are not heard on trial. */
static void open_browser(tr_screen *screen, const char *command, const char *key,
                         const char *present)
{
    static const tr_browser_type plain = {.draw_row = draw_row,
                                          .choose = take_file,
                                          .name_of = name_of,
                                          .take_key = take_key,
                                          .free = free_listing};
    static const tr_browser_type type = {
        .draw_row = draw_row,
        .choose = open_folder,
        .name_of = name_of,
        .command_for = command_for,
        .tick = probe_next,
        .take_key = take_key,
        .free = free_listing,
    };
    responses *const self = tr_browser_open(screen, *key ? &type : &plain, hints, sizeof *self);
    char playing[PATH_MAX];

    if (self) {
        self->browser.title = self->path = tr_screen_kept(screen)->folder;
        snprintf(self->command, sizeof self->command, "%s", command);
        self->key = key;
        snprintf(playing, sizeof playing, "%s",
                 *key ? tr_json_get_text(tr_screen_now(screen)->state, key) : present);
        go_to(screen, *playing == '/' ? dirname(playing) : "", true, NULL);
    }
}

void tr_response_browser_open(tr_screen *screen)
{
    open_browser(screen, "ir", "file", "");
}

void tr_cabinet_browser_open(tr_screen *screen)
{
    tr_screen_say(screen, TR_SAY_DONE, "choose a cabinet; it plays ahead of every preset");
    open_browser(screen, "cab", "cab", "");
}

void tr_file_browser_open(tr_screen *screen, const char *key, const char *present)
{
    char command[sizeof "set " + TR_PARAM_NAME_SIZE];

    snprintf(command, sizeof command, "set %s", key);
    open_browser(screen, command, "", present);
}
