#include "acoustics/sweep/take.h"

#include "acoustics/signal/clipping.h"
#include "base/maths.h"

/* The direct sound can come this long before the strongest path. */
static const double EARLINESS_S = 0.25;
static const double EDGE_S = 0.06; /* a sweep may start and stop with a click of its own */
static const double LONGEST_TAIL_S = 45.0;
static const double ENOUGH_OF_TAIL = 0.6;

static bool arrives_near(const tr_arrivals *arrivals, double time_s)
{
    for (size_t i = 0; i < arrivals->count; ++i) {
        if (fabs(arrivals->time_s[i] - time_s) <= EARLINESS_S) {
            return true;
        }
    }
    return false;
}

static bool starts_round(const tr_excitation *excitation, const tr_arrivals *arrivals, size_t first)
{
    for (size_t s = 1; s < excitation->loudspeakers; ++s) {
        if (!arrives_near(arrivals, arrivals->time_s[first] + excitation->turn_s[s])) {
            return false;
        }
    }
    return true;
}

static size_t frame_at(const tr_audio *recording, double time_s)
{
    return tr_frames(tr_clamp(time_s, 0.0, tr_audio_seconds(recording)), recording->rate_hz);
}

static void inspect_turn(const tr_excitation *excitation, const tr_audio *recording, size_t channel,
                         double arrival_s, tr_take_faults *faults)
{
    const double rate_hz = recording->rate_hz;
    const size_t start = frame_at(recording, arrival_s + excitation->start_s + EDGE_S);
    const size_t end =
        tr_max_size(start, frame_at(recording, arrival_s + excitation->end_s - EDGE_S));
    size_t frame = 0;

    for (size_t c = 0; c < recording->channels; ++c) {
        const tr_clipped clipped = tr_find_clipped(recording->samples[c] + start, end - start);

        if (clipped.count > 0) {
            faults->clipped += clipped.count;
            faults->clipped_from_s =
                fmin(faults->clipped_from_s, (double)(start + clipped.first) / rate_hz - arrival_s);
            faults->clipped_to_s =
                fmax(faults->clipped_to_s, (double)(start + clipped.last) / rate_hz - arrival_s);
        }
    }

    /* Clipping makes jumps of its own. */
    if (!faults->clipped && !faults->dropout) {
        faults->dropout =
            tr_find_break(recording->samples[channel] + start, end - start, rate_hz, &frame);
        faults->dropout_s = (double)(start + frame) / rate_hz;
    }
}

/* What was recorded after the last sweep of a round, before `next_sound_s` in its file. */
static double tail_before(const tr_excitation *excitation, const tr_audio *recording,
                          const tr_arrivals *arrivals, size_t first, double next_sound_s)
{
    const size_t next = first + excitation->loudspeakers;
    const double last_s =
        arrivals->time_s[first] + excitation->turn_s[excitation->loudspeakers - 1];
    double calm_s = fmin(next_sound_s - EARLINESS_S, tr_audio_seconds(recording) - last_s);

    if (next < arrivals->count) {
        const double first_sound_s =
            excitation->marked ? excitation->opening_s : excitation->start_s;

        calm_s = fmin(calm_s, arrivals->time_s[next] + first_sound_s - EARLINESS_S - last_s);
    }

    /* Only the end of the recording can cut into the sweep itself. */
    calm_s = fmax(calm_s, fmin(excitation->end_s, tr_audio_seconds(recording) - last_s));
    return fmin(calm_s - excitation->end_s, LONGEST_TAIL_S);
}

static tr_take take_at(const tr_excitation *excitation, const tr_audio *recording,
                       const tr_arrivals *arrivals, size_t first)
{
    const double arrival_s = arrivals->time_s[first];
    tr_take take = {
        .arrival_s = arrival_s,
        .tail_s = tail_before(excitation, recording, arrivals, first, excitation->next_sound_s),
        .bass_tail_s = tail_before(excitation, recording, arrivals, first, excitation->next_bass_s),
        .faults = {.clipped_from_s = INFINITY},
    };
    const double late_s = -(arrival_s + excitation->start_s);

    take.faults.late_s = late_s > EDGE_S ? late_s : 0.0;
    for (size_t s = 0; s < excitation->loudspeakers; ++s) {
        inspect_turn(excitation, recording, arrivals->clearest, arrival_s + excitation->turn_s[s],
                     &take.faults);
    }
    return take;
}

void tr_list_takes(const tr_excitation *excitation, const tr_audio *recording,
                   const tr_arrivals *arrivals, tr_takes *takes)
{
    takes->count = 0;
    for (size_t i = 0; i < arrivals->count; ++i) {
        if (starts_round(excitation, arrivals, i)) {
            takes->take[takes->count++] = take_at(excitation, recording, arrivals, i);
            i += excitation->loudspeakers - 1;
        }
    }

    /* Only the last can be cut off. It may also run on, which says nothing against the others. */
    if (takes->count > 1) {
        tr_take *const last = &takes->take[takes->count - 1];

        last->faults.cut_short = last->tail_s < ENOUGH_OF_TAIL * takes->take[0].tail_s;
    }
}

static bool is_incomplete(const tr_take *take)
{
    return take->faults.late_s > 0.0 || take->faults.cut_short;
}

bool tr_take_is_spoiled(const tr_take *take)
{
    const tr_take_faults *const faults = &take->faults;

    return is_incomplete(take) || faults->clipped || faults->dropout || faults->slipped != 0.0 ||
           faults->gain_db > 0.0 || faults->noisy || faults->unlike;
}

static bool is_unlike(const tr_take *take)
{
    return take->faults.unlike;
}

static void leave_out_unless_all(tr_takes *takes, bool (*is_bad)(const tr_take *))
{
    bool one_is_good = false;

    for (size_t t = 0; t < takes->count; ++t) {
        one_is_good = one_is_good || (!takes->take[t].left_out && !is_bad(&takes->take[t]));
    }
    for (size_t t = 0; one_is_good && t < takes->count; ++t) {
        takes->take[t].left_out = takes->take[t].left_out || is_bad(&takes->take[t]);
    }
}

void tr_leave_out_spoiled(tr_takes *takes)
{
    leave_out_unless_all(takes, is_incomplete);
    leave_out_unless_all(takes, is_unlike);
    leave_out_unless_all(takes, tr_take_is_spoiled);
}

void tr_takes_clear(tr_takes *takes)
{
    for (size_t t = 0; t < takes->count; ++t) {
        tr_audio_free(takes->take[t].window);
        tr_audio_free(takes->take[t].prelude);
        takes->take[t].window = NULL;
        takes->take[t].prelude = NULL;
    }
}
