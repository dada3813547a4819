#include "report/figure_text.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum {
    HZ_PER_KHZ = 1000
};

/* Below this, two decimals would hide a just-noticeable difference in a decay time. */
static const double SHORT_DECAY_S = 0.2;

const tr_figure_style tr_figure_styles[TR_FIGURES] = {
    [TR_FIGURE_EDT] = {"edt", "EDT", "s", 1.0, 2},
    [TR_FIGURE_T20] = {"t20", "T20", "s", 1.0, 2},
    [TR_FIGURE_T30] = {"t30", "T30", "s", 1.0, 2},
    [TR_FIGURE_C50] = {"c50", "C50", "dB", 1.0, 1},
    [TR_FIGURE_C80] = {"c80", "C80", "dB", 1.0, 1},
    [TR_FIGURE_D50] = {"d50", "D50", "%", 100.0, 0},
    [TR_FIGURE_TS] = {"ts", "Ts", "ms", 1000.0, 0},
    [TR_FIGURE_RANGE] = {"range_db", "Range", "dB", 1.0, 0},
};

const tr_figure_style tr_summary_styles[TR_SUMMARY_FIGURES] = {
    [TR_SUMMARY_T_MID] = {"t_mid", "Mid RT", "s", 1.0, 2},
    [TR_SUMMARY_BASS_RATIO] = {"bass_ratio", "Bass ratio", "", 1.0, 2},
    [TR_SUMMARY_STI] = {"sti", "STI", "", 1.0, 2},
};

const tr_figure_style tr_iacc_styles[TR_IACC_PARTS] = {
    [TR_IACC_EARLY] = {"early", "Early IACC", "", 1.0, 2},
    [TR_IACC_LATE] = {"late", "Late IACC", "", 1.0, 2},
};

const char *tr_styled_text(const tr_figure_style *style, double value,
                           char text[TR_FIGURE_TEXT_SIZE])
{
    const int decimals = style->decimals;
    const double shown = value * style->scale;

    if (isnan(value)) {
        snprintf(text, TR_FIGURE_TEXT_SIZE, "-");
    } else {
        const double half_digit = 0.5 * pow(10.0, -decimals);

        snprintf(text, TR_FIGURE_TEXT_SIZE, "%.*f", decimals,
                 fabs(shown) < half_digit ? 0.0 : shown);
    }
    return text;
}

const char *tr_figure_text(tr_figure_id id, double value, char text[TR_FIGURE_TEXT_SIZE])
{
    tr_figure_style style = tr_figure_styles[id];

    style.decimals += (int)id < TR_DECAY_TIMES && value < SHORT_DECAY_S;
    return tr_styled_text(&style, value, text);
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

const char *tr_figure_remark(const tr_band_figures *band, tr_figure_id id,
                             char text[TR_REMARK_SIZE])
{
    const char *const reason = band->figure[id].reason;
    char *end = text;
    size_t sharing = 0;

    for (tr_figure_id other = 0; (int)other < TR_FIGURES; ++other) {
        if (strcmp(band->figure[other].reason, reason) != 0) {
            continue;
        }
        if (other < id || !*reason) {
            return NULL;
        }
        end = stpcpy(stpcpy(end, sharing++ ? ", " : ""), tr_figure_styles[other].title);
    }
    if (sharing == TR_FIGURES) {
        end = stpcpy(text, "all figures");
    }
    stpcpy(stpcpy(end, ": "), reason);
    return text;
}
