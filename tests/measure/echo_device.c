#include "measure/echo_device.h"

#include <poll.h>

enum {
    LONGEST_CYCLE = 600
};

tr_measure_settings echo_settings(void)
{
    tr_measure_settings settings = tr_measure_defaults();

    settings.sweep = short_sweep;
    settings.path = "hall.wav";
    return settings;
}

tr_host_state echo_state(void)
{
    return (tr_host_state){.backend = TR_BACKEND_CLOCK,
                           .rate_hz = STAGE_RATE_HZ,
                           .in_count = 1,
                           .out_count = TR_SIDES};
}

void echo_open(echo_device *rig, const tr_measure_settings *settings)
{
    const tr_host_state device = echo_state();

    *rig = (echo_device){.gain = 0.5F, .noise = 1e-5};
    require_ok(tr_measurement_new(settings, &device, &rig->measurement, NULL));
    tr_measurement_poll(rig->measurement, &rig->now);
}

static float heard_at(echo_device *rig, size_t frame)
{
    const float direct = rig->past[(frame + ROOM_MEMORY - ROOM_LATENCY) % ROOM_MEMORY];
    const float echo = rig->past[(frame + ROOM_MEMORY - ROOM_LATENCY - ROOM_ECHO) % ROOM_MEMORY];
    const double noise = tr_random_between(&rig->random, -rig->noise, rig->noise);

    return (float)tr_clamp((double)(rig->gain * (direct + 0.5F * echo)) + noise, -1.0, 1.0);
}

void echo_cycle(echo_device *rig)
{
    float in[LONGEST_CYCLE];
    float out[TR_SIDES][LONGEST_CYCLE] = {{0.0F}};
    const tr_host_cycle cycle = {.in = {in},
                                 .out = {out[0], out[1]},
                                 .in_count = 1,
                                 .out_count = TR_SIDES,
                                 .frames = 1 + tr_random_bits(&rig->random) % LONGEST_CYCLE,
                                 .after_dropout = rig->dropout};

    for (size_t i = 0; i < cycle.frames; ++i) {
        in[i] = heard_at(rig, rig->frames + i);
    }
    tr_measurement_process(rig->measurement, &cycle);
    for (size_t i = 0; i < cycle.frames; ++i) {
        rig->past[rig->frames++ % ROOM_MEMORY] = out[0][i];
        for (size_t side = 0; side < TR_SIDES; ++side) {
            rig->loudest[side] = fmaxf(rig->loudest[side], fabsf(out[side][i]));
            rig->last_sound = out[side][i] != 0.0F ? rig->frames : rig->last_sound;
        }
    }
    rig->dropout = false;
}

void echo_run_for(echo_device *rig, double seconds)
{
    const size_t end = rig->frames + stage_frames(seconds);

    while (rig->frames < end) {
        echo_cycle(rig);
        tr_measurement_poll(rig->measurement, &rig->now);
    }
}

void echo_run_until(echo_device *rig, tr_measure_phase phase)
{
    do {
        if (rig->now.phase == TR_PHASE_WORKING) {
            poll(NULL, 0, 1);
        } else {
            echo_cycle(rig);
        }
        tr_measurement_poll(rig->measurement, &rig->now);
        require(rig->frames < stage_frames(300.0));
    } while (rig->now.phase != phase && !tr_phase_is_final(rig->now.phase));
    assert_int_equal(rig->now.phase, phase);
}

transcript echo_remarks(const echo_device *rig)
{
    transcript said = {""};
    const tr_notices notices = notices_into(&said);

    for (size_t i = 0; i < rig->now.remark_count; ++i) {
        tr_notify(&notices, "%s%s", rig->now.remarks[i].warning ? "warning: " : "",
                  rig->now.remarks[i].text);
    }
    return said;
}
