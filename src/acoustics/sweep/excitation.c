#include "acoustics/sweep/excitation.h"

#include "acoustics/signal/levels.h"
#include "acoustics/sweep/delay.h"
#include "base/maths.h"
#include "dsp/fft.h"
#include "dsp/resample.h"

#include <string.h>

enum {
    MAX_SOUNDS = 512
};

static const double SOUND_LEVEL = 0.003;    /* of the file's peak: above dither, below any fade */
static const double GAP_S = 0.05;           /* the least silence between two sounds */
static const double MARGIN_S = 0.25;        /* keeps the faint ends of long fades */
static const double SHORTEST_SWEEP_S = 0.1; /* anything shorter is a click */
static const double LONGEST_MARKER_S = 1.0; /* other programs' markers are shorter */
static const double SAME_LENGTH = 0.02;     /* dither moves a faded end this far */
static const double SAME_SOUND = 0.95;      /* copies in one file differ only by dither */
static const double SPILL =
    1e-6; /* of a marker's energy, which may lie under its lowest frequency */
static const double LEAST_BASS_HZ = 200.0; /* less is not worth taking past a marker */

typedef struct {
    size_t channel;
    size_t start;
    size_t end;
} sound;

typedef struct {
    const tr_audio *played;
    sound sounds[MAX_SOUNDS];
    size_t count;
} score;

static double length_of(const sound *heard)
{
    return (double)(heard->end - heard->start);
}

static bool equally_long(const sound *a, const sound *b)
{
    return fabs(length_of(a) / length_of(b) - 1.0) <= SAME_LENGTH;
}

static void list_sounds(score *file)
{
    const tr_audio *const played = file->played;
    const float threshold = (float)SOUND_LEVEL * tr_audio_peak(played);
    const size_t gap = tr_frames(GAP_S, played->rate_hz);

    for (size_t c = 0; c < played->channels; ++c) {
        sound *open = NULL;

        for (size_t i = 0; i < played->frames; ++i) {
            if (fabsf(played->samples[c][i]) <= threshold) {
                continue;
            }
            if (!open || i - open->end > gap) {
                if (file->count == MAX_SOUNDS) {
                    return;
                }
                open = &file->sounds[file->count++];
                *open = (sound){.channel = c, .start = i};
            }
            open->end = i + 1;
        }
    }
}

/* The earliest of the longest sounds. There is at least one. */
static const sound *first_sweep(const score *file)
{
    const sound *longest = &file->sounds[0];

    for (size_t i = 1; i < file->count; ++i) {
        longest = length_of(&file->sounds[i]) > length_of(longest) ? &file->sounds[i] : longest;
    }

    const sound *first = longest;

    for (size_t i = 0; i < file->count; ++i) {
        const sound *const other = &file->sounds[i];

        if (equally_long(other, longest) &&
            (other->end <= first->start ||
             (other->channel < first->channel && other->start < first->end))) {
            first = other;
        }
    }
    return first;
}

/* The next sound on any channel that is as long as `like`, which may be NULL for any. */
static const sound *sound_after(const score *file, const sound *here, const sound *like)
{
    const sound *next = NULL;

    for (size_t i = 0; i < file->count; ++i) {
        const sound *const other = &file->sounds[i];

        if (other->start >= here->end && (!like || equally_long(other, like)) &&
            (!next || other->start < next->start)) {
            next = other;
        }
    }
    return next;
}

static const sound *sound_before(const score *file, const sound *here)
{
    const sound *last = NULL;

    for (size_t i = 0; i < file->count; ++i) {
        const sound *const other = &file->sounds[i];

        if (other->end <= here->start && (!last || other->end > last->end)) {
            last = other;
        }
    }
    return last;
}

/* A round ends when a channel gets its second turn. */
static void find_turns(const score *file, const sound *sweep, tr_excitation *excitation)
{
    bool has_played[TR_MAX_CHANNELS] = {false};
    const sound *turn = sweep;

    while (turn && !has_played[turn->channel] && excitation->loudspeakers < TR_MAX_LOUDSPEAKERS) {
        has_played[turn->channel] = true;
        excitation->turn_s[excitation->loudspeakers++] =
            (double)(turn->start - sweep->start) / file->played->rate_hz;
        turn = sound_after(file, turn, sweep);
    }
}

/* A chirp ends at about twice its RMS frequency, which the size of its steps shows. */
static double top_hz_of(const tr_audio *played, const sound *chirp)
{
    const float *const samples = played->samples[chirp->channel];
    double energy = 0.0;
    double steps = 0.0;

    for (size_t i = chirp->start; i < chirp->end; ++i) {
        energy += tr_square((double)samples[i]);
        steps += i > 0 ? tr_square((double)(samples[i] - samples[i - 1])) : 0.0;
    }
    return 2.0 * asin(fmin(0.5 * sqrt(steps / energy), 1.0)) / M_PI * played->rate_hz;
}

static tr_status find_markers(const score *file, const sound *opening, const sound *closing,
                              size_t origin, tr_excitation *excitation, tr_error *error)
{
    const double rate_hz = file->played->rate_hz;
    const size_t margin = tr_frames(GAP_S, rate_hz);
    const tr_passage first = {file->played, opening->channel,
                              (ptrdiff_t)opening->start - (ptrdiff_t)margin};
    const tr_passage second = {file->played, closing->channel,
                               (ptrdiff_t)closing->start - (ptrdiff_t)margin};
    tr_delay delay;

    excitation->marker_s = length_of(opening) / rate_hz;
    if (excitation->marker_s > LONGEST_MARKER_S || opening->channel != closing->channel) {
        return TR_OK;
    }

    /* Dither blurs where a sound starts, so the markers' distance is measured. */
    TR_TRY(tr_delay_between(first, second, opening->end - opening->start + 2 * margin, INFINITY,
                            &delay, error));
    excitation->marked = delay.likeness >= SAME_SOUND;
    excitation->marker_top_hz = top_hz_of(file->played, opening);
    excitation->opening_s = ((double)opening->start - (double)origin) / rate_hz;
    excitation->closing_s = ((double)(closing->start - origin) + delay.frames) / rate_hz;
    return TR_OK;
}

static tr_status copy_sound(const tr_audio *played, sound padded, double rate_hz, tr_audio **copy,
                            tr_error *error)
{
    tr_audio *alone = NULL;

    TR_TRY(tr_audio_new(played->rate_hz, 1, padded.end - padded.start, &alone, error));
    memcpy(alone->samples[0], played->samples[padded.channel] + padded.start,
           alone->frames * sizeof(float));

    const tr_status status = tr_resample(alone, rate_hz, copy, error);

    tr_audio_free(alone);
    return status;
}

static sound with_margin(const tr_audio *played, sound bare)
{
    const size_t margin = tr_frames(TR_MARKER_MARGIN_S, played->rate_hz);

    return (sound){bare.channel, bare.start - tr_min_size(margin, bare.start),
                   tr_min_size(bare.end + margin, played->frames)};
}

/* Whether each channel that plays the one also plays the other. */
static bool share_channels(const score *file, const sound *one, const sound *other)
{
    bool differs[TR_MAX_CHANNELS] = {false};

    for (const sound *any = file->sounds; any < file->sounds + file->count; ++any) {
        differs[any->channel] ^= any->start < one->end && any->end > one->start;
        differs[any->channel] ^= any->start < other->end && any->end > other->start;
    }
    return !memchr(differs, true, sizeof differs);
}

/* A closing marker ends the response only at its own frequencies. */
static tr_status find_bass(const score *file, const sound *marker, size_t origin,
                           tr_excitation *excitation, tr_error *error)
{
    const double rate_hz = file->played->rate_hz;
    const sound padded = with_margin(file->played, *marker);
    const sound *const later = sound_after(file, marker, NULL);
    tr_fft *fft = NULL;

    TR_TRY(tr_fft_new(tr_fft_fast_size(padded.end - padded.start), &fft, error));
    tr_fft_load(fft, file->played->samples[padded.channel] + padded.start,
                padded.end - padded.start);
    tr_fft_forward(fft);

    double allowed = SPILL * tr_bins_energy(fft->spectrum, 0, fft->bins);
    size_t bin = 0;

    for (; bin < fft->bins && allowed > 0.0; ++bin) {
        allowed -= tr_bin_power(fft->spectrum[bin]);
    }

    const double bass_hz = (double)bin * rate_hz / (double)fft->size;

    if (bass_hz >= LEAST_BASS_HZ) {
        excitation->bass_hz = bass_hz;
        excitation->next_bass_s = later ? (double)(later->start - origin) / rate_hz : HUGE_VAL;
    }
    tr_fft_free(fft);
    return TR_OK;
}

tr_status tr_excitation_read(const tr_audio *played, double rate_hz, tr_excitation *excitation,
                             tr_error *error)
{
    score file = {.played = played};

    *excitation = (tr_excitation){0};
    list_sounds(&file);
    if (file.count == 0 || length_of(first_sweep(&file)) < SHORTEST_SWEEP_S * played->rate_hz) {
        return tr_fail(error, TR_ERR_SIGNAL,
                       "the sweep file holds no sweep; give the file that was played first, and "
                       "the recording second");
    }

    const sound *const sweep = first_sweep(&file);
    const sound *const before = sound_before(&file, sweep);
    const sound *const after = sound_after(&file, sweep, NULL);
    const size_t margin = tr_frames(MARGIN_S, played->rate_hz);
    const size_t room_before = before ? (sweep->start - before->end) / 2 : sweep->start;
    const size_t room_after = after ? (after->start - sweep->end) / 2 : played->frames - sweep->end;
    const sound padded = {sweep->channel, sweep->start - tr_min_size(margin, room_before),
                          sweep->end + tr_min_size(margin, room_after)};

    excitation->start_s = (double)(sweep->start - padded.start) / played->rate_hz;
    excitation->end_s = (double)(sweep->end - padded.start) / played->rate_hz;
    excitation->next_sound_s =
        after ? (double)(after->start - padded.start) / played->rate_hz : HUGE_VAL;
    excitation->next_bass_s = excitation->next_sound_s;
    find_turns(&file, sweep, excitation);
    if (after && !equally_long(after, sweep) &&
        length_of(after) <= LONGEST_MARKER_S * played->rate_hz) {
        TR_TRY(find_bass(&file, after, padded.start, excitation, error));
    }
    if (before && after && !equally_long(before, sweep)) {
        TR_TRY(find_markers(&file, before, after, padded.start, excitation, error));
    }
    if (excitation->marked && after && share_channels(&file, after, sweep)) {
        TR_TRY(
            copy_sound(played, with_margin(played, *after), rate_hz, &excitation->marker, error));
    }
    return copy_sound(played, padded, rate_hz, &excitation->sweep, error);
}

void tr_excitation_clear(tr_excitation *excitation)
{
    tr_audio_free(excitation->sweep);
    tr_audio_free(excitation->marker);
    excitation->sweep = NULL;
    excitation->marker = NULL;
}
