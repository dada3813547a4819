/* Our own node in PipeWire's graph: a filter with the ports of the JACK client, and its callback.
 */
#ifndef TR_HOST_PIPEWIRE_NODE_H
#define TR_HOST_PIPEWIRE_NODE_H

#include "host/device_list.h"
#include "host/pipewire_graph.h"
#include "host/stream.h"

typedef struct tr_pw_node tr_pw_node;

/* All but tr_pw_node_start need the graph's loop locked. */

/* Waits until the ports are in the graph. The node is silent. Free it even if this fails. */
tr_status tr_pw_node_new(tr_pw_graph *graph, tr_host_stream *stream, tr_pw_node **node,
                         tr_error *error);
void tr_pw_node_free(tr_pw_node *node);

/* The id of in_N, out_N or midi_in, counted from 0. SPA_ID_INVALID if it is not in the graph. */
uint32_t tr_pw_node_port(const tr_pw_node *node, tr_port_kind kind, size_t index);

/* Waits for some cycles, and gives the stream their rate, period and latency. */
tr_status tr_pw_node_settle(tr_pw_node *node, tr_error *error);

/* From now on the callback runs the stream. */
void tr_pw_node_start(tr_pw_node *node);

#endif
