#include "app/control/json.h"
#include "tui/dialogues.h"
#include "tui/draw/pen.h"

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

/* Either side of the comparison may have edits, or both. */
static void save_and_quit(tr_screen *screen, const char *result)
{
    const size_t sound = tr_json_get_count(tr_screen_now(screen)->state, "unsaved_sound");

    (void)result;
    if (sound == 0) {
        tr_screen_run(screen, "quit");
    } else {
        tr_screen_run(screen, "@%zu save", sound);
        tr_screen_then(screen, save_and_quit);
    }
}

static void draw(tr_mode *mode, tr_screen *screen, const tr_screen_layout *layout)
{
    const tr_rect sheet = layout->sheet;
    const tr_rect box =
        tr_rect_inset(sheet, (sheet.width - BOX_COLUMNS) / 2, (sheet.height - BOX_ROWS) / 2);
    const json_t *const state = tr_screen_now(screen)->state;
    tr_page *const page = tr_screen_page(screen);
    tr_rect inside = tr_draw_panel(page, box, "Quit", true);
    const bool is_playing =
        tr_json_get_count(state, "unsaved_sound") == tr_json_get_count(state, "sound");
    char text[TR_MESSAGE_SIZE];

    snprintf(text, sizeof text, "Your preset %s has unsaved edits%s.",
             tr_json_get_text(state, "unsaved"), is_playing ? "" : " on the other side of A/B");
    tr_draw_hints(page, tr_cut_bottom(&inside, inside.height > 1), mode->hints);
    tr_paragraph_centred(page, inside, TR_STYLE_STRONG, text);
}

static void handle(tr_mode *mode, tr_screen *screen, tr_event event, const tr_spot *spot)
{
    (void)mode;
    (void)spot;
    if (event.key == 'q' || event.key == TR_CTRL('c')) {
        tr_screen_run(screen, "quit");
    } else if (event.key == 's') {
        tr_screen_leave(screen, TR_LAYER_DIALOGUE);
        save_and_quit(screen, "");
    } else if (event.key == TR_KEY_ESCAPE || tr_stage_key(screen, event.key)) {
        tr_screen_leave(screen, TR_LAYER_DIALOGUE);
    }
}

void tr_ask_to_quit(tr_screen *screen)
{
    static const tr_mode_type type = {.draw = draw, .handle = handle};
    tr_mode *const question =
        tr_json_get_count(tr_screen_now(screen)->state, "unsaved_sound") != 0
            ? tr_screen_enter(screen, TR_LAYER_DIALOGUE, &type, sizeof(tr_mode))
            : NULL;

    if (question) {
        question->hints = answers;
    } else {
        tr_screen_run(screen, "quit");
    }
}

void tr_ask_to_leave(tr_screen *screen)
{
    if (tr_screen_kept(screen)->is_attached) {
        tr_screen_kept(screen)->finished = true;
    } else {
        tr_ask_to_quit(screen);
    }
}
