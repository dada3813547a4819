#include "report/figure_text.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

static const unsigned HZ_PER_KHZ = 1000;

/* Below this, two decimals would hide a just-noticeable difference in a decay time. */
static const double SHORT_DECAY_S = 0.2;

const tr_figure_style tr_figure_styles[TR_FIGURES] = {
    [TR_FIGURE_EDT] = {"edt", "EDT", "s", 1.0, 2, true},
    [TR_FIGURE_T20] = {"t20", "T20", "s", 1.0, 2, true},
    [TR_FIGURE_T30] = {"t30", "T30", "s", 1.0, 2, true},
    [TR_FIGURE_C50] = {"c50", "C50", "dB", 1.0, 1, false},
    [TR_FIGURE_C80] = {"c80", "C80", "dB", 1.0, 1, false},
    [TR_FIGURE_D50] = {"d50", "D50", "%", 100.0, 0, false},
    [TR_FIGURE_TS] = {"ts", "Ts", "ms", 1000.0, 0, false},
    [TR_FIGURE_RANGE] = {"range_db", "Range", "dB", 1.0, 0, false},
};

const tr_figure_style tr_summary_styles[TR_SUMMARY_FIGURES] = {
    [TR_SUMMARY_T_MID] = {"t_mid", "Mid RT", "s", 1.0, 2, true},
    [TR_SUMMARY_BASS_RATIO] = {"bass_ratio", "Bass ratio", "", 1.0, 2, false},
    [TR_SUMMARY_STI] = {"sti", "STI", "", 1.0, 2, false},
    [TR_SUMMARY_EDT_MID] = {"edt_mid", "EDT", "s", 1.0, 2, true},
    [TR_SUMMARY_C50_MID] = {"c50_mid", "C50", "dB", 1.0, 1, false},
    [TR_SUMMARY_C80_MID] = {"c80_mid", "C80", "dB", 1.0, 1, false},
    [TR_SUMMARY_D50_MID] = {"d50_mid", "D50", "%", 100.0, 0, false},
    [TR_SUMMARY_TS_MID] = {"ts_mid", "Ts", "ms", 1000.0, 0, false},
};

const tr_figure_style tr_iacc_styles[TR_IACC_PARTS] = {
    [TR_IACC_EARLY] = {"early", "Early IACC", "", 1.0, 2, false},
    [TR_IACC_LATE] = {"late", "Late IACC", "", 1.0, 2, false},
};

const char tr_jnd_note[] =
    "* marks a change of at least the just-noticeable difference (JND): 5% of a decay time, 1 dB "
    "of clarity, 5 points of D50, 10 ms of Ts, or 0.03 of STI. ? marks a figure that is "
    "uncertain before or after.";

const char *tr_styled_text(const tr_figure_style *style, double value,
                           char text[TR_FIGURE_TEXT_SIZE])
{
    const int decimals = style->decimals + (style->is_decay_time && fabs(value) < SHORT_DECAY_S);
    const double shown = value * style->scale;
    const double half_digit = 0.5 * pow(10.0, -decimals);

    snprintf(text, TR_FIGURE_TEXT_SIZE, isnan(value) ? "-" : "%.*f", decimals,
             fabs(shown) < half_digit ? 0.0 : shown);
    return text;
}

tr_formatted tr_summary_text(const tr_room_figures *room, tr_summary_id id, bool rated)
{
    const tr_figure *const figure = &room->figure[id];
    const tr_figure_style *const style = &tr_summary_styles[id];
    tr_formatted words;

    tr_styled_text(style, figure->value, words.text);
    if (figure->grade != TR_GRADE_MISSING) {
        words = tr_format("%s%s%s%s", words.text, figure->grade == TR_GRADE_GOOD ? "" : "?",
                          *style->unit ? " " : "", style->unit);
        if (rated && id == TR_SUMMARY_STI) {
            words = tr_format("%s (%s)", words.text, tr_sti_rating(figure->value));
        }
    }
    return words;
}

const char *tr_band_text(unsigned nominal_hz, char text[TR_FIGURE_TEXT_SIZE])
{
    if (nominal_hz == 0) {
        snprintf(text, TR_FIGURE_TEXT_SIZE, "Broadband");
    } else if (nominal_hz < HZ_PER_KHZ) {
        snprintf(text, TR_FIGURE_TEXT_SIZE, "%u Hz", nominal_hz);
    } else {
        snprintf(text, TR_FIGURE_TEXT_SIZE, "%g kHz", (double)nominal_hz / HZ_PER_KHZ);
    }
    return text;
}

const char *tr_remark(const tr_figure_style *styles, const tr_figure *figures, size_t count,
                      size_t index, char text[TR_REMARK_SIZE])
{
    const char *const reason = figures[index].reason;
    size_t sharing = 0;

    *text = '\0';
    for (size_t other = 0; other < count; ++other) {
        if (strcmp(figures[other].reason, reason) != 0) {
            continue;
        }
        if (other < index || !*reason) {
            return NULL;
        }
        tr_append(text, TR_REMARK_SIZE, "%s%s", sharing++ ? ", " : "", styles[other].title);
    }
    if (sharing == TR_FIGURES) {
        snprintf(text, TR_REMARK_SIZE, "all figures");
    }
    tr_append(text, TR_REMARK_SIZE, ": %s", reason);
    return text;
}

tr_formatted tr_t20_note(const tr_room_figures *room)
{
    char bands[TR_SENTENCE_SIZE] = "";
    char name[TR_FIGURE_TEXT_SIZE];

    for (size_t row = 0; row < room->rows; ++row) {
        if (room->uses_t20[row]) {
            tr_append(bands, sizeof bands, "%s%s", *bands ? ", " : "",
                      tr_band_text(room->nominal_hz[row], name));
        }
    }
    return tr_format(*bands ? "In the single numbers, T20 stands in for T30 at %s." : "%s", bands);
}
