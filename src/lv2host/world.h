/* The installed plug-ins as lilv knows them, and the URIDs that all instances share. */
#ifndef TR_LV2HOST_WORLD_H
#define TR_LV2HOST_WORLD_H

#include "base/error.h"

#include <lilv/lilv.h>

/* lilv is not thread-safe, so it is called only between these two. The first reads the world. */
tr_status tr_lv2_lock(tr_error *error);
void tr_lv2_unlock(void);

/* With the lock. */

extern LilvWorld *tr_lv2_world;

/* The node of a string literal, which is kept. */
const LilvNode *tr_lv2_term(const char *uri);

bool tr_lv2_plugin_is(const LilvPlugin *plugin, const char *plugin_class);
bool tr_lv2_port_is(const LilvPlugin *plugin, const LilvPort *port, const char *port_class);
bool tr_lv2_port_has(const LilvPlugin *plugin, const LilvPort *port, const char *property);

/* An effect that can be hosted, by URI or name. TR_ERR_VALUE is only for a name that none has. */
tr_status tr_lv2_find(const char *name, const LilvPlugin **plugin, tr_error *error);

/* Any thread but the audio thread. */

extern LV2_URID_Map tr_lv2_map;
extern LV2_URID_Unmap tr_lv2_unmap;
LV2_URID tr_lv2_urid(const char *uri);

#endif
