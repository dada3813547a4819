#include "tui/screen_state.h"

#include "base/maths.h"
#include "base/monotonic.h"
#include "tui/draw/pen.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

static const double LONGEST_WAIT_S = 2.0;

tr_snapshot *tr_screen_now(tr_screen *screen)
{
    return &screen->now;
}

tr_page *tr_screen_page(tr_screen *screen)
{
    return &screen->page;
}

tr_plot *tr_screen_plot(tr_screen *screen)
{
    return &screen->plot;
}

tr_screen_memory *tr_screen_kept(tr_screen *screen)
{
    return &screen->kept;
}

const tr_messages *tr_screen_messages(const tr_screen *screen)
{
    return &screen->messages;
}

void tr_screen_explain(tr_screen *screen, const char *text)
{
    const tr_mode *const dialogue = screen->modes[TR_LAYER_DIALOGUE];

    if (!(dialogue && dialogue->hints) &&
        tr_messages_rows(&screen->messages, screen->page.width, tr_monotonic_s()) == 0) {
        tr_paragraph(&screen->page, tr_rect_inset(screen->layout.message, 1, 0), TR_STYLE_FAINT,
                     text);
    }
}

void tr_screen_say(tr_screen *screen, tr_tag kind, const char *format, ...)
{
    char text[TR_MESSAGE_SIZE];
    va_list values;

    va_start(values, format);
    vsnprintf(text, sizeof text, format, values);
    va_end(values);
    tr_messages_add(&screen->messages, kind, text, tr_monotonic_s());
    screen->is_stale = true;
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

void tr_screen_run(tr_screen *screen, const char *format, ...)
{
    char line[TR_LONGEST_COMMAND];
    va_list values;

    va_start(values, format);
    vsnprintf(line, sizeof line, format, values);
    va_end(values);
    screen->awaited_id = tr_screen_send(screen, TR_TAG_RUN, line);
    screen->then = NULL;
    start_waiting(screen);
}

void tr_screen_then(tr_screen *screen, void (*then)(tr_screen *screen, const char *result))
{
    screen->then = then;
}

void tr_screen_go_on(tr_screen *screen)
{
    screen->holds_keys = false;
}

bool tr_screen_is_waiting(const tr_screen *screen)
{
    return (screen->awaited_id != 0 || (screen->job && screen->holds_keys)) &&
           tr_monotonic_s() < screen->waits_until_s;
}

static void drop_job(tr_screen *screen)
{
    if (screen->job) {
        tr_job_drop(screen->job);
        screen->job = NULL;
    }
}

void tr_screen_start(tr_screen *screen, tr_job *job, void (*finish)(tr_screen *screen, void *job))
{
    drop_job(screen);
    screen->job = job;
    screen->finish = finish;
    tr_jobs_start(&screen->jobs, job);
    start_waiting(screen);
}

bool tr_screen_has_job(const tr_screen *screen)
{
    return screen->job != NULL;
}

const char *tr_stage_command(const tr_screen *screen, int key)
{
    static const struct {
        int key;
        const char *command;
    } keys[] = {
        {'b', "bypass"}, {' ', "bypass"}, {'m', "mute"},   {'x', "panic"},
        {'f', "freeze"}, {'t', "tap"},    {'R', "record"}, {'T', "tuner"},
    };

    for (size_t i = 0; i < TR_COUNT(keys); ++i) {
        if (keys[i].key == key &&
            (key == 'm' || !json_is_object(tr_snapshot_measuring(&screen->now)))) {
            return keys[i].command;
        }
    }
    return NULL;
}

bool tr_stage_key(tr_screen *screen, int key)
{
    const char *const command = tr_stage_command(screen, key);

    if (command) {
        tr_screen_send(screen, TR_TAG_RUN, command);
    }
    return command != NULL;
}

void *tr_screen_enter(tr_screen *screen, tr_layer layer, const tr_mode_type *type, size_t size)
{
    tr_mode *const mode = calloc(1, size);

    if (!mode) {
        tr_screen_say(screen, TR_SAY_FAILURE, "%s", tr_status_text(TR_ERR_MEMORY));
        return NULL;
    }
    tr_screen_leave(screen, layer);
    mode->type = type;
    screen->modes[layer] = mode;
    return mode;
}

/* A dialogue may ask for the task beneath it, so it does not outlast that. */
void tr_screen_leave(tr_screen *screen, tr_layer layer)
{
    for (int each = TR_LAYER_DIALOGUE; each >= (int)layer && screen->modes[layer]; --each) {
        tr_mode *const mode = screen->modes[each];

        screen->modes[each] = NULL;
        if (each == TR_LAYER_TASK) {
            screen->then = NULL;
            drop_job(screen);
        }
        if (mode && mode->type->leave) {
            mode->type->leave(mode, screen);
        }
        free(mode);
    }
    screen->is_stale = true;
}

void *tr_screen_mode(const tr_screen *screen, tr_layer layer)
{
    return screen->modes[layer];
}
