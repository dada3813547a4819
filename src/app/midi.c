/* MIDI messages, on any channel, as commands. */
#include "app/command_actions.h"

#include "app/commands.h"

#include <stdio.h>

enum {
    KIND_MASK = 0xf0,
    DATA_MASK = 0x7f,
    CONTROL_CHANGE = 0xb0,
    PROGRAM_CHANGE = 0xc0,
    SWITCH_ON = 64,
    HIGHEST_VALUE = 127,
    BANK_SELECT = 0, /* pedals send these two before a program change */
    BANK_SELECT_FINE = 32,
    FIRST_CHANNEL_MODE = 120, /* "all notes off" and the like */
    LINE_SIZE = 2 * TR_PARAM_NAME_SIZE,
};

/* A key that this sound lacks, or cannot turn, is left alone: mappings outlast presets. */
static void turn(tr_session *session, const char *target, unsigned value, double time_s)
{
    const tr_patch *const patch = session->history.now.patch;
    tr_param_id id;

    if (tr_parameter_find(patch, target, &id, NULL) != TR_OK) {
        return;
    }

    const tr_knob knob = tr_parameter_knob(patch, &session->connection.rig, id);

    if (knob.offered) {
        tr_command_turn(session, id, tr_knob_value_at(&knob, (double)value / HIGHEST_VALUE),
                        time_s);
    }
}

/* Some switches send only 127, and a pedal passes through many values on its way down. */
static void switch_action(tr_session *session, const tr_foot_action *action, unsigned before,
                          unsigned value, double time_s)
{
    const bool pressed = value >= SWITCH_ON;

    if (pressed && (before < SWITCH_ON || (value == HIGHEST_VALUE && before == HIGHEST_VALUE) ||
                    action->released)) {
        tr_command_run_at(session, action->pressed, time_s);
    } else if (!pressed && action->released) {
        tr_command_run_at(session, action->released, time_s);
    }
}

static void control_change(tr_session *session, unsigned number, unsigned value, double time_s)
{
    const char *const target = session->foot.targets[number];
    const unsigned before = session->controllers[number];
    char line[LINE_SIZE];

    session->controllers[number] = (uint8_t)value;
    if (*session->learning && number != BANK_SELECT && number != BANK_SELECT_FINE &&
        number < FIRST_CHANNEL_MODE) {
        snprintf(line, sizeof line, "map %u %s", number, session->learning);
        *session->learning = '\0';
        tr_command_run_at(session, line, time_s);
    } else if (target && tr_foot_action_named(target)) {
        switch_action(session, tr_foot_action_named(target), before, value, time_s);
    } else if (target) {
        turn(session, target, value, time_s);
    }
}

void tr_session_serve_midi(tr_session *session)
{
    tr_midi_event event;
    char line[LINE_SIZE];

    while (session->connection.stream && tr_stream_next_midi(session->connection.stream, &event)) {
        const unsigned kind = event.message.bytes[0] & KIND_MASK;
        const unsigned number = event.message.bytes[1] & DATA_MASK;

        if (kind == CONTROL_CHANGE) {
            control_change(session, number, event.message.bytes[2] & DATA_MASK, event.time_s);
        } else if (kind == PROGRAM_CHANGE) {
            snprintf(line, sizeof line, "program %u", number + 1);
            tr_command_run_at(session, line, event.time_s);
        }
        session->midi_seen = true;
    }
}
