/* In a build without lilv, the lv2 node only says what is missing. */
#include "engine/node.h"
#include "lv2host/lv2host.h"

#include <string.h>

static const char LACK[] = "this tailroom was built without lilv, and so hosts no LV2 plug-ins; "
                           "install liblilv-dev and build it again";

/* A name that is no URI may be a slip for something else. */
static tr_status find_plugin(const char *name, const tr_node_type **type, tr_error *error)
{
    (void)type;
    return tr_fail(error, strchr(name, ':') ? TR_ERR_FILE : TR_ERR_VALUE, "%s", LACK);
}

static tr_status check(const tr_value *values, size_t *culprit, tr_error *error)
{
    (void)values;
    *culprit = TR_HOST_PLUGIN;
    return tr_fail(error, TR_ERR_FILE, "%s", LACK);
}

void tr_lv2_register(void)
{
    static const tr_param keys[TR_HOST_PARAMS] = {{"plugin", .summary = ""},
                                                  {"preset", .summary = ""}};
    static const tr_node_type host = {
        "lv2", LACK, keys, TR_HOST_PARAMS, .find_plugin = find_plugin, .check = check};

    tr_node_types_add_host(&host);
}

void tr_lv2_finish(void)
{
}

tr_status tr_lv2_list(tr_lv2_visitor *visit, void *context, tr_error *error)
{
    (void)visit;
    (void)context;
    return tr_fail(error, TR_ERR_DEVICE, "%s", LACK);
}
