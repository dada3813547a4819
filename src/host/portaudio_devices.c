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

tr_fit tr_portaudio_fit(const tr_device *device, const char *typed, bool whole)
{
    char *end = NULL;
    const unsigned long number = strtoul(typed, &end, 10);
    tr_alsa_address wanted;
    tr_alsa_address listed;

    if (!whole && *end == '\0') {
        return number == device->number ? TR_FIT_EXACT : TR_FIT_NONE;
    }
    if (!tr_alsa_address_parse(typed, &wanted)) {
        return tr_device_fit(device, typed, whole);
    }
    if (!tr_alsa_address_parse(device->name, &listed) || listed.device != wanted.device ||
        (wanted.label[0] && !tr_names_match(wanted.label, listed.label))) {
        /* As a part of a name, hw:1 would also fit card 10. */
        return wanted.label[0] ? tr_device_fit(device, typed, whole) : TR_FIT_NONE;
    }
    if (strtol(listed.card, NULL, 10) == tr_alsa_find_card(wanted.card)) {
        return TR_FIT_EXACT;
    }
    /* A card of the same name may have a new number or id. */
    return wanted.label[0] && !whole ? TR_FIT_CLOSE : TR_FIT_NONE;
}

size_t tr_portaudio_rates(const tr_device *device, bool input, double rates_hz[TR_DEVICE_MAX_RATES])
{
    const PaStreamParameters side = {
        .device = (PaDeviceIndex)device->number,
        .channelCount = (int)tr_min_size(input ? device->inputs : device->outputs, TR_SIDES),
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

void tr_portaudio_list(tr_device_list *list)
{
    for (PaDeviceIndex number = 0; number < Pa_GetDeviceCount(); ++number) {
        const PaDeviceInfo *const info = Pa_GetDeviceInfo(number);
        const PaHostApiInfo *const driver = Pa_GetHostApiInfo(info->hostApi);
        tr_device device = {
            .backend = TR_BACKEND_PORTAUDIO,
            .has_number = true,
            .number = (size_t)number,
            .inputs = (size_t)info->maxInputChannels,
            .outputs = (size_t)info->maxOutputChannels,
            .rate_hz = info->defaultSampleRate,
            .default_input = number == Pa_GetDefaultInputDevice(),
            .default_output = number == Pa_GetDefaultOutputDevice(),
            .obscure = tr_alsa_is_stock_plug_in(info->name),
        };

        snprintf(device.name, sizeof device.name, "%s", info->name);
        snprintf(device.driver, sizeof device.driver, "%s", driver->name);
        if (driver->type != paJACK && device.inputs + device.outputs > 0) {
            tr_device_list_add(list, &device);
        }
    }
}

static void find_rates(tr_device *device)
{
    /* Trying a rate opens the device, which a running stream may hold. */
    if (depth == 1) {
        device->rate_count = tr_portaudio_rates(device, device->outputs == 0, device->rates_hz);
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

/* While a stream runs, PortAudio knows only the cards that it found then, so ALSA is asked. */
static void describe_card(tr_device *card, const tr_device_list *known)
{
    for (size_t i = 0; i < known->device_count; ++i) {
        tr_device same = known->devices[i];

        if (tr_portaudio_fit(&same, card->name, true) == TR_FIT_EXACT) {
            memcpy(same.title, card->title, sizeof same.title);
            *card = same;
            find_rates(card);
            return;
        }
    }
    card->inputs = tr_alsa_count_channels(card->title, true);
    card->outputs = tr_alsa_count_channels(card->title, false);
}

void tr_portaudio_scan(tr_device_list *list)
{
    tr_device_list known = {0};

    tr_portaudio_list(&known);
    tr_alsa_list(list);
    for (size_t i = 0; i < list->device_count; ++i) {
        describe_card(&list->devices[i], &known);
    }
    for (size_t i = 0; i < known.device_count; ++i) {
        if (!tr_alsa_address_parse(known.devices[i].name, &(tr_alsa_address){0})) {
            find_rates(&known.devices[i]);
            tr_device_list_add(list, &known.devices[i]);
        }
    }
    list->is_short |= known.is_short;
    tr_device_list_free(&known);
}
