/* One running copy of a plug-in, with its buffers, its features and its worker. */
#ifndef TR_LV2HOST_INSTANCE_H
#define TR_LV2HOST_INSTANCE_H

#include "lv2host/plugin.h"

typedef struct tr_lv2_instance tr_lv2_instance;

/* Any thread but the audio thread. */

/*
 * Returns once its preset and files have loaded. It reads `controls`, by parameter, as long as it
 * lives. If the spec is adjustable, its later work is done on a thread of its own.
 */
tr_status tr_lv2_instance_new(const tr_node_spec *spec, size_t most_frames, float *controls,
                              tr_lv2_instance **instance, tr_error *error);
void tr_lv2_instance_free(tr_lv2_instance *instance);

/* The audio thread. */

/*
 * Up to its `most_frames`. A plug-in with one input hears the mean of both, and one with one output
 * gives it to both. Output that is not finite becomes silence, and restarts the plug-in.
 */
TR_REALTIME void tr_lv2_instance_run(tr_lv2_instance *instance, const float *const in[TR_SIDES],
                                     float *const out[TR_SIDES], size_t frames);

/* Has it forget its sound, which is done on its thread. It is silent until then. */
TR_REALTIME void tr_lv2_instance_restart(tr_lv2_instance *instance);

TR_REALTIME size_t tr_lv2_instance_latency(const tr_lv2_instance *instance);

#endif
