/*
 * MIDI messages as commands and turns. Each is seen twice: as it arrives, for the switches and the
 * rig's gains, and in its turn, which may be after a load, for all that concerns the preset.
 */
#include "app/commands/command_actions.h"

#include "app/commands/commands.h"
#include "base/monotonic.h"

#include <stdio.h>

enum {
    KIND_MASK = 0xf0,
    CHANNEL_MASK = 0x0f,
    DATA_MASK = 0x7f,
    NOTE_OFF = 0x80,
    NOTE_ON = 0x90,
    CONTROL_CHANGE = 0xb0,
    PROGRAM_CHANGE = 0xc0,
    SWITCH_ON = 64,
    HIGHEST_VALUE = 127,
    BANK_SELECT = 0, /* pedals send these two before a program change */
    BANK_SELECT_FINE = 32,
    FIRST_CHANNEL_MODE = 120, /* "all notes off" and the like */
    LINE_SIZE = TR_MAPPING_TEXT_SIZE + 16,
};

/* Some switches send only 127, and a pedal passes through many values on its way down. */
static const char *command_of(const tr_mapping *mapping, const tr_foot_action *action,
                              const tr_pedal_move *move)
{
    const bool inverted = mapping->has_range && mapping->from > mapping->to;
    const int value = inverted ? HIGHEST_VALUE - move->value : move->value;
    const int before = inverted ? HIGHEST_VALUE - move->before : move->before;

    if (value < SWITCH_ON) {
        return action->released;
    }
    return before < SWITCH_ON || (value == HIGHEST_VALUE && before == HIGHEST_VALUE) ||
                   action->released
               ? action->pressed
               : NULL;
}

/* A parameter that this sound lacks, or cannot turn, is left alone: mappings outlast presets. */
static void turn(tr_session *session, const tr_mapping *mapping, const tr_pedal_move *move,
                 bool arriving)
{
    tr_midi_input *const midi = &session->midi;
    tr_param_id ids[TR_MAX_NODES];
    const size_t count = tr_mapping_reach(mapping, session->history.now.patch, ids);

    for (size_t i = 0; i < count; ++i) {
        const tr_knob knob =
            tr_parameter_knob(session->history.now.patch, &session->connection.rig, ids[i]);

        if (!knob.turnable || arriving != (ids[i].node == TR_RIG && ids[i].index != TR_RIG_TEMPO)) {
            continue;
        }

        /* One sweep of a pedal is one step to undo, however many parameters it moves. */
        if (!arriving && tr_midi_controls_equal(midi->last_turned, move->control) &&
            session->history.last_edit_s == midi->last_turned_s) {
            session->history.last_param = ids[i];
        }
        tr_command_turn(session, ids[i],
                        tr_mapping_value_at(mapping, knob, (double)move->value / HIGHEST_VALUE),
                        move->time_s);
        if (!arriving && session->history.last_edit_s == move->time_s) {
            midi->last_turned = move->control;
            midi->last_turned_s = move->time_s;
        }
    }
}

static void move_targets(tr_session *session, const tr_pedal_move *move, bool arriving)
{
    for (size_t i = 0; i < session->foot.mapping_count; ++i) {
        const tr_mapping *const mapping = &session->foot.mappings[i];

        if (!tr_midi_controls_equal(mapping->control, move->control)) {
            continue;
        }

        const tr_foot_action *const action = tr_foot_action_named(mapping->target);
        const char *const command = action ? command_of(mapping, action, move) : NULL;

        if (!action) {
            turn(session, mapping, move, arriving);
        } else if (command && tr_command_is_immediate(command) == arriving) {
            tr_command_run_at(session, command, move->time_s);
        }
    }
}

static bool can_be_learnt(const tr_pedal_move *move)
{
    const unsigned number = move->control.number;

    return move->control.is_note
               ? move->value > 0
               : number != BANK_SELECT && number != BANK_SELECT_FINE && number < FIRST_CHANNEL_MODE;
}

static void take_turn(tr_session *session, const tr_pedal_move *move)
{
    char target[TR_MAPPING_TEXT_SIZE];
    char line[LINE_SIZE];

    if (move->is_program) {
        snprintf(line, sizeof line, "program %d", move->control.number + 1);
        tr_command_run_at(session, line, move->time_s);
    } else if (*session->learning.target && can_be_learnt(move)) {
        snprintf(line, sizeof line, "map %s%d %s", move->control.is_note ? "note " : "",
                 move->control.number, tr_mapping_write(&session->learning, target));
        *session->learning.target = '\0';
        tr_command_run_at(session, line, move->time_s);
    } else {
        move_targets(session, move, false);
    }
}

static void follow_clock(tr_session *session, double time_s)
{
    tr_midi_input *const midi = &session->midi;
    const double in_use =
        midi->clock_bpm > 0.0 ? midi->clock_bpm : session->connection.rig.values[TR_RIG_TEMPO];
    const double bpm = tr_midi_clock_tick(&midi->clock, time_s, in_use);
    const tr_range range = tr_rig_params[TR_RIG_TEMPO].range;

    if (bpm != in_use && bpm >= range.min && bpm <= range.max) {
        midi->clock_bpm = bpm;
    }
}

static void receive(tr_session *session, const tr_midi_event *event)
{
    tr_midi_input *const midi = &session->midi;
    const uint8_t *const bytes = event->message.bytes;
    const unsigned kind = bytes[0] & KIND_MASK;
    tr_pedal_move move = {
        .is_program = kind == PROGRAM_CHANGE,
        .control = {kind == NOTE_ON || kind == NOTE_OFF, bytes[1] & DATA_MASK},
        .value = bytes[2] & DATA_MASK,
        .time_s = event->time_s,
    };

    if (bytes[0] == TR_MIDI_CLOCK) {
        follow_clock(session, event->message.played_s);
    }
    if ((!move.is_program && !move.control.is_note && kind != CONTROL_CHANGE) ||
        (midi->channel != 0 && midi->channel != (bytes[0] & CHANNEL_MASK) + 1U)) {
        return;
    }
    if (move.control.is_note) {
        move.value = kind == NOTE_ON && move.value > 0 ? HIGHEST_VALUE : 0;
    }
    if (!move.is_program) {
        move.before = midi->values[move.control.is_note][move.control.number];
        midi->values[move.control.is_note][move.control.number] = move.value;
    }
    if (!move.is_program && !(*session->learning.target && can_be_learnt(&move))) {
        move_targets(session, &move, true);
    }
    tr_ring_write(midi->waiting, &move, 1);
}

void tr_session_serve_midi(tr_session *session)
{
    tr_midi_input *const midi = &session->midi;
    tr_midi_event event;
    tr_pedal_move move;

    while (session->connection.stream && tr_stream_next_midi(session->connection.stream, &event)) {
        receive(session, &event);
    }
    while (tr_sequencer_next(midi->sequencer, &event.message)) {
        event.message.played_s = event.time_s = tr_monotonic_s();
        receive(session, &event);
    }
    while (!session->loading && tr_ring_read(midi->waiting, &move, 1)) {
        take_turn(session, &move);
    }
    if (!session->loading && midi->clock_bpm > 0.0) {
        tr_command_turn(session, (tr_param_id){TR_RIG, TR_RIG_TEMPO}, midi->clock_bpm,
                        tr_monotonic_s());
        midi->clock_bpm = 0.0;
    }
}
