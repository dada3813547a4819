/* A build without lilv has no lv2 node. */
#include "lv2host/lv2host.h"

void tr_lv2_finish(void)
{
}

void tr_lv2_register(void)
{
}

tr_status tr_lv2_list(tr_lv2_visitor *visit, void *context, tr_error *error)
{
    (void)visit;
    (void)context;
    return tr_fail(error, TR_ERR_DEVICE, "this build has no lilv, and so hosts no LV2 plug-ins");
}
