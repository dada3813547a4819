/* A connection to PipeWire, and a copy of its nodes, ports and links that is kept up to date. */
#ifndef TR_HOST_PIPEWIRE_GRAPH_H
#define TR_HOST_PIPEWIRE_GRAPH_H

#include "host/stream.h"

#include <pipewire/pipewire.h>

/* All but `loop` may be touched only with the loop locked, as it is in every callback. */
typedef struct {
    struct pw_thread_loop *loop;
    struct pw_core *core;
    bool ended; /* the server has gone */

    /* If set, it is called when an object has come or gone, and when the server has ended. */
    void (*changed)(void *context);
    void *changed_context;

    /* Private. */
    struct graph_object *objects;        /* oldest first */
    char defaults[2][TR_HOST_NAME_SIZE]; /* the source's and the sink's node name, or empty */
    struct pw_context *context;
    struct pw_registry *registry;
    struct pw_proxy *metadata;
    struct spa_hook core_hook;
    struct spa_hook registry_hook;
    struct spa_hook metadata_hook;
    int awaited_sequence;
    bool synced;
} tr_pw_graph;

/* Connects only to fill in the stream's `found`, and asks for no priority. */
tr_status tr_pw_scan(tr_host_stream *stream, tr_error *error);

/*
 * Takes a zeroed graph, and leaves its loop locked if it succeeds. `realtime` has PipeWire ask the
 * desktop for its audio thread's priority. Close the graph even if this fails.
 */
tr_status tr_pw_graph_open(tr_pw_graph *graph, bool realtime, tr_error *error);

/* With the loop unlocked. */
void tr_pw_graph_close(tr_pw_graph *graph);

/* The rest is called with the loop locked. */

/* Lets the loop run meanwhile. False if time runs out or the server ends. */
bool tr_pw_graph_await(tr_pw_graph *graph, bool (*condition)(void *context), void *context,
                       double patience_s);

/* Replaces what the list holds with the graph's ports. */
void tr_pw_graph_list_ports(const tr_pw_graph *graph, tr_device_list *list);

/* The id of a node's port, or SPA_ID_INVALID. */
uint32_t tr_pw_graph_find_port(const tr_pw_graph *graph, uint32_t node, const char *name);

bool tr_pw_graph_has_link(const tr_pw_graph *graph, uint32_t output_port, uint32_t input_port);

#endif
