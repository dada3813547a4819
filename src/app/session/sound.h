/* The sound and the rig of a session, and the only ways in which they change. */
#ifndef TR_APP_SESSION_SOUND_H
#define TR_APP_SESSION_SOUND_H

#include "app/commands/queue.h"
#include "app/session/history.h"
#include "engine/knobs.h"

#include <stdio.h>

/* These speak for the current request. The second is for a tr_notices. */
TR_PRINTF(3, 4) void tr_session_say(tr_session *session, tr_tag kind, const char *format, ...);
void tr_session_hear(void *session, const char *notice);

/* Says as a result the lines that `write` gives, each after a line break; or else `if_none`. */
tr_status tr_session_list(tr_session *session, void (*write)(const tr_session *, FILE *),
                          const char *if_none, tr_error *error);

const tr_sound *tr_session_sound(const tr_session *session); /* the effect */
const tr_patch *tr_session_patch(const tr_session *session);

/* The effect that plays, or that a preview stands in for. */
const tr_sound *tr_session_song(const tr_session *session);

/* As their tr_patch and tr_knob namesakes, and for the rig and its amplifier too. */
tr_status tr_session_find(const tr_session *session, const char *name, tr_param_id *id,
                          tr_error *error);
const char *tr_session_name(const tr_session *session, tr_param_id id,
                            char name[TR_PARAM_NAME_SIZE]);
tr_knob tr_session_knob(const tr_session *session, tr_param_id id);

/* Where the sound being played stands in the set list, from 1, or 0. */
size_t tr_session_place(const tr_session *session);

/* Sets and confirms a number of the sound, the rig or its amplifier. It is within its range. */
tr_status tr_session_set(tr_session *session, tr_param_id id, double value, tr_gesture gesture,
                         tr_error *error);

/* A copy of a slot's patch, to be changed. It stays the session's, and holds until the next. */
tr_status tr_session_draft(tr_session *session, tr_slot slot, tr_patch **draft, tr_error *error);

/* Plays the draft once it is checked and its files are read, and then says the confirmation. */
TR_PRINTF(4, 5)
tr_status tr_session_commit(tr_session *session, tr_gesture gesture, tr_error *error,
                            const char *format, ...);

/*
 * Takes the sound over. With no patch, it empties a slot of the rig. With a `previewer`, it is on
 * trial for that client.
 */
tr_status tr_session_load(tr_session *session, tr_slot slot, tr_sound *sound, unsigned previewer,
                          tr_error *error);

/* Ends what the client has on trial, if anything. Without `keep`, what played before is back. */
bool tr_preview_end(tr_session *session, unsigned client, bool keep);

/* From now on, this run stores what is in the slot, unless that is only on trial. */
void tr_session_choose(tr_session *session, tr_slot slot);

/* With no confirmation. Any of TR_RIG_VALUES. */
void tr_session_set_rig(tr_session *session, tr_rig_param param, double value);

/* Gives the player the history's present sounds, at the rig's tempo. */
tr_status tr_session_play(tr_session *session, tr_error *error);

/* Ends a freeze, for when the tail is lost: an empty graph that is frozen stays silent. */
void tr_session_thaw(tr_session *session);

/* A copy with no hold on, as it is stored; or NULL when memory is short. */
tr_patch *tr_patch_copy_thawed(const tr_patch *patch);

#endif
