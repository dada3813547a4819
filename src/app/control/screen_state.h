/* All that a screen shows of a session: the status, and each parameter ready to be drawn. */
#ifndef TR_APP_CONTROL_SCREEN_STATE_H
#define TR_APP_CONTROL_SCREEN_STATE_H

#include "app/commands/queue.h"

#include <jansson.h>

json_t *tr_screen_state(tr_session *session);

/* What changes all the time: the meters since the screen's last frame, and measuring. */
json_t *tr_screen_frame(const tr_session *session, tr_feed *feed);

/* The response that it plots, or NULL. */
tr_audio *tr_screen_curve(const tr_session *session, tr_plot_curve curve);

#endif
