#include "acoustics/room/iacc.h"

#include "acoustics/room/band_grades.h"
#include "base/maths.h"

enum {
    MEAN_FROM = 3, /* the row of 500 Hz */
    MEAN_OCTAVES = 3
};

static const double EARLY_S = 0.08;
static const double LONGEST_LAG_S = 0.001;
static const double WIDEST_HEAD_S = 0.002; /* between the ears' onsets */
static const double LATE_DEPTH = 1e-3;     /* the share of the late energy that may be left out */

/* Noise moves the coefficient by up to its share of the energy. */
static const double TRUSTED_NOISE_SHARE = 0.04;
static const double MOST_NOISE_SHARE = 0.25;
static const double TRUSTED_LATE_DEPTH = 0.1;

/* One ear's decay, in frames of the audio. */
typedef struct {
    size_t onset;
    size_t late_end;
    double noise;     /* its power */
    double late_lost; /* the share of the late energy that comes after `late_end` */
} ear_decay;

/* The excerpt starts at frame `start` of the audio. */
static ear_decay measure_ear(const tr_excerpt *excerpt, size_t start)
{
    const tr_energy *const energy = &excerpt->energy;
    const tr_noise_floor floor = tr_noise_floor_of(energy);
    size_t end = tr_frames(EARLY_S, energy->rate_hz);
    const double late = tr_noise_floor_remaining(&floor, energy, end);

    while (end < floor.end && tr_noise_floor_remaining(&floor, energy, end) > LATE_DEPTH * late) {
        end = tr_min_size(tr_schroeder_next_frame(end), floor.end);
    }
    return (ear_decay){.onset = start + excerpt->onset,
                       .late_end = start + excerpt->onset + end,
                       .noise = floor.noise,
                       .late_lost = tr_noise_floor_remaining(&floor, energy, end) / late};
}

static double inner_product(const float *a, const float *b, size_t frames)
{
    double sums[4] = {0.0}; /* independent, so that they run in parallel */
    size_t i = 0;

    for (; i + TR_COUNT(sums) <= frames; i += TR_COUNT(sums)) {
        for (size_t k = 0; k < TR_COUNT(sums); ++k) {
            sums[k] += (double)a[i + k] * (double)b[i + k];
        }
    }
    for (; i < frames; ++i) {
        sums[0] += (double)a[i] * (double)b[i];
    }
    return sums[0] + sums[1] + sums[2] + sums[3];
}

static tr_figure coefficient(const tr_audio *audio, const ear_decay ears[TR_SIDES], size_t from,
                             size_t to)
{
    const size_t start = tr_min_size(from, audio->frames);
    const size_t frames = tr_min_size(tr_max_size(to, from), audio->frames) - start;
    const size_t lags = tr_frames(LONGEST_LAG_S, audio->rate_hz);
    double energy[TR_SIDES];
    double noise_share = 0.0;
    double peak = 0.0;

    for (size_t side = 0; side < TR_SIDES; ++side) {
        const float *const own = audio->samples[side] + start;
        const float *const other = audio->samples[1 - side] + start;

        energy[side] = inner_product(own, own, frames);
        noise_share = fmax(noise_share, ears[side].noise * (double)frames / energy[side]);
        for (size_t lag = side; lag <= lags && lag < frames; ++lag) {
            peak = fmax(peak, fabs(inner_product(own, other + lag, frames - lag)));
        }
    }

    tr_figure figure = {.value = peak / sqrt(energy[0]) / sqrt(energy[1])};

    if (!isfinite(figure.value)) {
        tr_figure_demote(&figure, TR_GRADE_MISSING, "a channel has no sound in this part");
    } else if (noise_share > TRUSTED_NOISE_SHARE) {
        tr_figure_demote(&figure,
                         noise_share > MOST_NOISE_SHARE ? TR_GRADE_MISSING : TR_GRADE_UNCERTAIN,
                         "%.0f%% of this part is noise", 100.0 * fmin(noise_share, 1.0));
    }
    return figure;
}

static void inherit_doubts(const tr_analysis *analysis, size_t row, tr_figure iacc[TR_IACC_PARTS])
{
    static const tr_figure_id sources[TR_IACC_PARTS] = {
        [TR_IACC_EARLY] = TR_FIGURE_D50, [TR_IACC_LATE] = TR_FIGURE_C80};

    for (size_t side = 0; side < TR_SIDES; ++side) {
        const tr_channel_analysis *const channel = &analysis->channel[side];
        const tr_band_figures *const band =
            row ? tr_band_named(channel, tr_band_at(TR_BANDS_OCTAVE, row).nominal_hz)
                : &channel->broadband;

        for (size_t part = 0; part < TR_IACC_PARTS; ++part) {
            const tr_figure *const source = &band->figure[sources[part]];

            tr_figure_demote(&iacc[part], source->grade, "%s", source->reason);
        }
    }
}

static tr_status measure_row(const tr_audio *audio, const ear_decay ears[TR_SIDES], size_t row,
                             tr_figure iacc[TR_IACC_PARTS], tr_error *error)
{
    const tr_band_filter filter =
        tr_band_filter_for(tr_band_at(TR_BANDS_OCTAVE, row), audio->rate_hz);
    const size_t onset = tr_min_size(ears[0].onset, ears[1].onset);
    const size_t split = tr_frames(EARLY_S + (row > 0 ? filter.delay_s : 0.0), audio->rate_hz);
    const size_t end = tr_min_size(ears[0].late_end, ears[1].late_end) - onset;
    const double apart_s = fabs((double)ears[0].onset - (double)ears[1].onset) / audio->rate_hz;
    tr_audio *part = NULL;

    TR_TRY(tr_audio_slice(audio, (ptrdiff_t)onset,
                          tr_min_size(tr_max_size(split, end), audio->frames - onset), &part,
                          error));
    for (size_t side = 0; row > 0 && side < TR_SIDES; ++side) {
        tr_band_filter_run(&filter, part->samples[side], part->frames);
    }
    iacc[TR_IACC_EARLY] = coefficient(part, ears, 0, split);
    iacc[TR_IACC_LATE] = coefficient(part, ears, split, end);
    tr_audio_free(part);

    if (fmax(ears[0].late_lost, ears[1].late_lost) > TRUSTED_LATE_DEPTH) {
        tr_figure_demote(&iacc[TR_IACC_LATE], TR_GRADE_UNCERTAIN,
                         "the response holds under 10 dB of the late decay");
    }
    for (size_t i = 0; apart_s > WIDEST_HEAD_S && i < TR_IACC_PARTS; ++i) {
        tr_figure_demote(&iacc[i], TR_GRADE_UNCERTAIN,
                         "the channels start %.1f ms apart, which two ears do not", 1e3 * apart_s);
    }
    return TR_OK;
}

/* In the rows whose early figure is not missing. */
static tr_status measure_side(const tr_audio *audio, const tr_source *source, size_t side,
                              const tr_iacc *iacc, ear_decay ears[][TR_SIDES], tr_error *error)
{
    const tr_audio stretch = tr_source_view(source, audio, side);
    tr_excerpt excerpt;

    TR_TRY(tr_excerpt_open(&excerpt, &stretch, 0, error));
    ears[0][side] = measure_ear(&excerpt, source->start);
    for (size_t row = 1; row < TR_IACC_MEAN; ++row) {
        if (iacc->row[row][TR_IACC_EARLY].grade != TR_GRADE_MISSING) {
            const tr_band_filter filter =
                tr_band_filter_for(tr_band_at(TR_BANDS_OCTAVE, row), audio->rate_hz);

            tr_excerpt_filter(&excerpt, &filter);
            ears[row][side] = measure_ear(&excerpt, source->start);
        }
    }
    tr_excerpt_close(&excerpt);
    return TR_OK;
}

tr_status tr_iacc_of(const tr_audio *audio, const tr_analysis *analysis, tr_iacc *iacc,
                     tr_error *error)
{
    ear_decay ears[TR_IACC_MEAN][TR_SIDES] = {0};
    bool has_sound = false;

    *iacc = (tr_iacc){0};
    for (size_t row = 0; row < TR_IACC_MEAN; ++row) {
        tr_figure *const early = &iacc->row[row][TR_IACC_EARLY];

        if (2.0 * tr_band_at(TR_BANDS_OCTAVE, row).high_hz >= audio->rate_hz) {
            tr_figure_demote(early, TR_GRADE_MISSING, "the sample rate is too low for this band");
        }
        inherit_doubts(analysis, row, iacc->row[row]);
        iacc->row[row][TR_IACC_LATE] = *early;
        has_sound = has_sound || early->grade != TR_GRADE_MISSING;
    }
    for (size_t side = 0; has_sound && side < TR_SIDES; ++side) {
        TR_TRY(measure_side(audio, &analysis->channel[side].source, side, iacc, ears, error));
    }
    for (size_t row = 0; row < TR_IACC_MEAN; ++row) {
        if (iacc->row[row][TR_IACC_EARLY].grade != TR_GRADE_MISSING) {
            TR_TRY(measure_row(audio, ears[row], row, iacc->row[row], error));
            inherit_doubts(analysis, row, iacc->row[row]);
        }
    }
    for (size_t row = MEAN_FROM; row < MEAN_FROM + MEAN_OCTAVES; ++row) {
        for (size_t part = 0; part < TR_IACC_PARTS; ++part) {
            iacc->row[TR_IACC_MEAN][part].value += iacc->row[row][part].value / MEAN_OCTAVES;
            tr_figure_inherit(&iacc->row[TR_IACC_MEAN][part], &iacc->row[row][part],
                              tr_band_at(TR_BANDS_OCTAVE, row).nominal_hz);
        }
    }
    return TR_OK;
}
