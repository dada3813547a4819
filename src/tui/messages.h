/* What the session has said: the part still on show, and a log of notices and failures. */
#ifndef TR_TUI_MESSAGES_H
#define TR_TUI_MESSAGES_H

#include "app/control/channel.h"
#include "tui/draw/text.h"

enum {
    TR_LOGGED_MESSAGES = 32
};

typedef struct {
    tr_tag kind;
    double until_s; /* it is on show until then */
    char text[TR_MESSAGE_SIZE];
} tr_message;

/* All zeros is an empty one. */
typedef struct {
    tr_message log[TR_LOGGED_MESSAGES]; /* the oldest first */
    size_t count;
} tr_messages;

/* It takes the place of one with the same text, and of a result or a confirmation. */
void tr_messages_add(tr_messages *messages, tr_tag kind, const char *text, double now_s);

/* Takes them off show. */
void tr_messages_dismiss(tr_messages *messages);

/* 0 when there is nothing on show. */
int tr_messages_rows(const tr_messages *messages, int width, double now_s);
void tr_messages_draw(const tr_messages *messages, tr_page *page, tr_rect area, double now_s);

/* The log, the latest first, for the caller to free. NULL when memory is short. */
char *tr_messages_log(const tr_messages *messages);

#endif
