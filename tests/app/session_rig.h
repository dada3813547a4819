/* A session on the clock backend. The test is its thread, and its screen. */
#ifndef TR_TESTS_APP_SESSION_RIG_H
#define TR_TESTS_APP_SESSION_RIG_H

#include "app/session/session.h"
#include "app/session/session_state.h"
#include "app/session/sound.h"
#include "support/check.h"
#include "support/scratch.h"

extern tr_session *session;
extern char said[8 * TR_MESSAGE_SIZE]; /* to the screen, since its last command was given */

/* The rig fills in the console and the backend. */
void open_session_with(tr_session_setup setup);
void open_session(bool remembers, bool sound_given);
void close_session(void);

/* One turn of the session. */
void serve(void);

/* Gives the screen's command `pause_s` after the one before, and returns before it has ended. */
unsigned long begin(double pause_s, const char *line);

/* Serves the session until that has ended. */
tr_status await(unsigned long id);

tr_status after(double pause_s, const char *line);

/* It has to work. */
void command(const char *line);

/* As a pedal gives it. */
void by_foot(const char *line);

/* Serves the session until no task is left. */
void settle(void);

const tr_sound *now(void);
double value(const char *key);

/* A key of the screen's state as JSON, such as true or "hall". It holds until the next call. */
const char *shown(const char *key);

#endif
