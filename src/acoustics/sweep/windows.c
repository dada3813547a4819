#include "acoustics/sweep/windows.h"

#include "acoustics/iso3382/onset.h"
#include "acoustics/playback/trim.h"
#include "acoustics/signal/fade.h"
#include "acoustics/signal/levels.h"
#include "acoustics/sweep/drift.h"
#include "acoustics/sweep/filtering.h"
#include "acoustics/sweep/interference.h"
#include "acoustics/sweep/steadiness.h"

static const double CUT_FADE_S = 0.01;          /* avoids a click */
static const double CROSSOVER_SHARE = 0.05;     /* of the frequency at which the bass ends */
static const double CROSSOVER_RINGING_S = 0.25; /* of the filter that parts the bass */
static const double LOOPBACK_RINGING_S = 0.25;  /* of an interface's low cut */

/*
 * Low notes are played early, so more of their tails is recorded than the wait alone allows. A
 * window goes on for this share of the sweep's length, in which only the treble is missing.
 */
static const double BEYOND_THE_WAIT = 0.25;

typedef struct {
    const tr_division *division;
    const tr_audio *steady; /* the recording without its drift */
    tr_divider *divider;
    tr_sweep_law law;
    size_t lead;
    size_t heard_frames;
    size_t window_frames;
} worksheet;

static ptrdiff_t turn_start(const worksheet *sheet, const tr_take *take, size_t loudspeaker)
{
    const double rate_hz = sheet->steady->rate_hz;
    const double arrival_s = take->arrival_s / (1.0 + 1e-6 * sheet->division->ppm);

    return lround(arrival_s * rate_hz) - (ptrdiff_t)sheet->lead +
           lround(sheet->division->excitation->turn_s[loudspeaker] * rate_hz);
}

static void design_low_pass(const void *top_hz, double rate_hz, tr_fft *fft)
{
    const size_t top = (size_t)(*(const double *)top_hz / rate_hz * (double)fft->size);

    for (size_t k = 0; k < fft->bins; ++k) {
        fft->spectrum[k] =
            k < top ? tr_fade_gain(k, top, 0, (size_t)(CROSSOVER_SHARE * (double)top)) : 0.0;
    }
}

/* From the closing marker on, only the frequencies under it are kept. */
static tr_status mask_marker(const worksheet *sheet, tr_audio *heard, tr_error *error)
{
    const tr_excitation *const excitation = sheet->division->excitation;
    const size_t fade = tr_frames(CUT_FADE_S, heard->rate_hz);
    const size_t end =
        sheet->lead +
        tr_frames(excitation->end_s + fmax(sheet->division->tail_s, 0.0), heard->rate_hz);
    tr_audio *bass = NULL;

    TR_TRY(tr_audio_slice(heard, 0, heard->frames, &bass, error));

    const tr_status status = tr_filter_audio(bass, tr_frames(CROSSOVER_RINGING_S, heard->rate_hz),
                                             design_low_pass, &excitation->bass_hz, error);

    for (size_t c = 0; status == TR_OK && c < heard->channels; ++c) {
        for (size_t i = end - fade; i < heard->frames; ++i) {
            const float treble = i < end ? (float)tr_fade_gain(i, end, 0, fade) : 0.0F;

            heard->samples[c][i] =
                treble * heard->samples[c][i] + (1.0F - treble) * bass->samples[c][i];
        }
    }
    tr_audio_free(bass);
    return status;
}

/* One loudspeaker's turn, less the offset at its quiet end, and faded where it is cut off. */
static tr_status cut_turn(const worksheet *sheet, const tr_take *take, size_t loudspeaker,
                          tr_audio **heard, tr_error *error)
{
    const tr_audio *const steady = sheet->steady;
    const ptrdiff_t start = turn_start(sheet, take, loudspeaker);
    const size_t missing = start < 0 ? tr_min_size((size_t)-start, sheet->heard_frames) : 0;
    const size_t first = tr_min_size(start > 0 ? (size_t)start : 0, steady->frames);
    const size_t frames = tr_min_size(sheet->heard_frames - missing, steady->frames - first);
    const size_t fade = tr_frames(CUT_FADE_S, steady->rate_hz);
    const size_t quiet = tr_min_size(sheet->lead, frames);

    TR_TRY(tr_audio_slice(steady, start, sheet->heard_frames, heard, error));
    for (size_t c = 0; c < steady->channels; ++c) {
        float *const samples = (*heard)->samples[c] + missing;
        const float offset = (float)tr_samples_mean(samples + frames - quiet, quiet);

        for (size_t i = 0; i < frames; ++i) {
            samples[i] -= offset;
        }
        tr_fade_ends(samples, frames, take->faults.late_s > 0.0 ? fade : 0, fade);
    }
    return TR_OK;
}

/* The loopback has the converters' delay and colour in it, so dividing by it takes them out. */
static void load_loopback(const worksheet *sheet, tr_audio *heard)
{
    const double sound_s = sheet->division->excitation->end_s + LOOPBACK_RINGING_S;
    const size_t frames =
        tr_min_size(sheet->lead + tr_frames(sound_s, heard->rate_hz), heard->frames);
    float *const samples = heard->samples[sheet->division->microphones];

    tr_fade_ends(samples, frames, 0, tr_frames(CUT_FADE_S, heard->rate_hz));
    tr_divider_load(sheet->divider, samples, frames);
}

/* From just before the second harmonic's onset to just before the linear one, at `onset`. */
static tr_status keep_prelude(const tr_quotient *quotient, const tr_sweep_law *law, ptrdiff_t onset,
                              tr_take *take, tr_error *error)
{
    if (isnan(law->stretch_s)) {
        return TR_OK;
    }

    const size_t frames = tr_frames(law->stretch_s * M_LN2, quotient->rate_hz);
    const ptrdiff_t start =
        onset - (ptrdiff_t)(frames + tr_frames(TR_INTERFERENCE_LEAD_S, quotient->rate_hz));

    TR_TRY(tr_audio_new(quotient->rate_hz, 1, frames, &take->prelude, error));
    for (size_t i = 0; i < frames; ++i) {
        take->prelude->samples[0][i] = (float)tr_quotient_at(quotient, start + (ptrdiff_t)i);
    }
    return TR_OK;
}

static tr_status divide_turn(const worksheet *sheet, tr_take *take, size_t loudspeaker,
                             tr_error *error)
{
    const tr_division *const division = sheet->division;
    const bool loopback = sheet->steady->channels > division->microphones;
    const size_t shift = loopback ? sheet->lead : 0;
    tr_status status = TR_OK;
    tr_audio *heard = NULL;

    TR_TRY(cut_turn(sheet, take, loudspeaker, &heard, error));
    if (division->bass_tail_s > division->tail_s) {
        status = mask_marker(sheet, heard, error);
    }
    if (loopback) {
        load_loopback(sheet, heard);
    }
    for (size_t c = 0; c < division->microphones && status == TR_OK; ++c) {
        const tr_quotient quotient =
            tr_divider_run(sheet->divider, heard->samples[c], heard->frames);
        float *const window = take->window->samples[loudspeaker * division->microphones + c];
        tr_distortion distortion;

        for (size_t i = 0; i < sheet->window_frames; ++i) {
            window[i] =
                (float)quotient.samples[i < shift ? i + quotient.frames - shift : i - shift];
        }
        if (c != division->clearest) {
            continue;
        }

        const size_t peak = tr_peak_index(window, sheet->window_frames) + quotient.frames - shift;

        status = tr_measure_distortion(&quotient, &sheet->law, peak,
                                       tr_frames(fmax(division->tail_s, 0.0), quotient.rate_hz),
                                       &distortion, error);
        if (status == TR_OK && (loudspeaker == 0 || distortion.total > take->distortion.total)) {
            take->distortion = distortion;
        }
        if (status == TR_OK && loudspeaker == 0) {
            status =
                keep_prelude(&quotient, &sheet->law,
                             (ptrdiff_t)tr_onset(take->window, c) - (ptrdiff_t)shift, take, error);
        }
    }
    tr_audio_free(heard);
    return status;
}

/* With a loopback there is an audio interface, which has no automatic gain. */
static tr_status check_gain(const worksheet *sheet, tr_take *take, tr_error *error)
{
    const tr_division *const division = sheet->division;
    const tr_passage heard = {sheet->steady, division->clearest, turn_start(sheet, take, 0)};

    take->is_steady = sheet->steady->channels > division->microphones;
    return take->is_steady || take->faults.clipped
               ? TR_OK
               : tr_check_gain(division->excitation, heard, take, error);
}

static tr_status divide_all(worksheet *sheet, tr_takes *takes, tr_error *error)
{
    const tr_excitation *const excitation = sheet->division->excitation;
    const tr_audio *const sweep = excitation->sweep;

    /* The size keeps all that comes before time zero from wrapping round into the window. */
    TR_TRY(tr_divider_new(sheet->window_frames + sweep->frames + sheet->lead, sweep->rate_hz,
                          &sheet->divider, error));
    sheet->law = tr_divider_load(sheet->divider, sweep->samples[0], sweep->frames);
    for (size_t t = 0; t < takes->count; ++t) {
        tr_take *const take = &takes->take[t];

        if (take->left_out) {
            continue;
        }
        TR_TRY(tr_audio_new(sweep->rate_hz, excitation->loudspeakers * sheet->division->microphones,
                            sheet->window_frames, &take->window, error));
        for (size_t s = 0; s < excitation->loudspeakers; ++s) {
            TR_TRY(divide_turn(sheet, take, s, error));
        }
        TR_TRY(check_gain(sheet, take, error));
    }
    return TR_OK;
}

tr_status tr_divide_takes(const tr_division *division, tr_takes *takes, tr_sweep_law *law,
                          tr_error *error)
{
    const tr_excitation *const excitation = division->excitation;
    const double rate_hz = division->recording->rate_hz;
    const double tail_s = fmax(division->bass_tail_s, 0.0);
    const double beyond_s = BEYOND_THE_WAIT * (excitation->end_s - excitation->start_s);
    tr_audio *steady = NULL;

    tr_takes_clear(takes);
    if (division->ppm != 0.0) {
        TR_TRY(tr_undo_drift(division->recording, division->ppm, &steady, error));
    }

    worksheet sheet = {
        .division = division,
        .steady = steady ? steady : division->recording,
        .lead = tr_frames(TR_WINDOW_LEAD_S, rate_hz),
        .heard_frames = tr_frames(TR_WINDOW_LEAD_S + excitation->end_s + tail_s, rate_hz),
        .window_frames = tr_frames(TR_WINDOW_LEAD_S + tail_s + beyond_s, rate_hz),
    };
    const tr_status status = divide_all(&sheet, takes, error);

    *law = sheet.law;
    tr_divider_free(sheet.divider);
    tr_audio_free(steady);
    return status;
}
