#include "tui/tui.h"

#include "base/monotonic.h"
#include "tui/dialogues.h"
#include "tui/modes.h"
#include "tui/stage_keys.h"
#include "tui/surround.h"
#include "tui/terminal.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define LIVELY_FRAME_S 0.0625
#define QUIET_FRAME_S 0.125
#define LOADING_FRAME_S 0.2   /* longer than a quiet frame, so that a quick load lights no lamp */
#define SETTLED_S 1.0         /* between whole frames, while only the meters move */
#define SHORTEST_FRAME_S 0.02 /* however fast keys or MIDI come */

tr_status tr_tui_check(tr_error *error)
{
    return tr_terminal_check(error);
}

static void hear(void *context, tr_say kind, const char *text)
{
    tr_screen *const screen = context;

    screen->settled_until_s = 0.0;
    if (kind == TR_SAY_RESULT) {
        tr_pager_open(screen, "Result", text);
    } else {
        tr_screen_say(screen, kind, "%s", text);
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
    tr_draw_header(screen, screen->layout.header);
    tr_draw_meters(screen, screen->layout.meters);
    tr_draw_status(screen, screen->layout.status);
}

static tr_status draw_whole(tr_screen *screen, tr_error *error)
{
    tr_page *const page = &screen->page;
    tr_mode *const task = uppermost(screen, TR_LAYER_TASK);
    tr_mode *const dialogue = screen->modes[TR_LAYER_DIALOGUE];

    TR_TRY(tr_terminal_start_page(page, error));

    const int message_rows = tr_messages_rows(&screen->messages, page->width, screen->now_s);
    const tr_screen_layout layout = tr_screen_layout_for(
        page->width, page->height, tr_banner_rows(screen, page->width), message_rows);

    screen->layout = layout;
    draw_readings(screen);
    tr_draw_banner(screen, layout.banner);
    tr_draw_switches(screen, layout.switches);
    task->type->draw(task, screen, &layout);
    tr_messages_draw(&screen->messages, page, layout.message, screen->now_s);
    if (dialogue) {
        page->spot_count = 0;
        dialogue->type->draw(dialogue, screen, &layout);
    }
    tr_draw_hints(page, layout.hints, (dialogue ? dialogue : task)->hints);

    screen->hurried = tr_plot_take_busy(screen->plot) || screen->now.preparing || screen->hurried;

    const bool settled = !dialogue && !screen->modes[TR_LAYER_TASK] && !screen->hurried;

    screen->settled_until_s = settled ? screen->now_s + SETTLED_S : 0.0;
    return TR_OK;
}

static tr_status draw(tr_screen *screen, tr_error *error)
{
    if (screen->now_s < screen->settled_until_s) {
        draw_readings(screen);
    } else {
        TR_TRY(draw_whole(screen, error));
    }
    tr_terminal_show(&screen->page);
    return TR_OK;
}

static void dispatch(tr_screen *screen, tr_event event)
{
    tr_mode *const mode = uppermost(screen, TR_LAYER_DIALOGUE);
    const tr_spot *const spot =
        event.key >= TR_MOUSE_PRESS ? tr_page_spot_at(&screen->page, event.x, event.y) : NULL;

    if (event.key == TR_MOUSE_PRESS && spot && spot->kind == TR_SPOT_KEY && spot->index != 0) {
        event.key = spot->index;
    }
    if (event.key != TR_MOUSE_RELEASE) {
        tr_messages_dismiss(&screen->messages);
    }
    mode->type->handle(mode, screen, event, spot);
    if (screen->after_task && !screen->modes[TR_LAYER_TASK]) {
        screen->after_task(screen);
        screen->after_task = NULL;
    }

    if (event.key == TR_CTRL('l')) {
        tr_terminal_repaint();
    } else if (event.key == TR_CTRL('z')) {
        tr_screen_say(screen, TR_SAY_NOTICE,
                      "not suspended, since that would stall the sound; m mutes and q quits");
    }
}

static bool is_over(const tr_screen *screen)
{
    return screen->finished || screen->now.quit;
}

/* Behind a key that may open a prompt, a letter is text and not a switch. */
static bool may_overtake(const tr_screen *screen, int key)
{
    bool may =
        !screen->modes[TR_LAYER_DIALOGUE] && (key == 'm' || key == 'x' || key == 'b' || key == ' ');

    for (size_t i = 0; i < screen->held_count; ++i) {
        const int held = screen->held[i].key;

        may &= held == TR_KEY_UP || held == TR_KEY_DOWN || held == TR_KEY_LEFT ||
               held == TR_KEY_RIGHT || held == '[' || held == ']' || held == 't' || held == 'f';
    }
    return may;
}

/* During a load the meters move and mute, panic and bypass work. Other keys wait for its end. */
static int attend(void *context)
{
    tr_screen *const screen = context;
    tr_event event;

    while (screen->held_count < TR_MOST_HELD_EVENTS && tr_terminal_read(&event)) {
        if (!may_overtake(screen, event.key) || !tr_stage_key(screen, event.key)) {
            screen->held[screen->held_count++] = event;
        }
    }
    if (screen->page.width > 0 && !screen->modes[TR_LAYER_DIALOGUE] &&
        tr_monotonic_s() - screen->drawn_s >= LOADING_FRAME_S) {
        tr_screen_refresh(screen);
        screen->drawn_s = screen->now_s;
        draw_readings(screen);
        tr_terminal_show(&screen->page);
    }
    return screen->held_count < TR_MOST_HELD_EVENTS && !tr_terminal_hung_up() ? STDIN_FILENO : -1;
}

static bool next_event(tr_screen *screen, tr_event *event)
{
    if (screen->held_count == 0) {
        return tr_terminal_read(event);
    }
    *event = screen->held[0];
    memmove(screen->held, screen->held + 1, --screen->held_count * sizeof *event);
    return true;
}

/* Returns whether there were any. */
static bool read_events(tr_screen *screen)
{
    const double until_s = tr_monotonic_s() + QUIET_FRAME_S;
    bool any = false;
    tr_event event;

    while (!is_over(screen) && tr_monotonic_s() < until_s && next_event(screen, &event)) {
        any = true;
        screen->settled_until_s = 0.0;
        if (event.key != TR_KEY_NONE) {
            dispatch(screen, event);
        }
    }
    return any;
}

static double frame_time(const tr_screen *screen)
{
    bool lively = screen->hurried;

    for (size_t side = 0; side < TR_SIDES; ++side) {
        lively = lively || screen->inputs[side].level_db > TR_METER_FLOOR_DB ||
                 screen->outputs[side].level_db > TR_METER_FLOOR_DB;
    }
    return lively ? LIVELY_FRAME_S : QUIET_FRAME_S;
}

static tr_status loop(tr_screen *screen, tr_error *error)
{
    bool behind = true; /* curses may hold keys that a wait would not see */

    while (!is_over(screen)) {
        tr_mode *const task = screen->modes[TR_LAYER_TASK];
        double wait_s = screen->drawn_s + SHORTEST_FRAME_S - screen->now_s;

        screen->hurried = false;
        if (task && task->type->tick) {
            task->type->tick(task, screen);
        }
        if (wait_s <= 0.0) {
            TR_TRY(draw(screen, error));
            screen->drawn_s = screen->now_s;
            wait_s = behind ? SHORTEST_FRAME_S : frame_time(screen);
        }

        if (tr_session_wait(screen->session, STDIN_FILENO, wait_s) && tr_terminal_hung_up()) {
            break;
        }
        tr_screen_refresh(screen);
        behind = read_events(screen);
    }
    return TR_OK;
}

static tr_status show(tr_screen *screen, bool measuring, tr_error *error)
{
    const tr_listener before = tr_session_listen(screen->session, (tr_listener){hear, screen});
    tr_status status = TR_OK;

    for (size_t side = 0; side < TR_SIDES; ++side) {
        screen->inputs[side] = screen->outputs[side] = tr_peak_meter_at_rest();
    }
    tr_session_set_attendant(screen->session, (tr_attendant){attend, screen});
    tr_screen_refresh(screen);
    screen->plot = tr_plot_new();
    tr_playing_open(screen);
    if (!screen->plot || !screen->modes[TR_LAYER_PLAYING]) {
        status = tr_fail_memory(error);
    } else {
        if (measuring) {
            tr_measuring_open(screen);
        }
        status = loop(screen, error);
    }

    for (int layer = TR_LAYERS; layer-- > 0;) {
        tr_screen_leave(screen, (tr_layer)layer);
    }
    tr_session_set_attendant(screen->session, (tr_attendant){0});
    tr_session_listen(screen->session, before);
    tr_plot_free(screen->plot);
    tr_line_history_free(&screen->history);
    tr_page_free(&screen->page);
    return status;
}

/* Without `saved`, it starts by playing. */
static tr_status run(tr_session *session, tr_measure_settings settings, char *saved,
                     tr_error *error)
{
    tr_screen *const screen = calloc(1, sizeof *screen);
    tr_status status = screen ? tr_terminal_open(error) : tr_fail_memory(error);

    if (status == TR_OK) {
        screen->session = session;
        screen->measuring = settings;
        status = show(screen, saved != NULL, error);
        tr_terminal_close();
        if (saved) {
            memcpy(saved, screen->measured, sizeof screen->measured);
        }
    }
    free(screen);
    return status;
}

tr_status tr_tui_play(tr_session *session, tr_error *error)
{
    return run(session, tr_measure_defaults(), NULL, error);
}

tr_status tr_tui_measure(tr_session *session, const tr_measure_settings *settings,
                         char saved[PATH_MAX], tr_error *error)
{
    saved[0] = '\0';
    return run(session, *settings, saved, error);
}
