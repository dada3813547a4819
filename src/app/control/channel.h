/* One end of a connection between an instance and a client. docs/architecture.md has the protocol.
 */
#ifndef TR_APP_CONTROL_CHANNEL_H
#define TR_APP_CONTROL_CHANNEL_H

#include <stdbool.h>
#include <stddef.h>

#define TR_PROTOCOL_VERSION TR_VERSION ", protocol 1"

enum {
    TR_LONGEST_COMMAND = 32768
};

typedef enum {
    /* From the instance. The first five are what it says to people. */
    TR_SAY_RESULT,    /* what `status` or `help` was asked for; may be several lines */
    TR_SAY_DONE,      /* a command's confirmation */
    TR_SAY_NOTICE,    /* something that the user should know */
    TR_SAY_FAILURE,   /* why a command or the recording failed */
    TR_SAY_CONDITION, /* a notice of something that a screen shows for as long as it lasts */
    TR_TAG_END,
    TR_TAG_HELLO,
    TR_TAG_STATE,
    TR_TAG_FRAME,
    TR_TAG_TRACE,

    /* From a client. */
    TR_TAG_RUN,
    TR_TAG_LOOK,

    TR_TAG_UNKNOWN,
} tr_tag;

typedef struct {
    tr_tag tag;
    unsigned long id; /* of the request that it is or answers; 0 for none */
    char *text;       /* it may be written to, and holds until the channel next receives */
} tr_record;

typedef struct {
    char *bytes;
    size_t start; /* those before it are done with */
    size_t end;
    size_t capacity;
} tr_backlog;

/* Set `fd`, and initialise the rest to zero. No call waits unless the socket does. */
typedef struct {
    int fd;
    bool ended;  /* nothing more will come */
    bool broken; /* nothing more can be sent */
    tr_backlog in;
    tr_backlog out;
} tr_channel;

void tr_channel_close(tr_channel *channel);

static inline size_t tr_backlog_size(const tr_backlog *backlog)
{
    return backlog->end - backlog->start;
}

/* These two add to what is to be sent: bytes as they are, and a record. */
void tr_channel_add(tr_channel *channel, const char *bytes, size_t size);
void tr_channel_put(tr_channel *channel, tr_tag tag, unsigned long id, const char *text);

void tr_channel_send(tr_channel *channel);

/* Reads once. */
void tr_channel_receive(tr_channel *channel);

/* The next whole line that has come, or a last one with no line end; or NULL. */
char *tr_channel_take_line(tr_channel *channel);

/* False when no whole record has come. */
bool tr_channel_take(tr_channel *channel, tr_record *record);

#endif
