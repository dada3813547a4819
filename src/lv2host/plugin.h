/* A plug-in's description, read once and kept: its ports, and its keys as node types. */
#ifndef TR_LV2HOST_PLUGIN_H
#define TR_LV2HOST_PLUGIN_H

#include "engine/node.h"

#include <lilv/lilv.h>

typedef enum {
    TR_LV2_UNUSED, /* left unconnected */
    TR_LV2_AUDIO_IN,
    TR_LV2_AUDIO_OUT,
    TR_LV2_SIDE_CHAIN, /* hears the input too */
    TR_LV2_CV,
    TR_LV2_CONTROL_IN,
    TR_LV2_CONTROL_OUT,
    TR_LV2_FREEWHEEL,
    TR_LV2_LATENCY,
    TR_LV2_ATOM_IN,
    TR_LV2_ATOM_OUT,
    TR_LV2_ROLES,
} tr_lv2_role;

typedef struct {
    tr_lv2_role role;
    size_t param;      /* of a control input */
    double most_share; /* of the sample rate, for one whose range depends on that; else 0 */
} tr_lv2_port;

typedef struct tr_lv2_plugin {
    struct tr_lv2_plugin *next;
    const LilvPlugin *lilv;
    const char *uri[2]; /* as a list of choices */
    tr_lv2_port *ports;
    uint32_t port_count;
    size_t role_counts[TR_LV2_ROLES];
    uint32_t message_port; /* the atom input that takes files and the tempo, if there is one */
    uint32_t atom_bytes;
    bool has_worker;
    bool is_amplifier; /* or a drive or a gate, and so it has no tail to speak of */
    tr_param *params;
    LV2_URID *properties; /* by parameter: that of a file, or 0 */
    size_t param_count;
    tr_node_type *types; /* these two by preset; the first is the plug-in's defaults */
    LilvState **states;  /* NULL where there is none */
} tr_lv2_plugin;

/* The type of a plug-in's node: `host` with the plug-in's keys. It may read files. */
tr_status tr_lv2_plugin_type(const tr_node_type *host, const char *name, const tr_node_type **type,
                             tr_error *error);

#endif
