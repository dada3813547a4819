/* What the user did. */
#ifndef TR_TUI_EVENT_H
#define TR_TUI_EVENT_H

#include "tui/draw/page.h"

#define TR_CTRL(letter) ((letter)&0x1f)

/* Up to 255, a key is the byte that it sent. Text comes one byte at a time. */
enum {
    TR_KEY_NONE = 0,
    TR_KEY_TAB = '\t',
    TR_KEY_ENTER = '\n',
    TR_KEY_ESCAPE = 0x1b,
    TR_KEY_BACKSPACE = 0x7f,

    TR_KEY_UP = 0x100,
    TR_KEY_DOWN,
    TR_KEY_LEFT,
    TR_KEY_RIGHT,
    TR_KEY_SHIFT_LEFT,
    TR_KEY_SHIFT_RIGHT,
    TR_KEY_PAGE_UP,
    TR_KEY_PAGE_DOWN,
    TR_KEY_HOME,
    TR_KEY_END,
    TR_KEY_DELETE,
    TR_KEY_BACK_TAB,
    TR_KEY_OTHER,
    TR_KEY_ANY, /* in a binding */

    TR_MOUSE_PRESS,
    TR_MOUSE_DRAG,
    TR_MOUSE_RELEASE,
    TR_WHEEL_UP,
    TR_WHEEL_DOWN,
};

/* 1 for the right, -1 for the left, and 0 for any other key. */
static inline int tr_key_turn(int key)
{
    return (key == TR_KEY_RIGHT || key == 'l') - (key == TR_KEY_LEFT || key == 'h');
}

typedef struct {
    int key;
    int x;        /* of the mouse */
    tr_spot spot; /* that lies under it */
} tr_event;

#endif
