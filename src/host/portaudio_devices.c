#include "host/portaudio_devices.h"

#include "base/maths.h"
#include "base/names.h"

#include <alsa/asoundlib.h>
#include <dlfcn.h>
#include <glob.h>
#include <jack/jack.h>
#include <limits.h>
#include <link.h>
#include <pa_jack.h>

/* Absent from a PortAudio that was built without JACK. */
#pragma weak PaJack_SetClientName

enum {
    /* The kernel wakes the audio thread first, and may then get no time to wake a watcher. */
    LOOK_EVERY_MS = 50
};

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

static snd_ctl_t *open_control(int card)
{
    char name[TR_ALSA_NAME_SIZE];
    snd_ctl_t *control = NULL;

    snprintf(name, sizeof name, "hw:%d", card);
    return snd_ctl_open(&control, name, 0) == 0 ? control : NULL;
}

tr_alsa_address tr_alsa_address_by_id(int card, int device)
{
    tr_alsa_address address = {.device = device, .subdevice = TR_ALSA_ANY_SUBDEVICE};
    snd_ctl_t *const control = open_control(card);
    snd_ctl_card_info_t *info = NULL;

    snd_ctl_card_info_alloca(&info);
    snprintf(address.card, sizeof address.card, "%d", card);
    if (control && snd_ctl_card_info(control, info) == 0) {
        snprintf(address.card, sizeof address.card, "%s", snd_ctl_card_info_get_id(info));
        snprintf(address.label, sizeof address.label, "%s", snd_ctl_card_info_get_name(info));
    }
    if (control) {
        snd_ctl_close(control);
    }
    return address;
}

int tr_alsa_find_card(const char *number_or_id)
{
    int card = snd_card_get_index(number_or_id);

    if (card >= 0) {
        return card;
    }
    for (card = TR_NO_CARD; snd_card_next(&card) == 0 && card != TR_NO_CARD;) {
        if (strcasecmp(tr_alsa_address_by_id(card, 0).card, number_or_id) == 0) {
            return card;
        }
    }
    return TR_NO_CARD;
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

static void add_with_rates(tr_device device, tr_device_list *list)
{
    /* Trying a rate opens the device, which a running stream may hold. */
    if (depth == 1) {
        device.rate_count = tr_portaudio_rates(&device, device.outputs == 0, device.rates_hz);
    }
    for (size_t i = 0; i < device.rate_count; ++i) {
        if (device.rates_hz[i] == TR_DEFAULT_RATE_HZ) {
            device.rate_hz = TR_DEFAULT_RATE_HZ;
        }
    }
    if (device.rate_count == 0) {
        device.rates_hz[device.rate_count++] = device.rate_hz;
    }
    tr_device_list_add(list, &device);
}

static snd_pcm_t *open_pcm(const char *name, bool input)
{
    const snd_pcm_stream_t side = input ? SND_PCM_STREAM_CAPTURE : SND_PCM_STREAM_PLAYBACK;
    snd_pcm_t *opened = NULL;

    return snd_pcm_open(&opened, name, side, SND_PCM_NONBLOCK) == 0 ? opened : NULL;
}

/* 0 if the device lacks that side, or another program holds it. */
static size_t count_channels(const char *name, bool input)
{
    snd_pcm_t *const opened = open_pcm(name, input);
    snd_pcm_hw_params_t *range = NULL;
    unsigned most = 0;

    if (!opened) {
        return 0;
    }
    snd_pcm_hw_params_alloca(&range);
    if (snd_pcm_hw_params_any(opened, range) >= 0) {
        snd_pcm_hw_params_get_channels_max(range, &most);
    }
    snd_pcm_close(opened);
    return most;
}

/* It is named in PortAudio's form. */
static tr_device name_pcm(snd_ctl_t *control, int card, int pcm)
{
    const tr_alsa_address address = tr_alsa_address_by_id(card, pcm);
    tr_device device = {.backend = TR_BACKEND_PORTAUDIO, .driver = "ALSA"};
    snd_pcm_info_t *info = NULL;
    bool is_named = false;

    snd_pcm_info_alloca(&info);
    snd_pcm_info_set_device(info, (unsigned)pcm);
    for (int side = 0; !is_named && side <= SND_PCM_STREAM_LAST; ++side) {
        snd_pcm_info_set_stream(info, (snd_pcm_stream_t)side);
        is_named = snd_ctl_pcm_info(control, info) == 0;
    }
    snprintf(device.name, sizeof device.name, "%.100s: %.100s (hw:%d,%d)", address.label,
             is_named ? snd_pcm_info_get_name(info) : "-", card, pcm);
    tr_alsa_address_write(&address, device.title);
    return device;
}

/* While a stream runs, PortAudio knows only the cards that it found then, so ALSA is asked. */
static void add_card(tr_device card, const tr_device_list *known, tr_device_list *list)
{
    for (size_t i = 0; i < known->device_count; ++i) {
        tr_device same = known->devices[i];

        if (tr_portaudio_fit(&same, card.name, true) == TR_FIT_EXACT) {
            memcpy(same.title, card.title, sizeof same.title);
            add_with_rates(same, list);
            return;
        }
    }
    card.inputs = count_channels(card.title, true);
    card.outputs = count_channels(card.title, false);
    tr_device_list_add(list, &card);
}

tr_status tr_portaudio_scan(tr_host_stream *stream, tr_error *error)
{
    tr_device_list known = {0};

    TR_TRY(tr_portaudio_enter(error));
    tr_portaudio_list(&known);
    for (int card = TR_NO_CARD; snd_card_next(&card) == 0 && card != TR_NO_CARD;) {
        snd_ctl_t *const control = open_control(card);

        for (int pcm = -1; control && snd_ctl_pcm_next_device(control, &pcm) == 0 && pcm >= 0;) {
            add_card(name_pcm(control, card, pcm), &known, &stream->found);
        }
        if (control) {
            snd_ctl_close(control);
        }
    }
    for (size_t i = 0; i < known.device_count; ++i) {
        if (!tr_alsa_address_parse(known.devices[i].name, &(tr_alsa_address){0})) {
            add_with_rates(known.devices[i], &stream->found);
        }
    }
    stream->found.is_short |= known.is_short;
    tr_device_list_free(&known);
    tr_portaudio_leave();
    return TR_OK;
}

tr_alsa_pcm tr_alsa_trace(const char *name, bool input)
{
    tr_alsa_pcm pcm = {.card = TR_NO_CARD};
    snd_pcm_t *const opened = open_pcm(name, input);
    snd_pcm_info_t *info = NULL;

    if (!opened) {
        return pcm;
    }
    snd_pcm_info_alloca(&info);
    if (snd_pcm_info(opened, info) == 0 && snd_pcm_info_get_card(info) >= 0) {
        pcm.card = snd_pcm_info_get_card(info);
        pcm.device = (int)snd_pcm_info_get_device(info);
    }
    snd_pcm_close(opened);
    return pcm;
}

/* The number after `key` in one of a subdevice's files of "key: value" lines, or 0. */
static long read_field(const char *folder, const char *file, const char *key)
{
    char path[PATH_MAX];
    char text[512] = "";

    snprintf(path, sizeof path, "%s/%s", folder, file);

    const int fd = open(path, O_RDONLY | O_CLOEXEC);
    const char *const field = read(fd, text, sizeof text - 1) > 0 ? strstr(text, key) : NULL;

    close(fd);
    return field ? strtol(field + strcspn(field, "0123456789"), NULL, 10) : 0;
}

double tr_alsa_period_s(const tr_alsa_pcm *pcm, bool input)
{
    char pattern[PATH_MAX];
    glob_t folders = {0};
    double period_s = 0.0;

    snprintf(pattern, sizeof pattern, "/proc/asound/card%d/pcm%d%c/sub*", pcm->card, pcm->device,
             input ? 'c' : 'p');
    glob(pattern, 0, NULL, &folders);
    for (size_t i = 0; i < folders.gl_pathc; ++i) {
        const char *const folder = folders.gl_pathv[i];
        const long rate_hz = read_field(folder, "hw_params", "rate");

        if (rate_hz > 0 &&
            (period_s == 0.0 || read_field(folder, "status", "owner_pid") == gettid())) {
            period_s = (double)read_field(folder, "hw_params", "period_size") / (double)rate_hz;
        }
    }
    globfree(&folders);
    return period_s;
}

/* The control device of a card that has gone reports an error. */
bool tr_alsa_await_unplugging(int card, int other_card, const atomic_bool *stop)
{
    struct pollfd controls[2] = {0};
    char path[TR_ALSA_NAME_SIZE];
    bool is_gone = false;

    for (size_t i = 0; i < TR_COUNT(controls); ++i) {
        snprintf(path, sizeof path, "/dev/snd/controlC%d", i == 0 ? card : other_card);
        controls[i].fd = open(path, O_RDONLY | O_CLOEXEC);
    }
    while (!is_gone && !atomic_load(stop)) {
        is_gone = poll(controls, TR_COUNT(controls), LOOK_EVERY_MS) > 0;
    }
    close(controls[0].fd);
    close(controls[1].fd);
    return is_gone;
}
