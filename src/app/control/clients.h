/* Those who are connected to a session, and who of them hears what. No call waits. */
#ifndef TR_APP_CONTROL_CLIENTS_H
#define TR_APP_CONTROL_CLIENTS_H

#include "app/control/channel.h"
#include "engine/meters.h"
#include "host/config.h"
#include "report/trace.h"

enum {
    TR_MOST_CLIENTS = 128,
    TR_NO_CLIENT = 0, /* the id of the pedals, and of the session itself */
    TR_CONSOLE = 1,   /* the id of the screen or script that shares the process */
};

typedef enum {
    TR_ROLE_UNKNOWN, /* its first line has yet to come */
    TR_ROLE_CALLER,  /* it gave one command, and waits for the answer */
    TR_ROLE_ANSWERED,
    TR_ROLE_WATCHER,
    TR_ROLE_SCRIPT, /* this and the next speak in records; a script's commands keep their order */
    TR_ROLE_SCREEN,
} tr_role;

typedef enum {
    TR_PLOT_NOW,
    TR_PLOT_ORIGINAL,
    TR_CURVES,
} tr_plot_curve;

typedef struct {
    tr_audio *audio; /* shared, which makes its address a safe name for it */
    tr_view view;
    bool is_tracing;
} tr_sent_curve;

/* What a screen or a watcher has been sent, so that it gets only what is new. */
typedef struct {
    char *state;
    unsigned changes; /* the session's count of them, when the state was last looked at */
    double looked_s;
    tr_meters meters; /* since its last frame, as is the next */
    float measured_peaks[TR_HOST_MAX_CHANNELS];
    tr_sent_curve curves[TR_CURVES];
} tr_feed;

typedef struct {
    unsigned id; /* never used again */
    tr_role role;
    tr_channel channel;
    tr_feed feed;
} tr_client;

/* Initialise to zero. */
typedef struct {
    tr_client all[TR_MOST_CLIENTS]; /* in the order in which they came */
    size_t count;
    unsigned last_id;
} tr_clients;

/* Whom a message is meant for. */
typedef struct {
    unsigned client;
    unsigned long id; /* that the client gave its request */
} tr_sender;

/* There is room. It takes the socket over. */
void tr_clients_add(tr_clients *clients, int fd, tr_role role);
void tr_clients_remove(tr_clients *clients, size_t index);

/* NULL for one that has left. */
tr_client *tr_clients_find(tr_clients *clients, unsigned id);

/* The sender hears all. Screens and the console also hear what is not its result or its mistake. */
void tr_clients_say(tr_clients *clients, tr_sender sender, tr_tag kind, const char *text);

/* Ends a request. */
void tr_clients_answer(tr_clients *clients, tr_sender sender, tr_status status);

/* Whether it has so much left to read that it is sent nothing that can wait. */
bool tr_client_is_behind(const tr_client *client);

#endif
