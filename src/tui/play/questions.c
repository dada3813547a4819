#include "tui/play/questions.h"

#include "app/control/json.h"
#include "base/names.h"
#include "engine/rig.h"
#include "tui/dialogues.h"
#include "tui/modes.h"

#include <stdio.h>
#include <string.h>

/* Someone who sees 30% and types 40 means 40%. */
static void run_percentage(tr_screen *screen, const tr_question *question, const char *text)
{
    const bool whole_number = text[strspn(text, "0123456789")] == '\0';
    char value[TR_LINE_SIZE + 1];

    snprintf(value, sizeof value, "%s%s", text, whole_number ? "%" : "");
    tr_run_answer(screen, question, value);
}

static void run_if_yes(tr_screen *screen, const tr_question *question, const char *text)
{
    if (tr_names_match(text, "y") || tr_names_match(text, "yes")) {
        tr_run_answer(screen, question, "on");
    }
}

static size_t sound_of(tr_screen *screen)
{
    return tr_json_get_count(tr_screen_now(screen)->state, "sound");
}

bool tr_ask_before_raw(tr_screen *screen, const tr_screen_control *control)
{
    if (strcmp(control->name, "raw") != 0 || control->knob.value > 0.0) {
        return false;
    }
    tr_prompt_open(screen, &(const tr_question){
                               .label = " raw can be 20 dB louder. Go on? y/n: ",
                               .command = "set raw ",
                               .sound = sound_of(screen),
                               .accept = run_if_yes,
                           });
    return true;
}

void tr_ask_value(tr_screen *screen, const tr_screen_control *control, int pressed)
{
    const tr_param_kind kind = control->param.kind;
    const char first[] = {(char)pressed, '\0'};
    tr_question question = {
        .text = first,
        .sound = control->node >= TR_RIG ? 0 : sound_of(screen),
        .completes = kind == TR_PARAM_CHOICE || kind == TR_PARAM_FILE,
        .accept = kind == TR_PARAM_NUMBER && control->knob.range.unit == TR_UNIT_FRACTION
                      ? run_percentage
                      : NULL,
    };

    snprintf(question.command, sizeof question.command, "set %s ", control->name);
    snprintf(question.label, sizeof question.label, " %s: ", control->name);
    if (pressed == TR_KEY_ENTER) {
        question.text = tr_control_is_typed(control) ? control->text : "";
    }
    if (strcmp(control->name, "cab") == 0) {
        tr_cabinet_browser_open(screen);
    } else if (strcmp(control->name, "amp") == 0) {
        tr_amp_browser_open(screen);
    } else if (kind == TR_PARAM_FILE && pressed == TR_KEY_ENTER &&
               tr_json_has_text(control->group, "type", "lv2")) {
        tr_file_browser_open(screen, control->name, control->text);
    } else if (kind == TR_PARAM_NUMBER && !control->knob.turnable) {
        tr_screen_say(screen, TR_SAY_DONE, "%s", control->knob.reason);
    } else if (tr_ask_before_raw(screen, control)) {
        return;
    } else if (kind == TR_PARAM_SWITCH && pressed == TR_KEY_ENTER) {
        tr_run_answer(screen, &question, control->knob.value > 0.0 ? "off" : "on");
    } else {
        tr_prompt_open(screen, &question);
    }
}

void tr_ask_preset_name(tr_screen *screen)
{
    const json_t *const state = tr_screen_now(screen)->state;

    tr_prompt_open(
        screen,
        &(const tr_question){
            .label = " save as: ",
            .text = tr_json_get_flag(state, "is_own") ? tr_json_get_text(state, "preset") : NULL,
            .command = "save ",
            .sound = sound_of(screen),
            .completes = true,
        });
}
