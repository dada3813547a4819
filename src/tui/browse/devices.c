/* Its rows come from the session. Its subject is "all" while ALSA's stock plug-ins are shown. */
#include "tui/browse/browser.h"

static void show(tr_screen *screen)
{
    tr_browser *const self = screen->task.state;

    tr_browser_show(self, json_loads(screen->result, 0, NULL), self->list.chosen);
}

static void scan(tr_screen *screen)
{
    tr_screen_run(screen, show, "devices %s", ((tr_browser *)screen->task.state)->subject.text);
}

static void toggle_all(tr_screen *screen)
{
    tr_browser *const self = screen->task.state;

    self->subject = tr_format("%s", *self->subject.text ? "" : "all");
    scan(screen);
}

static void use_for(tr_screen *screen, const char *side)
{
    if (*tr_browser_chosen(screen, "name")) {
        tr_screen_run(screen, scan, "%s-device %s", side, tr_browser_chosen(screen, "name"));
    } else {
        tr_screen_say(screen, TR_SAY_DONE, "i and o are for a device with a name; Enter uses this");
    }
}

static void use_as_input(tr_screen *screen)
{
    use_for(screen, "input");
}

static void use_as_output(tr_screen *screen)
{
    use_for(screen, "output");
}

void tr_device_browser_open(tr_screen *screen)
{
    static const tr_binding bindings[] = {
        {"↑↓", "choose", .keys = {TR_KEY_DOWN}},
        {"i", "as input only", {'i'}, .act = use_as_input},
        {"o", "as output only", {'o'}, .act = use_as_output},
        {"r", "rescan", {'r'}, .act = scan},
        {"a", "all", {'a'}, .act = toggle_all},
        {"Enter", "use", .keys = {TR_KEY_ENTER}},
        {"Esc", "close", .keys = {TR_KEY_ESCAPE}},
        {0},
    };

    if (tr_browser_open(screen, bindings, (tr_browser){"Devices and inputs", .done = scan})) {
        scan(screen);
    }
}
