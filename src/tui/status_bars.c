#include "tui/status_bars.h"

#include "app/control/json.h"
#include "base/maths.h"
#include "base/names.h"
#include "tui/draw/pen.h"
#include "tui/draw/text.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#define HEAVY_LOAD 0.7

enum {
    LABEL_SIZE = 64,
    ROOMY_HEADER_COLUMNS = 60,
    SWITCHES_ACROSS = 3,
    SWITCH_COLUMNS = 10,
    LEAST_PANEL_ROWS = 5,
    LEAST_PANEL_COLUMNS = 24,
};

static void put_lamp(tr_pen *pen, bool on, tr_style style, const char *label)
{
    if (on) {
        tr_pen_put_right(pen, style, label);
        tr_cut_right(&pen->area, 1);
    }
}

static void put_lamps(tr_pen *pen, const tr_snapshot *now)
{
    const json_t *const state = now->state;
    const size_t recorded_s = tr_json_get_count(now->frame, "recorded_s");
    const size_t tail_count = tr_json_get_count(state, "tails");
    const double tempo_bpm = tr_json_get_number(state, "tempo");
    char recording[LABEL_SIZE];
    char tails[LABEL_SIZE];
    char tempo[LABEL_SIZE];

    snprintf(tempo, sizeof tempo, "%.4g BPM", tempo_bpm);
    snprintf(recording, sizeof recording, " REC %zu:%02zu ", recorded_s / 60, recorded_s % 60);
    snprintf(tails, sizeof tails, "%zu tail%s ringing", tail_count, tail_count == 1 ? "" : "s");
    put_lamp(pen,
             tr_json_get_flag(state, "mute") || json_is_object(json_object_get(state, "tuner")) ||
                 json_is_object(tr_snapshot_measuring(now)),
             TR_STYLE_LIT_ALARM, " MUTED ");
    put_lamp(pen, tr_json_get_flag(state, "bypass"), TR_STYLE_LIT_WARNING, " BYPASSED ");
    put_lamp(pen, tr_json_get_flag(state, "freeze"), TR_STYLE_LIT, " FROZEN ");
    put_lamp(pen, tr_json_get_flag(state, "kill_dry"), TR_STYLE_LIT, " KILL-DRY ");
    put_lamp(pen, *tr_json_get_text(state, "cab"), TR_STYLE_LIT, " CAB ");
    put_lamp(pen, *tr_json_get_text(state, "amp"), TR_STYLE_LIT, " AMP ");
    put_lamp(pen, *tr_json_get_text(state, "side") == 'B', TR_STYLE_LIT, " B ");
    put_lamp(pen, *tr_json_get_text(state, "recording"), TR_STYLE_LIT_ALARM, recording);
    put_lamp(pen, tr_json_get_flag(state, "loading"), TR_STYLE_LIT_WARNING, " LOADING ");
    put_lamp(pen, tempo_bpm > 0.0, TR_STYLE_ACCENT, tempo);
    put_lamp(pen, tail_count > 0 && pen->area.width >= ROOMY_HEADER_COLUMNS / 2, TR_STYLE_ACCENT,
             tails);
}

static tr_pen start_header(tr_page *page, tr_rect area)
{
    tr_pen pen = tr_pen_at(page, area, 0);

    tr_page_fill(page, area, L' ', TR_STYLE_PLAIN);
    if (area.width >= ROOMY_HEADER_COLUMNS) {
        tr_pen_put(&pen, TR_STYLE_FOCUS, " tailroom ");
    }
    tr_pen_skip(&pen, 1);
    return pen;
}

void tr_draw_title(tr_page *page, tr_rect area, const char *title)
{
    tr_pen pen = start_header(page, area);

    tr_pen_put(&pen, TR_STYLE_STRONG, title);
}

void tr_draw_header(tr_page *page, tr_rect area, const tr_snapshot *now)
{
    const char *const preset = tr_json_get_text(now->state, "preset");
    const char *const next = tr_json_get_text(now->state, "next");
    const char *const mark = tr_json_get_flag(now->state, "edited") ? " *" : "";
    const size_t place = tr_json_get_count(now->state, "program");
    tr_pen pen = start_header(page, area);

    put_lamps(&pen, now);
    if (place > 0) {
        tr_pen_printf(&pen, TR_STYLE_ACCENT, "%zu/%zu ", place,
                      json_array_size(json_object_get(now->state, "set_list")));
    }

    const tr_rect kept = tr_cut_right(&pen.area, (int)strlen(mark));

    tr_pen_put(&pen, TR_STYLE_STRONG, *preset ? preset : tr_json_get_text(now->state, "name"));
    pen.area.width += kept.width;
    tr_pen_put(&pen, TR_STYLE_WARNING, mark);
    tr_pen_skip(&pen, 2);
    if (*next) {
        const char *const slash = strrchr(next, '/');

        tr_pen_put(&pen, TR_STYLE_FAINT, "next: ");
        tr_pen_put(&pen, TR_STYLE_PLAIN, slash ? slash + 1 : next);
    } else if (pen.area.width >= LEAST_PANEL_COLUMNS / 2) {
        tr_pen_put(&pen, TR_STYLE_FAINT, tr_json_get_text(now->state, "description"));
    }
}

typedef struct {
    tr_style style;
    char text[TR_MESSAGE_SIZE];
} banner;

TR_PRINTF(3, 4) static void fill(banner *line, tr_style style, const char *format, ...)
{
    va_list values;

    line->style = style;
    va_start(values, format);
    vsnprintf(line->text, sizeof line->text, format, values);
    va_end(values);
}

enum {
    MAX_BANNERS = 2
};

static size_t gather_banners(const tr_snapshot *now, bool offers, banner lines[MAX_BANNERS])
{
    const json_t *const learnt = json_object_get(now->state, "learnt");
    const char *const offer = tr_json_get_text(now->state, "offer");
    size_t count = 0;

    if (!tr_json_get_flag(now->state, "connected")) {
        fill(&lines[count++], TR_STYLE_LIT_ALARM,
             "NO SOUND: %s. Your edits are kept, and the sound returns with the device.",
             tr_json_get_text(now->state, "trouble"));
    } else if (strcmp(tr_json_get_text(now->state, "backend"), "clock") == 0) {
        fill(&lines[count++], TR_STYLE_LIT_WARNING,
             "No sound device is in use, so nothing is heard. Press d to choose one.");
    }
    if (json_is_object(learnt)) {
        fill(&lines[count++], TR_STYLE_LIT, "Learning %s%s: move a pedal or press a switch.",
             tr_json_get_text(learnt, "target"), tr_json_get_text(learnt, "range"));
    } else if (*offer && offers) {
        fill(&lines[count++], TR_STYLE_LIT, "Press y to resume %s, or Esc not to.", offer);
    }
    return count;
}

int tr_banner_rows(const tr_snapshot *now, bool offers, int width)
{
    banner lines[MAX_BANNERS];
    const size_t count = gather_banners(now, offers, lines);
    int rows = 0;

    for (size_t i = 0; i < count; ++i) {
        rows += tr_text_count_lines(lines[i].text, width - 2);
    }
    return rows;
}

void tr_draw_banner(tr_page *page, tr_rect area, const tr_snapshot *now, bool offers)
{
    banner lines[MAX_BANNERS];
    const size_t count = gather_banners(now, offers, lines);

    for (size_t i = 0; i < count; ++i) {
        const tr_rect rows = tr_cut_top(&area, tr_text_count_lines(lines[i].text, area.width - 2));

        tr_page_fill(page, rows, L' ', lines[i].style);
        tr_paragraph(page, tr_rect_inset(rows, 1, 0), lines[i].style, lines[i].text);
    }
}

void tr_draw_meters(tr_page *page, tr_rect area, const tr_snapshot *now)
{
    const struct {
        const tr_peak_meter *sides;
        const char *labels[TR_SIDES + 1];
    } pairs[] = {
        {now->inputs, {"In  L ", "    R ", "In  "}},
        {now->outputs, {"Out L ", "    R ", "Out "}},
    };
    const bool each_side = area.height >= 2 * TR_SIDES;

    area = tr_rect_inset(area, 1, 0);
    for (size_t i = 0; i < TR_COUNT(pairs); ++i) {
        const tr_peak_meter both = tr_peak_meter_join(&pairs[i].sides[0], &pairs[i].sides[1]);

        if (!each_side) {
            tr_peak_meter_draw(page, tr_cut_top(&area, 1), pairs[i].labels[TR_SIDES], &both);
        }
        for (size_t side = 0; each_side && side < TR_SIDES; ++side) {
            tr_peak_meter_draw(page, tr_cut_top(&area, 1), pairs[i].labels[side],
                               &pairs[i].sides[side]);
        }
    }
}

void tr_draw_switches(tr_page *page, tr_rect area, const tr_snapshot *now)
{
    const bool is_b = *tr_json_get_text(now->state, "side") == 'B';
    const struct {
        const char *label;
        char key;
        bool available;
        bool on;
        tr_style lit;
    } switches[] = {
        {"bypass", 'b', true, tr_json_get_flag(now->state, "bypass"), TR_STYLE_LIT_WARNING},
        {"mute", 'm', true, tr_json_get_flag(now->state, "mute"), TR_STYLE_LIT_ALARM},
        {"freeze", 'f', tr_json_get_flag(now->state, "can_freeze"),
         tr_json_get_flag(now->state, "freeze"), TR_STYLE_LIT},
        {is_b ? "a/B" : "A/b", 'a', true, is_b, TR_STYLE_LIT},
        {"panic", 'x', true, false, TR_STYLE_LIT},
        {"tap", 't', true, false, TR_STYLE_LIT},
    };

    area = tr_rect_inset(area, 1, (area.height - 2) / 2);
    for (int i = 0; i < (int)TR_COUNT(switches); ++i) {
        tr_pen pen = tr_pen_at(page, area, i / SWITCHES_ACROSS);
        const tr_style key = switches[i].available ? TR_STYLE_FOCUS : TR_STYLE_FAINT;
        const tr_style label = switches[i].available ? TR_STYLE_PLAIN : TR_STYLE_FAINT;

        tr_pen_skip(&pen, i % SWITCHES_ACROSS * SWITCH_COLUMNS);
        pen.area = tr_cut_left(&pen.area, SWITCH_COLUMNS);
        tr_page_add_spot(page, pen.area, TR_SPOT_KEY, switches[i].key);
        tr_pen_printf(&pen, switches[i].on ? switches[i].lit : key, " %c", switches[i].key);
        tr_pen_printf(&pen, switches[i].on ? switches[i].lit : label, " %-7s", switches[i].label);
    }
}

static void put_figure(tr_pen *pen, const char *name, const char *value, bool worrying)
{
    if (pen->area.width >= tr_text_columns(name) + tr_text_columns(value)) {
        tr_pen_put(pen, TR_STYLE_FAINT, name);
        tr_pen_put(pen, worrying ? TR_STYLE_WARNING : TR_STYLE_PLAIN, value);
        tr_pen_skip(pen, 2);
    }
}

static void put_source(tr_pen *pen, const tr_snapshot *now)
{
    const char *const inputs = tr_json_get_text(now->state, "inputs");
    const char *const channels = *inputs ? inputs : "1";
    const char *const source = tr_json_get_text(now->state, "source");
    char text[TR_HOST_LIST_SIZE + TR_HOST_NAME_SIZE + LABEL_SIZE];

    if (*source || strchr(channels, ':')) {
        snprintf(text, sizeof text, "%s", *source ? source : channels);
    } else {
        snprintf(text, sizeof text, "input %s of %s", channels,
                 tr_json_get_text(now->state, "input_device"));
        if (!tr_pen_fits(pen, text)) {
            snprintf(text, sizeof text, "input %s", channels);
        }
    }
    tr_pen_skip(pen, pen->area.width - tr_text_columns(text));
    tr_pen_put_tail(pen, TR_STYLE_ACCENT, text);
}

void tr_draw_status(tr_page *page, tr_rect area, const tr_snapshot *now)
{
    static const char *const backends[] = {
        [TR_BACKEND_AUTO] = "",
        [TR_BACKEND_JACK] = "JACK",
        [TR_BACKEND_PIPEWIRE] = "PipeWire",
        [TR_BACKEND_PORTAUDIO] = "PortAudio",
        [TR_BACKEND_CLOCK] = "clock",
    };
    const json_t *const state = now->state;
    const double load = tr_json_get_number(now->frame, "load");
    const size_t xruns = tr_json_get_count(state, "xruns");
    size_t backend = TR_BACKEND_AUTO;
    tr_pen pen = tr_pen_at(page, tr_rect_inset(area, 1, 0), 0);
    char text[LABEL_SIZE];

    tr_page_fill(page, area, L' ', TR_STYLE_PLAIN);
    tr_page_add_spot(page, area, TR_SPOT_KEY, 'd');
    tr_choice_parse(tr_json_get_text(state, "backend"), tr_backend_names, &backend, NULL);
    snprintf(text, sizeof text, "%s %g kHz", backends[backend],
             tr_json_get_number(state, "rate") / 1e3);
    put_figure(&pen, "", text, !tr_json_get_flag(state, "connected"));
    snprintf(text, sizeof text, "%zu", tr_json_get_count(state, "period"));
    put_figure(&pen, "period ", text, false);
    snprintf(text, sizeof text, "%.1f ms", tr_json_get_number(state, "latency_ms"));
    put_figure(&pen, "latency ", text, false);
    snprintf(text, sizeof text, "%.0f%%", ceil(load * 100.0));
    put_figure(&pen, "load ", text, load > HEAVY_LOAD);
    snprintf(text, sizeof text, "%zu", xruns);
    put_figure(&pen, "xruns ", text, xruns > 0);
    put_source(&pen, now);
}

static int hint_columns(const tr_hint *hint)
{
    return tr_text_columns(hint->keys) + tr_text_columns(hint->label) + 3;
}

void tr_draw_hints(tr_page *page, tr_rect area, const tr_hint *hints)
{
    tr_pen pen = tr_pen_at(page, area, 0);
    size_t count = 0;
    int reserved = -1;

    while (hints && hints[count].keys) {
        ++count;
    }
    for (size_t i = count < 2 ? 0 : count - 2; i < count; ++i) {
        reserved += hint_columns(&hints[i]);
    }

    tr_pen_skip(&pen, 1);
    for (size_t i = 0; i < count; ++i) {
        tr_rect used = pen.area;

        if (i + 2 < count && hint_columns(&hints[i]) + reserved > pen.area.width + 1) {
            continue;
        }
        tr_pen_put(&pen, TR_STYLE_FOCUS, hints[i].keys);
        tr_pen_printf(&pen, TR_STYLE_PLAIN, " %s", hints[i].label);
        used.width -= pen.area.width;
        tr_page_add_spot(page, used, TR_SPOT_KEY, hints[i].key);
        tr_pen_skip(&pen, 2);
    }
}

tr_rect tr_draw_panel(tr_page *page, tr_rect area, const char *title, bool focused)
{
    tr_pen pen = tr_pen_title(page, area);

    tr_page_fill(page, area, L' ', TR_STYLE_PLAIN);
    tr_page_add_spot(page, area, TR_SPOT_LIST, 0);
    if (area.height < LEAST_PANEL_ROWS || area.width < LEAST_PANEL_COLUMNS) {
        return area;
    }

    const tr_rect inside = tr_page_box(page, area, focused ? TR_STYLE_ACCENT : TR_STYLE_FAINT);

    tr_pen_put(&pen, TR_STYLE_PLAIN, " ");
    tr_pen_put_tail(&pen, focused ? TR_STYLE_FOCUS : TR_STYLE_STRONG, title);
    tr_pen_put(&pen, TR_STYLE_PLAIN, pen.area.width > 0 ? " " : "");
    return inside;
}
