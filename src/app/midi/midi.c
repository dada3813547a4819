/* MIDI messages as commands and turns. */
#include "app/commands/commands.h"
#include "app/session/session_state.h"
#include "app/session/sound.h"
#include "base/monotonic.h"

#include <string.h>

enum {
    KIND_MASK = 0xf0,
    CHANNEL_MASK = 0x0f,
    DATA_MASK = 0x7f,
    NOTE_OFF = 0x80,
    NOTE_ON = 0x90,
    CONTROL_CHANGE = 0xb0,
    PROGRAM_CHANGE = 0xc0,
    LINE_SIZE = TR_MAPPING_TEXT_SIZE + 2 * TR_CONTROL_TEXT_SIZE,
};

/* A pedal that moves just after a change of song is meant for the new one, unless that is stuck. */
static const double LONGEST_KEEPING_S = 1.0;

static void run(tr_session *session, const char *line, double time_s)
{
    tr_queue_submit(&session->queue, (tr_sender){0}, line, time_s);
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
                                 ? tr_mapping_turn(mapping, knob, move, session->foot.picks_up)
                                 : (double)NAN;

        if (!isnan(value)) {
            set(session, ids[i], value, move);
        }
    }
}

static void store(tr_session *session, const tr_mapping *mapping)
{
    char control[TR_CONTROL_TEXT_SIZE];
    char target[TR_MAPPING_TEXT_SIZE];
    char line[LINE_SIZE];

    snprintf(line, sizeof line, "map %s %s", tr_midi_control_write(mapping->control, "", control),
             tr_mapping_write(mapping, TR_EXACTLY, target));
    run(session, line, tr_monotonic_s());
}

/* A move that was kept has turned the rig and run its commands already, but for freeze. */
static void move_targets(tr_session *session, tr_midi_move sent, bool was_kept, bool turns_preset)
{
    tr_midi_controls *const controls = &session->midi.controls;
    const tr_midi_move joined = tr_midi_move_join(controls, sent);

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
        const char *const command =
            is_action && is_due ? tr_mapping_command(&mapping, move, line) : NULL;

        if (command) {
            run(session, command, move.time_s);
        } else if (!is_action) {
            turn(session, &mapping, move, !was_kept, turns_preset);
        }

        /* Only its second press tells a switch that always sends 127 from one that latches. */
        if (mapping.kind == TR_LATCHING && move.value == move.before &&
            tr_control_state_of(controls, move.control)->is_unproven) {
            mapping.kind = TR_ONE_VALUE;
            store(session, &mapping);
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
    store(session, &mapping);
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

static double transport_bpm(const tr_session *session)
{
    const tr_link *const link = session->link;

    return link->host ? link->state.tempo_bpm : 0.0;
}

void tr_midi_receive(tr_session *session, const tr_midi_event *event)
{
    tr_midi_input *const midi = &session->midi;
    const uint8_t *const bytes = event->message.bytes;
    const unsigned kind = bytes[0] & KIND_MASK;
    const tr_midi_control control = {kind == NOTE_ON || kind == NOTE_OFF, bytes[1] & DATA_MASK,
                                     (uint8_t)((bytes[0] & CHANNEL_MASK) + 1)};
    uint8_t value = bytes[2] & DATA_MASK;
    char line[LINE_SIZE];

    if (bytes[0] == TR_MIDI_CLOCK && transport_bpm(session) == 0.0) {
        follow_tempo(session, tr_midi_clock_tick(&midi->clock, event->message.played_s,
                                                 session->rig.values[TR_RIG_TEMPO]));
    }
    if ((kind != PROGRAM_CHANGE && kind != CONTROL_CHANGE && !control.is_note) ||
        (midi->channel != 0 && midi->channel != control.channel)) {
        return;
    }
    if (kind == PROGRAM_CHANGE) {
        snprintf(line, sizeof line, "program %d", control.number + 1);
        run(session, line, event->time_s);
        return;
    }
    if (control.is_note) {
        value = kind == NOTE_ON && value > 0 ? TR_MIDI_HIGHEST : 0;
    }
    end_learning(session, event->time_s);

    const tr_midi_move move = tr_midi_controls_hear(&midi->controls, control, value, event->time_s);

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
    follow_tempo(session, transport_bpm(session));
}
