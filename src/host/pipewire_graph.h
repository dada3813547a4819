/* A connection to PipeWire, and a copy of its nodes, ports and links that is kept up to date. */
#ifndef TR_HOST_PIPEWIRE_GRAPH_H
#define TR_HOST_PIPEWIRE_GRAPH_H

#include "base/error.h"
#include "host/config.h"

#include <pipewire/pipewire.h>

typedef enum {
    TR_PW_NODE,
    TR_PW_PORT,
    TR_PW_LINK,
} tr_pw_kind;

typedef struct tr_pw_object {
    tr_pw_kind kind;
    uint32_t id;
    struct pw_properties *properties;
    struct tr_pw_object *next;
} tr_pw_object;

/* All but `loop` may be touched only with the loop locked, as it is in every callback. */
typedef struct {
    struct pw_thread_loop *loop;
    struct pw_core *core;
    tr_pw_object *objects;                  /* oldest first */
    char default_source[TR_HOST_NAME_SIZE]; /* node names; empty without a session manager */
    char default_sink[TR_HOST_NAME_SIZE];
    bool ended; /* the server has gone */

    /* If set, it is called when a port or link has come or gone, and when the server has ended. */
    void (*changed)(void *context);
    void *changed_context;

    /* Private. */
    struct pw_context *context;
    struct pw_registry *registry;
    struct pw_proxy *metadata;
    uint32_t metadata_id;
    struct spa_hook core_hook;
    struct spa_hook registry_hook;
    struct spa_hook metadata_hook;
    int awaited_sequence;
    bool synced;
} tr_pw_graph;

/*
 * Takes a zeroed graph, and leaves its loop locked if it succeeds. `realtime` has PipeWire ask the
 * desktop for its audio thread's priority. `no_server` tells an absent server from one that fails.
 * Close the graph even if this fails.
 */
tr_status tr_pw_graph_open(tr_pw_graph *graph, bool realtime, bool *no_server, tr_error *error);

/* With the loop unlocked. */
void tr_pw_graph_close(tr_pw_graph *graph);

/* With the loop locked, which it lets run meanwhile. False if time runs out or the server ends. */
bool tr_pw_graph_await(tr_pw_graph *graph, bool (*condition)(void *context), void *context,
                       double patience_s);

/* NULL if there is none. */
const tr_pw_object *tr_pw_graph_find(const tr_pw_graph *graph, tr_pw_kind kind, uint32_t id);

/* A property, or "" if the object lacks it. */
const char *tr_pw_text(const tr_pw_object *object, const char *key);

/* A property, or SPA_ID_INVALID if the object lacks it. */
uint32_t tr_pw_number(const tr_pw_object *object, const char *key);

#endif
