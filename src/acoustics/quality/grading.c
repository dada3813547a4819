#include "acoustics/quality/grading.h"

#include "base/maths.h"

enum {
    LAST_PART = 10 /* of a response, which gives the level at its end */
};

static const double LEEWAY_DB = 10.0;        /* a range this much too short still gives a figure */
static const double MOST_CROOKEDNESS = 0.05; /* five times what ISO 3382-2 calls bent */
static const double TRUSTED_COVERAGE = 0.5;  /* the line covers more than the steps do */
static const double LEAST_COVERAGE = 0.05;   /* a line through less is chance */

/* Curvature is T30 over T20, less 1. ISO 3382-2 distrusts 10%; at the second, T20 is bent too. */
static const double MOST_CURVATURE_FOR_T30 = 0.1;
static const double MOST_CURVATURE_FOR_T20 = 0.25;

/* Bandwidth times decay time: ISO 3382-2 wants 16, and the filter alone rings for about 6. */
static const double TRUSTED_BT = 16.0;
static const double LEAST_BT = 8.0;

static const double LEAST_LATE_SHARE = 1e-12; /* less is rounding */
static const double UNSEEN_OF_LATE = 0.6;     /* of the late energy: 2 dB of clarity */

/* Shares of a band's width that a caveat covers: one that moves no figure, and one that leaves
 * none. */
static const double HARMLESS_OVERLAP = 0.1;
static const double UNSWEPT_OVERLAP = 0.75;
static const double HARMLESS_OCTAVES = 0.3; /* of the whole spectrum: under a third */

/* A sweep that covers this much gives a broadband response. */
static const tr_band BROADBAND = {.low_hz = 100.0, .high_hz = 10000.0};
static const double SHARP_ONSET_HZ = 1000.0; /* a sweep that ends lower blurs it by milliseconds */
static const double BLUR_CYCLES = 5.0;       /* of its highest frequency: the length of its pulse */

static const char *loss_of(const tr_decay *decay)
{
    return decay->floor.noise > 0.0 ? "the decay meets the noise" : "the response ends";
}

static void judge_range(tr_figure *figure, const tr_decay *decay, double wanted_db)
{
    const double range_db = round(decay->range_db); /* as it is shown */
    const tr_grade grade = range_db < wanted_db - LEEWAY_DB ? TR_GRADE_MISSING : TR_GRADE_UNCERTAIN;

    if (range_db <= 0.0) {
        tr_figure_demote(figure, TR_GRADE_MISSING, "no decay stands out of the noise");
    } else if (range_db < wanted_db) {
        tr_figure_demote(figure, grade, "needs %.0f dB of range, and %s after %.0f dB", wanted_db,
                         loss_of(decay), range_db);
    }
}

static tr_figure decay_time(const tr_decay *decay, tr_figure_id id, const tr_band *band)
{
    const tr_decay_span span = tr_decay_span_of(id);
    const tr_decay_fit *const fit = &decay->fit[id];
    const double bt = band ? (band->high_hz - band->low_hz) * fit->time_s : HUGE_VAL;
    tr_figure figure = {.value = fit->time_s};

    judge_range(&figure, decay, tr_wanted_range_db(id));
    if (fit->coverage < TRUSTED_COVERAGE) {
        tr_figure_demote(&figure,
                         fit->coverage < LEAST_COVERAGE ? TR_GRADE_MISSING : TR_GRADE_UNCERTAIN,
                         "the level drops in a step, not a slope, from %.0f to %.0f dB",
                         span.top_db, span.bottom_db);
    }
    if (bt < TRUSTED_BT) {
        tr_figure_demote(&figure, bt < LEAST_BT ? TR_GRADE_MISSING : TR_GRADE_UNCERTAIN,
                         "the decay is too short to tell from the ringing of this band's filter");
    }

    /* The span of T30 holds that of T20, and so any bend in it. */
    if (id != TR_FIGURE_EDT &&
        fmax(fit->crookedness, decay->fit[TR_FIGURE_T20].crookedness) > MOST_CROOKEDNESS) {
        tr_figure_demote(&figure, TR_GRADE_UNCERTAIN, "the decay is far from a straight line");
    }
    return figure;
}

/* Where the direct sound holds nine tenths of the energy, the line of EDT is fitted to it alone. */
static void judge_direct_sound(tr_figure *edt, const tr_decay *decay, const tr_energy *energy)
{
    const tr_decay_fit *const fit = &decay->fit[TR_FIGURE_EDT];
    const double late_s = 60.0 / (TR_DB_PER_NEPER * decay->floor.fall * energy->rate_hz);

    if (fit->line.to_s < TR_PULSE_S && 5.0 * fit->time_s < late_s) {
        tr_figure_demote(edt, TR_GRADE_UNCERTAIN,
                         "the first 10 dB of the decay are the direct sound's own");
    }
}

static void judge_curvature(tr_band_figures *figures)
{
    /* NAN if either is missing. */
    const double ratio =
        figures->figure[TR_FIGURE_T30].value / figures->figure[TR_FIGURE_T20].value;

    if (ratio - 1.0 > MOST_CURVATURE_FOR_T30) {
        tr_doubt(figures,
                 ratio - 1.0 > MOST_CURVATURE_FOR_T20 ? TR_LATE_TIMES : 1U << TR_FIGURE_T30,
                 TR_GRADE_UNCERTAIN, "the decay flattens, as with faded noise or a coupled room");
    }
}

/*
 * A decay that is lost early may have been the direct sound alone, with the room's tail under the
 * noise or past the end. This is the share of the energy that such a tail could hold.
 */
static double unseen_share(const tr_decay *decay, const tr_energy *energy)
{
    const size_t early = tr_frames(TR_SETTLED_S, energy->rate_hz);
    const size_t end = decay->floor.end;

    if (end >= decay->delay + early || energy->is_whole || !(decay->total > 0.0)) {
        return 0.0;
    }

    const double bottom = decay->floor.noise > 0.0
                              ? decay->floor.noise
                              : tr_energy_mean(energy, end - tr_max_size(end / LAST_PART, 1), end);

    return bottom * (double)(decay->delay + early - end) / decay->total;
}

bool tr_may_hide_a_tail(const tr_decay *decay, const tr_energy *energy)
{
    return unseen_share(decay, energy) > tr_noticeable_difference(TR_FIGURE_D50, 0.0);
}

static void judge_unseen(tr_figure *figure, const tr_decay *decay, const tr_energy *energy,
                         double harmless_share)
{
    if (unseen_share(decay, energy) > harmless_share) {
        tr_figure_demote(figure, TR_GRADE_UNCERTAIN,
                         "%s so soon that the room's tail may be missing", loss_of(decay));
    }
}

static tr_figure energy_figure(const tr_decay *decay, const tr_energy *energy, double value)
{
    tr_figure figure = {.value = value};

    judge_range(&figure, decay, tr_wanted_range_db(TR_FIGURE_C80));
    judge_unseen(&figure, decay, energy, tr_noticeable_difference(TR_FIGURE_D50, 0.0));
    return figure;
}

static tr_figure clarity(const tr_decay *decay, const tr_energy *energy, double limit_s)
{
    const size_t limit = tr_frames(limit_s, energy->rate_hz);
    const double late = tr_decay_share_after(decay, energy, limit);
    tr_figure figure =
        energy_figure(decay, energy, tr_power_to_db(1.0 - late) - tr_power_to_db(late));

    if (late < LEAST_LATE_SHARE || decay->delay + limit >= energy->frames) {
        tr_figure_demote(&figure, TR_GRADE_MISSING, "no sound comes after %.0f ms",
                         1000.0 * limit_s);
    } else if (late >= 1.0) {
        tr_figure_demote(&figure, TR_GRADE_MISSING, "only noise comes before %.0f ms",
                         1000.0 * limit_s);
    } else if (decay->delay + limit >= decay->floor.end) {
        tr_figure_demote(&figure, TR_GRADE_UNCERTAIN,
                         "the decay is lost before %.0f ms, so the rest is an estimate",
                         1000.0 * limit_s);
    }
    judge_unseen(&figure, decay, energy, UNSEEN_OF_LATE * late);
    return figure;
}

/* The first moment of the energy is the area under its backward integral. */
static double centre_time_s(const tr_decay *decay, const tr_energy *energy)
{
    const tr_noise_floor *const floor = &decay->floor;
    double area = floor->fall > 0.0 ? floor->end_power / tr_square(floor->fall) : 0.0;

    for (size_t i = 0; i < floor->end;) {
        const size_t next = tr_min_size(tr_schroeder_next_frame(i), floor->end);

        area += (double)(next - i) * tr_noise_floor_remaining(floor, energy, (i + next + 1) / 2);
        i = next;
    }
    return fmax(area / decay->total - (double)decay->delay, 0.0) / energy->rate_hz;
}

tr_band_figures tr_figures_of(const tr_decay *decay, const tr_energy *energy, const tr_band *band)
{
    const double late =
        tr_decay_share_after(decay, energy, tr_frames(TR_EARLY_SPEECH_S, energy->rate_hz));
    tr_band_figures figures = {.nominal_hz = band ? band->nominal_hz : 0};

    for (tr_figure_id id = TR_FIGURE_EDT; id <= TR_FIGURE_T30; ++id) {
        figures.figure[id] = decay_time(decay, id, band);
        if (figures.figure[id].grade != TR_GRADE_MISSING) {
            figures.line[id] = decay->fit[id].line;
        }
    }
    judge_unseen(&figures.figure[TR_FIGURE_EDT], decay, energy,
                 tr_noticeable_difference(TR_FIGURE_D50, 0.0));
    judge_direct_sound(&figures.figure[TR_FIGURE_EDT], decay, energy);
    judge_curvature(&figures);
    figures.figure[TR_FIGURE_C50] = clarity(decay, energy, TR_EARLY_SPEECH_S);
    figures.figure[TR_FIGURE_C80] = clarity(decay, energy, TR_EARLY_MUSIC_S);
    figures.figure[TR_FIGURE_D50] = energy_figure(decay, energy, 1.0 - late);
    figures.figure[TR_FIGURE_TS] = energy_figure(decay, energy, centre_time_s(decay, energy));
    figures.figure[TR_FIGURE_RANGE] = (tr_figure){.value = decay->range_db};
    return figures;
}

/* The grade that a caveat allows in a band. */
static tr_grade grade_under(const tr_caveat *caveat, const tr_band *band)
{
    const bool is_unswept = caveat->cause == TR_CAVEAT_UNSWEPT;

    if (!band) {
        const double top_hz = is_unswept ? BROADBAND.high_hz : TR_HIGHEST_AUDIBLE_HZ;

        return fmin(caveat->to_hz, top_hz) >
                       fmax(caveat->from_hz, BROADBAND.low_hz) * exp2(HARMLESS_OCTAVES)
                   ? TR_GRADE_UNCERTAIN
                   : TR_GRADE_GOOD;
    }

    const double overlap =
        (fmin(caveat->to_hz, band->high_hz) - fmax(caveat->from_hz, band->low_hz)) /
        (band->high_hz - band->low_hz);

    if (is_unswept && overlap > UNSWEPT_OVERLAP) {
        return TR_GRADE_MISSING;
    }
    return overlap > HARMLESS_OVERLAP ? TR_GRADE_UNCERTAIN : TR_GRADE_GOOD;
}

/* How long after the onset a figure still depends on the decay. */
static double reach_s(const tr_decay *decay, tr_figure_id id)
{
    const double own_s = decay->fit[id == TR_FIGURE_T30 ? id : TR_FIGURE_T20].time_s;
    const double time_s = fmax(own_s, decay->fit[TR_FIGURE_EDT].time_s);
    const bool has_limit = id == TR_FIGURE_C50 || id == TR_FIGURE_C80 || id == TR_FIGURE_D50;

    return time_s * tr_wanted_range_db(id) / 60.0 + (has_limit ? TR_EARLY_MUSIC_S : 0.0);
}

void tr_doubt_caveats(tr_band_figures *figures, const tr_decay *decay, const tr_band *band,
                      const tr_caveats *caveats)
{
    const double edt_step_s =
        tr_noticeable_difference(TR_FIGURE_EDT, decay->fit[TR_FIGURE_EDT].time_s);

    for (const tr_caveat *caveat = caveats->list; caveat < caveats->list + caveats->count;
         ++caveat) {
        const tr_grade grade = grade_under(caveat, band);

        if (grade == TR_GRADE_MISSING) {
            *figures = tr_figures_missing(figures->nominal_hz, "the sweep did not cover this band");
        }
        for (tr_figure_id id = 0; id < TR_FIGURE_RANGE; ++id) {
            if (caveat->from_s <= reach_s(decay, id)) {
                tr_doubt(figures, 1U << id, grade, tr_caveat_reason(caveat->cause));
            }
        }
        if (caveat->cause == TR_CAVEAT_UNSWEPT && caveat->from_hz < SHARP_ONSET_HZ &&
            caveat->to_hz > TR_HIGHEST_AUDIBLE_HZ) {
            tr_doubt(figures,
                     BLUR_CYCLES / caveat->from_hz > edt_step_s
                         ? TR_EARLY_FIGURES
                         : 1U << TR_FIGURE_C50 | 1U << TR_FIGURE_D50,
                     TR_GRADE_UNCERTAIN, "the sweep ends too low to time the direct sound");
        }
    }
}
