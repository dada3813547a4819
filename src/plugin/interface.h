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

/* In a state: the value that the `sound` port had when the file was chosen. */
#define TR_LV2_CHOSEN_AT TR_LV2_STEREO "#chosenAt"

/* Within the bundle. */
#define TR_LV2_PRESETS "presets"
#define TR_LV2_FIRST_SOUND "hall"

/* A port at these leaves the sound at its own value. So do times up to 0.05 s, as projects hold. */
#define TR_LV2_OWN_TIME_S 0.0F
#define TR_LV2_MOST_OWN_TIME_S 0.0505F
#define TR_LV2_OWN_PREDELAY_MS (-1.0F)

/* Ports are only ever appended, as optional ones, and TR_LV2_PORT_REVISION then rises. */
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
    TR_PORT_IN_2, /* the mono plug-in lacks it, so there the later ones have an index less */
    TR_PORT_SOUND,
    TR_PORT_LOW_CUT,
    TR_PORT_HIGH_CUT,
    TR_PORTS,
} tr_lv2_port;

enum {
    TR_LV2_PORT_REVISION = 1
};

static inline tr_lv2_port tr_lv2_port_at(uint32_t index, bool mono)
{
    return (tr_lv2_port)(index + (mono && index >= TR_PORT_IN_2));
}

/* The macro that a port turns. False if it turns none. */
static inline bool tr_lv2_macro_of(tr_lv2_port port, tr_reverb_id *macro)
{
    const bool is_cut = port == TR_PORT_LOW_CUT || port == TR_PORT_HIGH_CUT;

    *macro = is_cut ? TR_REVERB_LOW_CUT_HZ + (port == TR_PORT_HIGH_CUT) : port;
    return is_cut || port <= TR_PORT_ENABLED;
}

#endif
