#include "tui/measure/view.h"

#include "measure/options.h"

enum {
    SETTINGS_COLUMNS = 28,
    COLUMNS_FOR_BOTH = 60,
    ROWS_FOR_STEPS = 10,
    ROWS_FOR_COUNTDOWN = 9,
    FACT_COLUMNS = 18,
    WIDEST_TEXT = 90,
};

static void draw_steps(const json_t *now, tr_page *page, tr_rect area)
{
    const char *const check =
        tr_json_get_flag(now, "sweeps") ? " 2 Check the level " : " 2 Listen ";
    const char *const steps[] = {" 1 Set up ", check, " 3 Measure ", " 4 Result "};
    const tr_measure_phase phase = tr_phase_of(now);
    const int current =
        (phase > TR_PHASE_IDLE) + (phase > TR_PHASE_READY) + tr_phase_is_final(phase);
    tr_pen pen = tr_pen_at(page, area, 0);

    tr_pen_skip(&pen, 1);
    for (int step = 0; step < (int)TR_COUNT(steps); ++step) {
        if (area.width >= COLUMNS_FOR_BOTH || step == current) {
            tr_pen_put(&pen, step == current ? TR_STYLE_LIT : TR_STYLE_FAINT, steps[step]);
            tr_pen_put(&pen, TR_STYLE_FAINT, step + 1 < (int)TR_COUNT(steps) ? " → " : "");
        }
    }
}

static void draw_settings(const json_t *now, tr_list *list, tr_page *page, tr_rect box)
{
    const bool open = tr_phase_of(now) == TR_PHASE_IDLE;
    const tr_rect inside = tr_draw_panel(page, box, "Settings", open);

    tr_list_reveal(list, inside.height);
    TR_JSON_EACH (setting, now, "options") {
        const int option = (int)setting_index;
        const bool chosen = open ? option == list->chosen
                                 : tr_phase_of(now) == TR_PHASE_READY && option == TR_OPTION_LEVEL;
        const tr_style idle = open ? TR_STYLE_PLAIN : TR_STYLE_FAINT;
        const tr_style style = chosen ? TR_STYLE_LIT : idle;
        tr_pen pen = tr_pen_at(page, inside, option - list->top);

        tr_page_add_spot(page, pen.area, TR_SPOT_ROW, option);
        tr_page_fill(page, pen.area, L' ', style);
        pen.area = tr_rect_inset(pen.area, 1, 0);
        tr_pen_put_right(&pen, style, tr_json_get_text(setting, "text"));
        tr_pen_put(&pen, style, tr_json_get_text(setting, "label"));
    }
}

/* Takes the rows that it uses, and a blank one, off `area`. */
static void put_paragraph(tr_page *page, tr_rect *area, tr_style style, const char *text)
{
    if (*text) {
        tr_paragraph(page, area, style, text);
        tr_cut_top(area, 1);
    }
}

static void put_fact(tr_page *page, tr_rect *area, const char *name, double level_db,
                     const char *unit)
{
    tr_pen pen = tr_pen_at(page, *area, 0);

    if (!isnan(level_db)) {
        tr_cut_top(area, 1);
        tr_pen_put_column(&pen, TR_STYLE_FAINT, name, FACT_COLUMNS);
        tr_pen_put(&pen, TR_STYLE_PLAIN, tr_format("%4.0f %s", fmax(level_db, -999.0), unit).text);
    }
}

static void put_next_step(const json_t *now, tr_page *page, tr_rect *area)
{
    const bool idle = tr_phase_of(now) == TR_PHASE_IDLE;
    const bool sweep = tr_json_get_flag(now, "sweeps");

    if (idle && !tr_json_get_flag(now, "has_input")) {
        put_paragraph(page, area, TR_STYLE_WARNING,
                      "there is no input to measure with; for a real room, press d and choose one");
    }
    if (idle && !*tr_json_get_text(now, "failure")) {
        put_paragraph(
            page, area, TR_STYLE_PLAIN,
            sweep ? "Enter listens to the noise, and then tries the level with a short sweep"
                  : "Enter listens to the noise, and then waits for the clap");
    } else if (tr_phase_of(now) == TR_PHASE_READY) {
        put_paragraph(page, area, TR_STYLE_PLAIN, "Enter plays the sweep, and any key stops it");
    }
}

static tr_style advice_style(const json_t *now)
{
    const size_t verdict = tr_json_get_count(now, "verdict");

    if (tr_phase_of(now) != TR_PHASE_READY) {
        return TR_STYLE_STRONG;
    }
    if (verdict == TR_LEVEL_GOOD) {
        return TR_STYLE_GOOD;
    }
    return verdict == TR_LEVEL_LOW || verdict == TR_LEVEL_UNCHECKED ? TR_STYLE_WARNING
                                                                    : TR_STYLE_ALARM;
}

static void draw_progress(const json_t *now, tr_page *page, tr_rect *area)
{
    const double remaining_s = tr_json_get_number(now, "remaining_s");
    const double progress = tr_json_get_number(now, "progress");

    if (!isnan(remaining_s) && tr_phase_of(now) == TR_PHASE_SWEEPING) {
        tr_big_digits(page, tr_cut_top(area, area->height >= ROWS_FOR_COUNTDOWN ? TR_BIG_ROWS : 0),
                      TR_STYLE_ACCENT, tr_format("%.0f s", ceil(remaining_s)).text);
    }
    if (progress > 0.0 && tr_phase_of(now) != TR_PHASE_READY &&
        !tr_phase_is_final(tr_phase_of(now))) {
        tr_rect bar = tr_cut_top(area, 1);

        tr_page_fill(page, tr_cut_left(&bar, (int)lround(fmin(progress, 1.0) * bar.width)), L'━',
                     TR_STYLE_ACCENT);
        tr_page_fill(page, bar, L'─', TR_STYLE_FAINT);
        tr_cut_top(area, area->height > 2);
    }
}

static void draw_guide(const json_t *now, tr_page *page, tr_rect box)
{
    tr_rect inside = tr_draw_panel(page, box, tr_json_get_text(now, "activity"),
                                   tr_phase_of(now) != TR_PHASE_IDLE);

    draw_progress(now, page, &inside);
    inside = tr_cut_left(&inside, WIDEST_TEXT);
    put_paragraph(page, &inside,
                  tr_phase_of(now) == TR_PHASE_STOPPED ? TR_STYLE_STRONG : TR_STYLE_ALARM,
                  tr_json_get_text(now, "failure"));
    put_paragraph(page, &inside, advice_style(now), tr_json_get_text(now, "advice"));
    put_next_step(now, page, &inside);
    if (*tr_json_get_text(now, "recording")) {
        tr_paragraph(page, &inside, TR_STYLE_FAINT, "the recording is kept as");
        put_paragraph(page, &inside, TR_STYLE_PLAIN, tr_json_get_text(now, "recording"));
    }
    put_fact(page, &inside, "background noise", tr_json_get_number(now, "noise_db"), "dBFS");
    put_fact(page, &inside, "input peak", tr_json_get_number(now, "check_peak_db"), "dBFS");
    put_fact(page, &inside, "expected range", tr_json_get_number(now, "expected_range_db"), "dB");
    tr_cut_top(&inside, 1);
    tr_measure_remarks_draw(now, page, inside);
}

void tr_measure_view_draw(const tr_snapshot *session, tr_page *page, tr_rect area, tr_list *chosen)
{
    const json_t *const now = session->measuring;
    const size_t inputs =
        tr_min_size(json_array_size(json_object_get(now, "peaks")), TR_HOST_MAX_CHANNELS);

    tr_page_fill(page, area, L' ', TR_STYLE_PLAIN);
    draw_steps(now, page, tr_cut_top(&area, area.height >= ROWS_FOR_STEPS));
    if (tr_phase_of(now) == TR_PHASE_DONE) {
        tr_measure_result_draw(now, &session->plot, page, area);
        return;
    }

    tr_rect meters =
        tr_rect_inset(tr_cut_bottom(&area, tr_clamp_int((int)inputs, 0, area.height / 3)), 1, 0);

    for (size_t i = 0; i < inputs; ++i) {
        tr_peak_meter_draw(page, tr_cut_top(&meters, 1), tr_format("In %zu ", i + 1).text,
                           &session->measured[i]);
    }
    if (area.width >= COLUMNS_FOR_BOTH) {
        draw_settings(now, chosen, page, tr_cut_left(&area, SETTINGS_COLUMNS));
    } else if (tr_phase_of(now) == TR_PHASE_IDLE) {
        draw_settings(now, chosen, page, tr_cut_top(&area, chosen->count + 2));
    }
    draw_guide(now, page, area);
}
