#include "rig.h"

#include "base/cpu.h"
#include "base/random.h"
#include "dsp/effects/cut.h"

#include <string.h>

enum {
    OCTAVE_PASSES = 4
};

rig rig_for(const tr_node_type *type)
{
    rig bench = {.type = type, .decay = {(double)NAN, (double)NAN}, .rate_hz = RIG_RATE_HZ};

    for (size_t key = 0; key < type->param_count; ++key) {
        bench.values[key].number = type->params[key].initial;
    }
    return bench;
}

static size_t index_of(const rig *bench, const char *key)
{
    for (size_t index = 0; index < bench->type->param_count; ++index) {
        if (strcmp(bench->type->params[index].key, key) == 0) {
            return index;
        }
    }
    check_failed(key, __FILE__, __LINE__);
}

static tr_node_spec spec_of(const rig *bench)
{
    return (tr_node_spec){.type = bench->type,
                          .values = bench->values,
                          .decay = bench->decay,
                          .rate_hz = bench->rate_hz};
}

static void tune(const rig *bench, bool at_once)
{
    const tr_node_spec spec = spec_of(bench);
    tr_node_gain gain = {0};

    if (bench->node) {
        bench->type->tune(bench->node, &spec, at_once, &gain);
    }
}

void rig_set(rig *bench, const char *key, double value)
{
    bench->values[index_of(bench, key)].number = value;
    tune(bench, false);
}

void rig_set_list(rig *bench, const char *key, double *list, size_t count)
{
    tr_value *const value = &bench->values[index_of(bench, key)];

    value->list = list;
    value->count = count;
}

void rig_set_decay(rig *bench, double rt_s, double edt_s)
{
    bench->decay = (tr_decay_times){rt_s, edt_s};
    tune(bench, false);
}

tr_node_traits rig_traits(const rig *bench)
{
    const tr_node_spec spec = spec_of(bench);
    const tr_decay_times none = {(double)NAN, (double)NAN};
    tr_node_traits traits = {.own = none, .least = none, .most = none};

    bench->type->describe(&spec, &traits);
    return traits;
}

void rig_start(rig *bench)
{
    const tr_node_spec spec = spec_of(bench);

    require_ok(bench->type->create(&spec, &bench->node, NULL));
    tune(bench, true);
}

void rig_stop(rig *bench)
{
    bench->type->destroy(bench->node);
    bench->node = NULL;
}

void rig_run(rig *bench, tr_audio *audio, size_t start, size_t frames, size_t block)
{
    static float copies[TR_SIDES][TR_MAX_BLOCK];
    const uint64_t mode = tr_denormals_flush();
    const size_t end = tr_min_size(start + frames, audio->frames);

    for (size_t at = start; at < end; at += block) {
        const size_t piece = tr_min_size(block, end - at);
        const float *const in[TR_SIDES] = {copies[0], copies[1]};
        float *const out[TR_SIDES] = {audio->samples[0] + at, audio->samples[1] + at};

        memcpy(copies[0], out[0], piece * sizeof(float));
        memcpy(copies[1], out[1], piece * sizeof(float));
        if (bench->type->listen) {
            bench->type->listen(bench->node, in, piece);
        }
        bench->type->run(bench->node, in, out, piece);
    }
    tr_denormals_restore(mode);
}

tr_audio *rig_render(rig *bench, tr_audio *audio)
{
    rig_start(bench);
    rig_run(bench, audio, 0, audio->frames, TR_MAX_BLOCK);
    rig_stop(bench);
    return audio;
}

tr_audio *rig_silence(const rig *bench, double seconds)
{
    tr_audio *audio = NULL;

    require_ok(
        tr_audio_new(bench->rate_hz, TR_SIDES, tr_frames(seconds, bench->rate_hz), &audio, NULL));
    return audio;
}

tr_audio *rig_pulse(const rig *bench, double seconds)
{
    tr_audio *const audio = rig_silence(bench, seconds);

    audio->samples[0][0] = audio->samples[1][0] = 1.0F;
    return audio;
}

tr_audio *rig_noise(const rig *bench, double seconds, double sounding_s)
{
    tr_audio *const audio = rig_silence(bench, seconds);
    tr_random random = tr_random_seeded(1);

    for (size_t i = 0; i < tr_frames(sounding_s, bench->rate_hz); ++i) {
        audio->samples[0][i] = (float)tr_random_between(&random, -0.1, 0.1);
        audio->samples[1][i] = (float)tr_random_between(&random, -0.1, 0.1);
    }
    return audio;
}

static double power_at(const tr_audio *audio, size_t frame)
{
    return tr_square((double)audio->samples[0][frame]) +
           tr_square((double)audio->samples[1][frame]);
}

double energy_db(const tr_audio *audio, double from_s, double to_s)
{
    const size_t end = tr_min_size(tr_frames(to_s, audio->rate_hz), audio->frames);
    double energy = 0.0;

    for (size_t i = tr_frames(from_s, audio->rate_hz); i < end; ++i) {
        energy += power_at(audio, i);
    }
    return tr_power_to_db(energy);
}

double octave_t30_s(const tr_audio *response, double hz)
{
    const double rate_hz = response->rate_hz;
    tr_audio *band = NULL;
    size_t frames_between = 0;

    require_ok(tr_audio_slice(response, 0, response->frames, &band, NULL));
    for (int pass = 0; pass < OCTAVE_PASSES; ++pass) {
        tr_cut below = tr_cut_at(TR_LOW_CUT, true, hz, rate_hz);
        tr_cut above = tr_cut_at(TR_HIGH_CUT, true, hz, rate_hz);

        tr_cut_run(&below, band->samples, band->frames);
        tr_cut_run(&above, band->samples, band->frames);
    }

    const double total = tr_db_to_power(energy_db(band, 0.0, tr_audio_seconds(band)));
    const double top = total * tr_db_to_power(-5.0);
    const double bottom = total * tr_db_to_power(-35.0);
    double left = 0.0;

    for (size_t i = band->frames; i-- > 0;) {
        left += power_at(band, i);
        frames_between += left > bottom && left <= top ? 1 : 0;
    }
    tr_audio_free(band);
    return 2.0 * (double)frames_between / rate_hz;
}
