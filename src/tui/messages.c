#include "tui/messages.h"

#include "tui/draw/pen.h"
#include "tui/draw/text.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    MARGIN = 1
};

static const struct {
    tr_style style;
    double shown_s;
} kinds[] = {
    [TR_SAY_RESULT] = {TR_STYLE_PLAIN, 60.0},     [TR_SAY_DONE] = {TR_STYLE_PLAIN, 4.0},
    [TR_SAY_NOTICE] = {TR_STYLE_WARNING, 15.0},   [TR_SAY_FAILURE] = {TR_STYLE_ALARM, 60.0},
    [TR_SAY_CONDITION] = {TR_STYLE_WARNING, 0.0}, /* the banner shows it */
};

/* A message that is there already moves to the end, so that it is said once. */
static tr_message *next_in_log(tr_messages *messages, const char *text)
{
    size_t gone = messages->count == TR_LOGGED_MESSAGES ? 0 : messages->count;

    for (size_t i = 0; i < messages->count; ++i) {
        gone = strcmp(messages->log[i].text, text) == 0 ? i : gone;
    }
    if (gone < messages->count) {
        memmove(messages->log + gone, messages->log + gone + 1,
                (--messages->count - gone) * sizeof(tr_message));
    }
    return &messages->log[messages->count++];
}

void tr_messages_add(tr_messages *messages, tr_tag kind, const char *text, double now_s)
{
    const bool logged = kind >= TR_SAY_NOTICE;
    tr_message *const message = logged ? next_in_log(messages, text) : &messages->done;

    messages->done.until_s = 0.0;
    message->kind = kind;
    message->until_s = now_s + kinds[kind].shown_s;
    snprintf(message->text, sizeof message->text, "%s", text);
}

void tr_messages_dismiss(tr_messages *messages)
{
    for (size_t i = 0; i < messages->count; ++i) {
        messages->log[i].until_s = 0.0;
    }
    messages->done.until_s = 0.0;
}

/* By age, from 0 for the latest up to `count`. NULL for one that is not on show. */
static const tr_message *on_show(const tr_messages *messages, size_t age, double now_s)
{
    const tr_message *const message =
        age == 0 ? &messages->done : &messages->log[messages->count - age];

    return message->until_s > now_s ? message : NULL;
}

int tr_messages_rows(const tr_messages *messages, int width, double now_s)
{
    int rows = 0;

    for (size_t age = 0; age <= messages->count; ++age) {
        const tr_message *const message = on_show(messages, age, now_s);

        rows += message ? tr_text_count_lines(message->text, width - 2 * MARGIN) : 0;
    }
    return rows;
}

void tr_messages_draw(const tr_messages *messages, tr_page *page, tr_rect area, double now_s)
{
    const bool cut = area.height > 1 && tr_messages_rows(messages, area.width, now_s) > area.height;

    area = tr_rect_inset(area, MARGIN, 0);
    tr_paragraph(page, tr_cut_bottom(&area, cut), TR_STYLE_FAINT, "w shows all of this");
    for (size_t age = 0; age <= messages->count; ++age) {
        const tr_message *const message = on_show(messages, age, now_s);

        if (message) {
            tr_cut_top(&area, tr_paragraph(page, area, kinds[message->kind].style, message->text));
        }
    }
}

char *tr_messages_log(const tr_messages *messages)
{
    char *const text = calloc(messages->count + 1, TR_MESSAGE_SIZE + sizeof "\n\n");
    char *end = text;

    for (size_t i = messages->count; text && i-- > 0;) {
        end = stpcpy(stpcpy(end, messages->log[i].text), i > 0 ? "\n\n" : "");
    }
    if (text && messages->count == 0) {
        stpcpy(text, "Nothing has gone wrong so far.");
    }
    return text;
}
