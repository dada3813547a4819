#include "tui/surround.h"

#include "base/maths.h"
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
    const long recorded_s = (long)now->recorded_s;
    const double tempo_bpm = now->rig->values[TR_RIG_TEMPO];
    char recording[LABEL_SIZE];
    char tails[LABEL_SIZE];
    char tempo[LABEL_SIZE];

    snprintf(tempo, sizeof tempo, "%.4g BPM", tempo_bpm);
    snprintf(recording, sizeof recording, " REC %ld:%02ld ", recorded_s / 60, recorded_s % 60);
    snprintf(tails, sizeof tails, "%zu tail%s ringing", now->meters.tails,
             now->meters.tails == 1 ? "" : "s");
    put_lamp(pen, now->muted, TR_STYLE_LIT_ALARM, " MUTED ");
    put_lamp(pen, now->bypassed, TR_STYLE_LIT_WARNING, " BYPASSED ");
    put_lamp(pen, now->frozen, TR_STYLE_LIT, " FROZEN ");
    put_lamp(pen, now->rig->values[TR_RIG_KILL_DRY] != 0.0, TR_STYLE_LIT, " KILL-DRY ");
    put_lamp(pen, now->rig->cabinet, TR_STYLE_LIT, " CAB ");
    put_lamp(pen, now->comparing, TR_STYLE_LIT, " B ");
    put_lamp(pen, now->record_path, TR_STYLE_LIT_ALARM, recording);
    put_lamp(pen, now->loading, TR_STYLE_LIT_WARNING, " LOADING ");
    put_lamp(pen, tempo_bpm > 0.0, TR_STYLE_ACCENT, tempo);
    put_lamp(pen, now->meters.tails > 0 && pen->area.width >= ROOMY_HEADER_COLUMNS / 2,
             TR_STYLE_ACCENT, tails);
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

void tr_draw_header(tr_screen *screen, tr_rect area)
{
    const tr_snapshot *const now = &screen->now;
    tr_pen pen = start_header(&screen->page, area);

    put_lamps(&pen, now);
    if (now->place > 0) {
        tr_pen_printf(&pen, TR_STYLE_ACCENT, "%zu/%zu ", now->place, now->foot->set_list_count);
    }

    const char *const mark = now->edited ? " *" : "";
    const tr_rect kept = tr_cut_right(&pen.area, (int)strlen(mark));

    tr_pen_put(&pen, TR_STYLE_STRONG, now->origin ? now->origin->name : now->patch->name);
    pen.area.width += kept.width;
    tr_pen_put(&pen, TR_STYLE_WARNING, mark);
    tr_pen_skip(&pen, 2);
    if (now->next_song) {
        const char *const slash = strrchr(now->next_song, '/');

        tr_pen_put(&pen, TR_STYLE_FAINT, "next: ");
        tr_pen_put(&pen, TR_STYLE_PLAIN, slash ? slash + 1 : now->next_song);
    } else if (pen.area.width >= LEAST_PANEL_COLUMNS / 2) {
        tr_pen_put(&pen, TR_STYLE_FAINT, now->patch->description);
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

static size_t gather_banners(const tr_screen *screen, banner lines[MAX_BANNERS])
{
    const tr_snapshot *const now = &screen->now;
    char target[TR_MAPPING_TEXT_SIZE];
    size_t count = 0;

    if (!now->connected) {
        fill(&lines[count++], TR_STYLE_LIT_ALARM,
             "NO SOUND: %s. Your edits are kept, and the sound returns with the device.",
             now->trouble ? now->trouble : "the device is lost");
    } else if (now->host.backend == TR_BACKEND_CLOCK) {
        fill(&lines[count++], TR_STYLE_LIT_WARNING,
             "No sound device is in use, so nothing is heard. Press d to choose one.");
    }
    if (now->learning) {
        fill(&lines[count++], TR_STYLE_LIT, "Learning %s: move a pedal or press a switch.",
             tr_mapping_show(now->learning, target));
    } else if (now->offer && !screen->offer_declined && !screen->modes[TR_LAYER_TASK]) {
        fill(&lines[count++], TR_STYLE_LIT, "Press y to resume %s, or Esc not to.", now->offer);
    }
    return count;
}

int tr_banner_rows(const tr_screen *screen, int width)
{
    banner lines[MAX_BANNERS];
    const size_t count = gather_banners(screen, lines);
    int rows = 0;

    for (size_t i = 0; i < count; ++i) {
        rows += tr_text_count_lines(lines[i].text, width - 2);
    }
    return rows;
}

void tr_draw_banner(tr_screen *screen, tr_rect area)
{
    banner lines[MAX_BANNERS];
    const size_t count = gather_banners(screen, lines);

    for (size_t i = 0; i < count; ++i) {
        const tr_rect rows = tr_cut_top(&area, tr_text_count_lines(lines[i].text, area.width - 2));

        tr_page_fill(&screen->page, rows, L' ', lines[i].style);
        tr_paragraph(&screen->page, tr_rect_inset(rows, 1, 0), lines[i].style, lines[i].text);
    }
}

void tr_draw_meters(tr_screen *screen, tr_rect area)
{
    const struct {
        const tr_peak_meter *sides;
        const char *labels[TR_SIDES + 1];
    } pairs[] = {
        {screen->inputs, {"In  L ", "    R ", "In  "}},
        {screen->outputs, {"Out L ", "    R ", "Out "}},
    };
    const bool each_side = area.height >= 2 * TR_SIDES;

    area = tr_rect_inset(area, 1, 0);
    for (size_t i = 0; i < TR_COUNT(pairs); ++i) {
        const tr_peak_meter both = tr_peak_meter_join(&pairs[i].sides[0], &pairs[i].sides[1]);

        if (!each_side) {
            tr_peak_meter_draw(&screen->page, tr_cut_top(&area, 1), pairs[i].labels[TR_SIDES],
                               &both);
        }
        for (size_t side = 0; each_side && side < TR_SIDES; ++side) {
            tr_peak_meter_draw(&screen->page, tr_cut_top(&area, 1), pairs[i].labels[side],
                               &pairs[i].sides[side]);
        }
    }
}

void tr_draw_switches(tr_screen *screen, tr_rect area)
{
    const tr_snapshot *const now = &screen->now;
    const struct {
        const char *label;
        char key;
        bool available;
        bool on;
        tr_style lit;
    } switches[] = {
        {"bypass", 'b', true, now->bypassed, TR_STYLE_LIT_WARNING},
        {"mute", 'm', true, now->muted, TR_STYLE_LIT_ALARM},
        {"freeze", 'f', now->can_freeze, now->frozen, TR_STYLE_LIT},
        {now->comparing ? "a/B" : "A/b", 'a', true, now->comparing, TR_STYLE_LIT},
        {"panic", 'x', true, false, TR_STYLE_LIT},
        {"tap", 't', true, false, TR_STYLE_LIT},
    };

    area = tr_rect_inset(area, 1, (area.height - 2) / 2);
    for (int i = 0; i < (int)TR_COUNT(switches); ++i) {
        tr_pen pen = tr_pen_at(&screen->page, area, i / SWITCHES_ACROSS);
        const tr_style key = switches[i].available ? TR_STYLE_FOCUS : TR_STYLE_FAINT;
        const tr_style label = switches[i].available ? TR_STYLE_PLAIN : TR_STYLE_FAINT;

        tr_pen_skip(&pen, i % SWITCHES_ACROSS * SWITCH_COLUMNS);
        pen.area = tr_cut_left(&pen.area, SWITCH_COLUMNS);
        tr_page_add_spot(&screen->page, pen.area, TR_SPOT_KEY, switches[i].key);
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
    const char *const channels = now->device->inputs[0] ? now->device->inputs : "1";
    char text[TR_HOST_LIST_SIZE + TR_HOST_NAME_SIZE + LABEL_SIZE];

    if (now->source || strchr(channels, ':')) {
        snprintf(text, sizeof text, "%s", now->source ? now->source : channels);
    } else {
        snprintf(text, sizeof text, "input %s of %s", channels, now->host.input_device);
        if (!tr_pen_fits(pen, text)) {
            snprintf(text, sizeof text, "input %s", channels);
        }
    }
    tr_pen_skip(pen, pen->area.width - tr_text_columns(text));
    tr_pen_put_tail(pen, TR_STYLE_ACCENT, text);
}

void tr_draw_status(tr_screen *screen, tr_rect area)
{
    static const char *const backends[] = {
        [TR_BACKEND_AUTO] = "",
        [TR_BACKEND_JACK] = "JACK",
        [TR_BACKEND_PIPEWIRE] = "PipeWire",
        [TR_BACKEND_PORTAUDIO] = "PortAudio",
        [TR_BACKEND_CLOCK] = "clock",
    };
    const tr_snapshot *const now = &screen->now;
    tr_pen pen = tr_pen_at(&screen->page, tr_rect_inset(area, 1, 0), 0);
    char text[LABEL_SIZE];

    tr_page_fill(&screen->page, area, L' ', TR_STYLE_PLAIN);
    tr_page_add_spot(&screen->page, area, TR_SPOT_KEY, 'd');
    snprintf(text, sizeof text, "%s %g kHz", backends[now->host.backend], now->host.rate_hz / 1e3);
    put_figure(&pen, "", text, !now->connected);
    snprintf(text, sizeof text, "%zu", now->host.period_frames);
    put_figure(&pen, "period ", text, false);
    snprintf(text, sizeof text, "%.1f ms", now->host.latency_s * 1e3);
    put_figure(&pen, "latency ", text, false);
    snprintf(text, sizeof text, "%.0f%%", ceil(now->load * 100.0));
    put_figure(&pen, "load ", text, now->load > HEAVY_LOAD);
    snprintf(text, sizeof text, "%zu", now->host.xruns);
    put_figure(&pen, "xruns ", text, now->host.xruns > 0);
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
