#include "acoustics/room/iacc.h"

#include "base/maths.h"

enum {
    MEAN_FROM = 3, /* the row of 500 Hz */
    MEAN_OCTAVES = 3
};

static const double LONGEST_LAG_S = 0.001; /* ISO 3382-1, B.2 */
static const double WIDEST_HEAD_S = 0.002; /* between the ears' onsets */

/* Noise moves the coefficient by up to its share of the energy. */
static const double TRUSTED_NOISE_SHARE = 0.04;
static const double MOST_NOISE_SHARE = 0.25;
static const double TRUSTED_LATE_DEPTH = 0.1; /* the share of the late energy that may be lost */

/* Independent sums in single precision, so that they run in parallel. */
static double inner_product(const float *a, const float *b, size_t frames)
{
    float sums[16] = {0.0F};
    double sum = 0.0;
    size_t i = 0;

    for (; i + TR_COUNT(sums) <= frames; i += TR_COUNT(sums)) {
        for (size_t k = 0; k < TR_COUNT(sums); ++k) {
            sums[k] += a[i + k] * b[i + k];
        }
    }
    for (size_t k = 0; k < TR_COUNT(sums); ++k) {
        sum += (double)sums[k] + (i + k < frames ? (double)(a[i + k] * b[i + k]) : 0.0);
    }
    return sum;
}

static tr_figure coefficient(const tr_audio *audio, const double noise[TR_SIDES], size_t from,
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
        noise_share = fmax(noise_share, noise[side] * (double)frames / energy[side]);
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

static tr_status measure_row(const tr_audio *audio, const tr_channel_analysis ears[TR_SIDES],
                             size_t row, tr_figure iacc[TR_IACC_PARTS], tr_error *error)
{
    const double rate_hz = audio->rate_hz;
    const tr_late_sound *const late[TR_SIDES] = {&ears[0].late[row ? row : TR_OCTAVE_BANDS],
                                                 &ears[1].late[row ? row : TR_OCTAVE_BANDS]};
    const tr_band_filter filter =
        row ? tr_band_filter_for(tr_band_at(TR_BANDS_OCTAVE, row), rate_hz)
            : tr_band_filter_audible(rate_hz);
    const size_t onset = tr_frames(fmin(ears[0].onset_s, ears[1].onset_s), rate_hz);
    const size_t split = tr_frames(TR_EARLY_MUSIC_S + filter.delay_s, rate_hz);
    const double end_s = fmin(ears[0].onset_s + late[0]->end_s, ears[1].onset_s + late[1]->end_s);
    const size_t end = tr_max_size(tr_frames(end_s, rate_hz) - onset, split);
    double noise[TR_SIDES];
    tr_audio *part = NULL;

    TR_TRY(tr_audio_slice(audio, (ptrdiff_t)onset, tr_min_size(end, audio->frames - onset), &part,
                          error));

    /* At a peak of 1, no product leaves single precision. */
    const double gain = 1.0 / (double)tr_audio_peak(part);

    tr_audio_scale(part, gain);
    for (size_t side = 0; side < TR_SIDES; ++side) {
        noise[side] = late[side]->noise * tr_square(gain);
        if (row > 0 || late[0]->is_filtered || late[1]->is_filtered) {
            tr_band_filter_run(&filter, part->samples[side], part->frames);
        }
    }
    iacc[TR_IACC_EARLY] = coefficient(part, noise, 0, split);
    iacc[TR_IACC_LATE] = coefficient(part, noise, split, end);
    tr_audio_free(part);
    if (fmax(late[0]->lost, late[1]->lost) > TRUSTED_LATE_DEPTH) {
        tr_figure_demote(&iacc[TR_IACC_LATE], TR_GRADE_UNCERTAIN,
                         "the response holds under 10 dB of the late decay");
    }
    return TR_OK;
}

static void inherit_doubts(const tr_channel_analysis ears[TR_SIDES], size_t row,
                           tr_figure iacc[TR_IACC_PARTS])
{
    static const tr_figure_id sources[TR_IACC_PARTS] = {
        [TR_IACC_EARLY] = TR_FIGURE_D50, [TR_IACC_LATE] = TR_FIGURE_C80};
    const double apart_s = fabs(ears[0].onset_s - ears[1].onset_s);

    for (size_t part = 0; part < TR_IACC_PARTS; ++part) {
        if (apart_s > WIDEST_HEAD_S) {
            tr_figure_demote(&iacc[part], TR_GRADE_UNCERTAIN,
                             "the channels start %.1f ms apart, which two ears do not",
                             1e3 * apart_s);
        }
        for (const tr_channel_analysis *ear = ears; ear < ears + TR_SIDES; ++ear) {
            const tr_band_figures *const band =
                row ? tr_band_named(ear, tr_band_at(TR_BANDS_OCTAVE, row).nominal_hz)
                    : &ear->broadband;
            const tr_figure *const source = &band->figure[sources[part]];

            tr_figure_demote(&iacc[part], source->grade, "%s", source->reason);
        }
    }
}

tr_status tr_iacc_of(const tr_audio *audio, const tr_analysis *analysis, tr_iacc *iacc,
                     tr_error *error)
{
    *iacc = (tr_iacc){0};
    for (size_t row = 0; row < TR_IACC_MEAN; ++row) {
        const tr_band band = tr_band_at(TR_BANDS_OCTAVE, row);
        tr_figure *const parts = iacc->row[row];

        if (!tr_band_fits(band, audio->rate_hz)) {
            tr_figure_demote(parts, TR_GRADE_MISSING, "the sample rate is too low for this band");
        }
        inherit_doubts(analysis->channel, row, parts);
        parts[TR_IACC_LATE] = parts[TR_IACC_EARLY];
        if (parts[TR_IACC_EARLY].grade != TR_GRADE_MISSING) {
            TR_TRY(measure_row(audio, analysis->channel, row, parts, error));
            inherit_doubts(analysis->channel, row, parts);
        }
        for (size_t part = 0;
             part < TR_IACC_PARTS && row >= MEAN_FROM && row < MEAN_FROM + MEAN_OCTAVES; ++part) {
            iacc->row[TR_IACC_MEAN][part].value += parts[part].value / MEAN_OCTAVES;
            tr_figure_inherit(&iacc->row[TR_IACC_MEAN][part], &parts[part], band.nominal_hz);
        }
    }
    return TR_OK;
}
