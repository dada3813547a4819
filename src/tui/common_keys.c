#include "tui/common_keys.h"

#include "tui/dialogues.h"

#include <stdlib.h>

static void show_log(tr_screen *screen)
{
    char *const log = tr_messages_log(tr_screen_messages(screen));

    if (log) {
        tr_pager_open(screen, "Warnings, the latest first", log);
    }
    free(log);
}

bool tr_common_event(tr_screen *screen, tr_event event, const tr_spot *spot)
{
    tr_plot *const plot = tr_screen_plot(screen);

    if (event.key == '?') {
        tr_help_open(screen);
    } else if (event.key == 'w') {
        show_log(screen);
    } else if (event.key == 'v' || event.key == 'V') {
        plot->view = (tr_view)((plot->view + (event.key == 'V' ? TR_VIEWS - 1U : 1U)) % TR_VIEWS);
    } else if (event.key == TR_MOUSE_PRESS && spot && spot->kind == TR_SPOT_VIEW) {
        plot->view = (tr_view)spot->index;
    } else {
        return tr_stage_key(screen, event.key);
    }
    return true;
}
