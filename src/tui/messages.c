#include "tui/panels.h"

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

void tr_messages_add(tr_messages *messages, tr_tag kind, const char *text, double now_s)
{
    size_t kept = 0;

    for (size_t i = messages->count == TR_LOGGED_MESSAGES; i < messages->count; ++i) {
        if (messages->log[i].kind >= TR_SAY_NOTICE && strcmp(messages->log[i].text, text) != 0) {
            messages->log[kept++] = messages->log[i];
        }
    }
    messages->count = kept + 1;
    messages->log[kept] = (tr_message){kind, .until_s = now_s + kinds[kind].shown_s};
    snprintf(messages->log[kept].text, TR_MESSAGE_SIZE, "%s", text);
}

void tr_messages_dismiss(tr_messages *messages)
{
    for (size_t i = 0; i < messages->count; ++i) {
        messages->log[i].until_s = 0.0;
    }
}

int tr_messages_rows(const tr_messages *messages, int width, double now_s)
{
    int rows = 0;

    for (size_t i = 0; i < messages->count; ++i) {
        if (messages->log[i].until_s > now_s) {
            rows += tr_text_count_lines(messages->log[i].text, width - 2 * MARGIN);
        }
    }
    return rows;
}

void tr_messages_draw(const tr_messages *messages, tr_page *page, tr_rect area, double now_s)
{
    const bool cut = area.height > 1 && tr_messages_rows(messages, area.width, now_s) > area.height;

    area = tr_rect_inset(area, MARGIN, 0);
    if (cut) {
        tr_pen_put(&(tr_pen){page, tr_cut_bottom(&area, 1)}, TR_STYLE_FAINT, "w shows all of this");
    }
    for (size_t i = messages->count; i-- > 0;) {
        if (messages->log[i].until_s > now_s) {
            tr_paragraph(page, &area, kinds[messages->log[i].kind].style, messages->log[i].text);
        }
    }
}

char *tr_messages_log(const tr_messages *messages)
{
    char *const text = calloc(messages->count + 1, TR_MESSAGE_SIZE + sizeof "\n\n");
    char *end = text;

    for (size_t i = messages->count; text && i-- > 0;) {
        if (messages->log[i].kind >= TR_SAY_NOTICE) {
            end = stpcpy(stpcpy(end, end > text ? "\n\n" : ""), messages->log[i].text);
        }
    }
    if (text && end == text) {
        stpcpy(text, "Nothing has gone wrong so far.");
    }
    return text;
}
