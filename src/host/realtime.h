/* Keeping the audio thread on time: locked memory and real-time priority. */
#ifndef TR_HOST_REALTIME_H
#define TR_HOST_REALTIME_H

#include "base/notices.h"

#include <stdbool.h>

/*
 * Reads the callback's code in from disk, locks the pages in use, and returns whether that is
 * allowed. The kernel holds the process's whole virtual size against the limit. Where there is no
 * limit, later allocations are locked as they are first used. Under a limit that could make them
 * fail, so they are locked by the next call instead. A repeated call is cheap.
 */
bool tr_memory_lock(void);

/* These take a kernel thread id. */
bool tr_thread_is_realtime(int thread_id);
void tr_thread_ask_realtime(int thread_id);
void tr_thread_make_idle(int thread_id); /* it then runs only when nothing else wants to */

/* Asks for a priority above that of tr_thread_ask_realtime, for the calling thread. */
void tr_thread_outrank_audio(void);

/* Says what was refused and how to allow it, the first time that there is something to say. */
void tr_realtime_advise(bool has_priority, bool is_locked, const tr_notices *notices);

#endif
