/* Measuring a room. `now` is as app/session/measuring.h describes it. */
#include "base/maths.h"
#include "measure/options.h"
#include "measure/status.h"
#include "report/figure_text.h"
#include "tui/modes.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    SETTINGS_COLUMNS = 28,
    COLUMNS_FOR_BOTH = 60,
    ROWS_FOR_STEPS = 10,
    ROWS_FOR_COUNTDOWN = 9,
    FACT_COLUMNS = 18,
    WIDEST_TEXT = 90,
    FIGURE_COLUMNS = 6,
    BAND_COLUMNS = 4,
    TABLE_ROWS = TR_OCTAVE_BANDS + 4, /* borders, heading and the broadband row */
    LEAST_PLOT_COLUMNS = 36,
    COLUMNS_FOR_ALL_FIGURES = 110,
    NOTE_ROWS = 8,
};

static const tr_figure_id BRIEF[] = {TR_FIGURE_EDT, TR_FIGURE_T20, TR_FIGURE_T30, TR_FIGURE_RANGE};
static const tr_figure_id ALL[] = {TR_FIGURE_EDT, TR_FIGURE_T20, TR_FIGURE_T30,
                                   TR_FIGURE_C50, TR_FIGURE_C80, TR_FIGURE_RANGE};

static tr_measure_phase phase_of(const json_t *now)
{
    return (tr_measure_phase)tr_min_size(tr_json_get_count(now, "phase"), TR_PHASE_STOPPED);
}

static void draw_steps(const json_t *now, tr_page *page, tr_rect area)
{
    const char *const check =
        tr_json_get_flag(now, "sweeps") ? " 2 Check the level " : " 2 Listen ";
    const char *const steps[] = {" 1 Set up ", check, " 3 Measure ", " 4 Result "};
    const tr_measure_phase phase = phase_of(now);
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
    const bool open = phase_of(now) == TR_PHASE_IDLE;
    const tr_rect inside = tr_draw_panel(page, box, "Settings", open);

    tr_list_reveal(list, inside.height);
    TR_JSON_EACH (setting, now, "options") {
        const int option = (int)setting_index;
        const bool chosen = open ? option == list->chosen
                                 : phase_of(now) == TR_PHASE_READY && option == TR_OPTION_LEVEL;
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
    const bool idle = phase_of(now) == TR_PHASE_IDLE;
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
    } else if (phase_of(now) == TR_PHASE_READY) {
        put_paragraph(page, area, TR_STYLE_PLAIN, "Enter plays the sweep, and any key stops it");
    }
}

static tr_style advice_style(const json_t *now)
{
    const size_t verdict = tr_json_get_count(now, "verdict");

    if (phase_of(now) != TR_PHASE_READY) {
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

    if (!isnan(remaining_s) && phase_of(now) == TR_PHASE_SWEEPING) {
        tr_big_digits(page, tr_cut_top(area, area->height >= ROWS_FOR_COUNTDOWN ? TR_BIG_ROWS : 0),
                      TR_STYLE_ACCENT, tr_format("%.0f s", ceil(remaining_s)).text);
    }
    if (progress > 0.0 && phase_of(now) != TR_PHASE_READY && !tr_phase_is_final(phase_of(now))) {
        tr_rect bar = tr_cut_top(area, 1);

        tr_page_fill(page, tr_cut_left(&bar, (int)lround(fmin(progress, 1.0) * bar.width)), L'━',
                     TR_STYLE_ACCENT);
        tr_page_fill(page, bar, L'─', TR_STYLE_FAINT);
        tr_cut_top(area, area->height > 2);
    }
}

/* Warnings first. */
static void draw_remarks(const json_t *now, tr_page *page, tr_rect area)
{
    for (int warnings = 1; warnings >= 0; --warnings) {
        TR_JSON_EACH (remark, now, "remarks") {
            if (tr_json_get_flag(remark, "warning") == warnings) {
                tr_paragraph(page, &area, warnings ? TR_STYLE_WARNING : TR_STYLE_FAINT,
                             tr_json_get_text(remark, "text"));
            }
        }
    }
}

static void draw_guide(const json_t *now, tr_page *page, tr_rect box)
{
    tr_rect inside =
        tr_draw_panel(page, box, tr_json_get_text(now, "activity"), phase_of(now) != TR_PHASE_IDLE);

    draw_progress(now, page, &inside);
    inside = tr_cut_left(&inside, WIDEST_TEXT);
    put_paragraph(page, &inside,
                  phase_of(now) == TR_PHASE_STOPPED ? TR_STYLE_STRONG : TR_STYLE_ALARM,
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
    draw_remarks(now, page, inside);
}

static void put_figure(tr_pen *pen, const json_t *figure, tr_style sure)
{
    const size_t grade = tr_json_get_count(figure, "grade");

    if (grade == TR_GRADE_MISSING) {
        tr_pen_put(pen, TR_STYLE_FAINT, tr_format("%*s ", FIGURE_COLUMNS, "--").text);
    } else {
        tr_pen_put(pen, grade == TR_GRADE_GOOD ? sure : TR_STYLE_WARNING,
                   tr_format("%*s%c", FIGURE_COLUMNS, tr_json_get_text(figure, "text"),
                             grade == TR_GRADE_GOOD ? ' ' : '?')
                       .text);
    }
}

static void draw_table(const json_t *now, tr_page *page, tr_rect box, const tr_figure_id *ids,
                       int count)
{
    const bool has_others = tr_json_get_count(now, "channels") > 1;
    const tr_rect inside = tr_draw_panel(
        page, box, has_others ? "Channel 1, in s and dB" : "By band, in s and dB", false);
    tr_pen pen = tr_pen_at(page, inside, 0);

    tr_pen_put(&pen, TR_STYLE_FAINT, "  Hz");
    for (int i = 0; i < count; ++i) {
        tr_pen_put(&pen, TR_STYLE_FAINT,
                   tr_format("%*s ", FIGURE_COLUMNS, tr_figure_styles[ids[i]].title).text);
    }
    TR_JSON_EACH (band, now, "bands") {
        const size_t hz = tr_json_get_count(band, "hz");

        pen = tr_pen_at(page, inside, (int)band_index + 1);
        tr_pen_put(&pen, hz ? TR_STYLE_FAINT : TR_STYLE_STRONG,
                   hz ? tr_format("%*zu", BAND_COLUMNS, hz).text : " all");
        for (int i = 0; i < count; ++i) {
            put_figure(&pen, json_array_get(json_object_get(band, "figures"), ids[i]),
                       hz ? TR_STYLE_PLAIN : TR_STYLE_STRONG);
        }
    }
}

/* How much of `path` is the home folder. */
static size_t home_length(const char *path)
{
    const char *const home = getenv("HOME");
    const size_t length = home ? strlen(home) : 0;

    return length > 0 && strncmp(path, home, length) == 0 && path[length] == '/' ? length : 0;
}

static void draw_result(const json_t *now, const tr_plot *plot, tr_page *page, tr_rect area)
{
    const char *const path = tr_json_get_text(now, "response");
    const size_t home = home_length(path);
    const bool all = area.width >= COLUMNS_FOR_ALL_FIGURES;
    const int figures = (int)(all ? TR_COUNT(ALL) : TR_COUNT(BRIEF));
    const int table_columns = BAND_COLUMNS + figures * (FIGURE_COLUMNS + 1) + 4;
    const bool plotted = area.width >= table_columns + LEAST_PLOT_COLUMNS;
    tr_rect notes = tr_rect_inset(
        tr_cut_bottom(&area, tr_clamp_int(area.height - TABLE_ROWS, 1, NOTE_ROWS)), 1, 0);

    draw_table(now, page, tr_cut_left(&area, plotted ? table_columns : area.width),
               all ? ALL : BRIEF, figures);
    tr_plot_draw(plot, page, area);
    tr_paragraph(page, &notes, TR_STYLE_GOOD,
                 tr_format("saved as %s%s", home ? "~" : "", path + home).text);

    tr_rect last = tr_cut_bottom(&notes, 1);

    tr_paragraph(page, &last, TR_STYLE_PLAIN,
                 "playing sends the input to the loudspeaker, so keep the microphone from it");
    draw_remarks(now, page, notes);
}

void tr_draw_measuring(tr_page *page, tr_rect area, const tr_snapshot *session, tr_list *chosen)
{
    const json_t *const now = session->measuring;
    const size_t inputs =
        tr_min_size(json_array_size(json_object_get(now, "peaks")), TR_HOST_MAX_CHANNELS);

    tr_page_fill(page, area, L' ', TR_STYLE_PLAIN);
    draw_steps(now, page, tr_cut_top(&area, area.height >= ROWS_FOR_STEPS));
    if (phase_of(now) == TR_PHASE_DONE) {
        draw_result(now, &session->plot, page, area);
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
    } else if (phase_of(now) == TR_PHASE_IDLE) {
        draw_settings(now, chosen, page, tr_cut_top(&area, chosen->count + 2));
    }
    draw_guide(now, page, area);
}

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
    const tr_binding *const bindings = by_phase[phase_of(screen->now.measuring)];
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
    tr_draw_header(&screen->page, screen->layout.header, &screen->now, "Measure a room");
    tr_draw_measuring(&screen->page, area, &screen->now, settings);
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
    if (turn != 0 && !tr_phase_is_final(phase_of(screen->now.measuring))) {
        tr_screen_run(screen, NULL, "measure turn %d %d", settings->chosen, turn);
    }
}

void tr_measuring_open(tr_screen *screen)
{
    tr_screen_enter(screen, &screen->task, (tr_mode){NULL, draw, handle, .tick = tick},
                    sizeof(tr_list));
}
