/*
 * Automatic gain, a limiter or noise reduction treats a short marker otherwise than the long sweep.
 * So each marker's recording is compared with what the measured response predicts for it. Without
 * markers, the background noise shows the gain: nothing else makes it dip while the sweep sounds.
 */
#include "acoustics/signal/levels.h"
#include "acoustics/sweep/job.h"

enum {
    WITNESSES = 2,     /* blocks or octaves that must agree, as one alone may be chance */
    LOWEST_OCTAVE = 3, /* 500 Hz; lower, noise is seldom steady */
    NOISE_BLOCKS = 4   /* give a steady level */
};

static const double LONGEST_REST_S = 3.0; /* before the sweep: older noise may be another */

typedef struct {
    size_t compared; /* blocks */
    size_t moved;
    double most_db;
} tally;

static void design_marker(const void *marker, double rate_hz, tr_fft *fft)
{
    const tr_audio *const sound = marker;

    (void)rate_hz;
    tr_fft_load(fft, sound->samples[0], sound->frames);
    tr_fft_forward(fft);
}

/* `predicted` holds the start of the take's window. */
static tr_status compare_markers(const tr_sweep_job *job, const tr_take *take, tr_audio *predicted,
                                 tally *found, tr_error *error)
{
    const tr_excitation *const excitation = &job->excitation;
    const double times_s[] = {excitation->opening_s, excitation->closing_s};
    const size_t block = tr_job_frames(job, TR_LEVEL_S);

    TR_TRY(tr_filter_audio(predicted, excitation->marker->frames, design_marker, excitation->marker,
                           error));
    for (size_t m = 0; m < TR_COUNT(times_s); ++m) {
        const ptrdiff_t start =
            tr_take_frame(job, take, times_s[m] - TR_MARKER_MARGIN_S - TR_WINDOW_LEAD_S);

        for (ptrdiff_t at = 0; (size_t)at + block <= predicted->frames; at += (ptrdiff_t)block) {
            tr_delay match;

            TR_TRY(tr_delay_between((tr_passage){predicted, 0, at},
                                    (tr_passage){job->recording, job->clearest, start + at}, block,
                                    INFINITY, &match, error));

            /* Hum matches a low note too, but at any delay. */
            if (match.likeness > TR_SAME_SOUND && fabs(match.frames) < TR_SHORTEST_DROPOUT) {
                found->compared += 1;
                found->moved += fabs(match.gain_db) > tr_power_to_db(TR_OVER_ERROR);
                found->most_db = fmax(found->most_db, fabs(match.gain_db));
            }
        }
    }
    return TR_OK;
}

/* The lowest level that lasts, between two times. Infinite if they are too close. */
static double floor_db(const tr_octave_levels *levels, size_t octave, double from_s, double to_s)
{
    return tr_power_to_db(
        tr_octave_floor(levels, octave, (size_t)ceil(fmax(from_s, 0.0) / levels->block_s),
                        (size_t)(fmax(to_s, 0.0) / levels->block_s), NOISE_BLOCKS));
}

/*
 * A noise that merely stopped stays away, while one under automatic gain comes back. A gain that
 * was turned moves the steady noise by the same amount in every high octave; a far larger step is
 * digital silence.
 */
static double noise_change_db(const tr_octave_levels *levels, double start_s, double end_s,
                              double last_s)
{
    const double even_db = tr_power_to_db(TR_OVER_ERROR);
    size_t dips = 0;
    double dip_db = 0.0;
    double lowest_db = INFINITY;
    double highest_db = -HUGE_VAL;

    for (size_t o = LOWEST_OCTAVE; o < TR_OCTAVE_BANDS; ++o) {
        const double before_db = floor_db(levels, o, 0.0, start_s);
        const double during_db = floor_db(levels, o, start_s, end_s);
        const double late_db = floor_db(levels, o, last_s - 2.0 * TR_FLOOR_S, last_s - TR_FLOOR_S);
        const double last_db = floor_db(levels, o, last_s - TR_FLOOR_S, last_s);
        const double step_db = last_db - before_db;

        if (isfinite(before_db) && during_db > tr_power_to_db(0.0) &&
            fmin(before_db, last_db) > during_db + tr_power_to_db(TR_OVER_CHANCE)) {
            dips += 1;
            dip_db = fmax(dip_db, before_db - during_db);
        }
        if (o > LOWEST_OCTAVE) {
            const bool is_steady =
                late_db < last_db + even_db && fabs(step_db) < tr_power_to_db(TR_OVERWHELMING);

            lowest_db = fmin(lowest_db, is_steady ? step_db : -HUGE_VAL);
            highest_db = fmax(highest_db, is_steady ? step_db : HUGE_VAL);
        }
    }

    const double step_db = 0.5 * fabs(lowest_db + highest_db);
    const bool steps = highest_db - lowest_db < even_db && step_db > tr_power_to_db(TR_OVER_STEADY);

    return fmax(dips >= WITNESSES ? dip_db : 0.0, steps ? step_db : 0.0);
}

static tr_status follow_noise(const tr_sweep_job *job, const tr_take *take, double *change_db,
                              tr_error *error)
{
    const tr_excitation *const excitation = &job->excitation;
    const double rate_hz = job->recording->rate_hz;
    const tr_span span = tr_take_span(job, take, -LONGEST_REST_S, excitation->end_s + take->tail_s);
    const double arrival_s = take->arrival_s - (double)span.start / rate_hz;
    tr_octave_levels levels;
    const tr_status status =
        tr_octave_levels_of(job->recording->samples[job->clearest] + span.start, span.frames,
                            rate_hz, TR_BLOCK_S, &levels, error);

    if (status == TR_OK) {
        *change_db = noise_change_db(&levels, arrival_s + excitation->start_s,
                                     arrival_s + excitation->end_s, (double)span.frames / rate_hz);
    }
    tr_octave_levels_clear(&levels);
    return status;
}

tr_status tr_check_gain(const tr_sweep_job *job, tr_take *take, tr_error *error)
{
    tally found = {0};
    double moved_db = 0.0;

    /* With a loopback there is an audio interface, which has no automatic gain. */
    take->is_steady = job->options->loopback;
    if (take->is_steady || take->faults & (TR_FAULT_CLIPPING | TR_FAULT_DROPOUT)) {
        return TR_OK;
    }
    if (job->excitation.shares_loudspeakers) {
        const double length_s = TR_WINDOW_LEAD_S + job->excitation.marker_s + TR_MARKER_RINGING_S;
        const tr_audio window = tr_part_of(take->window, job->clearest, 0, job->window_frames);
        tr_audio *predicted = NULL;

        TR_TRY(tr_audio_slice(&window, 0, tr_job_frames(job, length_s), &predicted, error));

        const tr_status status = compare_markers(job, take, predicted, &found, error);

        tr_audio_free(predicted);
        TR_TRY(status);
    }
    if (found.compared < WITNESSES) {
        TR_TRY(follow_noise(job, take, &moved_db, error));
    } else {
        take->is_steady = found.most_db <= tr_power_to_db(TR_OVER_ERROR) / 2.0;
        moved_db = found.moved >= WITNESSES ? found.most_db : 0.0;
    }
    if (moved_db > 0.0) {
        tr_spoil_take(take, TR_FAULT_GAIN, "the gain moved by %.0f dB during the take", moved_db);
        tr_caveats_add_whole(&take->caveats, TR_CAVEAT_GAIN);
    }
    return TR_OK;
}
