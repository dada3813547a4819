/* The plug-in's URIs and ports, for its code and for its Turtle. Saved projects rely on them. */
#ifndef TR_LV2_INTERFACE_H
#define TR_LV2_INTERFACE_H

#include <tailroom/reverb.h>

#define TR_LV2_STEREO "urn:tailroom:reverb"
#define TR_LV2_MONO "urn:tailroom:reverb-mono"

/* The response or preset that was chosen. */
#define TR_LV2_FILE TR_LV2_STEREO "#file"

/* In a state: the text of tr_reverb_save and, with a number from 1, the files of that text. */
#define TR_LV2_SOUND TR_LV2_STEREO "#sound"
#define TR_LV2_RESPONSE TR_LV2_STEREO "#response"

/* Within the bundle. */
#define TR_LV2_PRESETS "presets"
#define TR_LV2_FIRST_SOUND TR_LV2_PRESETS "/hall.ini"

/* A port at these, give or take a host's rounding, leaves the sound at its own value. */
#define TR_LV2_OWN_TIME_S 0.05F
#define TR_LV2_OWN_PREDELAY_MS (-1.0F)

typedef enum {
    /* Up to TR_PORT_ENABLED, a port's index is the id of the macro that it turns. */
    TR_PORT_ENABLED = TR_REVERB_BYPASS,
    TR_PORT_FREEWHEEL,
    TR_PORT_RT_REACHED,
    TR_PORT_EDT_REACHED,
    TR_PORT_CONTROL,
    TR_PORT_NOTIFY,
    TR_PORT_OUT_1,
    TR_PORT_OUT_2,
    TR_PORT_IN_1,
    TR_PORT_IN_2, /* the mono plug-in lacks it */
    TR_PORTS,
} tr_lv2_port;

#endif
