/* The lists of channels and ports that --input, --output and --midi take. */
#ifndef TR_HOST_CHANNEL_LIST_H
#define TR_HOST_CHANNEL_LIST_H

#include "base/error.h"
#include "host/config.h"

#include <stdint.h>

typedef struct {
    size_t number; /* from 1; 0 for a port */
    char port[TR_HOST_NAME_SIZE];
    bool is_joined; /* the port with this id was given its cable, and is still there */
    uint32_t port_id;
} tr_channel;

typedef enum {
    TR_LIST_DEFAULT, /* nothing was asked for */
    TR_LIST_NONE,
    TR_LIST_GIVEN,
} tr_list_kind;

typedef struct {
    tr_list_kind kind;
    size_t count;
    tr_channel channels[TR_HOST_MAX_CHANNELS];
} tr_channel_list;

/* A port is CLIENT:PORT. The client's name may hold commas, as PipeWire's often do. */
tr_status tr_channel_list_parse(const char *text, tr_channel_list *list, tr_error *error);

/* Makes a default list the channels from 1 to `count`. Any other list stays as it is. */
void tr_channel_list_fill(tr_channel_list *list, size_t count);

/* The first port in the list, or NULL if it holds only numbers. */
const char *tr_channel_list_first_port(const tr_channel_list *list);

size_t tr_channel_list_highest(const tr_channel_list *list);
bool tr_channel_list_has_repeat(const tr_channel_list *list);

/* Spells out a list of ports. Leaves `text` alone if it would not read back the same. */
void tr_channel_list_write(const tr_channel_list *list, char text[TR_HOST_LIST_SIZE]);

/* Adds 'NAME' to the choices that a message offers. Those that do not fit become "...". */
void tr_choices_add(char *choices, size_t size, const char *name);

#endif
