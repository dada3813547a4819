#include "host/alsa_names.h"

#include "base/names.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    ARGUMENT_CARD,
    ARGUMENT_DEVICE,
    ARGUMENT_SUBDEVICE,
    ARGUMENT_COUNT,
    HIGHEST_INDEX = 255,
};

static const char *const ARGUMENT_NAMES[] = {"CARD", "DEV", "SUBDEV", NULL};

static const char *const STOCK_PLUG_INS[] = {
    "a52",        "center_lfe", "dmix",       "dsnoop",     "front",      "hdmi",
    "iec958",     "jack",       "lavrate",    "modem",      "oss",        "phoneline",
    "rear",       "samplerate", "side",       "spdif",      "speex",      "speexrate",
    "surround21", "surround40", "surround41", "surround50", "surround51", "surround71",
    "sysdefault", "upmix",      "usbstream",  "vdownmix",   NULL,
};

static const char *const SERVERS[] = {"default", "pipewire", "pulse", NULL};

static char *unquote(char *text)
{
    const size_t length = strlen(text);

    if (length < 2 || !strchr("\"'", text[0]) || text[length - 1] != text[0]) {
        return text;
    }
    text[length - 1] = '\0';
    return text + 1;
}

/* An argument is known by its name, as in DEV=0, or else by its place. */
static bool read_argument(char *text, size_t place, tr_alsa_address *address)
{
    char *const equals = strchr(text, '=');

    if (equals) {
        *equals = '\0';
        if (tr_choice_parse(tr_trim(text), ARGUMENT_NAMES, &place, NULL) != TR_OK) {
            return false;
        }
    }

    const char *const value = unquote(tr_trim(equals ? equals + 1 : text));

    if (place == ARGUMENT_CARD) {
        return value[0] && (size_t)snprintf(address->card, sizeof address->card, "%s", value) <
                               sizeof address->card;
    }

    char *end = NULL;
    const unsigned long index = strtoul(value, &end, 10);

    *(place == ARGUMENT_DEVICE ? &address->device : &address->subdevice) = (int)index;
    return place < ARGUMENT_COUNT && end != value && *end == '\0' && index <= HIGHEST_INDEX;
}

bool tr_alsa_address_parse(const char *text, tr_alsa_address *address)
{
    char copy[TR_HOST_NAME_SIZE];

    *address = (tr_alsa_address){.card = "0", .subdevice = TR_ALSA_ANY_SUBDEVICE};
    snprintf(copy, sizeof copy, "%s", text);

    char *rest = tr_trim(copy);
    char *const bracket = strrchr(rest, '(');
    const char *const label_end = strstr(rest, ": ");

    if (bracket && label_end && label_end < bracket && rest[strlen(rest) - 1] == ')') {
        snprintf(address->label, sizeof address->label, "%.*s", (int)(label_end - rest), rest);
        rest[strlen(rest) - 1] = '\0';
        rest = bracket + 1;
    }

    const char *const type = strsep(&rest, ":");

    address->plug = strcasecmp(type, "plughw") == 0;
    if (!rest || (!address->plug && strcasecmp(type, "hw") != 0)) {
        return false;
    }
    for (size_t place = 0; rest; ++place) {
        if (!read_argument(strsep(&rest, ","), place, address)) {
            return false;
        }
    }
    return true;
}

void tr_alsa_address_write(const tr_alsa_address *address, char text[TR_ALSA_NAME_SIZE])
{
    const size_t used =
        (size_t)snprintf(text, TR_ALSA_NAME_SIZE, "%shw:CARD=%s,DEV=%d",
                         address->plug ? "plug" : "", address->card, address->device);

    if (address->subdevice != TR_ALSA_ANY_SUBDEVICE) {
        snprintf(text + used, TR_ALSA_NAME_SIZE - used, ",SUBDEV=%d", address->subdevice);
    }
}

static bool is_among(const char *name, const char *const *names)
{
    size_t index = 0;

    return tr_choice_parse(name, names, &index, NULL) == TR_OK;
}

bool tr_alsa_is_stock_plug_in(const char *name)
{
    return is_among(name, STOCK_PLUG_INS);
}

bool tr_alsa_may_be_server(const char *name)
{
    return is_among(name, SERVERS);
}
