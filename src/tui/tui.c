#include "tui/tui.h"

#include "app/control/json.h"
#include "app/session/stop_signals.h"
#include "base/maths.h"
#include "base/monotonic.h"
#include "tui/modes.h"
#include "tui/screen_state.h"
#include "tui/terminal.h"

#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define LIVELY_FRAME_S 0.0625
#define QUIET_FRAME_S 0.125
#define SETTLED_S 1.0         /* between whole frames, while only the meters move */
#define SHORTEST_FRAME_S 0.02 /* however fast keys or MIDI come */

enum {
    MOST_HELD_EVENTS = 4096
};

typedef struct {
    tr_screen screen;
    tr_event held[MOST_HELD_EVENTS]; /* what came while the screen was waiting */
    size_t held_count;
    unsigned long look_id; /* of the frame that has been asked for, or 0 */
    double looked_s;
    bool has_news;  /* so the next frame is asked for soon */
    bool has_frame; /* that is yet to be drawn */
    double drawn_s;
    double drawn_whole_s;
} screen_loop;

static void look(screen_loop *loop)
{
    char view[TR_QUANTITY_SIZE];

    loop->look_id =
        tr_screen_send(&loop->screen, TR_TAG_LOOK, tr_quantity_write(loop->screen.plot.view, view));
    loop->looked_s = tr_monotonic_s();
    loop->has_news = false;
}

static void end_waiting(tr_screen *screen)
{
    void (*const then)(tr_screen *, const char *) = screen->then;
    char *const result = screen->result;

    screen->awaited_id = 0;
    screen->then = NULL;
    screen->result = NULL;
    if (then) {
        then(screen, result ? result : "");
    }
    free(result);
}

static void hear(screen_loop *loop, const tr_record *record)
{
    tr_screen *const screen = &loop->screen;
    const bool is_awaited = record->id != 0 && record->id == screen->awaited_id;

    screen->is_stale |= record->tag != TR_TAG_FRAME;
    loop->has_news |= record->tag <= TR_TAG_END;
    if (record->tag == TR_TAG_STATE || record->tag == TR_TAG_FRAME) {
        tr_snapshot_take(&screen->now, record);
    }
    if (record->tag == TR_TAG_FRAME) {
        loop->has_frame = true;
        loop->look_id = record->id == loop->look_id ? 0 : loop->look_id;
        if (is_awaited) {
            end_waiting(screen);
        }
    } else if (record->tag == TR_TAG_TRACE) {
        tr_plot_take(&screen->plot, record);
    } else if (record->tag == TR_TAG_END && is_awaited) {
        screen->then = strtol(record->text, NULL, 10) == TR_OK ? screen->then : NULL;
        look(loop);
        screen->awaited_id = loop->look_id;
    } else if (record->tag == TR_SAY_RESULT && is_awaited) {
        free(screen->result);
        screen->result = strdup(record->text);
    } else if (record->tag > TR_SAY_RESULT && record->tag <= TR_SAY_CONDITION) {
        tr_screen_say(screen, record->tag, "%s", record->text);
    }
}

static void finish_jobs(tr_screen *screen)
{
    for (tr_job *job = NULL; (job = tr_jobs_take(&screen->jobs));) {
        screen->job = NULL;
        screen->is_stale = true;
        screen->finish(screen, job);
        tr_job_free(job);
    }
}

/* The uppermost mode that is open, from `layer` down. */
static tr_mode *uppermost(const tr_screen *screen, tr_layer layer)
{
    while (!screen->modes[layer] && layer > TR_LAYER_PLAYING) {
        --layer;
    }
    return screen->modes[layer];
}

static void draw_readings(tr_screen *screen)
{
    tr_draw_header(&screen->page, screen->layout.header, &screen->now);
    tr_draw_meters(&screen->page, screen->layout.meters, &screen->now);
    tr_draw_status(&screen->page, screen->layout.status, &screen->now);
}

static tr_status draw_whole(tr_screen *screen, double now_s, tr_error *error)
{
    tr_page *const page = &screen->page;
    tr_mode *const task = uppermost(screen, TR_LAYER_TASK);
    tr_mode *const dialogue = screen->modes[TR_LAYER_DIALOGUE];
    const tr_screen_layout *const layout = &screen->layout;
    const bool offers = !screen->kept.offer_declined && !screen->modes[TR_LAYER_TASK];

    TR_TRY(tr_terminal_start_page(page, error));
    screen->layout = tr_screen_layout_for(page->width, page->height,
                                          tr_banner_rows(&screen->now, offers, page->width),
                                          tr_messages_rows(&screen->messages, page->width, now_s));
    draw_readings(screen);
    tr_draw_banner(page, layout->banner, &screen->now, offers);
    tr_draw_switches(page, layout->switches, &screen->now);
    task->type->draw(task, screen, layout);
    tr_page_fill(page, layout->long_message, L' ', TR_STYLE_PLAIN);
    tr_messages_draw(&screen->messages, page,
                     tr_rect_empty(layout->long_message) ? layout->message : layout->long_message,
                     now_s);
    if (dialogue) {
        page->spot_count = 0;
        dialogue->type->draw(dialogue, screen, layout);
    }
    tr_draw_hints(page, layout->hints, (dialogue ? dialogue : task)->hints);
    return TR_OK;
}

static tr_status draw(screen_loop *loop, tr_error *error)
{
    tr_screen *const screen = &loop->screen;
    const double now_s = tr_monotonic_s();

    if (screen->is_stale ||
        uppermost(screen, TR_LAYER_DIALOGUE) != screen->modes[TR_LAYER_PLAYING] ||
        now_s >= loop->drawn_whole_s + SETTLED_S) {
        TR_TRY(draw_whole(screen, now_s, error));
        loop->drawn_whole_s = now_s;
    } else {
        draw_readings(screen);
    }
    tr_terminal_show(&screen->page);
    screen->is_stale = loop->has_frame = false;
    return TR_OK;
}

/* A screen shows the measuring of whichever client began it. */
static void follow_session(tr_screen *screen)
{
    tr_mode *const task = screen->modes[TR_LAYER_TASK];

    tr_tuner_view_follow(screen);
    if (task && task->type->tick) {
        task->type->tick(task, screen);
    } else if (!task && !screen->modes[TR_LAYER_DIALOGUE] &&
               json_is_object(tr_snapshot_measuring(&screen->now))) {
        tr_measuring_open(screen);
    }
}

static void dispatch(tr_screen *screen, tr_event event)
{
    tr_mode *const mode = uppermost(screen, TR_LAYER_DIALOGUE);
    const tr_spot *const spot =
        event.key >= TR_MOUSE_PRESS ? tr_page_spot_at(&screen->page, event.x, event.y) : NULL;

    screen->is_stale = true;
    if (event.key == TR_KEY_NONE) {
        return;
    }
    if (event.key == TR_MOUSE_PRESS && spot && spot->kind == TR_SPOT_KEY && spot->index != 0) {
        event.key = spot->index;
    }
    if (event.key != TR_MOUSE_RELEASE) {
        tr_messages_dismiss(&screen->messages);
    }
    mode->type->handle(mode, screen, event, spot);
    if (event.key == TR_CTRL('l')) {
        tr_terminal_repaint();
    } else if (event.key == TR_CTRL('z')) {
        tr_screen_say(screen, TR_SAY_NOTICE,
                      "not suspended, since that would stall the sound; m mutes and q quits");
    }
    follow_session(screen);
}

static bool holds_keys(const tr_screen *screen)
{
    return screen->holds_keys && tr_screen_is_waiting(screen);
}

/* Behind a letter, which may open a prompt, another letter may be text. */
static bool holds_text(const screen_loop *loop)
{
    bool holds = loop->screen.modes[TR_LAYER_DIALOGUE] != NULL;

    for (size_t i = 0; i < loop->held_count; ++i) {
        const int key = loop->held[i].key;

        holds |= (key < TR_KEY_UP && key != '[' && key != ']') || key == TR_MOUSE_PRESS;
    }
    return holds;
}

static void take_events(screen_loop *loop)
{
    tr_screen *const screen = &loop->screen;
    tr_event event;

    for (size_t i = 0; i < MOST_HELD_EVENTS && !screen->kept.finished; ++i) {
        if (loop->held_count > 0 && !holds_keys(screen)) {
            event = loop->held[0];
            memmove(loop->held, loop->held + 1, --loop->held_count * sizeof event);
            dispatch(screen, event);
        } else if (loop->held_count == MOST_HELD_EVENTS || !tr_terminal_read(&event)) {
            return;
        } else if (!holds_keys(screen) || holds_text(loop) || !tr_stage_key(screen, event.key)) {
            loop->held[loop->held_count++] = event;
        }
        loop->has_news = true;
    }
}

static double next_look_s(const screen_loop *loop)
{
    const tr_snapshot *const now = &loop->screen.now;
    bool lively = loop->screen.modes[TR_LAYER_TASK] || tr_json_get_flag(now->state, "preparing");

    for (size_t side = 0; side < TR_SIDES; ++side) {
        lively = lively || now->inputs[side].level_db > TR_METER_FLOOR_DB ||
                 now->outputs[side].level_db > TR_METER_FLOOR_DB;
    }
    if (loop->has_news) {
        return loop->looked_s + SHORTEST_FRAME_S;
    }
    return loop->looked_s + (lively ? LIVELY_FRAME_S : QUIET_FRAME_S);
}

static void wait_and_listen(screen_loop *loop, double until_s)
{
    tr_screen *const screen = &loop->screen;
    struct pollfd fds[] = {
        {screen->channel->fd, POLLIN, 0},
        {screen->jobs.wake_fd, POLLIN, 0},
        {screen->now.state && loop->held_count < MOST_HELD_EVENTS ? STDIN_FILENO : -1, POLLIN, 0},
    };
    tr_record record;

    poll(fds, TR_COUNT(fds),
         (int)ceil(1e3 * tr_clamp(until_s - tr_monotonic_s(), 0.0, QUIET_FRAME_S)));
    if (fds[0].revents != 0) {
        tr_channel_receive(screen->channel);
    }
    while (tr_channel_take(screen->channel, &record)) {
        hear(loop, &record);
    }
    finish_jobs(screen);
    screen->kept.finished |=
        screen->channel->ended || tr_stop_requested() || (fds[2].revents & ~POLLIN);
}

/* A frame is dropped while the terminal takes no output, and keys are still read. */
static tr_status run(screen_loop *loop, tr_error *error)
{
    tr_screen *const screen = &loop->screen;

    look(loop);
    while (!screen->now.state && !screen->kept.finished) {
        wait_and_listen(loop, HUGE_VAL);
    }
    if (screen->kept.finished) {
        return TR_OK;
    }
    tr_playing_open(screen);
    while (!screen->kept.finished && screen->modes[TR_LAYER_PLAYING]) {
        follow_session(screen);
        take_events(loop);
        if (loop->look_id == 0 && tr_monotonic_s() >= next_look_s(loop)) {
            look(loop);
        }
        if ((screen->is_stale || loop->has_frame) &&
            tr_monotonic_s() >= loop->drawn_s + SHORTEST_FRAME_S) {
            loop->drawn_s = tr_monotonic_s();
            TR_TRY(tr_terminal_takes_output() ? draw(loop, error) : TR_OK);
        }
        wait_and_listen(loop,
                        fmin(loop->look_id == 0 ? next_look_s(loop) : HUGE_VAL,
                             screen->is_stale || loop->has_frame ? loop->drawn_s + SHORTEST_FRAME_S
                                                                 : HUGE_VAL));
    }
    return screen->kept.finished ? TR_OK : tr_fail_memory(error);
}

tr_status tr_tui_run(tr_channel *channel, bool is_attached, tr_error *error)
{
    screen_loop *const loop = calloc(1, sizeof *loop);

    if (!loop) {
        return tr_fail_memory(error);
    }

    tr_screen *const screen = &loop->screen;
    tr_status status = tr_jobs_open(&screen->jobs, error);

    screen->channel = channel;
    screen->kept.is_attached = is_attached;
    tr_snapshot_init(&screen->now);
    if (is_attached) {
        tr_screen_say(screen, TR_SAY_DONE, "q leaves it playing, and :quit ends it");
    }
    status = status == TR_OK ? tr_terminal_open(error) : status;
    if (status == TR_OK) {
        status = run(loop, error);
        tr_screen_leave(screen, TR_LAYER_PLAYING);
        tr_terminal_close();
    }
    tr_jobs_close(&screen->jobs);
    tr_snapshot_free(&screen->now);
    tr_line_history_free(&screen->kept.history);
    tr_page_free(&screen->page);
    free(screen->result);
    free(loop);
    return status;
}
