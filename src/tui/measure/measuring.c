/* The keys of measuring. Its state is the list of settings. */
#include "report/figure_text.h"
#include "tui/measure/view.h"
#include "tui/modes.h"

#include <stdio.h>
#include <stdlib.h>

/* All remarks, and why each doubtful figure is so. */
static void show_notes(tr_screen *screen)
{
    static const char *const FILES[] = {"response", "recording", "sweep"};
    const json_t *const now = screen->now.measuring;
    char name[TR_FIGURE_TEXT_SIZE];
    char *text = NULL;
    size_t size = 0;
    FILE *const notes = open_memstream(&text, &size);

    if (!notes) {
        return;
    }
    if (*tr_json_get_text(now, "failure")) {
        fprintf(notes, "%s\n", tr_json_get_text(now, "failure"));
    }
    for (size_t i = 0; i < TR_COUNT(FILES); ++i) {
        if (*tr_json_get_text(now, FILES[i])) {
            fprintf(notes, "%s: %s\n", FILES[i], tr_json_get_text(now, FILES[i]));
        }
    }
    TR_JSON_EACH (remark, now, "remarks") {
        fprintf(notes, "\n%s\n", tr_json_get_text(remark, "text"));
    }
    TR_JSON_EACH (band, now, "bands") {
        TR_JSON_EACH (figure, band, "figures") {
            if (*tr_json_get_text(figure, "remark")) {
                fprintf(notes, "\n%s, %s",
                        tr_band_text((unsigned)tr_json_get_count(band, "hz"), name),
                        tr_json_get_text(figure, "remark"));
            }
        }
    }
    fclose(notes);
    tr_pager_open(screen, "Notes", text);
    free(text);
}

static void play_on(tr_screen *screen)
{
    if (tr_json_get_flag(screen->now.state, "mute")) {
        tr_screen_run(screen, NULL, "mute off");
    }
    tr_screen_run(screen, NULL, "measure off");
}

static void play_in_room(tr_screen *screen)
{
    tr_screen_run(screen, play_on, "measure play");
}

static const tr_binding SETTING_UP[] = {
    {"Enter", "start", {TR_KEY_ENTER}, .command = "measure continue"},
    {"↑↓", "choose", .keys = {TR_KEY_DOWN}},
    {"←→", "change", .keys = {TR_KEY_RIGHT}},
    {"d", "devices", .keys = {'d'}},
    {"Esc", "back to playing", .keys = {TR_KEY_ESCAPE}},
    {"q", "quit", .keys = {'q'}},
    {0},
};
static const tr_binding READY[] = {
    {"Enter", "measure", {TR_KEY_ENTER}, .command = "measure continue"},
    {"←→", "level", .keys = {0}},
    {"c", "check again", {'c'}, .command = "measure check"},
    {"Esc", "set up", {TR_KEY_ESCAPE}, .command = "measure again"},
    {"q", "quit", .keys = {'q'}},
    {0},
};
static const tr_binding RUNNING[] = {
    {"any key", "stops it", {TR_KEY_ANY}, .command = "measure stop"}, {0}};
static const tr_binding WORKING[] = {{.keys = {TR_KEY_ANY}, .command = "measure stop"}, {0}};
static const tr_binding DONE[] = {
    {"Enter", "play in this room", {TR_KEY_ENTER}, .act = play_in_room},
    {"a", "again", {'a'}, .command = "measure again"},
    {"n", "notes", {'n'}, .act = show_notes},
    {"v", "plot", .keys = {'v'}},
    {"Esc", "back to playing", .keys = {TR_KEY_ESCAPE}},
    {"q", "quit", .keys = {'q'}},
    {0},
};
static const tr_binding FAILED[] = {
    {"Enter", "set up again", {TR_KEY_ENTER, 'a'}, .command = "measure again"},
    {"n", "notes", {'n'}, .act = show_notes},
    {"d", "devices", .keys = {'d'}},
    {"Esc", "back to playing", .keys = {TR_KEY_ESCAPE}},
    {"q", "quit", .keys = {'q'}},
    {0},
};

static void tick(tr_screen *screen)
{
    static const tr_binding *const by_phase[TR_PHASE_STOPPED + 1] = {
        [TR_PHASE_IDLE] = SETTING_UP, [TR_PHASE_READY] = READY,   [TR_PHASE_WORKING] = WORKING,
        [TR_PHASE_DONE] = DONE,       [TR_PHASE_FAILED] = FAILED, [TR_PHASE_STOPPED] = FAILED,
    };
    const tr_binding *const bindings = by_phase[tr_phase_of(screen->now.measuring)];
    tr_list *const settings = screen->task.state;

    screen->task.bindings = bindings ? bindings : RUNNING;
    settings->count = (int)json_array_size(json_object_get(screen->now.measuring, "options"));
    if (!screen->now.measuring) {
        tr_leave_task(screen);
    }
}

static void draw(tr_screen *screen)
{
    tr_list *const settings = screen->task.state;
    const json_t *const options = json_object_get(screen->now.measuring, "options");
    tr_rect area = screen->layout.sheet;

    tr_cut_bottom(&area, screen->layout.status.height);
    screen->page.spot_count = 0;
    tr_draw_title(&screen->page, screen->layout.header, "Measure a room");
    tr_measure_view_draw(&screen->now, &screen->page, area, settings);
    if (screen->task.bindings == SETTING_UP) {
        tr_screen_explain(
            screen, tr_json_get_text(json_array_get(options, (size_t)settings->chosen), "summary"));
    }
}

static void handle(tr_screen *screen, tr_event event)
{
    tr_list *const settings = screen->task.state;
    const int key = event.key;
    int turn = tr_key_turn(key);

    if (key == 'q' || key == TR_CTRL('c')) {
        tr_ask_to_leave(screen);
    } else if (key == 'M' || key == TR_KEY_ESCAPE) {
        tr_screen_run(screen, NULL, "measure off");
    } else if (key == 'd') {
        tr_device_browser_open(screen);
    } else if (event.spot.kind == TR_SPOT_ROW && key != TR_MOUSE_DRAG) {
        settings->chosen = event.spot.index;
        turn = (key == TR_WHEEL_UP) - (key == TR_WHEEL_DOWN);
    } else {
        tr_list_move(settings, key);
    }
    if (turn != 0 && !tr_phase_is_final(tr_phase_of(screen->now.measuring))) {
        tr_screen_run(screen, NULL, "measure turn %d %d", settings->chosen, turn);
    }
}

void tr_measuring_open(tr_screen *screen)
{
    tr_screen_enter(screen, &screen->task, (tr_mode){NULL, draw, handle, .tick = tick},
                    sizeof(tr_list));
}
