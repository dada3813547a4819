#include "acoustics/sweep/excitation.h"

#include "acoustics/signal/levels.h"
#include "acoustics/sweep/margins.h"
#include "acoustics/sweep/passage.h"
#include "base/maths.h"
#include "dsp/resample.h"

#include <string.h>

enum {
    MAX_SOUNDS = 512
};

static const double SOUND_LEVEL = 0.003;    /* of the file's peak: above dither, below any fade */
static const double MARGIN_S = 0.25;        /* keeps the faint ends of long fades */
static const double SHORTEST_SWEEP_S = 0.1; /* anything shorter is a click */
static const double LONGEST_MARKER_S = 1.0; /* other programs' markers are shorter */
static const double SAME_LENGTH = 0.02;     /* dither moves a faded end this far */
static const double SPILL = 1e-6;           /* of a marker's energy may lie under its bass */
static const double LEAST_BASS_HZ = 200.0;  /* less is not worth taking past a marker */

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

/* After frame `origin`. Infinite for NULL. */
static double start_s(const score *file, const sound *heard, size_t origin)
{
    return heard ? ((double)heard->start - (double)origin) / file->played->rate_hz : HUGE_VAL;
}

static bool equally_long(const sound *a, const sound *b)
{
    return fabs(length_of(a) / length_of(b) - 1.0) <= SAME_LENGTH;
}

static void list_sounds(score *file)
{
    const tr_audio *const played = file->played;
    const float threshold = (float)SOUND_LEVEL * tr_audio_peak(played);
    const size_t gap = tr_frames(TR_MARKER_MARGIN_S, played->rate_hz);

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
        excitation->turn_s[excitation->loudspeakers++] = start_s(file, turn, sweep->start);
        turn = sound_after(file, turn, sweep);
    }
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

/* Sets the lowest and highest frequency of the marker. */
static tr_status find_edges(tr_excitation *excitation, tr_error *error)
{
    const tr_audio *const marker = excitation->marker;
    tr_fft *fft = NULL;

    TR_TRY(tr_fft_new(tr_fft_fast_size(marker->frames), &fft, error));
    tr_fft_load(fft, marker->samples[0], marker->frames);
    tr_fft_forward(fft);

    const double total = tr_bins_energy(fft->spectrum, 0, fft->bins);
    double below = 0.0;

    for (size_t bin = 0; bin < fft->bins && TR_UNMISTAKABLE * (total - below) > total; ++bin) {
        excitation->marker_top_hz = (double)(bin + 1) * marker->rate_hz / (double)fft->size;
        if (below < SPILL * total) {
            excitation->bass_hz = excitation->marker_top_hz;
        }
        below += tr_bin_power(fft->spectrum[bin]);
    }
    tr_fft_free(fft);
    return TR_OK;
}

/* `closing` is a short sound after the sweep, and `opening` is the one before it or NULL. */
static tr_status read_markers(const score *file, const sound *opening, const sound *closing,
                              size_t origin, tr_excitation *excitation, tr_error *error)
{
    const tr_audio *const played = file->played;
    const size_t margin = tr_frames(TR_MARKER_MARGIN_S, played->rate_hz);
    const tr_audio padded = tr_part_of(played, closing->channel, closing->start - margin,
                                       tr_min_size(closing->end + margin, played->frames));
    const sound *const later = sound_after(file, closing, NULL);
    tr_delay delay;

    TR_TRY(tr_resample(&padded, excitation->sweep->rate_hz, &excitation->marker, error));
    TR_TRY(find_edges(excitation, error));

    /* It ends the response only at its own frequencies. */
    if (excitation->bass_hz >= LEAST_BASS_HZ) {
        excitation->next_bass_s = start_s(file, later, origin);
    }
    if (!opening || opening->channel != closing->channel ||
        length_of(opening) > LONGEST_MARKER_S * played->rate_hz) {
        return TR_OK;
    }

    /* Dither blurs where a sound starts, so the markers' distance is measured. */
    TR_TRY(tr_delay_between(
        (tr_passage){played, opening->channel, (ptrdiff_t)opening->start - (ptrdiff_t)margin},
        (tr_passage){played, closing->channel, (ptrdiff_t)(closing->start - margin)},
        opening->end - opening->start + 2 * margin, INFINITY, &delay, error));
    excitation->marked = delay.likeness >= TR_SAME_SOUND;
    excitation->marker_s = length_of(opening) / played->rate_hz;
    excitation->opening_s = start_s(file, opening, origin);
    excitation->closing_s = start_s(file, closing, origin) + delay.frames / played->rate_hz;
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
    const size_t origin = sweep->start - tr_min_size(margin, room_before);
    const tr_audio padded =
        tr_part_of(played, sweep->channel, origin, sweep->end + tr_min_size(margin, room_after));

    excitation->start_s = start_s(&file, sweep, origin);
    excitation->end_s = (double)(sweep->end - origin) / played->rate_hz;
    excitation->next_sound_s = start_s(&file, after, origin);
    excitation->next_bass_s = excitation->next_sound_s;
    find_turns(&file, sweep, excitation);

    tr_status status = tr_resample(&padded, rate_hz, &excitation->sweep, error);

    if (status == TR_OK && after && !equally_long(after, sweep) &&
        length_of(after) <= LONGEST_MARKER_S * played->rate_hz) {
        status = read_markers(&file, before, after, origin, excitation, error);
        excitation->shares_loudspeakers = excitation->marked && share_channels(&file, after, sweep);
    }
    if (status != TR_OK) {
        tr_excitation_clear(excitation);
    }
    return status;
}

void tr_excitation_clear(tr_excitation *excitation)
{
    tr_audio_free(excitation->sweep);
    tr_audio_free(excitation->marker);
    *excitation = (tr_excitation){0};
}
