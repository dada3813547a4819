#include "tui/stage_keys.h"

#include "base/maths.h"
#include "tui/dialogues.h"

#include <stdlib.h>

bool tr_stage_key(tr_screen *screen, int key)
{
    static const struct {
        int key;
        const char *command;
    } keys[] = {
        {'b', "bypass"}, {' ', "bypass"}, {'m', "mute"},   {'x', "panic"},
        {'f', "freeze"}, {'t', "tap"},    {'R', "record"},
    };

    for (size_t i = 0; i < TR_COUNT(keys); ++i) {
        if (keys[i].key == key && !screen->lent) {
            tr_screen_run(screen, "%s", keys[i].command);
            return true;
        }
    }
    return false;
}

static void show_log(tr_screen *screen)
{
    char *const log = tr_messages_log(&screen->messages);

    if (log) {
        tr_pager_open(screen, "Warnings, the latest first", log);
    }
    free(log);
}

bool tr_common_event(tr_screen *screen, tr_event event, const tr_spot *spot)
{
    if (event.key == '?') {
        tr_help_open(screen);
    } else if (event.key == 'w') {
        show_log(screen);
    } else if (event.key == 'v' || event.key == 'V') {
        tr_plot_step(screen->plot, event.key == 'V');
    } else if (event.key == TR_MOUSE_PRESS && spot && spot->kind == TR_SPOT_VIEW) {
        tr_plot_show(screen->plot, (tr_view)spot->index);
    } else {
        return tr_stage_key(screen, event.key);
    }
    return true;
}
