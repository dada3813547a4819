#include "host/alsa_cards.h"

#include <alsa/asoundlib.h>
#include <glob.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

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

    snprintf(address.card, sizeof address.card, "%d", card);
    if (control && snd_ctl_card_info_malloc(&info) == 0 && snd_ctl_card_info(control, info) == 0) {
        snprintf(address.card, sizeof address.card, "%s", snd_ctl_card_info_get_id(info));
        snprintf(address.label, sizeof address.label, "%s", snd_ctl_card_info_get_name(info));
    }
    snd_ctl_card_info_free(info);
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

static void name_pcm(snd_ctl_t *control, tr_alsa_pcm *pcm)
{
    const char *name = "-";
    snd_pcm_info_t *info = NULL;

    if (snd_pcm_info_malloc(&info) == 0) {
        snd_pcm_info_set_device(info, (unsigned)pcm->device);
        for (int side = 0; side <= SND_PCM_STREAM_LAST; ++side) {
            snd_pcm_info_set_stream(info, (snd_pcm_stream_t)side);
            if (snd_ctl_pcm_info(control, info) == 0) {
                name = snd_pcm_info_get_name(info);
                break;
            }
        }
    }
    snprintf(pcm->name, sizeof pcm->name, "%.100s: %.100s (hw:%d,%d)",
             tr_alsa_address_by_id(pcm->card, pcm->device).label, name, pcm->card, pcm->device);
    snd_pcm_info_free(info);
}

static bool next_on_card(tr_alsa_pcm *pcm)
{
    snd_ctl_t *const control = open_control(pcm->card);

    if (!control) {
        return false;
    }

    const bool found = snd_ctl_pcm_next_device(control, &pcm->device) == 0 && pcm->device >= 0;

    if (found) {
        name_pcm(control, pcm);
    }
    snd_ctl_close(control);
    return found;
}

bool tr_alsa_next_pcm(tr_alsa_pcm *pcm)
{
    while (pcm->card == TR_NO_CARD || !next_on_card(pcm)) {
        pcm->device = -1;
        if (snd_card_next(&pcm->card) != 0 || pcm->card == TR_NO_CARD) {
            return false;
        }
    }
    return true;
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
    if (snd_pcm_info_malloc(&info) == 0 && snd_pcm_info(opened, info) == 0 &&
        snd_pcm_info_get_card(info) >= 0) {
        pcm.card = snd_pcm_info_get_card(info);
        pcm.device = (int)snd_pcm_info_get_device(info);
    }
    snd_pcm_info_free(info);
    snd_pcm_close(opened);
    return pcm;
}

size_t tr_alsa_count_channels(const tr_alsa_pcm *pcm, bool input)
{
    char name[TR_ALSA_NAME_SIZE];
    snd_pcm_hw_params_t *range = NULL;
    unsigned most = 0;

    snprintf(name, sizeof name, "hw:%d,%d", pcm->card, pcm->device);

    snd_pcm_t *const opened = open_pcm(name, input);

    if (!opened) {
        return 0;
    }
    if (snd_pcm_hw_params_malloc(&range) == 0 && snd_pcm_hw_params_any(opened, range) >= 0) {
        snd_pcm_hw_params_get_channels_max(range, &most);
    }
    snd_pcm_hw_params_free(range);
    snd_pcm_close(opened);
    return most;
}

/* The number after `key` in one of a subdevice's files of "key: value" lines, or 0. */
static long read_field(const char *folder, const char *file, const char *key)
{
    char path[PATH_MAX];
    char line[128];
    long value = 0;

    snprintf(path, sizeof path, "%s/%s", folder, file);

    FILE *const stream = fopen(path, "re");

    if (!stream) {
        return 0;
    }
    while (fgets(line, sizeof line, stream)) {
        const char *const colon = strchr(line, ':');

        if (colon && strncmp(line, key, strlen(key)) == 0) {
            value = strtol(colon + 1, NULL, 10);
        }
    }
    fclose(stream);
    return value;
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
