#include "host/portaudio_devices.h"

#include "base/maths.h"
#include "base/names.h"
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
    MATCH_CARD, /* the same card, which ALSA numbered anew when it was plugged in again */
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

static name_match match_name(const char *typed, const char *name, bool whole)
{
    static const char CARD_NUMBER[] = " (hw:";
    const char *const number = strstr(name, CARD_NUMBER);

    if (tr_names_match(typed, name)) {
        return MATCH_EXACT;
    }
    if (number && strncmp(typed, name, (size_t)(number - name) + strlen(CARD_NUMBER)) == 0) {
        return MATCH_CARD;
    }
    return !whole && strcasestr(name, typed) ? MATCH_PART : MATCH_NONE;
}

static name_match match_device(const char *typed, bool whole, PaDeviceIndex device)
{
    char *end = NULL;
    const long number = strtol(typed, &end, 10);

    if (!whole && *end == '\0') {
        return number == device ? MATCH_EXACT : MATCH_NONE;
    }
    return match_name(typed, Pa_GetDeviceInfo(device)->name, whole);
}

/* Offers those with the wanted side that match at least so well. Returns how many, and the last. */
static size_t offer_devices(const char *typed, bool whole, bool input, name_match least,
                            PaDeviceIndex *last, char choices[TR_MESSAGE_SIZE / 2])
{
    size_t count = 0;

    choices[0] = '\0';
    for (PaDeviceIndex each = 0; each < Pa_GetDeviceCount(); ++each) {
        if (tr_portaudio_channels(each, input) > 0 && match_device(typed, whole, each) >= least) {
            tr_choices_add(choices, TR_MESSAGE_SIZE / 2, Pa_GetDeviceInfo(each)->name);
            *last = each;
            ++count;
        }
    }
    return count;
}

tr_status tr_portaudio_find(const char *typed, bool whole, bool input, PaDeviceIndex *device,
                            tr_error *error)
{
    const char *const side = input ? "input" : "output";
    char choices[TR_MESSAGE_SIZE / 2];

    for (name_match least = MATCH_EXACT; least > MATCH_NONE; --least) {
        const size_t count = offer_devices(typed, whole, input, least, device, choices);

        if (count == 1) {
            return TR_OK;
        }
        if (count > 1) {
            return tr_fail(error, TR_ERR_VALUE, "'%s' fits several devices; choose from %s", typed,
                           choices);
        }
    }
    if (offer_devices(typed, whole, input, MATCH_NONE, device, choices) == 0) {
        return tr_fail(error, TR_ERR_DEVICE,
                       "there is no %s device '%s', nor any other; plug it in, or stop the program "
                       "that holds it%s",
                       side, typed, input ? ", or use --input none" : "");
    }
    return tr_fail(error, TR_ERR_DEVICE,
                   "there is no %s device '%s', or another program holds it; give --%s-device one "
                   "of %s",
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
        .number = (size_t)number,
        .inputs = tr_portaudio_channels(number, true),
        .outputs = tr_portaudio_channels(number, false),
        .rate_hz = info->defaultSampleRate,
        .default_input = number == tr_portaudio_default(true),
        .default_output = number == tr_portaudio_default(false),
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

tr_status tr_portaudio_list(tr_device_list *list, tr_error *error)
{
    tr_status status = TR_OK;

    TR_TRY(tr_portaudio_enter(error));
    for (PaDeviceIndex number = 0; number < Pa_GetDeviceCount(); ++number) {
        if (!is_usable(number)) {
            continue;
        }

        tr_device *const device = tr_device_list_add(list);

        if (!device) {
            status = tr_fail_memory(error);
            break;
        }
        describe(number, device);
    }
    tr_portaudio_leave();
    return status;
}
