#include "tui/dialogues.h"

#include "tui/draw/pen.h"
#include "tui/stage_keys.h"
#include "tui/surround.h"

#include <stdio.h>

enum {
    BOX_COLUMNS = 60,
    BOX_ROWS = 7,
};

static const tr_hint answers[] = {
    {"s", "save and quit", 's'},
    {"q", "quit anyway", 'q'},
    {"Esc", "stay", TR_KEY_ESCAPE},
    {0},
};

static bool is_playing_the_edits(const tr_snapshot *now)
{
    return now->edited && now->origin && !now->origin->shipped;
}

/* Either side of the comparison may have edits, or both. */
static bool save_edits(tr_screen *screen)
{
    for (int side = 0; side < 2 && screen->now.unsaved_own_preset; ++side) {
        if (!is_playing_the_edits(&screen->now)) {
            tr_screen_run(screen, "compare");
        }
        if (!tr_screen_run(screen, "save")) {
            return false;
        }
    }
    return true;
}

static void draw(tr_mode *mode, tr_screen *screen, const tr_screen_layout *layout)
{
    const tr_rect sheet = layout->sheet;
    const tr_rect box =
        tr_rect_inset(sheet, (sheet.width - BOX_COLUMNS) / 2, (sheet.height - BOX_ROWS) / 2);
    tr_rect inside = tr_draw_panel(&screen->page, box, "Quit", true);
    char text[TR_MESSAGE_SIZE];

    snprintf(text, sizeof text, "Your preset %s has unsaved edits.",
             is_playing_the_edits(&screen->now) ? screen->now.origin->name
                                                : "on the other side of A/B");
    tr_draw_hints(&screen->page, tr_cut_bottom(&inside, inside.height > 1), mode->hints);
    tr_paragraph_centred(&screen->page, inside, TR_STYLE_STRONG, text);
}

static void handle(tr_mode *mode, tr_screen *screen, tr_event event, const tr_spot *spot)
{
    (void)mode;
    (void)spot;
    if (event.key == 'q' || event.key == TR_CTRL('c')) {
        screen->finished = true;
    } else if (event.key == 's') {
        tr_screen_leave(screen, TR_LAYER_DIALOGUE);
        screen->finished = save_edits(screen);
    } else if (event.key == TR_KEY_ESCAPE || tr_stage_key(screen, event.key)) {
        tr_screen_leave(screen, TR_LAYER_DIALOGUE);
    }
}

void tr_ask_to_quit(tr_screen *screen)
{
    static const tr_mode_type type = {.draw = draw, .handle = handle};
    tr_mode *const question =
        screen->now.unsaved_own_preset
            ? tr_screen_enter(screen, TR_LAYER_DIALOGUE, &type, sizeof(tr_mode))
            : NULL;

    if (question) {
        question->hints = answers;
    } else {
        screen->finished = true;
    }
}
