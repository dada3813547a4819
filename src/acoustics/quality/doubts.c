#include "acoustics/quality/doubts.h"

#include "acoustics/quality/grading.h"
#include "base/maths.h"

/* A flat spectrum has 0.86. */
static const double TRUSTED_OWN_SHARE = 0.25;
static const double LEAST_OWN_SHARE = 0.05;

/* Shares of a band's width that a caveat covers. */
static const double HARMLESS_OVERLAP = 0.1;
static const double UNSWEPT_OVERLAP = 0.75;

/* A sweep that covers this much gives a broadband response. */
static const tr_band BROADBAND = {.low_hz = 100.0, .high_hz = 10000.0};
static const tr_band AUDIBLE = {.low_hz = 100.0, .high_hz = 20000.0};
static const double SHARP_ONSET_HZ =
    1000.0;                            /* a sweep that ends lower blurs the onset by milliseconds */
static const double BLUR_CYCLES = 4.0; /* of its highest frequency */
static const double HARMLESS_BLUR = 0.04; /* of the EDT */
static const unsigned ESSENTIAL_FROM_HZ = 250;
static const unsigned ESSENTIAL_TO_HZ = 4000;
static const double HARMLESS_BROADBAND_OCTAVES = 0.3;

static const double CLARITY_LIMIT_S = 0.08; /* that of C80, the later one */

static void doubt(tr_band_figures *figures, tr_figure_id id, tr_grade grade, const char *reason)
{
    tr_figure_demote(&figures->figure[id], grade, "%s", reason);
    if (grade == TR_GRADE_MISSING && (int)id < TR_DECAY_TIMES) {
        figures->line[id] = (tr_decay_line){0};
    }
}

void tr_doubt_all(tr_band_figures *figures, tr_grade grade, const char *reason)
{
    for (tr_figure_id id = 0; id < TR_FIGURE_RANGE; ++id) {
        doubt(figures, id, grade, reason);
    }
}

/* The grade that a caveat allows in a band. */
static tr_grade grade_under(const tr_caveat *caveat, const tr_band *band)
{
    const tr_band range = band ? *band : (caveat->cause == TR_CAVEAT_UNSWEPT ? BROADBAND : AUDIBLE);
    const double low_hz = fmax(caveat->from_hz, range.low_hz);
    const double high_hz = fmin(caveat->to_hz, range.high_hz);
    const double overlap = (high_hz - low_hz) / (range.high_hz - range.low_hz);

    if (!band) {
        return high_hz > low_hz * exp2(HARMLESS_BROADBAND_OCTAVES) ? TR_GRADE_UNCERTAIN
                                                                   : TR_GRADE_GOOD;
    }
    if (caveat->cause == TR_CAVEAT_UNSWEPT && overlap > UNSWEPT_OVERLAP) {
        return TR_GRADE_MISSING;
    }
    return overlap > HARMLESS_OVERLAP ? TR_GRADE_UNCERTAIN : TR_GRADE_GOOD;
}

/* How long after the onset a figure still depends on the decay. */
static double reach_s(const tr_decay *decay, tr_figure_id id)
{
    const double own_s = decay->fit[id == TR_FIGURE_T30 ? id : TR_FIGURE_T20].time_s;
    const double time_s = fmax(own_s, decay->fit[TR_FIGURE_EDT].time_s);

    return time_s * tr_wanted_range_db(id) / 60.0 +
           (id == TR_FIGURE_C50 || id == TR_FIGURE_C80 || id == TR_FIGURE_D50 ? CLARITY_LIMIT_S
                                                                              : 0.0);
}

static void doubt_onset(tr_band_figures *figures, const tr_decay *decay, double blur_s)
{
    static const char reason[] = "the sweep ends too low to time the direct sound";

    doubt(figures, TR_FIGURE_C50, TR_GRADE_UNCERTAIN, reason);
    doubt(figures, TR_FIGURE_D50, TR_GRADE_UNCERTAIN, reason);
    if (blur_s > HARMLESS_BLUR * decay->fit[TR_FIGURE_EDT].time_s) {
        doubt(figures, TR_FIGURE_EDT, TR_GRADE_UNCERTAIN, reason);
        doubt(figures, TR_FIGURE_C80, TR_GRADE_UNCERTAIN, reason);
        doubt(figures, TR_FIGURE_TS, TR_GRADE_UNCERTAIN, reason);
    }
}

void tr_doubt_caveats(tr_band_figures *figures, const tr_decay *decay, const tr_band *band,
                      const tr_caveats *caveats)
{
    for (const tr_caveat *caveat = caveats->list; caveat < caveats->list + caveats->count;
         ++caveat) {
        const tr_grade grade = grade_under(caveat, band);

        if (grade == TR_GRADE_MISSING) {
            *figures = tr_figures_missing(figures->nominal_hz, "the sweep did not cover this band");
        }
        for (tr_figure_id id = 0; id < TR_FIGURE_RANGE; ++id) {
            if (caveat->from_s <= reach_s(decay, id)) {
                doubt(figures, id, grade, tr_caveat_reason(caveat->cause));
            }
        }
        if (caveat->cause == TR_CAVEAT_UNSWEPT && caveat->from_hz < SHARP_ONSET_HZ &&
            caveat->to_hz > AUDIBLE.high_hz) {
            doubt_onset(figures, decay, BLUR_CYCLES / caveat->from_hz);
        }
    }
}

void tr_doubt_content(tr_band_figures *figures, tr_band_content content)
{
    if (content.own_share < LEAST_OWN_SHARE) {
        tr_doubt_all(figures, TR_GRADE_MISSING,
                     "this band has no sound of its own, only what its filter lets in from others");
    } else if (content.own_share < TRUSTED_OWN_SHARE) {
        tr_doubt_all(figures, TR_GRADE_UNCERTAIN,
                     "most of the sound in this band leaks in from a louder one");
    } else if (content.partial) {
        tr_doubt_all(figures, TR_GRADE_UNCERTAIN, "only part of this band holds sound");
    }
}

void tr_doubt_bandwidth(tr_band_figures *figures, const tr_decay_content *content,
                        tr_band_set band_set)
{
    for (size_t b = 0; b < tr_band_count(band_set); ++b) {
        const unsigned hz = tr_band_at(band_set, b).nominal_hz;

        if (hz >= ESSENTIAL_FROM_HZ && hz <= ESSENTIAL_TO_HZ &&
            (content->band[b].own_share < LEAST_OWN_SHARE || content->band[b].partial)) {
            tr_doubt_all(figures, TR_GRADE_UNCERTAIN,
                         "the response covers only part of the spectrum");
        }
    }
}

void tr_doubt_clipped(tr_band_figures *figures, double clipped_s)
{
    for (tr_figure_id id = 0; id < TR_FIGURE_RANGE && clipped_s > 0.0; ++id) {
        const bool fitted_later =
            (id == TR_FIGURE_T20 || id == TR_FIGURE_T30) && figures->line[id].from_s >= clipped_s;

        if (!fitted_later) {
            doubt(figures, id, TR_GRADE_UNCERTAIN, tr_caveat_reason(TR_CAVEAT_CLIPPING));
        }
    }
}

void tr_doubt_interrupted_noise(tr_band_figures *figures)
{
    for (tr_figure_id id = 0; id < TR_FIGURE_RANGE; ++id) {
        if (id == TR_FIGURE_T20 || id == TR_FIGURE_T30) {
            doubt(figures, id, TR_GRADE_UNCERTAIN,
                  "from a single decay of interrupted noise, which varies from one to the next");
        } else {
            doubt(figures, id, TR_GRADE_MISSING,
                  "this is interrupted noise, which gives only T20 and T30");
        }
    }
}
