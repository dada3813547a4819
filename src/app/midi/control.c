#include "app/midi/control.h"

#include "base/maths.h"
#include "base/names.h"
#include "base/quantity.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static const double LONGEST_PAIR_S = 0.03; /* between the two bytes of a 14-bit value */

static bool take_prefix(const char **text, const char *prefix)
{
    if (strncasecmp(*text, prefix, strlen(prefix)) != 0) {
        return false;
    }
    *text += strlen(prefix);
    *text += strspn(*text, " \t#-_");
    return true;
}

static bool take_number(const char **text, unsigned least, unsigned most, uint8_t *number)
{
    char *end = NULL;
    const unsigned long value = strtoul(*text, &end, 10);

    if (!isdigit((unsigned char)**text) || !strchr(" \t", *end) || value < least || value > most) {
        return false;
    }
    *number = (uint8_t)value;
    *text = end + strspn(end, " \t");
    return true;
}

tr_status tr_midi_control_take(const char **text, tr_midi_control *control, tr_error *error)
{
    const char *at = *text;

    *control = (tr_midi_control){.is_note = take_prefix(&at, "note")};
    if (!control->is_note && !take_prefix(&at, "cc")) {
        take_prefix(&at, "controller");
    }
    if (!take_number(&at, 0, TR_MIDI_HIGHEST, &control->number)) {
        return tr_fail(error, TR_ERR_VALUE,
                       "'%.40s' names no controller; write 12, CC12 or note 60, from 0 to %d",
                       *text, TR_MIDI_HIGHEST);
    }
    *text = at;

    /* A target may start with the same word, as in "channel 2.size". */
    take_prefix(&at, "on ");
    if ((take_prefix(&at, "channel ") || take_prefix(&at, "ch ")) &&
        at[strcspn(at, ". \t")] != '.') {
        if (!take_number(&at, 1, TR_MIDI_CHANNELS, &control->channel)) {
            return tr_fail(error, TR_ERR_VALUE, "a MIDI channel is from 1 to %d", TR_MIDI_CHANNELS);
        }
        *text = at;
    }
    return TR_OK;
}

const char *tr_midi_control_write(tr_midi_control control, const char *noun,
                                  char text[TR_CONTROL_TEXT_SIZE])
{
    snprintf(text, TR_CONTROL_TEXT_SIZE, control.channel > 0 ? "%s%d ch %d" : "%s%d",
             control.is_note ? "note " : noun, control.number, control.channel);
    return text;
}

bool tr_midi_controls_overlap(tr_midi_control a, tr_midi_control b)
{
    return a.is_note == b.is_note && a.number == b.number &&
           (a.channel == b.channel || a.channel == 0 || b.channel == 0);
}

tr_status tr_midi_channel_parse(const char *text, size_t *channel, tr_error *error)
{
    double number = 0.0;

    if (!tr_names_match(text, "all") && !tr_names_match(text, "omni")) {
        TR_TRY(tr_quantity_parse(text, (tr_range){TR_UNIT_COUNT, 1, TR_MIDI_CHANNELS}, &number,
                                 error));
    }
    *channel = (size_t)number;
    return TR_OK;
}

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
