#include "app/midi/midi_input.h"
#include "base/maths.h"

enum {
    BANK_SELECT = 0,          /* pedals send it and its fine byte before a program change */
    FIRST_CHANNEL_MODE = 120, /* "all notes off" and the like */
    WIDEST_JITTER = 4,
};

static const double LONGEST_PRESS_S = 2.0; /* a switch that has sent no release by then has none */

/* In the order of preference. */
typedef enum {
    NOISE,
    POSSIBLE, /* one value, which a resting pedal could have sent too */
    LIKELY,
    CERTAIN,
} evidence;

static bool has_moved(const tr_candidate *candidate)
{
    return candidate->highest - candidate->lowest > WIDEST_JITTER;
}

static bool is_end(double value)
{
    return value == 0 || value == TR_MIDI_HIGHEST;
}

void tr_learner_hear(tr_learner *learner, tr_midi_move move)
{
    const unsigned number = move.control.number;
    tr_candidate *candidate = learner->candidates;

    if (!move.control.is_note && (number == BANK_SELECT || number >= FIRST_CHANNEL_MODE ||
                                  number == BANK_SELECT + TR_MIDI_FINE_OFFSET)) {
        return;
    }
    while (candidate < learner->candidates + learner->count &&
           !tr_midi_controls_overlap(candidate->first.control, move.control)) {
        ++candidate;
    }
    if (candidate == learner->candidates + TR_MOST_CANDIDATES) {
        return;
    }
    if (candidate == learner->candidates + learner->count) {
        ++learner->count;
        *candidate = (tr_candidate){move, move.value, fmin(move.value, move.before),
                                    fmax(move.value, move.before), .began_s = move.time_s};
        return;
    }
    candidate->began_s = has_moved(candidate) ? candidate->began_s : move.time_s;
    candidate->has_third_value |= move.value != candidate->first.value &&
                                  move.value != candidate->last &&
                                  candidate->last != candidate->first.value;
    candidate->changes += move.value != candidate->last;
    candidate->repeats += move.value == candidate->last;
    candidate->lowest = fmin(candidate->lowest, move.value);
    candidate->highest = fmax(candidate->highest, move.value);
    candidate->last = move.value;
}

/* Pressed and released. */
static bool has_let_go(const tr_candidate *candidate)
{
    return candidate->changes > 0 && !candidate->has_third_value &&
           (candidate->last == 0 ||
            (candidate->last < TR_MIDI_SWITCH_ON && candidate->highest >= TR_MIDI_SWITCH_ON));
}

static evidence weigh(const tr_candidate *candidate, bool is_paired, bool wants_switch)
{
    const bool may_be_fine = tr_may_be_fine_byte(candidate->first.control);

    if (is_paired && may_be_fine) {
        return NOISE;
    }

    /* A fine byte sweeps widely before its coarse one is first sent, so it has to wait. */
    if (has_moved(candidate) && may_be_fine &&
        (candidate->has_third_value || !is_end(candidate->highest))) {
        return POSSIBLE;
    }
    if (has_moved(candidate)) {
        return candidate->has_third_value || has_let_go(candidate) ||
                       (!wants_switch && candidate->changes > 0)
                   ? CERTAIN
                   : LIKELY;
    }
    if (is_paired || candidate->highest > candidate->lowest) {
        return NOISE;
    }
    if (is_end(candidate->last) || candidate->repeats > 0) {
        return LIKELY;
    }
    return wants_switch ? POSSIBLE : NOISE;
}

static void describe_switch(const tr_candidate *candidate, tr_mapping *mapping)
{
    if (candidate->changes == 0) {
        const bool repeats = candidate->repeats > 0 || candidate->first.before == candidate->last;

        mapping->kind = !repeats && (is_end(candidate->last) || has_moved(candidate))
                            ? TR_LATCHING
                            : TR_ONE_VALUE;
        return;
    }
    mapping->kind = TR_MOMENTARY;
    if (candidate->highest < TR_MIDI_SWITCH_ON && mapping->toe == 0) {
        mapping->toe = (uint8_t)candidate->highest;
    }

    /* A switch that is normally closed ends at its high value. */
    if (!has_let_go(candidate) && candidate->first.value < candidate->last && !mapping->has_range &&
        tr_foot_action_named(mapping->target)) {
        mapping->has_range = true;
        mapping->from = 1.0;
        mapping->to = 0.0;
    }
}

bool tr_learner_decide(const tr_learner *learner, tr_midi_controls *controls, double now_s,
                       tr_mapping *mapping)
{
    const bool wants_switch = mapping->wants_switch;
    const tr_candidate *best = NULL;
    evidence most = POSSIBLE;

    for (size_t i = 0; i < learner->count; ++i) {
        const tr_candidate *const candidate = &learner->candidates[i];
        const evidence weight =
            weigh(candidate, tr_control_state_of(controls, candidate->first.control)->is_paired,
                  wants_switch);

        if (weight >= most) {
            best = candidate;
            most = weight;
        }
    }
    if (!best || (most != CERTAIN && now_s - best->began_s < LONGEST_PRESS_S)) {
        return false;
    }
    mapping->control = best->first.control;
    if (mapping->kind == TR_PLAIN && tr_control_state_of(controls, mapping->control)->is_paired &&
        !wants_switch) {
        mapping->kind = TR_14_BIT;
    } else if (mapping->kind == TR_PLAIN && !best->has_third_value &&
               (wants_switch || (best->changes == 0 && best->repeats > 0))) {
        describe_switch(best, mapping);
    }
    return true;
}
