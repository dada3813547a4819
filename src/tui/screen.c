#include "tui/screen.h"

#include "app/commands/commands.h"
#include "base/monotonic.h"
#include "tui/draw/pen.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

void tr_screen_explain(tr_screen *screen, const tr_screen_layout *layout, const char *text)
{
    const tr_mode *const dialogue = screen->modes[TR_LAYER_DIALOGUE];

    if (!(dialogue && dialogue->hints) &&
        tr_messages_rows(&screen->messages, screen->page.width, screen->now_s) == 0) {
        tr_paragraph(&screen->page, tr_rect_inset(layout->message, 1, 0), TR_STYLE_FAINT, text);
    }
}

void tr_screen_refresh(tr_screen *screen)
{
    const double before_s = screen->now_s;
    const unsigned serial = screen->now.response_serial;
    const tr_meters *const meters = &screen->now.meters;

    tr_session_snapshot(screen->session, &screen->now);
    if (screen->now.response_serial != serial || screen->now.preparing) {
        screen->settled_until_s = 0.0;
    }
    screen->now_s = tr_monotonic_s();
    for (size_t side = 0; side < TR_SIDES; ++side) {
        const double elapsed_s = screen->now_s - before_s;

        tr_peak_meter_feed(&screen->inputs[side], meters->input_peak[side], elapsed_s);
        tr_peak_meter_feed(&screen->outputs[side], meters->output_peak[side], elapsed_s);
    }
}

bool tr_screen_run(tr_screen *screen, const char *format, ...)
{
    char line[TR_PARAM_NAME_SIZE + 2 * TR_LINE_SIZE];
    va_list values;

    va_start(values, format);
    vsnprintf(line, sizeof line, format, values);
    va_end(values);

    const tr_status status = tr_command_run(screen->session, line);

    tr_screen_refresh(screen);
    return status == TR_OK;
}

void tr_screen_say(tr_screen *screen, tr_say kind, const char *format, ...)
{
    char text[TR_MESSAGE_SIZE];
    va_list values;

    va_start(values, format);
    vsnprintf(text, sizeof text, format, values);
    va_end(values);
    tr_messages_add(&screen->messages, kind, text, tr_monotonic_s());
}

void *tr_screen_enter(tr_screen *screen, tr_layer layer, const tr_mode_type *type, size_t size)
{
    tr_mode *const mode = calloc(1, size);

    if (!mode) {
        tr_screen_say(screen, TR_SAY_FAILURE, "%s", tr_status_text(TR_ERR_MEMORY));
        return NULL;
    }
    tr_screen_leave(screen, layer);
    mode->type = type;
    screen->modes[layer] = mode;
    return mode;
}

void tr_screen_leave(tr_screen *screen, tr_layer layer)
{
    tr_mode *const mode = screen->modes[layer];

    screen->modes[layer] = NULL;
    if (mode && mode->type->leave) {
        mode->type->leave(mode, screen);
    }
    free(mode);
}
