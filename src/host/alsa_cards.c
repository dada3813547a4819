#include "host/alsa_cards.h"

#include "base/maths.h"

#include <alsa/asoundlib.h>
#include <glob.h>
#include <limits.h>

enum {
    /* The kernel wakes the audio thread first, and may then get no time to wake a watcher. */
    LOOK_EVERY_MS = 50
};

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

static void list_pcm(snd_ctl_t *control, int card, int pcm, tr_device_list *list)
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
    tr_device_list_add(list, &device);
}

void tr_alsa_list(tr_device_list *list)
{
    for (int card = TR_NO_CARD; snd_card_next(&card) == 0 && card != TR_NO_CARD;) {
        snd_ctl_t *const control = open_control(card);

        for (int pcm = -1; control && snd_ctl_pcm_next_device(control, &pcm) == 0 && pcm >= 0;) {
            list_pcm(control, card, pcm, list);
        }
        if (control) {
            snd_ctl_close(control);
        }
    }
}

static snd_pcm_t *open_pcm(const char *name, bool input)
{
    const snd_pcm_stream_t side = input ? SND_PCM_STREAM_CAPTURE : SND_PCM_STREAM_PLAYBACK;
    snd_pcm_t *opened = NULL;

    return snd_pcm_open(&opened, name, side, SND_PCM_NONBLOCK) == 0 ? opened : NULL;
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

size_t tr_alsa_count_channels(const char *name, bool input)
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
