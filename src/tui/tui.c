#include "tui/tui.h"

#include "app/session/stop_signals.h"
#include "base/maths.h"
#include "base/monotonic.h"
#include "tui/modes.h"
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
    int last_key;
    unsigned long look_id; /* of the frame that has been asked for, or 0 */
    double looked_s;
    bool has_news;  /* so the next frame is asked for soon */
    bool has_frame; /* that is yet to be drawn */
    double drawn_s;
    double drawn_whole_s;
} screen_loop;

static void look(screen_loop *loop)
{
    loop->look_id = tr_screen_send(&loop->screen, TR_TAG_LOOK,
                                   tr_format("%u", loop->screen.now.plot.view).text);
    loop->looked_s = tr_monotonic_s();
    loop->has_news = false;
}

static void hear(screen_loop *loop, const tr_record *record)
{
    tr_screen *const screen = &loop->screen;
    tr_screen_action *const then = screen->then;
    const bool is_awaited = record->id != 0 && record->id == screen->awaited_id;

    screen->is_stale |= record->tag != TR_TAG_FRAME;
    loop->has_frame |= record->tag == TR_TAG_FRAME;
    loop->has_news |= record->tag <= TR_TAG_END;
    if (record->tag == TR_TAG_FRAME && record->id == loop->look_id) {
        loop->look_id = 0;
    }
    tr_snapshot_take(&screen->now, record);

    if (record->tag > TR_SAY_RESULT && record->tag <= TR_SAY_CONDITION) {
        tr_screen_say(screen, record->tag, record->text);
    } else if (is_awaited && record->tag == TR_SAY_RESULT) {
        free(screen->result);
        screen->result = strdup(record->text);
    } else if (is_awaited && record->tag == TR_TAG_END) {
        screen->then = strtol(record->text, NULL, 10) == TR_OK ? then : NULL;
        look(loop);
        screen->awaited_id = loop->look_id;
    } else if (is_awaited && record->tag == TR_TAG_FRAME) {
        screen->awaited_id = 0;
        screen->then = NULL;
        if (then) {
            then(screen);
        }
    }
}

static const tr_mode *beneath_dialogue(const tr_screen *screen)
{
    return screen->task.draw ? &screen->task : &screen->playing;
}

static const tr_mode *uppermost(const tr_screen *screen)
{
    return screen->dialogue.draw ? &screen->dialogue : beneath_dialogue(screen);
}

static void draw_readings(tr_screen *screen)
{
    tr_draw_header(&screen->page, screen->layout.header, &screen->now, NULL);
    tr_draw_meters(&screen->page, screen->layout.meters, &screen->now);
    tr_draw_status(&screen->page, screen->layout.status, &screen->now);
}

static void draw_whole(tr_screen *screen, double now_s)
{
    tr_page *const page = &screen->page;
    const tr_screen_layout *const layout = &screen->layout;
    const bool offers = !screen->offer_declined && !screen->task.draw;

    screen->layout = tr_screen_layout_for(
        page->width, page->height,
        tr_draw_banner(page, (tr_rect){.width = page->width}, &screen->now, offers),
        tr_messages_rows(&screen->messages, page->width, now_s));
    draw_readings(screen);
    tr_draw_banner(page, layout->banner, &screen->now, offers);
    tr_draw_switches(page, layout->switches, &screen->now);
    beneath_dialogue(screen)->draw(screen);
    tr_page_fill(page, layout->long_message, L' ', TR_STYLE_PLAIN);
    tr_messages_draw(&screen->messages, page,
                     tr_rect_empty(layout->long_message) ? layout->message : layout->long_message,
                     now_s);
    if (screen->dialogue.draw) {
        page->spot_count = 0;
        screen->dialogue.draw(screen);
    }
    tr_draw_hints(page, layout->hints, uppermost(screen)->bindings);
}

static tr_status draw(screen_loop *loop, tr_error *error)
{
    tr_screen *const screen = &loop->screen;
    const double now_s = tr_monotonic_s();

    if (screen->is_stale || uppermost(screen) != &screen->playing ||
        now_s >= loop->drawn_whole_s + SETTLED_S) {
        TR_TRY(tr_terminal_start_page(&screen->page, error));
        draw_whole(screen, now_s);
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
    tr_tuner_view_follow(screen);
    if (screen->now.measuring && uppermost(screen) == &screen->playing) {
        tr_measuring_open(screen);
    }
    if (screen->task.tick) {
        screen->task.tick(screen);
    }
}

/* The keys that work in every task: those of the stage, and what only changes the view. */
static bool follow_common_key(tr_screen *screen, tr_event event)
{
    tr_view *const view = &screen->now.plot.view;

    if (event.key == '?' || event.key == 'w') {
        (event.key == '?' ? tr_help_open : tr_log_open)(screen);
    } else if (event.key == 'v' || event.key == 'V') {
        *view = (tr_view)((*view + (event.key == 'V' ? TR_VIEWS - 1U : 1U)) % TR_VIEWS);
    } else if (event.key == TR_MOUSE_PRESS && event.spot.kind == TR_SPOT_VIEW) {
        *view = (tr_view)event.spot.index;
    } else {
        return tr_stage_key(screen, event.key);
    }
    return true;
}

static void dispatch(tr_screen *screen, tr_event event)
{
    const tr_mode *const mode = uppermost(screen);

    screen->is_stale = true;
    if (event.key == TR_KEY_NONE) {
        return;
    }
    if (event.key == TR_MOUSE_PRESS && event.spot.kind == TR_SPOT_KEY && event.spot.index != 0) {
        event.key = event.spot.index;
    }
    if (event.key != TR_MOUSE_RELEASE) {
        tr_messages_dismiss(&screen->messages);
    }
    if (!tr_screen_press(screen, mode, event.key) &&
        (mode == &screen->dialogue || !follow_common_key(screen, event)) && mode->handle) {
        mode->handle(screen, event);
    }
    if (event.key == TR_CTRL('z')) {
        tr_screen_say(screen, TR_SAY_NOTICE,
                      "not suspended, since that would stall the sound; m mutes and q quits");
    }
    follow_session(screen);
}

/* A turn that repeats does not wait, or a held key would go on turning after its release. */
static bool must_wait(const screen_loop *loop, int key)
{
    const tr_screen *const screen = &loop->screen;
    const bool turns_on =
        key == loop->last_key && tr_key_turn(key) != 0 && uppermost(screen) == &screen->playing;

    return screen->holds_keys && tr_screen_is_waiting(screen) && !turns_on;
}

/* Behind a letter, which may open a prompt, another letter may be text. */
static bool holds_text(const screen_loop *loop)
{
    bool holds = loop->screen.dialogue.draw != NULL;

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

    for (size_t i = 0; i < MOST_HELD_EVENTS && !screen->finished; ++i) {
        if (loop->held_count > 0 && !must_wait(loop, loop->held[0].key)) {
            event = loop->held[0];
            memmove(loop->held, loop->held + 1, --loop->held_count * sizeof event);
            loop->last_key = event.key;
            dispatch(screen, event);
        } else if (loop->held_count == MOST_HELD_EVENTS ||
                   !tr_terminal_read(&screen->page, &event)) {
            return;
        } else if (!must_wait(loop, event.key) || holds_text(loop) ||
                   !tr_stage_key(screen, event.key)) {
            loop->held[loop->held_count++] = event;
        }
        loop->has_news = true;
    }
}

static double next_look_s(const screen_loop *loop)
{
    const tr_snapshot *const now = &loop->screen.now;
    const bool lively = loop->screen.task.draw || tr_json_get_flag(now->state, "preparing") ||
                        now->inputs[TR_SIDES].level_db > 0.0 ||
                        now->outputs[TR_SIDES].level_db > 0.0;
    const double idle_s = lively ? LIVELY_FRAME_S : QUIET_FRAME_S;

    return loop->look_id != 0 ? HUGE_VAL
                              : loop->looked_s + (loop->has_news ? SHORTEST_FRAME_S : idle_s);
}

static double next_draw_s(const screen_loop *loop)
{
    return loop->screen.is_stale || loop->has_frame ? loop->drawn_s + SHORTEST_FRAME_S : HUGE_VAL;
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
    tr_screen_finish_jobs(screen);
    screen->finished |= screen->channel->ended || tr_stop_requested() || (fds[2].revents & ~POLLIN);
}

/* A frame is dropped while the terminal takes no output, and keys are still read. */
static tr_status run(screen_loop *loop, tr_error *error)
{
    tr_screen *const screen = &loop->screen;

    look(loop);
    while (!screen->now.state && !screen->finished) {
        wait_and_listen(loop, HUGE_VAL);
    }
    tr_playing_open(screen);
    while (!screen->finished && screen->playing.draw) {
        follow_session(screen);
        take_events(loop);
        if (tr_monotonic_s() >= next_look_s(loop)) {
            look(loop);
        }
        if (tr_monotonic_s() >= next_draw_s(loop)) {
            loop->drawn_s = tr_monotonic_s();
            TR_TRY(tr_terminal_takes_output() ? draw(loop, error) : TR_OK);
        }
        wait_and_listen(loop, fmin(next_look_s(loop), next_draw_s(loop)));
    }
    return screen->finished ? TR_OK : tr_fail_memory(error);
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
    screen->is_attached = is_attached;
    if (is_attached) {
        tr_screen_say(screen, TR_SAY_DONE, "q leaves it playing, and :quit ends it");
    }
    status = status == TR_OK ? tr_terminal_open(error) : status;
    if (status == TR_OK) {
        status = run(loop, error);
        tr_leave_task(screen);
        tr_terminal_close();
    }
    tr_jobs_close(&screen->jobs);
    tr_snapshot_free(&screen->now);
    json_decref(screen->history.lines);
    tr_page_free(&screen->page);
    free(screen->playing.state);
    free(screen->result);
    free(loop);
    return status;
}
