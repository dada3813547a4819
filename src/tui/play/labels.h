/* What the screen calls each parameter, and which ones it shows first. */
#ifndef TR_TUI_PLAY_LABELS_H
#define TR_TUI_PLAY_LABELS_H

enum {
    TR_LABEL_SIZE = 32
};

/* "Low cut" for low_cut_hz. `text` may hold the result. */
const char *tr_key_label(const char *key, char text[TR_LABEL_SIZE]);

/* The keys that a player turns most, in that order. They end with NULL. */
const char *const *tr_main_keys(const char *type);

#endif
