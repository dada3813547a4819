/* A sound as plain data: what a preset file holds, and what a graph is built from. */
#ifndef TR_ENGINE_PATCH_H
#define TR_ENGINE_PATCH_H

#include "engine/node.h"

#include <stdint.h>

enum {
    TR_NAME_SIZE = 128,
    TR_DESCRIPTION_SIZE = 512,
    TR_PARAM_NAME_SIZE = 2 * TR_NAME_SIZE,
};

/* The parameters of the preset as a whole. */
typedef enum {
    TR_PRESET_RT, /* NAN until it is set, as is EDT */
    TR_PRESET_EDT,
    TR_PRESET_MIX,
    TR_PRESET_LEVEL,
    TR_PRESET_RAW,
    TR_PRESET_PARAMS,
} tr_preset_param;

/* The parameters that every node has. They are numbered after its type's own. */
typedef enum {
    TR_NODE_GAIN,
    TR_NODE_BYPASS,
    TR_COMMON_PARAMS,
} tr_common_param;

/* A set of nodes by index, and the input. */
typedef uint64_t tr_sources;
#define TR_SOURCE(node) ((tr_sources)1 << (node))
#define TR_SOURCE_INPUT TR_SOURCE(TR_MAX_NODES)

typedef struct {
    char name[TR_NAME_SIZE];
    const tr_node_type *type;
    tr_sources sources;
    tr_value *values; /* its type's, then the common ones */
    struct tr_ir *ir; /* what its files hold, once they are read */
} tr_patch_node;

typedef struct {
    char name[TR_NAME_SIZE];
    char description[TR_DESCRIPTION_SIZE];
    tr_value values[TR_PRESET_PARAMS];
    tr_sources dry;    /* the node whose output stands in for the input as the dry sound, or 0 */
    size_t node_count; /* the last node is the wet output */
    tr_patch_node nodes[TR_MAX_NODES];
} tr_patch;

/* The address of one value. */
typedef struct {
    size_t node; /* or TR_PRESET */
    size_t index;
} tr_param_id;

#define TR_PRESET ((size_t)TR_MAX_NODES)
#define TR_FIRST_PARAM ((tr_param_id){TR_PRESET, 0})

/* Both give NULL when memory is short. */
tr_patch *tr_patch_new(void);
tr_patch *tr_patch_copy(const tr_patch *patch);
void tr_patch_free(tr_patch *patch);

/* Appends a node that has its initial values and reads the one before. `type` may be a plug-in. */
tr_status tr_patch_add_node(tr_patch *patch, const char *name, const char *type, tr_error *error);
void tr_patch_drop_last_node(tr_patch *patch);

/* Gives a node another type, at its initial values. The common ones stay. */
tr_status tr_patch_set_type(tr_patch *patch, size_t node, const tr_node_type *type,
                            tr_error *error);

tr_status tr_patch_find_node(const tr_patch *patch, const char *name, size_t *node,
                             tr_error *error);

/* How many parameters a node, or TR_PRESET, has. */
size_t tr_patch_param_count(const tr_patch *patch, size_t node);
tr_param_id tr_patch_common_param(const tr_patch *patch, size_t node, tr_common_param which);
const tr_param *tr_patch_param(const tr_patch *patch, tr_param_id id);
const tr_value *tr_patch_value(const tr_patch *patch, tr_param_id id);

/* From TR_FIRST_PARAM through those of every node. False after the last. */
bool tr_patch_next_param(const tr_patch *patch, tr_param_id *id);

/* Finds a parameter of one node, or of TR_PRESET. */
tr_status tr_patch_find_in(const tr_patch *patch, size_t node, const char *name, tr_param_id *id,
                           tr_error *error);

/* Finds "rt", "NODE.KEY", or a key that one node has. Its inverse returns `name`. */
tr_status tr_patch_find(const tr_patch *patch, const char *name, tr_param_id *id, tr_error *error);
const char *tr_patch_param_name(const tr_patch *patch, tr_param_id id,
                                char name[TR_PARAM_NAME_SIZE]);

/* These mind the parameter's own range, but not how it fits with other parameters. */
tr_status tr_patch_parse(tr_patch *patch, tr_param_id id, const char *text, tr_error *error);
tr_status tr_patch_assign(tr_patch *patch, tr_param_id id, const tr_value *value, tr_error *error);
void tr_patch_set_number(tr_patch *patch, tr_param_id id, double number);

/* The nearest value that the parameter takes. NAN gives its initial one, NAN for a time. */
TR_REALTIME double tr_param_fit(const tr_param *param, double number);

tr_status tr_param_parse_number(const tr_param *param, const char *text, double *number,
                                tr_error *error);

/* For people: "2.50 s", "on", or the name of a choice. `text` may hold the result. */
const char *tr_patch_show_number(const tr_param *param, double number, char text[TR_QUANTITY_SIZE]);

/* Whether the patch has a hold such as freeze, and whether one is on. */
bool tr_patch_can_hold(const tr_patch *patch, bool *held);

/* Takes NULL. */
bool tr_patch_has_plugin(const tr_patch *patch);

/* Turns off each TR_CHANGE_HOLD parameter. */
void tr_patch_release_holds(tr_patch *patch);

/* What the patch alone says of a node. */
TR_REALTIME tr_node_spec tr_patch_spec(const tr_patch *patch, size_t node, double rate_hz);

bool tr_patch_is_raw(const tr_patch *patch);

/* Kinds of parameter, as a set. */
#define TR_CHANGES(change) (1U << (change))
#define TR_ALL_CHANGES (~0U)

/* Sets a number, unless that needs a new graph. Returns its kind if it changed, and else none. */
TR_REALTIME unsigned tr_patch_turn(tr_patch *patch, tr_param_id id, double number);

bool tr_values_equal(const tr_value *a, const tr_value *b);

/* The same nodes, wiring and responses, and the same value for each parameter of those kinds. */
bool tr_patches_agree(const tr_patch *a, const tr_patch *b, unsigned changes);

#endif
