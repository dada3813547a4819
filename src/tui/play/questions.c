#include "tui/play/questions.h"

#include "base/names.h"
#include "tui/dialogues.h"
#include "tui/modes.h"
#include "tui/play/controls.h"

#include <stdio.h>
#include <string.h>

static void run_typed(tr_screen *screen, const char *command, const char *text)
{
    tr_screen_run(screen, "%s%s", command, text);
}

/* Someone who sees 30% and types 40 means 40%. */
static void run_percentage(tr_screen *screen, const char *command, const char *text)
{
    const bool whole_number = text[strspn(text, "0123456789")] == '\0';

    tr_screen_run(screen, "%s%s%s", command, text, whole_number ? "%" : "");
}

static void run_if_yes(tr_screen *screen, const char *command, const char *text)
{
    if (tr_names_match(text, "y") || tr_names_match(text, "yes")) {
        tr_screen_run(screen, "%s", command);
    }
}

bool tr_ask_before_raw(tr_screen *screen, tr_param_id id)
{
    if (id.node != TR_PRESET || id.index != TR_PRESET_RAW || tr_patch_is_raw(screen->now.patch)) {
        return false;
    }
    tr_prompt_open(screen, &(const tr_question){
                               .label = " raw can be 20 dB louder. Go on? y/n: ",
                               .command = "set raw on",
                               .accept = run_if_yes,
                           });
    return true;
}

void tr_ask_value(tr_screen *screen, tr_param_id id, int pressed)
{
    const tr_knob knob = tr_control_knob(&screen->now, id);
    const tr_param_kind kind = knob.param->kind;
    const bool percentage = kind == TR_PARAM_NUMBER && knob.range.unit == TR_UNIT_FRACTION;
    char name[TR_PARAM_NAME_SIZE];
    char command[sizeof "set  " + sizeof name];
    char label[sizeof " : " + sizeof name];
    char text[TR_LINE_SIZE] = "";

    snprintf(command, sizeof command, "set %s ", tr_parameter_name(screen->now.patch, id, name));
    snprintf(label, sizeof label, " %s: ", name);
    if (id.node == TR_RIG && id.index == TR_RIG_CABINET) {
        tr_cabinet_browser_open(screen);
        return;
    }
    if (tr_ask_before_raw(screen, id)) {
        return;
    }
    if (kind == TR_PARAM_NUMBER && !knob.turnable) {
        tr_screen_say(screen, TR_SAY_NOTICE, "%s", knob.reason);
        return;
    }
    if (pressed != TR_KEY_ENTER) {
        text[0] = (char)pressed;
    } else if (kind == TR_PARAM_LIST || kind == TR_PARAM_FILE) {
        tr_control_text(&screen->now, id, text, sizeof text);
    } else if (kind == TR_PARAM_SWITCH) {
        run_typed(screen, command, knob.value > 0.0 ? "off" : "on");
        return;
    }

    tr_prompt_open(screen, &(const tr_question){
                               .label = label,
                               .text = text,
                               .command = command,
                               .completes = kind == TR_PARAM_CHOICE || kind == TR_PARAM_FILE,
                               .accept = percentage ? run_percentage : run_typed,
                           });
}

void tr_ask_preset_name(tr_screen *screen)
{
    const tr_preset_entry *const origin = screen->now.origin;

    tr_prompt_open(screen, &(const tr_question){
                               .label = " save as: ",
                               .text = origin && !origin->shipped ? origin->name : NULL,
                               .command = "save ",
                               .completes = true,
                               .accept = run_typed,
                           });
}
