#include "tui/panels.h"

#include "base/maths.h"
#include "base/names.h"

#include <string.h>

#define HEAVY_LOAD 0.7

enum {
    ROOMY_HEADER_COLUMNS = 60,
    SWITCHES_ACROSS = 3,
    SWITCH_COLUMNS = 10,
    LEAST_DESCRIPTION_COLUMNS = 12,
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

    put_lamp(pen,
             tr_json_get_flag(state, "mute") || json_is_object(json_object_get(state, "tuner")) ||
                 now->measuring,
             TR_STYLE_LIT_ALARM, " MUTED ");
    put_lamp(pen, tr_json_get_flag(state, "bypass"), TR_STYLE_LIT_WARNING, " BYPASSED ");
    put_lamp(pen, tr_json_get_flag(state, "freeze"), TR_STYLE_LIT, " FROZEN ");
    put_lamp(pen, tr_json_get_flag(state, "kill_dry"), TR_STYLE_LIT, " KILL-DRY ");
    put_lamp(pen, *tr_json_get_text(state, "cab"), TR_STYLE_LIT, " CAB ");
    put_lamp(pen, *tr_json_get_text(state, "amp"), TR_STYLE_LIT, " AMP ");
    put_lamp(pen, *tr_json_get_text(state, "side") == 'B', TR_STYLE_LIT, " B ");
    put_lamp(pen, *tr_json_get_text(state, "recording"), TR_STYLE_LIT_ALARM,
             tr_format(" REC %zu:%02zu ", recorded_s / 60, recorded_s % 60).text);
    put_lamp(pen, tr_json_get_flag(state, "loading"), TR_STYLE_LIT_WARNING, " LOADING ");
    put_lamp(pen, tempo_bpm > 0.0, TR_STYLE_ACCENT, tr_format("%.4g BPM", tempo_bpm).text);
    put_lamp(pen, tail_count > 0 && pen->area.width >= ROOMY_HEADER_COLUMNS / 2, TR_STYLE_ACCENT,
             tr_format("%zu tail%s ringing", tail_count, tail_count == 1 ? "" : "s").text);
}

void tr_draw_header(tr_page *page, tr_rect area, const tr_snapshot *now, const char *title)
{
    const char *const next = tr_json_get_text(now->state, "next");
    const char *const mark = tr_json_get_flag(now->state, "edited") ? " *" : "";
    const size_t place = tr_json_get_count(now->state, "program");
    const size_t songs = json_array_size(json_object_get(now->state, "set_list"));
    tr_pen pen = tr_pen_at(page, area, 0);

    tr_page_fill(page, area, L' ', TR_STYLE_PLAIN);
    tr_pen_put(&pen, TR_STYLE_FOCUS, area.width >= ROOMY_HEADER_COLUMNS ? " tailroom  " : " ");
    if (title) {
        tr_pen_put(&pen, TR_STYLE_STRONG, title);
        return;
    }
    put_lamps(&pen, now);
    if (place > 0) {
        tr_pen_put(&pen, TR_STYLE_ACCENT, tr_format("%zu/%zu ", place, songs).text);
    }

    const tr_rect kept = tr_cut_right(&pen.area, (int)strlen(mark));

    tr_pen_put(&pen, TR_STYLE_STRONG, tr_snapshot_song(now));
    pen.area.width += kept.width;
    tr_pen_put(&pen, TR_STYLE_WARNING, mark);
    tr_pen_skip(&pen, 2);
    if (*next) {
        tr_pen_put(&pen, TR_STYLE_FAINT, "next: ");
        tr_pen_put(&pen, TR_STYLE_PLAIN, basename(next));
    } else if (pen.area.width >= LEAST_DESCRIPTION_COLUMNS) {
        tr_pen_put(&pen, TR_STYLE_FAINT, tr_json_get_text(now->state, "description"));
    }
}

static int put_banner(tr_page *page, tr_rect *area, tr_style style, const char *text)
{
    const int rows = tr_text_count_lines(text, area->width - 2);
    tr_rect strip = tr_cut_top(area, rows);

    tr_page_fill(page, strip, L' ', style);
    strip = tr_rect_inset(strip, 1, 0);
    tr_paragraph(page, &strip, style, text);
    return rows;
}

int tr_draw_banner(tr_page *page, tr_rect area, const tr_snapshot *now, bool offers)
{
    const json_t *const learnt = json_object_get(now->state, "learnt");
    const char *const offer = tr_json_get_text(now->state, "offer");
    int rows = 0;

    if (!tr_json_get_flag(now->state, "connected")) {
        rows += put_banner(
            page, &area, TR_STYLE_LIT_ALARM,
            tr_format("NO SOUND: %s. Your edits are kept, and the sound returns with the device.",
                      tr_json_get_text(now->state, "trouble"))
                .text);
    } else if (tr_json_has_text(now->state, "backend", "clock")) {
        rows +=
            put_banner(page, &area, TR_STYLE_LIT_WARNING,
                       "No sound device is in use, so nothing is heard. Press d to choose one.");
    }
    if (json_is_object(learnt)) {
        rows += put_banner(page, &area, TR_STYLE_LIT,
                           tr_format("Learning %s%s: move a pedal or press a switch.",
                                     tr_json_get_text(learnt, "target"),
                                     tr_json_get_text(learnt, "range"))
                               .text);
    } else if (*offer && offers) {
        rows += put_banner(page, &area, TR_STYLE_LIT,
                           tr_format("Press y to resume %s, or Esc not to.", offer).text);
    }
    return rows;
}

void tr_draw_meters(tr_page *page, tr_rect area, const tr_snapshot *now)
{
    static const char *const in[TR_SIDES + 1] = {"In  L ", "    R ", "In  "};
    static const char *const out[TR_SIDES + 1] = {"Out L ", "    R ", "Out "};
    tr_rect lower = tr_rect_inset(area, 1, 0);
    tr_rect upper = tr_cut_top(&lower, area.height / 2);

    for (int i = upper.height < TR_SIDES ? TR_SIDES : 0; upper.height > 0 && i <= TR_SIDES; ++i) {
        tr_peak_meter_draw(page, tr_cut_top(&upper, 1), in[i], &now->inputs[i]);
        tr_peak_meter_draw(page, tr_cut_top(&lower, 1), out[i], &now->outputs[i]);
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
        tr_pen_put(&pen, switches[i].on ? switches[i].lit : key,
                   tr_format(" %c ", switches[i].key).text);
        tr_pen_put(&pen, switches[i].on ? switches[i].lit : label,
                   tr_format("%-7s", switches[i].label).text);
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
    tr_formatted shown =
        tr_format("input %s of %s", channels, tr_json_get_text(now->state, "input_device"));

    if (*source || strchr(channels, ':')) {
        shown = tr_format("%s", *source ? source : channels);
    } else if (!tr_pen_fits(pen, shown.text)) {
        shown = tr_format("input %s", channels);
    }
    tr_pen_skip(pen, pen->area.width - tr_text_columns(shown.text));
    tr_pen_put_tail(pen, TR_STYLE_ACCENT, shown.text);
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
    const double latency_ms = tr_json_get_number(state, "latency_ms");
    const size_t xruns = tr_json_get_count(state, "xruns");
    size_t backend = TR_BACKEND_AUTO;
    tr_pen pen = tr_pen_at(page, tr_rect_inset(area, 1, 0), 0);

    tr_page_fill(page, area, L' ', TR_STYLE_PLAIN);
    tr_page_add_spot(page, area, TR_SPOT_KEY, 'd');
    tr_choice_parse(tr_json_get_text(state, "backend"), tr_backend_names, &backend, NULL);
    put_figure(
        &pen, "",
        tr_format("%s %g kHz", backends[backend], tr_json_get_number(state, "rate") / 1e3).text,
        !tr_json_get_flag(state, "connected"));
    put_figure(&pen, "period ", tr_format("%zu", tr_json_get_count(state, "period")).text, false);
    put_figure(&pen, "latency ", tr_format("%.1f ms", latency_ms).text, false);
    put_figure(&pen, "load ", tr_format("%.0f%%", ceil(load * 100.0)).text, load > HEAVY_LOAD);
    put_figure(&pen, "xruns ", tr_format("%zu", xruns).text, xruns > 0);
    put_source(&pen, now);
}

static int hint_columns(const tr_binding *hint)
{
    return tr_text_columns(hint->shown) + tr_text_columns(hint->label) + 3;
}

void tr_draw_hints(tr_page *page, tr_rect area, const tr_binding *bindings)
{
    tr_pen pen = tr_pen_at(page, area, 0);
    size_t count = 0;

    while (bindings && bindings[count].shown) {
        ++count;
    }

    const int reserved =
        count > 2 ? hint_columns(&bindings[count - 2]) + hint_columns(&bindings[count - 1]) - 2 : 0;

    tr_pen_skip(&pen, 1);
    for (size_t i = 0; i < count; ++i) {
        if (i + 2 >= count || hint_columns(&bindings[i]) + reserved <= pen.area.width) {
            tr_rect used = tr_pen_put(&pen, TR_STYLE_FOCUS, bindings[i].shown);

            used.width +=
                tr_pen_put(&pen, TR_STYLE_PLAIN, tr_format(" %s", bindings[i].label).text).width;
            tr_page_add_spot(page, used, TR_SPOT_KEY, bindings[i].keys[0]);
            tr_pen_skip(&pen, 2);
        }
    }
}
