#include "host/portaudio_devices.h"

#include "base/maths.h"
#include "base/names.h"
#include "host/alsa_cards.h"
#include "host/stream.h"

#include <dlfcn.h>
#include <jack/jack.h>
#include <link.h>
#include <pa_jack.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Absent from a PortAudio that was built without JACK. */
#pragma weak PaJack_SetClientName

typedef enum {
    MATCH_NONE,
    MATCH_PART,
    MATCH_MODEL, /* the same device on a card of the same name, which may have a new number or id */
    MATCH_EXACT,
} name_match;

static const double USUAL_RATES_HZ[TR_DEVICE_MAX_RATES] = {16000, 32000, 44100,  48000,
                                                           88200, 96000, 176400, 192000};

static size_t depth;

/*
 * We have a JACK client of our own, and PortAudio's would be a hazard: once its server has stopped,
 * libjack frees it behind PortAudio's back. A name one byte too long for JACK keeps it out.
 */
static void keep_out_of_jack(void)
{
    static char name[TR_HOST_NAME_SIZE];

    if (PaJack_SetClientName) {
        memset(name, '_', tr_min_size((size_t)jack_client_name_size(), sizeof name - 1));
        PaJack_SetClientName(name);
    }
}

static int keep_if_plug_in(struct dl_phdr_info *object, size_t size, void *context)
{
    (void)size;
    (void)context;
    if (strstr(object->dlpi_name, "/libasound_module_")) {
        dlopen(object->dlpi_name, RTLD_LAZY | RTLD_NOLOAD | RTLD_NODELETE);
    }
    return 0;
}

tr_status tr_portaudio_enter(tr_error *error)
{
    keep_out_of_jack();

    const PaError result = Pa_Initialize();

    if (result != paNoError) {
        return tr_fail(error, TR_ERR_DEVICE,
                       "PortAudio cannot start (%s); check ~/.asoundrc, or see why with --verbose",
                       Pa_GetErrorText(result));
    }
    ++depth;
    return TR_OK;
}

void tr_portaudio_leave(void)
{
    /* ALSA would unload its plug-ins. Loading them again is slow, and some leak each time. */
    dl_iterate_phdr(keep_if_plug_in, NULL);
    --depth;
    Pa_Terminate();
}

size_t tr_portaudio_channels(PaDeviceIndex device, bool input)
{
    const PaDeviceInfo *const info = Pa_GetDeviceInfo(device);

    if (!info || Pa_GetHostApiInfo(info->hostApi)->type == paJACK) {
        return 0;
    }
    return (size_t)(input ? info->maxInputChannels : info->maxOutputChannels);
}

static bool is_usable(PaDeviceIndex device)
{
    return tr_portaudio_channels(device, true) + tr_portaudio_channels(device, false) > 0;
}

PaDeviceIndex tr_portaudio_default(bool input)
{
    const PaDeviceIndex device = input ? Pa_GetDefaultInputDevice() : Pa_GetDefaultOutputDevice();

    return tr_portaudio_channels(device, input) > 0 ? device : paNoDevice;
}

/* What was typed, or pinned if it is `whole`. */
typedef struct {
    const char *text;
    bool whole;
    bool is_address;
    tr_alsa_address address;
    int card; /* the one that the address stands for now */
} device_query;

static device_query read_query(const char *text, bool whole)
{
    device_query query = {.text = text, .whole = whole};

    query.is_address = tr_alsa_address_parse(text, &query.address);
    query.card = query.is_address ? tr_alsa_find_card(query.address.card) : TR_NO_CARD;
    return query;
}

static name_match match_address(const device_query *query, const char *name)
{
    const char *const label = query->address.label;
    tr_alsa_address listed;

    if (!tr_alsa_address_parse(name, &listed) || listed.device != query->address.device ||
        (label[0] && !tr_names_match(label, listed.label))) {
        return MATCH_NONE;
    }
    if (strtol(listed.card, NULL, 10) == query->card) {
        return MATCH_EXACT;
    }
    return label[0] && !query->whole ? MATCH_MODEL : MATCH_NONE;
}

static name_match match_device(const device_query *query, PaDeviceIndex device)
{
    const char *const name = Pa_GetDeviceInfo(device)->name;
    char *end = NULL;
    const long number = strtol(query->text, &end, 10);

    if (!query->whole && *end == '\0') {
        return number == device ? MATCH_EXACT : MATCH_NONE;
    }
    if (tr_names_match(query->text, name)) {
        return MATCH_EXACT;
    }

    const name_match match = query->is_address ? match_address(query, name) : MATCH_NONE;

    /* As a part of a name, hw:1 would also fit card 10. */
    if (match != MATCH_NONE || query->whole || (query->is_address && !query->address.label[0])) {
        return match;
    }
    return strcasestr(name, query->text) ? MATCH_PART : MATCH_NONE;
}

/* Offers those with the wanted side that match at least so well. Returns how many, and the last. */
static size_t offer_devices(const device_query *query, bool input, name_match least,
                            PaDeviceIndex *last, char choices[TR_MESSAGE_SIZE / 2])
{
    size_t count = 0;

    choices[0] = '\0';
    for (PaDeviceIndex each = 0; each < Pa_GetDeviceCount(); ++each) {
        const char *const name = Pa_GetDeviceInfo(each)->name;

        if (tr_portaudio_channels(each, input) > 0 && match_device(query, each) >= least &&
            (least > MATCH_NONE || !tr_alsa_is_stock_plug_in(name))) {
            tr_choices_add(choices, TR_MESSAGE_SIZE / 2, name);
            *last = each;
            ++count;
        }
    }
    return count;
}

tr_status tr_portaudio_find(const char *typed, bool whole, bool input, PaDeviceIndex *device,
                            tr_error *error)
{
    const device_query query = read_query(typed, whole);
    const char *const side = input ? "input" : "output";
    char choices[TR_MESSAGE_SIZE / 2];

    for (name_match least = MATCH_EXACT; least > MATCH_NONE; --least) {
        const size_t count = offer_devices(&query, input, least, device, choices);

        if (count == 1) {
            return TR_OK;
        }
        if (count > 1) {
            return tr_fail(error, TR_ERR_VALUE, "'%s' fits several devices; choose from %s", typed,
                           choices);
        }
    }
    if (offer_devices(&query, input, MATCH_NONE, device, choices) == 0) {
        return tr_fail(
            error, TR_ERR_DEVICE,
            "there is no %s device '%s', nor any free card; plug it in, or stop the program "
            "that holds it, or see 'tailroom devices'%s",
            side, typed, input ? ", or use --input none" : "");
    }
    return tr_fail(error, TR_ERR_DEVICE,
                   "there is no %s device '%s', or another program holds it; give --%s-device one "
                   "of %s, or see 'tailroom devices'",
                   side, typed, side, choices);
}

size_t tr_portaudio_rates(PaDeviceIndex device, bool input, double rates_hz[TR_DEVICE_MAX_RATES])
{
    const PaStreamParameters side = {
        .device = device,
        .channelCount = (int)tr_min_size(tr_portaudio_channels(device, input), TR_SIDES),
        .sampleFormat = paFloat32,
    };
    size_t count = 0;

    for (size_t i = 0; i < TR_COUNT(USUAL_RATES_HZ); ++i) {
        if (Pa_IsFormatSupported(input ? &side : NULL, input ? NULL : &side, USUAL_RATES_HZ[i]) ==
            paFormatIsSupported) {
            rates_hz[count++] = USUAL_RATES_HZ[i];
        }
    }
    return count;
}

static void describe(PaDeviceIndex number, tr_device *device)
{
    const PaDeviceInfo *const info = Pa_GetDeviceInfo(number);

    *device = (tr_device){
        .backend = TR_BACKEND_PORTAUDIO,
        .has_number = true,
        .number = (size_t)number,
        .inputs = tr_portaudio_channels(number, true),
        .outputs = tr_portaudio_channels(number, false),
        .rate_hz = info->defaultSampleRate,
        .default_input = number == tr_portaudio_default(true),
        .default_output = number == tr_portaudio_default(false),
        .obscure = tr_alsa_is_stock_plug_in(info->name),
    };
    snprintf(device->name, sizeof device->name, "%s", info->name);
    snprintf(device->driver, sizeof device->driver, "%s", Pa_GetHostApiInfo(info->hostApi)->name);

    /* Trying a rate opens the device, which a running stream may hold. */
    if (depth == 1) {
        device->rate_count = tr_portaudio_rates(number, device->outputs == 0, device->rates_hz);
    }
    for (size_t i = 0; i < device->rate_count; ++i) {
        if (device->rates_hz[i] == TR_DEFAULT_RATE_HZ) {
            device->rate_hz = TR_DEFAULT_RATE_HZ;
        }
    }
    if (device->rate_count == 0) {
        device->rates_hz[device->rate_count++] = device->rate_hz;
    }
}

/* While a stream runs, PortAudio knows only the cards that it found on opening, so ALSA is asked.
 */
static void describe_card(const tr_alsa_pcm *pcm, tr_device *device)
{
    const device_query query = read_query(pcm->name, true);
    const tr_alsa_address address = tr_alsa_address_by_id(pcm->card, pcm->device);
    PaDeviceIndex number = 0;

    while (number < Pa_GetDeviceCount() && match_device(&query, number) != MATCH_EXACT) {
        ++number;
    }
    if (number < Pa_GetDeviceCount()) {
        describe(number, device);
    } else {
        *device = (tr_device){
            .backend = TR_BACKEND_PORTAUDIO,
            .driver = "ALSA",
            .inputs = tr_alsa_count_channels(pcm, true),
            .outputs = tr_alsa_count_channels(pcm, false),
        };
        snprintf(device->name, sizeof device->name, "%s", pcm->name);
    }
    tr_alsa_address_write(&address, device->title);
}

static tr_status list_devices(tr_device_list *list, tr_error *error)
{
    tr_alsa_pcm pcm = {.card = TR_NO_CARD};
    tr_alsa_address address;

    while (tr_alsa_next_pcm(&pcm)) {
        tr_device *const device = tr_device_list_add(list);

        if (!device) {
            return tr_fail_memory(error);
        }
        describe_card(&pcm, device);
    }
    for (PaDeviceIndex number = 0; number < Pa_GetDeviceCount(); ++number) {
        if (!is_usable(number) || tr_alsa_address_parse(Pa_GetDeviceInfo(number)->name, &address)) {
            continue;
        }

        tr_device *const device = tr_device_list_add(list);

        if (!device) {
            return tr_fail_memory(error);
        }
        describe(number, device);
    }
    return TR_OK;
}

tr_status tr_portaudio_list(tr_device_list *list, tr_error *error)
{
    TR_TRY(tr_portaudio_enter(error));

    const tr_status status = list_devices(list, error);

    tr_portaudio_leave();
    return status;
}
