/* The sound and the rig of a session, and the only ways in which they change. */
#ifndef TR_APP_SESSION_SOUND_H
#define TR_APP_SESSION_SOUND_H

#include "app/commands/queue.h"
#include "app/session/history.h"
#include "engine/knobs.h"
#include "engine/rig.h"

TR_PRINTF(3, 4) void tr_session_say(tr_session *session, tr_tag kind, const char *format, ...);

/* The one whose command is running. */
const tr_request *tr_session_request(const tr_session *session);

/* Takes a task from tr_task_new over, or fails if that gave NULL. */
tr_status tr_session_start(tr_session *session, void *task, tr_error *error);

/* The one under way in a lane, or NULL. */
const tr_task *tr_session_task(const tr_session *session, tr_lane lane);

/* Whether what is loaded plays as with --raw. */
bool tr_session_is_raw(const tr_session *session);

tr_history *tr_session_history(tr_session *session);
const tr_sound *tr_session_sound(const tr_session *session);
const tr_patch *tr_session_patch(const tr_session *session);

/* The sound that plays, or that a preview stands in for. */
const tr_sound *tr_session_song(const tr_session *session);
const tr_sound *tr_session_sound_in(const tr_session *session, tr_slot slot);
const tr_rig *tr_session_rig(const tr_session *session);

/* As their tr_parameter namesakes. */
tr_status tr_session_find(const tr_session *session, const char *name, tr_param_id *id,
                          tr_error *error);
const char *tr_session_name(const tr_session *session, tr_param_id id,
                            char name[TR_PARAM_NAME_SIZE]);
tr_knob tr_session_knob(const tr_session *session, tr_param_id id);

/* Where the sound being played stands in the set list, from 1, or 0. */
size_t tr_session_place(const tr_session *session);

/* The current request's turn of that parameter. */
tr_gesture tr_session_gesture(const tr_session *session, tr_param_id id);

/* Sets a number of the sound, the rig or its amplifier, which is within its range, and confirms it.
 */
tr_status tr_session_set(tr_session *session, tr_param_id id, double value, tr_gesture gesture,
                         tr_error *error);

/*
 * Plays `edited`, a changed copy of a slot's patch, once it is checked and its files are read.
 * Takes it over, also if `status`, that of editing it, is a failure. `done` is the confirmation.
 */
tr_status tr_session_edit(tr_session *session, tr_slot slot, tr_patch *edited, tr_status status,
                          tr_gesture gesture, const char *done, tr_error *error);

/*
 * Takes the sound over. With no patch, it empties a slot of the rig. With a `previewer`, it is on
 * trial for that client.
 */
tr_status tr_session_load(tr_session *session, tr_slot slot, tr_sound *sound, unsigned previewer,
                          tr_error *error);

/* Ends what the client has on trial. Without `keep`, what played before comes back. */
void tr_preview_end(tr_session *session, unsigned client, bool keep);

/* From now on, this run stores what is in the slot, unless that is only on trial. */
void tr_session_choose(tr_session *session, tr_slot slot);

/* With no confirmation. Any of TR_RIG_VALUES. */
void tr_session_set_rig(tr_session *session, tr_rig_param param, double value);

/* Gives the player the history's present sounds, at the rig's tempo. */
tr_status tr_session_play(tr_session *session, tr_error *error);

/* Ends a freeze, for when the tail is lost: an empty graph that is frozen stays silent. */
void tr_session_thaw(tr_session *session);

#endif
