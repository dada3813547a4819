#include "acoustics/room/iacc.h"

#include "acoustics/quality/grading.h"
#include "base/maths.h"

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

static tr_status measure_ear(const tr_audio *audio, size_t channel, const tr_source *source,
                             ear_decay *ear, tr_error *error)
{
    const tr_audio stretch = tr_source_view(source, audio, channel);
    tr_excerpt excerpt;

    TR_TRY(tr_excerpt_open(&excerpt, &stretch, 0, error));

    const tr_energy *const energy = &excerpt.energy;
    const tr_noise_floor floor = tr_noise_floor_of(energy);
    size_t end = tr_frames(EARLY_S, audio->rate_hz);
    const double late = tr_noise_floor_remaining(&floor, energy, end);

    while (end < floor.end && tr_noise_floor_remaining(&floor, energy, end) > LATE_DEPTH * late) {
        end = tr_min_size(tr_schroeder_next_frame(end), floor.end);
    }
    *ear = (ear_decay){.onset = source->start + excerpt.onset,
                       .late_end = source->start + excerpt.onset + end,
                       .noise = floor.noise,
                       .late_lost = tr_noise_floor_remaining(&floor, energy, end) / late};
    tr_excerpt_close(&excerpt);
    return TR_OK;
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

static void inherit_doubts(const tr_analysis *analysis, tr_figure iacc[TR_IACC_PARTS])
{
    static const tr_figure_id sources[TR_IACC_PARTS] = {
        [TR_IACC_EARLY] = TR_FIGURE_D50, [TR_IACC_LATE] = TR_FIGURE_C80};

    for (size_t part = 0; part < TR_IACC_PARTS; ++part) {
        for (size_t side = 0; side < TR_SIDES; ++side) {
            const tr_figure *const source =
                &analysis->channel[side].broadband.figure[sources[part]];

            tr_figure_demote(&iacc[part], source->grade, "%s", source->reason);
        }
    }
}

tr_status tr_iacc_of(const tr_audio *audio, const tr_analysis *analysis,
                     tr_figure iacc[TR_IACC_PARTS], tr_error *error)
{
    ear_decay ears[TR_SIDES];

    iacc[TR_IACC_EARLY] = iacc[TR_IACC_LATE] = (tr_figure){.value = NAN};
    inherit_doubts(analysis, iacc);
    if (iacc[TR_IACC_EARLY].grade == TR_GRADE_MISSING) {
        iacc[TR_IACC_LATE] = iacc[TR_IACC_EARLY];
        return TR_OK;
    }
    for (size_t side = 0; side < TR_SIDES; ++side) {
        TR_TRY(measure_ear(audio, side, &analysis->channel[side].source, &ears[side], error));
    }

    const size_t onset = tr_min_size(ears[0].onset, ears[1].onset);
    const size_t split = onset + tr_frames(EARLY_S, audio->rate_hz);
    const double apart_s = fabs((double)ears[0].onset - (double)ears[1].onset) / audio->rate_hz;

    iacc[TR_IACC_EARLY] = coefficient(audio, ears, onset, split);
    iacc[TR_IACC_LATE] =
        coefficient(audio, ears, split, tr_min_size(ears[0].late_end, ears[1].late_end));
    inherit_doubts(analysis, iacc);
    if (fmax(ears[0].late_lost, ears[1].late_lost) > TRUSTED_LATE_DEPTH) {
        tr_figure_demote(&iacc[TR_IACC_LATE], TR_GRADE_UNCERTAIN,
                         "the response holds under 10 dB of the late decay");
    }
    for (size_t part = 0; apart_s > WIDEST_HEAD_S && part < TR_IACC_PARTS; ++part) {
        tr_figure_demote(&iacc[part], TR_GRADE_UNCERTAIN,
                         "the channels start %.1f ms apart, which two ears do not", 1e3 * apart_s);
    }
    return TR_OK;
}
