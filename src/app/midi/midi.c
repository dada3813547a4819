/* MIDI messages as moves of pedals and switches, and those as commands and turns. */
#include "app/commands/commands.h"
#include "app/session/session_state.h"
#include "app/session/sound.h"
#include "base/maths.h"
#include "base/monotonic.h"
#include "engine/knob_travel.h"

#include <string.h>

enum {
    KIND_MASK = 0xf0,
    CHANNEL_MASK = 0x0f,
    DATA_MASK = 0x7f,
    NOTE_OFF = 0x80,
    NOTE_ON = 0x90,
    CONTROL_CHANGE = 0xb0,
    PROGRAM_CHANGE = 0xc0,
};

/* A pedal that moves just after a change of song is meant for the new one, unless that is stuck. */
static const double LONGEST_KEEPING_S = 1.0;

static const double LONGEST_PAIR_S = 0.03; /* between the two bytes of a 14-bit value */

/* MIDI's own law for a volume is 40 log10(value / 127) dB, so half travel is about -12 dB. */
static const double TAPER_DB = 40.0;

/* The fine byte for a coarse one, and the reverse. */
static tr_midi_control partner_of(tr_midi_control control)
{
    control.number ^= TR_MIDI_FINE_OFFSET;
    return control;
}

/* Records a message. */
static tr_midi_move record_move(tr_midi_controls *all, tr_midi_control control, uint8_t value,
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

/*
 * The move of either byte as one of a 14-bit pedal, still on the scale of 0 to 127. Pedals send the
 * two in either order, so a coarse byte does not clear the fine one.
 */
static tr_midi_move join_move(tr_midi_controls *all, tr_midi_move move)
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

/* What a move does to an action: its command, which `line` may hold; or NULL. */
static const char *command_for(const tr_mapping *mapping, tr_midi_move move,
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

/* What a move does to a parameter: its new value, or NAN. */
static double turned_value(const tr_mapping *mapping, tr_knob knob, tr_midi_move move,
                           bool picks_up)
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

/* One sweep of a pedal is one step to undo, however many parameters it moves. */
static void set(tr_session *session, tr_param_id id, double value, tr_midi_move move)
{
    const tr_gesture gesture = {{TR_PEDAL, move.control.number}, .time_s = move.time_s};
    tr_error error;

    if (tr_session_set(session, id, value, gesture, &error) != TR_OK) {
        tr_session_say(session, TR_SAY_FAILURE, "%s", error.message);
    }
}

/* A parameter that this sound lacks, or cannot turn, is left alone: mappings outlast presets. */
static void turn(tr_session *session, const tr_mapping *mapping, tr_midi_move move, bool rig,
                 bool preset)
{
    tr_param_id ids[TR_MAX_NODES];
    const size_t count = tr_mapping_reach(mapping, tr_session_patch(session), &session->rig, ids);

    for (size_t i = 0; i < count; ++i) {
        const tr_knob knob = tr_session_knob(session, ids[i]);
        const double value = knob.turnable && (ids[i].node >= TR_RIG ? rig : preset)
                                 ? turned_value(mapping, knob, move, session->foot.picks_up)
                                 : (double)NAN;

        if (!isnan(value)) {
            set(session, ids[i], value, move);
        }
    }
}

/* A move that was kept has turned the rig and run its commands already, but for freeze. */
static void move_targets(tr_session *session, tr_midi_move sent, bool was_kept, bool turns_preset)
{
    tr_midi_controls *const controls = &session->midi.controls;
    const tr_midi_move joined = join_move(controls, sent);

    for (size_t i = 0; i < session->foot.mapping_count; ++i) {
        tr_mapping mapping = session->foot.mappings[i];
        const tr_midi_move move = mapping.kind == TR_14_BIT ? joined : sent;

        if (!tr_midi_controls_overlap(mapping.control, move.control) || isnan(move.value)) {
            continue;
        }

        const bool is_action = tr_foot_action_named(mapping.target) != NULL;
        const bool is_due =
            strcmp(tr_mapping_parameter(&mapping), "freeze") == 0 ? turns_preset : !was_kept;
        char line[TR_NAME_SIZE];
        const char *const command = is_action && is_due ? command_for(&mapping, move, line) : NULL;

        if (command) {
            tr_queue_submit(&session->queue, (tr_sender){0}, command, move.time_s);
        } else if (!is_action) {
            turn(session, &mapping, move, !was_kept, turns_preset);
        }

        /* Only its second press tells a switch that always sends 127 from one that latches. */
        if (mapping.kind == TR_LATCHING && move.value == move.before &&
            tr_control_state_of(controls, move.control)->is_unproven) {
            mapping.kind = TR_ONE_VALUE;
            mapping.line = 0;
            tr_foot_store(session, &(tr_foot_edit){TR_FOOT_MAP, .mapping = mapping}, NULL);
        }
    }
    tr_control_state_of(controls, sent.control)->is_unproven = false;
}

static void follow_move(tr_session *session, tr_midi_move move)
{
    tr_midi_input *const midi = &session->midi;
    const bool is_loading = session->queue.lanes[TR_LANE_SOUND] != NULL;

    tr_midi_catch_up(session);
    if (is_loading) {
        if (midi->kept_count == 0) {
            midi->keeps_until_s = move.time_s + LONGEST_KEEPING_S;
        } else if (midi->kept_count == TR_MOST_KEPT_MOVES) {
            memmove(midi->kept, midi->kept + 1, --midi->kept_count * sizeof move);
        }
        midi->kept[midi->kept_count++] = move;
    }
    move_targets(session, move, false, !is_loading || move.time_s >= midi->keeps_until_s);
}

void tr_midi_catch_up(tr_session *session)
{
    tr_midi_input *const midi = &session->midi;

    if (!session->queue.lanes[TR_LANE_SOUND]) {
        for (size_t i = 0; i < midi->kept_count; ++i) {
            move_targets(session, midi->kept[i], true, true);
        }
        midi->kept_count = 0;
    }
}

/* The mapping works at once, as the pedal may still be moving while the file is written. */
static void end_learning(tr_session *session, double now_s)
{
    tr_midi_input *const midi = &session->midi;
    tr_mapping mapping = session->learning;
    const tr_midi_move last = midi->controls.last;

    if (!*mapping.target || !tr_learner_decide(&midi->learner, &midi->controls, now_s, &mapping)) {
        return;
    }
    *session->learning.target = '\0';
    tr_control_state_of(&midi->controls, mapping.control)->is_unproven =
        mapping.kind != session->learning.kind;

    /* With one channel heard, the mapping follows a later choice of another. */
    mapping.control.channel = midi->channel == 0 ? mapping.control.channel : 0;
    tr_foot_control_assign(&session->foot, &mapping, NULL);
    tr_foot_store(session, &(tr_foot_edit){TR_FOOT_MAP, .mapping = mapping}, NULL);
    if (!mapping.wants_switch && mapping.kind != TR_ONE_VALUE &&
        tr_midi_controls_overlap(mapping.control, last.control)) {
        turn(session, &mapping, last, true, true);
    }
}

/* It overrules a tempo that was tapped or typed. */
static void follow_tempo(tr_session *session, double bpm)
{
    const tr_range range = tr_rig_params[TR_RIG_TEMPO].range;

    if (bpm != session->rig.values[TR_RIG_TEMPO] && bpm >= range.min && bpm <= range.max) {
        set(session, (tr_param_id){TR_RIG, TR_RIG_TEMPO}, bpm, (tr_midi_move){0});
    }
}

void tr_midi_receive(tr_session *session, const tr_midi_event *event)
{
    tr_midi_input *const midi = &session->midi;
    const uint8_t *const bytes = event->message.bytes;
    const unsigned kind = bytes[0] & KIND_MASK;
    const tr_midi_control control = {kind == NOTE_ON || kind == NOTE_OFF, bytes[1] & DATA_MASK,
                                     (uint8_t)((bytes[0] & CHANNEL_MASK) + 1)};
    uint8_t value = bytes[2] & DATA_MASK;
    char line[TR_NAME_SIZE];

    if (bytes[0] == TR_MIDI_CLOCK &&
        (!session->link->host || session->link->state.tempo_bpm == 0.0)) {
        follow_tempo(session, tr_midi_clock_tick(&midi->clock, event->message.played_s,
                                                 session->rig.values[TR_RIG_TEMPO]));
    }
    if ((kind != PROGRAM_CHANGE && kind != CONTROL_CHANGE && !control.is_note) ||
        (midi->channel != 0 && midi->channel != control.channel)) {
        return;
    }
    if (kind == PROGRAM_CHANGE) {
        snprintf(line, sizeof line, "program %d", control.number + 1);
        tr_queue_submit(&session->queue, (tr_sender){0}, line, event->time_s);
        return;
    }
    if (control.is_note) {
        value = kind == NOTE_ON && value > 0 ? TR_MIDI_HIGHEST : 0;
    }
    end_learning(session, event->time_s);

    const tr_midi_move move = record_move(&midi->controls, control, value, event->time_s);

    if (*session->learning.target) {
        tr_learner_hear(&midi->learner, move);
        end_learning(session, move.time_s);
    } else {
        follow_move(session, move);
    }
}

void tr_midi_serve(tr_session *session)
{
    const tr_link *const link = session->link;
    tr_midi_event event;

    while (link->stream && tr_stream_next_midi(link->stream, &event)) {
        tr_midi_receive(session, &event);
    }
    while (tr_sequencer_next(session->midi.sequencer, &event.message)) {
        event.message.played_s = event.time_s = tr_monotonic_s();
        tr_midi_receive(session, &event);
    }
    end_learning(session, tr_monotonic_s());
    follow_tempo(session, link->host ? link->state.tempo_bpm : 0.0);
}
