/* The set list's next and previous songs, built ahead so that they sound at once. */
#ifndef TR_APP_SESSION_READY_SONGS_H
#define TR_APP_SESSION_READY_SONGS_H

#include "app/commands/queue.h"
#include "app/session/song.h"

/* Lets go of those that are no longer wanted, and builds one at a time while nothing else loads. */
void tr_ready_songs_serve(tr_session *session);

/* Replaces `song`, which is unread, with the ready one of its name, if there is one. */
void tr_ready_songs_take(tr_session *session, tr_song *song);

/* For when presets have been written, so that they are built anew. */
void tr_ready_songs_clear(tr_session *session);

#endif
