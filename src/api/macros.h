/*
 * The macros of the public API: controls that outlast a sound. Each is bound, by key, to parameters
 * of whichever sound is loaded, and remembers the sound's own values under it.
 */
#ifndef TR_API_MACROS_H
#define TR_API_MACROS_H

#include "base/notices.h"
#include "engine/events.h"

#include <tailroom/reverb.h>

enum {
    TR_MACROS = TR_REVERB_HIGH_CUT_HZ + 1
};

/* By id. `initial` is a value that leaves every sound as it is, or NAN if no number does. */
extern const tr_param tr_macro_params[TR_MACROS];

typedef struct tr_macros tr_macros;

/* The control thread. */

/* NULL when memory is short. Attach it before the audio thread has it. */
tr_macros *tr_macros_new(tr_events *events);
void tr_macros_free(tr_macros *macros);

/* Lays the macros over `controls`, which are those of `loaded`, or for NULL of the same sound. */
void tr_macros_attach(tr_macros *macros, tr_controls *controls, const tr_patch *loaded);

/* A copy of the patch that is playing, with its own values back. NULL when memory is short. */
tr_patch *tr_macros_copy_without(tr_macros *macros, const tr_patch *playing);

/* After an edit, which goes unnoticed if it writes the very value that a macro has laid there. */
void tr_macros_set_own(tr_macros *macros, tr_param_id id, double value);

/* Says, once for each sound, which macros are turned although they reach nothing in it. */
void tr_macros_notify_idle(tr_macros *macros, const tr_notices *notices);

/* Any thread. */

TR_REALTIME double tr_macros_get(const tr_macros *macros, tr_reverb_id macro);

/* The audio thread. */

TR_REALTIME void tr_macros_set(tr_macros *macros, tr_reverb_id macro, double value);

/*
 * Brings the controls up to date, if a macro or a parameter was `turned`. It never waits: while the
 * control thread has the bindings, the work is left for the next call.
 */
TR_REALTIME void tr_macros_apply(tr_macros *macros, bool turned);

#endif
