#include "tui/play/labels.h"

#include "base/maths.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

enum {
    MOST_MAIN_KEYS = 7
};

/* Any other label is its key, without the unit. */
static const struct {
    const char *key;
    const char *label;
} LABELS[] = {
    {"rt", "RT"},
    {"edt", "EDT"},
    {"predelay_ms", "Pre-delay"},
    {"low_ratio", "Bass decay"},
    {"low_hz", "Bass below"},
    {"high_ratio", "Treble decay"},
    {"high_hz", "Treble at"},
    {"modulation_hz", "Speed"},
    {"feedforward", "Echo level"},
    {"blend", "Dry level"},
    {"ping_pong", "Ping-pong"},
    {"shift_cut_hz", "Brightness"},
    {"damping_ratios", "Damping each"},
    {"follow_rt", "Follow RT"},
    {"gain_db", "Level"},
    {"level_db", "Wet level"},
    {"input_db", "Input gain"},
    {"direct", "Direct sound"},
    {"a4_hz", "Tuner's A4"},
    {"amp", "Amplifier"},
    {"cab", "Cabinet"},
};

static const char *const UNITS[] = {"_hz", "_ms", "_db"};

static const struct {
    const char *type;
    const char *keys[MOST_MAIN_KEYS + 1];
} MAIN_KEYS[] = {
    {"fdn", {"predelay_ms", "size", "low_ratio", "high_ratio", "modulation"}},
    {"plate", {"predelay_ms", "size", "damping_hz"}},
    {"spring", {"tension", "springs", "damping_hz"}},
    {"shimmer", {"amount", "interval", "shift_cut_hz", "predelay_ms"}},
    {"convolver", {"file", "predelay_ms", "bass_decay", "treble_decay", "length_ms", "reverse"}},
    {"delay",
     {"delay_ms", "feedback", "feedforward", "damping_hz", "modulation_ms", "modulation_hz"}},
    {"filter", {"low_cut_hz", "high_cut_hz"}},
    {"duck", {"depth_db", "release_ms", "threshold_db"}},
    {"gate", {"hold_ms", "release_ms", "threshold_db"}},
    {"swell", {"rise_ms"}},
    {"comb-bank", {"delays_ms", "gains", "damping_hz"}},
    {"allpass-chain", {"delays_ms", "gains"}},
    {"taps", {"delays_ms", "gains", "predelay_ms"}},
};

const char *tr_key_label(const char *key, char text[TR_LABEL_SIZE])
{
    const char *const last_word = strrchr(key, '_');
    size_t length = strlen(key);

    for (size_t i = 0; i < TR_COUNT(LABELS); ++i) {
        if (strcmp(key, LABELS[i].key) == 0) {
            return LABELS[i].label;
        }
    }
    for (size_t i = 0; last_word && i < TR_COUNT(UNITS); ++i) {
        length -= strcmp(last_word, UNITS[i]) == 0 ? strlen(UNITS[i]) : 0;
    }

    snprintf(text, TR_LABEL_SIZE, "%.*s", (int)length, key);
    *text = (char)toupper((unsigned char)*text);
    for (char *gap = text; (gap = strchr(gap, '_'));) {
        *gap = ' ';
    }
    return text;
}

const char *const *tr_main_keys(const char *type)
{
    static const char *const none[] = {NULL};

    for (size_t i = 0; i < TR_COUNT(MAIN_KEYS); ++i) {
        if (strcmp(type, MAIN_KEYS[i].type) == 0) {
            return MAIN_KEYS[i].keys;
        }
    }
    return none;
}
