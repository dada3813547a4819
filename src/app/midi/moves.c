/* The moves of pedals and switches, and what each does to the target of a mapping. */
#include "app/midi/midi_input.h"
#include "base/maths.h"
#include "engine/knob_travel.h"

#include <stdio.h>

static const double LONGEST_PAIR_S = 0.03; /* between the two bytes of a 14-bit value */

/* MIDI's own law for a volume is 40 log10(value / 127) dB, so half travel is about -12 dB. */
static const double TAPER_DB = 40.0;

/* The fine byte for a coarse one, and the reverse. */
static tr_midi_control partner_of(tr_midi_control control)
{
    control.number ^= TR_MIDI_FINE_OFFSET;
    return control;
}

tr_midi_move tr_midi_controls_hear(tr_midi_controls *all, tr_midi_control control, uint8_t value,
                                   double time_s)
{
    tr_control_state *const state = tr_control_state_of(all, control);
    const tr_midi_move last = all->last;

    if (last.control.channel > 0 && time_s - last.time_s < LONGEST_PAIR_S &&
        (tr_may_be_fine_byte(control) || tr_may_be_fine_byte(last.control)) &&
        tr_midi_controls_overlap(last.control, partner_of(control))) {
        state->is_paired = tr_control_state_of(all, last.control)->is_paired = true;
    }
    all->last =
        (tr_midi_move){control, value, state->was_heard ? state->value : (double)NAN, time_s};
    state->value = value;
    state->was_heard = true;
    return all->last;
}

static double join_bytes(double coarse, double fine)
{
    return (coarse * TR_MIDI_NUMBERS + fine) / (TR_MIDI_NUMBERS + 1);
}

/* Pedals send the two in either order, so a coarse byte does not clear the fine one. */
tr_midi_move tr_midi_move_join(tr_midi_controls *all, tr_midi_move move)
{
    const tr_control_state *const other = tr_control_state_of(all, partner_of(move.control));
    const double coarse = other->was_heard ? other->value : (double)NAN;

    if (tr_may_be_fine_byte(move.control)) {
        return (tr_midi_move){partner_of(move.control), join_bytes(coarse, move.value),
                              join_bytes(coarse, move.before), move.time_s};
    }
    move.value = join_bytes(move.value, other->value);
    move.before = join_bytes(move.before, other->value);
    return move;
}

/* From 0 with the heel down to 1. */
static double position_of(const tr_mapping *mapping, double sent)
{
    const double toe = mapping->toe > 0 ? mapping->toe : TR_MIDI_HIGHEST;

    return tr_clamp((sent - mapping->heel) / (toe - mapping->heel), 0.0, 1.0);
}

double tr_mapping_value_at(const tr_mapping *mapping, tr_knob knob, double sent)
{
    double position = position_of(mapping, sent);

    if (mapping->has_range) {
        const double from = tr_clamp(mapping->from, knob.range.min, knob.range.max);
        const double to = tr_clamp(mapping->to, knob.range.min, knob.range.max);

        knob.range.min = fmin(from, to);
        knob.range.max = fmax(from, to);
        position = from > to ? 1.0 - position : position;
    }
    if (mapping->taper == TR_TAPER_AUDIO && position > 0.0) {
        const double least = pow(10.0, (knob.range.min - knob.range.max) / TAPER_DB);

        position = tr_knob_position(&knob, knob.range.max +
                                               TAPER_DB * log10(least + (1.0 - least) * position));
    }
    if (mapping->kind == TR_14_BIT && knob.range.unit != TR_UNIT_COUNT) {
        return tr_clamp(tr_knob_exact_value_at(&knob, position), knob.range.min, knob.range.max);
    }
    return tr_knob_value_at(&knob, position);
}

static bool is_on(const tr_mapping *mapping, double sent, bool inverted)
{
    return !isnan(sent) && (position_of(mapping, sent) >= 0.5) != inverted;
}

/* A pedal passes through many values on its way down, and some switches send only their end. */
static bool is_press(const tr_mapping *mapping, tr_midi_move move, bool inverted)
{
    return mapping->kind == TR_LATCHING || mapping->kind == TR_ONE_VALUE ||
           (is_on(mapping, move.value, inverted) &&
            (!is_on(mapping, move.before, inverted) ||
             (move.value == move.before && move.value == (inverted ? 0 : TR_MIDI_HIGHEST))));
}

/* Whether the message says only that the switch was pressed, and not whether it is on. */
static bool has_no_state(const tr_mapping *mapping, tr_midi_move move)
{
    return mapping->kind == TR_ONE_VALUE ||
           (mapping->kind == TR_LATCHING && move.value == move.before);
}

const char *tr_mapping_command(const tr_mapping *mapping, tr_midi_move move,
                               char line[TR_NAME_SIZE])
{
    const char *const *const action = tr_foot_action_named(mapping->target);
    const bool inverted = mapping->has_range && mapping->from > mapping->to;

    if (action >= tr_foot_actions + TR_HELD_ACTIONS) {
        return is_press(mapping, move, inverted) ? tr_mapping_parameter(mapping) : NULL;
    }
    snprintf(line, TR_NAME_SIZE, "%s %s", *action,
             is_on(mapping, move.value, inverted) ? "on" : "off");
    return has_no_state(mapping, move) ? *action : line;
}

/*
 * Whether the pedal has passed the knob's value, give or take a step. One that is in charge always
 * has, as the value is where it was before. A value beyond its range is met at the nearer end.
 */
static bool passes(const tr_mapping *mapping, tr_knob knob, tr_midi_move move)
{
    const double ends[] = {tr_mapping_value_at(mapping, knob, 0),
                           tr_mapping_value_at(mapping, knob, TR_MIDI_HIGHEST)};
    const double value = tr_clamp(knob.value, fmin(ends[0], ends[1]), fmax(ends[0], ends[1]));

    return (tr_mapping_value_at(mapping, knob, fmin(move.value, move.before) - 1) - value) *
               (tr_mapping_value_at(mapping, knob, fmax(move.value, move.before) + 1) - value) <=
           0.0;
}

double tr_mapping_turn(const tr_mapping *mapping, tr_knob knob, tr_midi_move move, bool picks_up)
{
    const bool is_pedal = (mapping->kind == TR_PLAIN || mapping->kind == TR_14_BIT) &&
                          !move.control.is_note && knob.param->kind == TR_PARAM_NUMBER;

    if (tr_mapping_parameter(mapping) != mapping->target || has_no_state(mapping, move)) {
        const double heel = tr_mapping_value_at(mapping, knob, 0);
        const double toe = tr_mapping_value_at(mapping, knob, TR_MIDI_HIGHEST);
        const double farther = fabs(knob.value - toe) < fabs(knob.value - heel) ? heel : toe;

        return is_press(mapping, move, false) ? farther : (double)NAN;
    }
    return picks_up && is_pedal && !passes(mapping, knob, move)
               ? (double)NAN
               : tr_mapping_value_at(mapping, knob, move.value);
}
