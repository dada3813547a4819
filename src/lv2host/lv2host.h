/* Other people's LV2 effects as nodes. Nothing is read until one is asked for. */
#ifndef TR_LV2HOST_LV2HOST_H
#define TR_LV2HOST_LV2HOST_H

#include "base/error.h"

#define TR_LV2_NAM "http://github.com/mikeoliphant/neural-amp-modeler-lv2"

/* Adds `lv2` to the node table. Such a node passes its input until its `plugin` is set. */
void tr_lv2_register(void);

/* Waits for the plug-ins that are ending, which must not outlast their libraries. */
void tr_lv2_finish(void);

typedef void tr_lv2_visitor(void *context, const char *name, const char *uri);

/* Visits the installed effects that can be hosted, in the order of their URIs. */
tr_status tr_lv2_list(tr_lv2_visitor *visit, void *context, tr_error *error);

#endif
