#include "app/midi/midi.h"

#include "app/commands/dispatch.h"
#include "app/session/session_state.h"
#include "app/session/sound.h"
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

/* A pedal that moves just after a change of song is meant for the new one, unless that is stuck. */
static const double LONGEST_KEEPING_S = 1.0;

/* A control's new value. */
typedef struct {
    tr_midi_control control;
    uint8_t value;
    uint8_t before;
    double time_s;
} pedal_move;

/* Some switches send only 127, and a pedal passes through many values on its way down. */
static const char *command_of(const tr_mapping *mapping, const tr_foot_action *action,
                              const pedal_move *move)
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

static void run(tr_session *session, const char *line, double time_s)
{
    tr_queue_submit(&session->queue, (tr_sender){0}, line, time_s);
}

/* One sweep of a pedal is one step to undo, however many parameters it moves. */
static void set(tr_session *session, tr_param_id id, double value, const pedal_move *move)
{
    const tr_gesture gesture = {{TR_PEDAL, move->control.number}, .time_s = move->time_s};
    tr_error error;

    if (tr_session_set(session, id, value, gesture, &error) != TR_OK) {
        tr_session_say(session, TR_SAY_FAILURE, "%s", error.message);
    }
}

/* A parameter that this sound lacks, or cannot turn, is left alone: mappings outlast presets. */
static void turn(tr_session *session, const tr_mapping *mapping, const pedal_move *move,
                 bool rig_only)
{
    tr_param_id ids[TR_MAX_NODES];
    const size_t count =
        tr_mapping_reach(mapping, tr_session_patch(session), tr_session_rig(session), ids);

    for (size_t i = 0; i < count; ++i) {
        const tr_knob knob = tr_session_knob(session, ids[i]);

        if (knob.turnable && (!rig_only || ids[i].node >= TR_RIG)) {
            set(session, ids[i],
                tr_mapping_value_at(mapping, knob, (double)move->value / HIGHEST_VALUE), move);
        }
    }
}

static void move_targets(tr_session *session, const pedal_move *move, bool presses)
{
    tr_midi_input *const midi = &session->midi;
    const double now_s = tr_monotonic_s();
    const bool is_loading = tr_queue_task(&session->queue, TR_LANE_SOUND) != NULL;

    if (is_loading) {
        midi->is_kept[move->control.is_note][move->control.number] = true;
        midi->keeps_until_s =
            midi->keeps_until_s > 0.0 ? midi->keeps_until_s : now_s + LONGEST_KEEPING_S;
    }
    for (size_t i = 0; i < session->foot.mapping_count; ++i) {
        const tr_mapping *const mapping = &session->foot.mappings[i];

        if (!tr_midi_controls_equal(mapping->control, move->control)) {
            continue;
        }

        const tr_foot_action *const action = tr_foot_action_named(mapping->target);
        const char *const command = action && presses ? command_of(mapping, action, move) : NULL;

        if (!action) {
            turn(session, mapping, move, is_loading && now_s < midi->keeps_until_s);
        } else if (command) {
            run(session, command, move->time_s);
        }
    }
}

void tr_midi_catch_up(tr_session *session)
{
    tr_midi_input *const midi = &session->midi;

    if (midi->keeps_until_s == 0.0 || tr_queue_task(&session->queue, TR_LANE_SOUND)) {
        return;
    }
    midi->keeps_until_s = 0.0;
    for (int i = 0; i < 2 * TR_MIDI_NUMBERS; ++i) {
        const tr_midi_control control = {i >= TR_MIDI_NUMBERS, (uint8_t)(i % TR_MIDI_NUMBERS)};

        if (midi->is_kept[control.is_note][control.number]) {
            midi->is_kept[control.is_note][control.number] = false;
            move_targets(session,
                         &(pedal_move){control, midi->values[control.is_note][control.number],
                                       .time_s = tr_monotonic_s()},
                         false);
        }
    }
}

static bool can_be_learnt(const pedal_move *move)
{
    const unsigned number = move->control.number;

    return move->control.is_note
               ? move->value > 0
               : number != BANK_SELECT && number != BANK_SELECT_FINE && number < FIRST_CHANNEL_MODE;
}

static void follow_clock(tr_session *session, double time_s)
{
    const double in_use = session->connection.rig.values[TR_RIG_TEMPO];
    const double bpm = tr_midi_clock_tick(&session->midi.clock, time_s, in_use);
    const tr_range range = tr_rig_params[TR_RIG_TEMPO].range;

    if (bpm != in_use && bpm >= range.min && bpm <= range.max) {
        set(session, (tr_param_id){TR_RIG, TR_RIG_TEMPO}, bpm, &(pedal_move){0});
    }
}

static void receive(tr_session *session, const tr_midi_event *event)
{
    tr_midi_input *const midi = &session->midi;
    const uint8_t *const bytes = event->message.bytes;
    const unsigned kind = bytes[0] & KIND_MASK;
    pedal_move move = {
        .control = {kind == NOTE_ON || kind == NOTE_OFF, bytes[1] & DATA_MASK},
        .value = bytes[2] & DATA_MASK,
        .time_s = event->time_s,
    };
    char target[TR_MAPPING_TEXT_SIZE];
    char line[LINE_SIZE];

    if (bytes[0] == TR_MIDI_CLOCK) {
        follow_clock(session, event->message.played_s);
    }
    if ((kind != PROGRAM_CHANGE && kind != CONTROL_CHANGE && !move.control.is_note) ||
        (midi->channel != 0 && midi->channel != (bytes[0] & CHANNEL_MASK) + 1U)) {
        return;
    }
    if (kind == PROGRAM_CHANGE) {
        snprintf(line, sizeof line, "program %d", move.control.number + 1);
        run(session, line, move.time_s);
        return;
    }
    if (move.control.is_note) {
        move.value = kind == NOTE_ON && move.value > 0 ? HIGHEST_VALUE : 0;
    }
    move.before = midi->values[move.control.is_note][move.control.number];
    midi->values[move.control.is_note][move.control.number] = move.value;
    if (*session->learning.target && can_be_learnt(&move)) {
        snprintf(line, sizeof line, "map %s%d %s", move.control.is_note ? "note " : "",
                 move.control.number, tr_mapping_write(&session->learning, target));
        *session->learning.target = '\0';
        run(session, line, move.time_s);
    } else {
        move_targets(session, &move, true);
    }
}

void tr_midi_serve(tr_session *session)
{
    const tr_link *const link = session->connection.link;
    tr_midi_event event;

    while (link->stream && tr_stream_next_midi(link->stream, &event)) {
        receive(session, &event);
    }
    while (tr_sequencer_next(session->midi.sequencer, &event.message)) {
        event.message.played_s = event.time_s = tr_monotonic_s();
        receive(session, &event);
    }
}
