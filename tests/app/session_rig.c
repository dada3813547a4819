#include "app/session_rig.h"

#include "app/commands/commands.h"
#include "app/commands/typed_line.h"
#include "app/control/control.h"
#include "app/session/parameters.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>

enum {
    MOST_COMMANDS = 1024,
    UNDER_WAY = -1,
};

tr_session *session;
char said[8 * TR_MESSAGE_SIZE];

static tr_channel screen;
static int outcomes[MOST_COMMANDS];
static unsigned long last_id;
static double clock_s;

void serve(void)
{
    tr_record record;

    tr_session_serve(session, 0.001);
    tr_channel_receive(&screen);
    while (tr_channel_take(&screen, &record)) {
        if (record.tag == TR_TAG_END) {
            outcomes[record.id] = (int)strtol(record.text, NULL, 10);
        } else {
            snprintf(said + strlen(said), sizeof said - strlen(said), "%s\n", record.text);
        }
    }
}

void open_session_with(tr_session_setup setup)
{
    int ends[2];

    require(socketpair(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0, ends) == 0);
    screen = (tr_channel){.fd = ends[1]};
    setup.device.backend = TR_BACKEND_CLOCK;
    setup.console = TR_ROLE_SCREEN;
    setup.console_fd = ends[0];
    last_id = 0;
    *said = '\0';
    require_ok(tr_session_open(&setup, &session, NULL));
    serve();
}

void open_session(bool remembers, bool sound_given)
{
    open_session_with(
        (tr_session_setup){.remembers = remembers, .given = sound_given ? TR_SOUND_SETTINGS : 0});
}

void close_session(void)
{
    require_ok(tr_session_close(session, NULL));
    tr_channel_close(&screen);
}

unsigned long begin(double pause_s, const char *line)
{
    char *const typed = *line == '@' ? strdup(line) : tr_typed_line(line, false);

    require(typed && ++last_id < MOST_COMMANDS);
    *said = '\0';
    clock_s += pause_s;
    outcomes[last_id] = UNDER_WAY;
    tr_queue_submit(&session->queue, (tr_sender){TR_CONSOLE, last_id}, typed, clock_s);
    free(typed);
    return last_id;
}

tr_status await(unsigned long id)
{
    while (outcomes[id] == UNDER_WAY) {
        serve();
    }
    return (tr_status)outcomes[id];
}

tr_status after(double pause_s, const char *line)
{
    return await(begin(pause_s, line));
}

void command(const char *line)
{
    if (after(10.0, line) != TR_OK) {
        check_failed(said, __FILE__, __LINE__);
    }
}

void by_foot(const char *line)
{
    tr_queue_submit(&session->queue, (tr_sender){0}, line, clock_s);
}

void settle(void)
{
    do {
        serve();
    } while (tr_queue_is_busy(&session->queue, TR_LANE_SOUND, TR_LANE_READY));
    serve();
}

const tr_sound *now(void)
{
    return tr_session_sound(session);
}

double value(const char *key)
{
    tr_param_id id;

    require_ok(tr_session_find(session, key, &id, NULL));
    return tr_session_knob(session, id).value;
}

const char *shown(const char *key)
{
    static char text[TR_MESSAGE_SIZE];
    json_t *const state = tr_screen_state(session);

    require(json_object_get(state, key));
    text[json_dumpb(json_object_get(state, key), text, sizeof text - 1, JSON_ENCODE_ANY)] = '\0';
    json_decref(state);
    return text;
}
