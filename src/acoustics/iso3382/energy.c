#include "acoustics/iso3382/energy.h"

#include "acoustics/signal/octave_bank.h"
#include "base/maths.h"

#include <stdlib.h>
#include <string.h>

enum {
    BAND_RATE_HZ = 6000, /* of a band's energy: the widest band has no finer detail */
    SHORTEST_BLOCK = 4   /* limits the memory at low rates */
};

static const double SETTLING_S =
    0.5; /* a filter runs this long before the onset, or after an echo */
static const double LULL_DB = -60.0; /* under a last echo: no room or recorder is so quiet */

void tr_energy_integrate(tr_energy *energy)
{
    double *const values = energy->remaining;
    double sum = 0.0;
    size_t i = energy->frames;

    values[i] = 0.0;

    /* Four at a time, so that each group waits for only one addition of the last. */
    for (; i >= 4; i -= 4) {
        double group = 0.0;

        for (size_t k = 1; k <= 4; ++k) {
            group += values[i - k];
            values[i - k] = sum + group;
        }
        sum += group;
    }
    while (i-- > 0) {
        sum += values[i];
        values[i] = sum;
    }
}

/* A loud arrival in the last moment, after a lull. Only a computed response, as a delay's, ends so.
 */
static bool ends_on_an_echo(const tr_energy *energy)
{
    const size_t moment = tr_frames(TR_RISE_S, energy->rate_hz);
    const size_t lull = tr_frames(TR_LEVEL_S, energy->rate_hz);

    if (energy->frames <= moment + lull) {
        return false;
    }

    const size_t last = energy->frames - moment;
    const double echo = energy->remaining[last];

    return echo > energy->remaining[0] * tr_db_to_power(TR_UNDER_SPANS_DB) &&
           tr_energy_between(energy, last - lull, last) < echo * tr_db_to_power(LULL_DB);
}

static size_t band_block(double rate_hz)
{
    return tr_max_size((size_t)rate_hz / BAND_RATE_HZ, SHORTEST_BLOCK);
}

tr_status tr_excerpt_open(tr_excerpt *excerpt, const tr_audio *audio, size_t channel,
                          tr_error *error)
{
    tr_audio part = tr_part_of(audio, channel, 0, audio->frames);
    const size_t onset = tr_onset(audio, channel);
    const size_t end = part.frames = tr_sounding_frames(&part);
    const size_t ringing = tr_frames(SETTLING_S, audio->rate_hz);
    const size_t longest = end - onset + ringing;

    *excerpt =
        (tr_excerpt){audio, part, onset, end, .energy = {audio->rate_hz, .frames = end - onset}};
    if (end <= onset || tr_mean_power(&part, end - 1, 1) == 0.0) {
        return tr_fail(error, TR_ERR_SIGNAL, "the audio is silent; give an impulse response");
    }

    /* The energies of the bank's outputs follow the broadband one. */
    excerpt->energy.remaining =
        malloc((longest + 1 + TR_BANK_OUTPUTS * (longest / band_block(audio->rate_hz) + 1)) *
               sizeof(double));
    if (!excerpt->energy.remaining) {
        return tr_fail_memory(error);
    }

    tr_excerpt_filter(excerpt, NULL);
    if (!isfinite(excerpt->energy.remaining[0])) {
        tr_excerpt_close(excerpt);
        return tr_fail(error, TR_ERR_FORMAT,
                       "the audio holds samples that are not numbers; export it again");
    }
    if (ends_on_an_echo(&excerpt->energy)) {
        excerpt->energy.is_whole = true;
        excerpt->energy.frames = longest;
        tr_excerpt_filter(excerpt, NULL);
    }
    return TR_OK;
}

void tr_excerpt_close(tr_excerpt *excerpt)
{
    free(excerpt->energy.remaining);
    excerpt->energy.remaining = NULL;
}

static size_t lead_of(const tr_excerpt *excerpt)
{
    return tr_min_size(excerpt->onset, tr_frames(SETTLING_S, excerpt->part.rate_hz));
}

void tr_excerpt_filter(tr_excerpt *excerpt, const tr_band_filter *filter)
{
    tr_energy *const energy = &excerpt->energy;
    const size_t lead = lead_of(excerpt);
    const size_t frames = excerpt->end - excerpt->onset;

    memset(energy->remaining, 0, energy->frames * sizeof(double));
    for (size_t c = 0; c < excerpt->part.channels; ++c) {
        const float *const samples = excerpt->part.samples[c] + excerpt->onset;

        if (filter) {
            tr_band_filter_add_power(filter, samples - lead, lead + frames, lead, energy->remaining,
                                     energy->frames);
        }
        for (size_t i = 0; i < frames && !filter; ++i) {
            energy->remaining[i] += tr_square((double)samples[i]);
        }
    }
    tr_energy_integrate(energy);
}

/* Fills `band` and the rows after it, one for each output of a bank that is at rest. */
static void run_bank(const tr_excerpt *excerpt, const tr_octave_bank *at_rest, tr_energy band)
{
    const size_t block = band_block(excerpt->part.rate_hz);
    const size_t lead = lead_of(excerpt);
    const size_t frames = excerpt->end - excerpt->onset;

    memset(band.remaining, 0, TR_BANK_OUTPUTS * (band.frames + 1) * sizeof(double));
    for (size_t c = 0; c < excerpt->part.channels; ++c) {
        const float *const samples = excerpt->part.samples[c] + excerpt->onset;
        tr_octave_bank bank = *at_rest;

        bank.offset = tr_offset_of(samples - lead, lead + frames);
        for (size_t o = 0; o < TR_OCTAVE_BANDS; ++o) {
            bank.gain[o] /= sqrt((double)block); /* for a block's mean power */
        }
        tr_octave_bank_add_energy(&bank, samples - lead, lead, (double[TR_BANK_OUTPUTS]){0.0});
        tr_octave_bank_add_blocks(&bank, samples, frames, block, band.frames, band.remaining,
                                  band.frames + 1);
    }
    for (size_t o = 0; o < TR_OCTAVE_BANDS; ++o, band.remaining += band.frames + 1) {
        tr_energy_integrate(&band);
    }
}

tr_energy tr_excerpt_band(tr_excerpt *excerpt, tr_band_set set, size_t index)
{
    const tr_energy *const whole = &excerpt->energy;
    const size_t per_octave = tr_band_count(set) / TR_OCTAVE_BANDS;
    const size_t block = band_block(whole->rate_hz);
    const size_t choice = per_octave + index % per_octave;
    tr_energy band = {whole->rate_hz / (double)block, tr_max_size(whole->frames / block, 1),
                      whole->remaining + whole->frames + 1, whole->is_whole};

    if (excerpt->banked != choice) {
        const tr_octave_bank bank = tr_band_bank_for(set, index % per_octave, whole->rate_hz);

        run_bank(excerpt, &bank, band);
        excerpt->banked = choice;
    }
    band.remaining += index / per_octave * (band.frames + 1);
    return band;
}
