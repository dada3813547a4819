/*
 * Automatic gain, a limiter or noise reduction treats a short marker otherwise than the long sweep.
 * So each marker's recording is compared with what the measured response predicts for it. Without
 * markers, the background noise shows the gain: nothing else makes it dip while the sweep sounds.
 */
#include "acoustics/sweep/steadiness.h"

#include "acoustics/signal/octave_levels.h"
#include "acoustics/sweep/filtering.h"
#include "acoustics/sweep/take.h"
#include "base/maths.h"

enum {
    FEWEST_BLOCKS = 2,
    LOWEST_OCTAVE = 3, /* 500 Hz */
    FEWEST_OCTAVES = 2,
    NOISE_BLOCKS = 4
};

static const double FOLLOWED_S = 0.7; /* of a marker's reverberation */
static const double BLOCK_S = 0.025;  /* shorter than a gain's release */
static const double SAME_SOUND = 0.8; /* the squared correlation */
static const double MOVED_DB = 1.75;  /* moving air does less */

static const double NOISE_BLOCK_S = 0.06;   /* four of them give a steady level */
static const double LONGEST_REST_S = 3.0;   /* before the sweep, where noise is read */
static const double FINAL_S = 0.5;          /* at the end, where it is read again */
static const double DIP_DB = 5.0;           /* more than a room's noise wavers */
static const double STEP_DB = 3.0;          /* the same, for all octaves alike */
static const double LARGEST_STEP_DB = 30.0; /* more is digital silence */
static const double EVEN_DB = 2.0;          /* within which the octaves agree */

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

/* By first differences, in which rumble counts for little. */
static void compare_blocks(const float *predicted, const float *heard, size_t frames, size_t block,
                           tally *found)
{
    for (size_t start = 1; start + block <= frames; start += block) {
        double both = 0.0;
        double predicted_energy = 0.0;
        double heard_energy = 0.0;

        for (size_t i = start; i < start + block; ++i) {
            const double p = (double)(predicted[i] - predicted[i - 1]);
            const double h = (double)(heard[i] - heard[i - 1]);

            both += p * h;
            predicted_energy += p * p;
            heard_energy += h * h;
        }
        if (both > 0.0 && tr_square(both) > SAME_SOUND * predicted_energy * heard_energy) {
            const double gain_db = fabs(tr_power_to_db(heard_energy / predicted_energy));

            found->compared += 1;
            found->moved += gain_db > MOVED_DB;
            found->most_db = fmax(found->most_db, gain_db);
        }
    }
}

static tr_status compare_marker(const tr_excitation *excitation, const tr_audio *predicted,
                                tr_passage heard, tally *found, tr_error *error)
{
    const tr_audio channel = {.rate_hz = heard.audio->rate_hz,
                              .channels = 1,
                              .frames = heard.audio->frames,
                              .samples = {heard.audio->samples[heard.channel]}};
    tr_audio *piece = NULL;
    tr_delay delay;

    TR_TRY(tr_delay_between((tr_passage){predicted, 0, 0}, heard, predicted->frames,
                            excitation->marker_top_hz, &delay, error));
    TR_TRY(tr_audio_slice(&channel, heard.start, predicted->frames, &piece, error));

    const tr_status status = tr_advance(piece, delay.frames, error);

    if (status == TR_OK) {
        compare_blocks(predicted->samples[0], piece->samples[0], piece->frames,
                       tr_frames(BLOCK_S, piece->rate_hz), found);
    }
    tr_audio_free(piece);
    return status;
}

static tr_status compare_markers(const tr_excitation *excitation, tr_passage window,
                                 tr_passage heard, tally *found, tr_error *error)
{
    const double rate_hz = window.audio->rate_hz;
    const double times_s[] = {excitation->opening_s, excitation->closing_s};
    const tr_audio response = {.rate_hz = rate_hz,
                               .channels = 1,
                               .frames = window.audio->frames,
                               .samples = {window.audio->samples[window.channel]}};
    const size_t frames = tr_frames(TR_WINDOW_LEAD_S + excitation->marker_s + FOLLOWED_S, rate_hz);
    tr_audio *predicted = NULL;

    TR_TRY(tr_audio_slice(&response, 0, frames, &predicted, error));

    tr_status status = tr_filter_audio(predicted, excitation->marker->frames, design_marker,
                                       excitation->marker, error);

    for (size_t m = 0; status == TR_OK && m < TR_COUNT(times_s); ++m) {
        tr_passage at = heard;

        at.start += lround((times_s[m] - TR_MARKER_MARGIN_S) * rate_hz);
        status = compare_marker(excitation, predicted, at, found, error);
    }
    tr_audio_free(predicted);
    return status;
}

/* The lowest level that lasts, between two times. Infinite if they are too close. */
static double quietest(const tr_octave_levels *levels, size_t octave, double from_s, double to_s)
{
    const size_t end = tr_min_size((size_t)(fmax(to_s, 0.0) / levels->block_s), levels->blocks);
    double lowest = INFINITY;

    for (size_t b = (size_t)ceil(fmax(from_s, 0.0) / levels->block_s); b + NOISE_BLOCKS <= end;
         ++b) {
        double sum = 0.0;

        for (size_t i = b; i < b + NOISE_BLOCKS; ++i) {
            sum += levels->energy[octave][i];
        }
        lowest = fmin(lowest, sum);
    }
    return lowest;
}

/* Times in the octave levels of a recording. */
typedef struct {
    double start_s; /* of the sweep */
    double end_s;
    double last_s;
} timeline;

static double final_noise(const tr_octave_levels *levels, size_t octave, double last_s)
{
    return quietest(levels, octave, last_s - FINAL_S, last_s);
}

/* A noise that merely stopped stays away, while one under automatic gain comes back. */
static double noise_dip_db(const tr_octave_levels *levels, timeline times)
{
    size_t dips = 0;
    double deepest_db = 0.0;

    for (size_t octave = LOWEST_OCTAVE; octave < TR_OCTAVE_BANDS; ++octave) {
        const double before = quietest(levels, octave, 0.0, times.start_s);
        const double during = quietest(levels, octave, times.start_s, times.end_s);
        const double rest = fmin(before, final_noise(levels, octave, times.last_s));

        if (isfinite(before) && during > 0.0 && rest > during * tr_db_to_power(DIP_DB)) {
            dips += 1;
            deepest_db = fmax(deepest_db, tr_power_to_db(before / during));
        }
    }
    return dips >= FEWEST_OCTAVES ? deepest_db : 0.0;
}

/* A gain that was turned moves the steady noise by the same amount in every octave. */
static double noise_step_db(const tr_octave_levels *levels, timeline times)
{
    double lowest_db = INFINITY;
    double highest_db = -HUGE_VAL;

    for (size_t octave = LOWEST_OCTAVE + 1; octave < TR_OCTAVE_BANDS; ++octave) {
        const double after = final_noise(levels, octave, times.last_s);
        const double step_db = tr_power_to_db(after / quietest(levels, octave, 0.0, times.start_s));

        if (!(final_noise(levels, octave, times.last_s - FINAL_S) <
              after * tr_db_to_power(EVEN_DB)) ||
            !(fabs(step_db) < LARGEST_STEP_DB)) {
            return 0.0;
        }
        lowest_db = fmin(lowest_db, step_db);
        highest_db = fmax(highest_db, step_db);
    }

    const double step_db = 0.5 * fabs(lowest_db + highest_db);

    return highest_db - lowest_db < EVEN_DB && step_db > STEP_DB ? step_db : 0.0;
}

static tr_status follow_noise(const tr_excitation *excitation, tr_passage heard, double tail_s,
                              double *change_db, tr_error *error)
{
    const double rate_hz = heard.audio->rate_hz;
    const double sweep_s = (double)heard.start / rate_hz + TR_WINDOW_LEAD_S;
    const double first_s = fmax(sweep_s - LONGEST_REST_S, 0.0);
    const double start_s = sweep_s + excitation->start_s - first_s;
    const double end_s = sweep_s + excitation->end_s - first_s;
    const size_t first = tr_min_size(tr_frames(first_s, rate_hz), heard.audio->frames);
    const size_t frames =
        tr_min_size(tr_frames(fmax(end_s + tail_s, 0.0), rate_hz), heard.audio->frames - first);
    tr_octave_levels levels;
    const tr_status status = tr_octave_levels_of(heard.audio->samples[heard.channel] + first,
                                                 frames, rate_hz, NOISE_BLOCK_S, &levels, error);

    if (status == TR_OK) {
        const timeline times = {start_s, end_s, (double)frames / rate_hz};

        *change_db = fmax(noise_dip_db(&levels, times), noise_step_db(&levels, times));
    }
    tr_octave_levels_clear(&levels);
    return status;
}

tr_status tr_check_gain(const tr_excitation *excitation, tr_passage heard, tr_take *take,
                        tr_error *error)
{
    tally found = {0};

    if (excitation->marker) {
        TR_TRY(compare_markers(excitation, (tr_passage){take->window, heard.channel, 0}, heard,
                               &found, error));
    }
    if (found.compared < FEWEST_BLOCKS) {
        return follow_noise(excitation, heard, take->tail_s, &take->faults.gain_db, error);
    }
    take->is_steady = found.most_db <= MOVED_DB / 2.0;
    take->faults.gain_db = found.moved >= FEWEST_BLOCKS ? found.most_db : 0.0;
    return TR_OK;
}
