/* Runs the commands that `tailroom ctl` sends. */
#include "app/commands/commands.h"
#include "app/session/session_state.h"

typedef struct {
    tr_session *session;
    tr_control_client *client;
} remote_call;

/* The screen or the log also hears what has changed, but not the caller's results and mistakes. */
static void reply(void *context, tr_say kind, const char *text)
{
    const remote_call *const call = context;
    const tr_listener *const front_end = &call->session->listener;

    if (kind != TR_SAY_DONE) {
        tr_control_client_say(call->client, kind == TR_SAY_RESULT, text);
    }
    if (front_end->hear && (kind == TR_SAY_DONE || kind == TR_SAY_NOTICE)) {
        front_end->hear(front_end->context, kind, text);
    }
}

void tr_session_serve_remote(tr_session *session)
{
    remote_call call = {session, NULL};

    if (!session->server) {
        return;
    }
    tr_control_server_poll(session->server);
    while ((call.client = tr_control_server_take(
                session->server, session->loading ? tr_command_is_immediate : NULL))) {
        const tr_status status =
            tr_command_run_for(session, tr_control_client_line(call.client),
                               tr_control_client_time_s(call.client), (tr_listener){reply, &call});

        tr_control_client_answer(call.client, status, session->quit);
    }
}
