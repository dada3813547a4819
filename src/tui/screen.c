#include "tui/screen.h"

#include "base/maths.h"
#include "base/monotonic.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

static const double LONGEST_WAIT_S = 2.0;

void tr_screen_say(tr_screen *screen, tr_tag kind, const char *text)
{
    tr_messages_add(&screen->messages, kind, text, tr_monotonic_s());
    screen->is_stale = true;
}

void tr_screen_explain(tr_screen *screen, const char *text)
{
    tr_rect line = tr_rect_inset(screen->layout.message, 1, 0);

    if (!screen->dialogue.bindings &&
        tr_messages_rows(&screen->messages, screen->page.width, tr_monotonic_s()) == 0) {
        tr_paragraph(&screen->page, &line, TR_STYLE_FAINT, text);
    }
}

unsigned long tr_screen_send(tr_screen *screen, tr_tag tag, const char *text)
{
    tr_channel_put(screen->channel, tag, ++screen->last_id, text);
    tr_channel_send(screen->channel);
    return screen->last_id;
}

static void start_waiting(tr_screen *screen)
{
    screen->waits_until_s = tr_monotonic_s() + LONGEST_WAIT_S;
    screen->holds_keys = true;
}

void tr_screen_run(tr_screen *screen, tr_screen_action *then, const char *format, ...)
{
    char line[TR_LONGEST_COMMAND];
    va_list values;

    va_start(values, format);
    vsnprintf(line, sizeof line, format, values);
    va_end(values);
    screen->awaited_id = tr_screen_send(screen, TR_TAG_RUN, line);
    screen->then = then;
    free(screen->result);
    screen->result = NULL;
    start_waiting(screen);
}

typedef struct {
    tr_job job;
    tr_screen_work *work;
    tr_screen_finish *finish;
    json_t *data;
} screen_job;

static tr_status do_work(void *job, const tr_notices *notices, tr_error *error)
{
    (void)notices;
    return ((screen_job *)job)->work(((screen_job *)job)->data, error);
}

static void release_data(void *job)
{
    json_decref(((screen_job *)job)->data);
}

static void drop_job(tr_screen *screen)
{
    if (screen->job) {
        tr_job_drop(screen->job);
        screen->job = NULL;
    }
}

void tr_screen_start(tr_screen *screen, tr_screen_work *work, json_t *data,
                     tr_screen_finish *finish)
{
    screen_job *const job = malloc(sizeof *job);

    if (!job) {
        json_decref(data);
        return;
    }
    *job = (screen_job){{.work = do_work, .release = release_data}, work, finish, data};
    drop_job(screen);
    screen->job = &job->job;
    tr_jobs_start(&screen->jobs, screen->job);
    start_waiting(screen);
}

void tr_screen_finish_jobs(tr_screen *screen)
{
    for (screen_job *done = NULL; (done = (screen_job *)tr_jobs_take(&screen->jobs));) {
        screen->job = NULL;
        screen->is_stale = true;
        if (done->job.error.status != TR_OK) {
            tr_screen_say(screen, TR_SAY_FAILURE, done->job.error.message);
        }
        done->finish(screen, done->data);
        tr_job_free(&done->job);
    }
}

bool tr_screen_is_waiting(const tr_screen *screen)
{
    return (screen->awaited_id != 0 || (screen->job && screen->holds_keys)) &&
           tr_monotonic_s() < screen->waits_until_s;
}

bool tr_stage_key(tr_screen *screen, int key)
{
    static const char *const commands[TR_KEY_UP] = {
        ['b'] = "bypass", [' '] = "bypass", ['m'] = "mute",   ['x'] = "panic",
        ['f'] = "freeze", ['t'] = "tap",    ['R'] = "record", ['T'] = "tuner",
    };
    const bool applies = key < TR_KEY_UP && commands[key] && (key == 'm' || !screen->now.measuring);

    if (applies) {
        tr_screen_send(screen, TR_TAG_RUN, commands[key]);
    }
    return applies;
}

bool tr_screen_press(tr_screen *screen, const tr_mode *mode, int key)
{
    for (const tr_binding *each = mode->bindings; each && (each->shown || each->keys[0]); ++each) {
        bool is_bound =
            each->keys[0] == TR_KEY_ANY && key != TR_MOUSE_RELEASE && key != TR_MOUSE_DRAG;

        for (size_t i = 0; i < TR_COUNT(each->keys); ++i) {
            is_bound |= each->keys[i] == key;
        }
        if (is_bound && each->command) {
            tr_screen_run(screen, NULL, "%s", each->command);
            return true;
        }
        if (is_bound && each->act) {
            each->act(screen);
            return true;
        }
    }
    return false;
}

void *tr_screen_enter(tr_screen *screen, tr_mode *place, tr_mode mode, size_t size)
{
    mode.state = calloc(1, size + 1);
    if (!mode.state) {
        tr_screen_say(screen, TR_SAY_FAILURE, tr_status_text(TR_ERR_MEMORY));
        return NULL;
    }
    (place == &screen->task && place->draw ? tr_leave_task : tr_leave_dialogue)(screen);
    *place = mode;
    return mode.state;
}

void tr_leave_dialogue(tr_screen *screen)
{
    free(screen->dialogue.state);
    screen->dialogue = (tr_mode){0};
    screen->is_stale = true;
}

/* A dialogue may ask for the task beneath it, so it does not outlast that. */
void tr_leave_task(tr_screen *screen)
{
    tr_leave_dialogue(screen);
    screen->then = NULL;
    drop_job(screen);
    if (screen->task.leave) {
        screen->task.leave(screen);
    }
    free(screen->task.state);
    screen->task = (tr_mode){0};
}
