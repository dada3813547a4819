#ifndef TR_APP_DEVICE_DEMO_PHRASE_H
#define TR_APP_DEVICE_DEMO_PHRASE_H

#include "base/audio.h"

/* A mono phrase on plucked strings, with rests in which a tail can be heard. It loops cleanly. */
tr_status tr_demo_phrase(double rate_hz, tr_audio **phrase, tr_error *error);

#endif
