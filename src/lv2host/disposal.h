/* A plug-in may take long to end, so those that played live end on a thread of their own. */
#ifndef TR_LV2HOST_DISPOSAL_H
#define TR_LV2HOST_DISPOSAL_H

/* What is to be ended starts with this. */
typedef struct tr_disposable {
    void (*end)(void *self);
    struct tr_disposable *next;
} tr_disposable;

/* Any thread but the audio thread. It does not wait. */
void tr_dispose(tr_disposable *item);

#endif
