/* The tuner: the note in large letters over a needle. */
#include "base/maths.h"
#include "tui/modes.h"

enum {
    MOST_CENTS = 50
};

static const double IN_TUNE_CENTS = 1.0;
static const double NEAR_CENTS = 10.0;
static const int MARKS_CENTS[] = {-MOST_CENTS, -20, -5, 0, 5, 20, MOST_CENTS};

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
        tr_pen_skip(&pen, x - 1 - labels.x);
        tr_pen_put(&pen, style, cents == 0 ? " 0" : tr_format("%+d", cents).text);
    }
}

static void draw(tr_screen *screen)
{
    const json_t *const reading = json_object_get(screen->now.state, "tuner");
    const char *const note = tr_json_get_text(reading, "note");
    const double cents = tr_json_get_number(reading, "cents");
    const tr_style apart = fabs(cents) < NEAR_CENTS ? TR_STYLE_WARNING : TR_STYLE_ALARM;
    const tr_style style = fabs(cents) < IN_TUNE_CENTS ? TR_STYLE_GOOD : apart;
    tr_page *const page = &screen->page;
    const double a4_hz = tr_json_get_number(screen->now.state, "a4_hz");
    tr_rect area =
        tr_draw_panel(page, screen->layout.body, tr_format("Tuner, A4 = %g Hz", a4_hz).text, true);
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
    tr_paragraph_centred(page, figures, style,
                         tr_format("%s %+.1f cents, %.2f Hz%s", note, cents,
                                   tr_json_get_number(reading, "hz"),
                                   style == TR_STYLE_GOOD ? ", in tune" : "")
                             .text);
}

static void handle(tr_screen *screen, tr_event event)
{
    const double a4_hz = tr_json_get_number(screen->now.state, "a4_hz");

    if (event.key == TR_KEY_LEFT || event.key == TR_KEY_RIGHT) {
        tr_screen_run(screen, NULL, "set a4_hz %.0f",
                      event.key == TR_KEY_LEFT ? ceil(a4_hz) - 1.0 : floor(a4_hz) + 1.0);
    }
    tr_stage_key(screen, event.key);
}

void tr_tuner_view_follow(tr_screen *screen)
{
    static const tr_binding bindings[] = {
        {"←", "lower A4", .keys = {TR_KEY_LEFT}},
        {"→", "raise A4", .keys = {TR_KEY_RIGHT}},
        {"Esc", "play on", {TR_KEY_ESCAPE, 'q', TR_CTRL('c')}, .command = "tuner off"},
        {0},
    };
    const bool is_on = json_is_object(json_object_get(screen->now.state, "tuner"));

    if (is_on && !screen->dialogue.draw) {
        tr_screen_enter(screen, &screen->dialogue, (tr_mode){bindings, draw, .handle = handle}, 0);
    } else if (!is_on && screen->dialogue.draw == draw) {
        tr_leave_dialogue(screen);
    }
}
