/* Where each part of the screen goes. Parts that a small terminal has no room for are empty. */
#ifndef TR_TUI_LAYOUT_H
#define TR_TUI_LAYOUT_H

#include "tui/draw/page.h"

typedef struct {
    tr_rect header;
    tr_rect banner;
    tr_rect dials;
    tr_rect nodes;
    tr_rect plot;
    tr_rect long_message; /* takes a message of several rows, so that the meters stay put */
    tr_rect meters;
    tr_rect switches;
    tr_rect status;
    tr_rect message;
    tr_rect hints;

    /* These cover several of the parts above. */
    tr_rect panels; /* nodes and plot */
    tr_rect body;   /* those and the dials */
    tr_rect sheet;  /* all that lies between the banner and the message */
} tr_screen_layout;

/* The banner and the message get the rows that they ask for, as far as there is room. */
tr_screen_layout tr_screen_layout_for(int width, int height, int banner_rows, int message_rows);

#endif
