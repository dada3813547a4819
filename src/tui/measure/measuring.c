#include "tui/common_keys.h"
#include "tui/dialogues.h"
#include "tui/measure/view.h"
#include "tui/modes.h"

#include <stdlib.h>

typedef struct {
    tr_mode mode;
    tr_list chosen; /* among the settings */
} measuring;

static const tr_hint idle_hints[] = {
    {"Enter", "start", TR_KEY_ENTER},
    {"↑↓", "choose", TR_KEY_DOWN},
    {"←→", "change", TR_KEY_RIGHT},
    {"d", "devices", 'd'},
    {"Esc", "back to playing", TR_KEY_ESCAPE},
    {"q", "quit", 'q'},
    {0},
};
static const tr_hint ready_hints[] = {
    {"Enter", "measure", TR_KEY_ENTER}, {"←→", "level", 0}, {"c", "check again", 'c'},
    {"Esc", "set up", TR_KEY_ESCAPE},   {"q", "quit", 'q'}, {0},
};
static const tr_hint running_hints[] = {{"any key", "stops it", TR_KEY_ESCAPE}, {0}};
static const tr_hint done_hints[] = {
    {"Enter", "play in this room", TR_KEY_ENTER},
    {"a", "again", 'a'},
    {"n", "notes", 'n'},
    {"v", "plot", 'v'},
    {"Esc", "back to playing", TR_KEY_ESCAPE},
    {"q", "quit", 'q'},
    {0},
};
static const tr_hint failed_hints[] = {
    {"Enter", "set up again", TR_KEY_ENTER},   {"n", "notes", 'n'}, {"d", "devices", 'd'},
    {"Esc", "back to playing", TR_KEY_ESCAPE}, {"q", "quit", 'q'},  {0},
};

static const tr_hint *hints_for(tr_measure_phase phase)
{
    switch (phase) {
    case TR_PHASE_IDLE:
        return idle_hints;
    case TR_PHASE_READY:
        return ready_hints;
    case TR_PHASE_WORKING:
        return NULL;
    case TR_PHASE_DONE:
        return done_hints;
    default:
        return tr_phase_is_final(phase) ? failed_hints : running_hints;
    }
}

static void tick(tr_mode *mode, tr_screen *screen)
{
    const json_t *const now = tr_snapshot_measuring(tr_screen_now(screen));
    tr_list *const chosen = &((measuring *)mode)->chosen;

    mode->hints = hints_for(tr_phase_of(now));
    chosen->count = (int)json_array_size(json_object_get(now, "options"));
    if (!json_is_object(now)) {
        tr_screen_leave(screen, TR_LAYER_TASK);
    }
}

static void draw(tr_mode *mode, tr_screen *screen, const tr_screen_layout *layout)
{
    tr_measure_view_draw(screen, layout, &((measuring *)mode)->chosen);
}

static void handle_setting(tr_list *chosen, tr_screen *screen, tr_event event, const tr_spot *spot)
{
    const int key = event.key;
    int turn = (key == TR_KEY_RIGHT || key == 'l') - (key == TR_KEY_LEFT || key == 'h');

    if (spot && spot->kind == TR_SPOT_ROW && key != TR_MOUSE_DRAG) {
        chosen->chosen = spot->index;
        turn = (key == TR_WHEEL_UP) - (key == TR_WHEEL_DOWN);
    } else {
        tr_list_move(chosen, key);
    }
    if (turn != 0) {
        tr_screen_run(screen, "measure turn %d %d", chosen->chosen, turn);
    } else if (key == TR_KEY_ENTER) {
        tr_screen_run(screen, "measure continue");
    }
}

static void play_on(tr_screen *screen, const char *result)
{
    (void)result;
    if (tr_json_get_flag(tr_screen_now(screen)->state, "mute")) {
        tr_screen_run(screen, "mute off");
    }
    tr_screen_run(screen, "measure off");
}

static void handle_final(tr_screen *screen, const json_t *now, int key)
{
    if (key == TR_KEY_ENTER && tr_phase_of(now) == TR_PHASE_DONE) {
        tr_screen_run(screen, "measure play");
        tr_screen_then(screen, play_on);
    } else if (key == TR_KEY_ENTER || key == 'a') {
        tr_screen_run(screen, "measure again");
    } else if (key == 'n') {
        char *const notes = tr_measure_notes(now);

        tr_pager_open(screen, "Notes", notes ? notes : "");
        free(notes);
    }
}

static void handle(tr_mode *mode, tr_screen *screen, tr_event event, const tr_spot *spot)
{
    const json_t *const now = tr_snapshot_measuring(tr_screen_now(screen));
    const tr_measure_phase phase = tr_phase_of(now);
    const int key = event.key;

    if (hints_for(phase) == running_hints || phase == TR_PHASE_WORKING) {
        if (key != TR_MOUSE_RELEASE && key != TR_MOUSE_DRAG) {
            tr_screen_run(screen, "measure stop");
        }
    } else if (key == 'q' || key == TR_CTRL('c')) {
        tr_ask_to_leave(screen);
    } else if (phase == TR_PHASE_READY && (key == TR_KEY_ESCAPE || key == 'c')) {
        tr_screen_run(screen, "measure %s", key == 'c' ? "check" : "again");
    } else if (key == 'M' || key == TR_KEY_ESCAPE) {
        tr_screen_run(screen, "measure off");
    } else if (key == 'd') {
        tr_device_browser_open(screen);
    } else if (tr_common_event(screen, event, spot)) {
        return;
    } else if (tr_phase_is_final(phase)) {
        handle_final(screen, now, key);
    } else {
        handle_setting(&((measuring *)mode)->chosen, screen, event, spot);
    }
}

void tr_measuring_open(tr_screen *screen)
{
    static const tr_mode_type type = {.draw = draw, .handle = handle, .tick = tick};
    tr_mode *const mode = tr_screen_enter(screen, TR_LAYER_TASK, &type, sizeof(measuring));

    if (mode) {
        tick(mode, screen);
    }
}
