/* The tuner: the note in large letters over a needle. It covers the screen while the tuner is on.
 */
#include "app/control/json.h"
#include "base/maths.h"
#include "tui/draw/big_digits.h"
#include "tui/draw/pen.h"
#include "tui/modes.h"

#include <stdio.h>

enum {
    MOST_CENTS = 50
};

static const double IN_TUNE_CENTS = 1.0;
static const double NEAR_CENTS = 10.0;
static const int MARKS_CENTS[] = {-MOST_CENTS, -20, -5, 0, 5, 20, MOST_CENTS};

static const tr_hint hints[] = {
    {"←", "lower A4", TR_KEY_LEFT},
    {"→", "raise A4", TR_KEY_RIGHT},
    {"Esc", "play on", TR_KEY_ESCAPE},
    {0},
};

static const json_t *reading_of(tr_screen *screen)
{
    return json_object_get(tr_screen_now(screen)->state, "tuner");
}

/* The scale is widest in the middle, where a column is less than a cent. */
static int column_of(tr_rect area, double cents)
{
    const int middle = area.x + area.width / 2;
    const int reach = area.width / 2 - 2;

    return middle + (int)lround(reach * asinh(cents / NEAR_CENTS) / asinh(MOST_CENTS / NEAR_CENTS));
}

static void draw_scale(tr_page *page, tr_rect area, tr_rect labels)
{
    for (size_t i = 0; i < TR_COUNT(MARKS_CENTS); ++i) {
        const int cents = MARKS_CENTS[i];
        const int x = column_of(area, cents);
        const tr_style style = cents == 0 ? TR_STYLE_STRONG : TR_STYLE_FAINT;
        tr_pen pen = tr_pen_at(page, labels, 0);

        tr_page_fill(page, (tr_rect){x, area.y, 1, area.height}, L'│', style);
        tr_pen_skip(&pen, tr_clamp_int(x - 1 - labels.x, 0, labels.width));
        tr_pen_printf(&pen, style, cents == 0 ? " %d" : "%+d", cents);
    }
}

static void draw(tr_mode *mode, tr_screen *screen, const tr_screen_layout *layout)
{
    const json_t *const reading = reading_of(screen);
    const char *const note = tr_json_get_text(reading, "note");
    const double cents = tr_json_get_number(reading, "cents");
    const tr_style apart = fabs(cents) < NEAR_CENTS ? TR_STYLE_WARNING : TR_STYLE_ALARM;
    const tr_style style = fabs(cents) < IN_TUNE_CENTS ? TR_STYLE_GOOD : apart;
    tr_page *const page = tr_screen_page(screen);
    char text[TR_NAME_SIZE];

    (void)mode;
    snprintf(text, sizeof text, "Tuner, A4 = %g Hz",
             tr_json_get_number(tr_screen_now(screen)->state, "a4_hz"));

    tr_rect area = tr_draw_panel(page, layout->body, text, true);
    const tr_rect figures = tr_cut_bottom(&area, 1);
    const tr_rect labels = tr_cut_bottom(&area, area.height > 2);
    const tr_rect scale = tr_cut_bottom(&area, area.height * 2 / 5 + 1);

    draw_scale(page, scale, labels);
    if (!*note) {
        tr_paragraph_centred(page, area, TR_STYLE_FAINT, "Play one string");
        return;
    }
    tr_big_text(page, area, style, note);
    tr_page_fill(page, (tr_rect){column_of(scale, cents) - 1, scale.y, 3, scale.height}, L'█',
                 style);
    snprintf(text, sizeof text, "%s %+.1f cents, %.2f Hz%s", note, cents,
             tr_json_get_number(reading, "hz"), style == TR_STYLE_GOOD ? ", in tune" : "");
    tr_paragraph_centred(page, figures, style, text);
}

static void handle(tr_mode *mode, tr_screen *screen, tr_event event, const tr_spot *spot)
{
    const double a4_hz = tr_json_get_number(tr_screen_now(screen)->state, "a4_hz");
    const int key = event.key;

    (void)mode;
    (void)spot;
    if (key == TR_KEY_LEFT || key == TR_KEY_RIGHT) {
        tr_screen_run(screen, "set a4_hz %.0f",
                      key == TR_KEY_LEFT ? ceil(a4_hz) - 1.0 : floor(a4_hz) + 1.0);
    } else if (key == TR_KEY_ESCAPE || key == 'q' || key == TR_CTRL('c')) {
        tr_screen_run(screen, "tuner off");
    } else {
        tr_stage_key(screen, key);
    }
}

void tr_tuner_view_follow(tr_screen *screen)
{
    static const tr_mode_type type = {.draw = draw, .handle = handle};
    tr_mode *mode = tr_screen_mode(screen, TR_LAYER_DIALOGUE);

    if (!json_is_object(reading_of(screen))) {
        if (mode && mode->type == &type) {
            tr_screen_leave(screen, TR_LAYER_DIALOGUE);
        }
    } else if (!mode && (mode = tr_screen_enter(screen, TR_LAYER_DIALOGUE, &type, sizeof *mode))) {
        mode->hints = hints;
    }
}
