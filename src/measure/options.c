#include "measure/options.h"

#include "base/maths.h"

#include <stdio.h>

#define LEVEL_STEP_DB 2.0

const tr_option_words tr_options[TR_OPTIONS] = {
    [TR_OPTION_METHOD] = {"method",
                          "a sweep is more exact; a clap or balloon needs no loudspeaker"},
    [TR_OPTION_ROOM] = {"room", "the simulated room needs no hardware, and makes no sound"},
    [TR_OPTION_LEVEL] = {"level", "of the sweep's peaks, below full scale; start low"},
    [TR_OPTION_LENGTH] = {"length", "a sweep twice as long gains 3 dB over the noise"},
    [TR_OPTION_WAIT] = {"wait for tail", "longer than the room takes to fall silent"},
    [TR_OPTION_REPEATS] = {"repeats", "sweeps to average; a spoiled one is left out"},
    [TR_OPTION_LOUDSPEAKERS] = {"loudspeakers", "two, into two microphones, give true stereo"},
};

int tr_option_count(const tr_measure_settings *settings)
{
    return settings->method == TR_METHOD_SWEEP ? TR_OPTIONS : TR_OPTION_LEVEL;
}

const char *tr_option_text(const tr_measure_settings *settings, tr_option option,
                           char text[TR_QUANTITY_SIZE])
{
    switch (option) {
    case TR_OPTION_METHOD:
        return tr_method_names[settings->method];
    case TR_OPTION_ROOM:
        return settings->demo ? "simulated" : "real";
    case TR_OPTION_LEVEL:
        return tr_quantity_show(settings->sweep.level_db, TR_UNIT_DB, text);
    case TR_OPTION_LENGTH:
        return tr_quantity_show(settings->sweep.seconds, TR_UNIT_S, text);
    case TR_OPTION_WAIT:
        return tr_quantity_show(settings->sweep.wait_s, TR_UNIT_S, text);
    default:
        snprintf(text, TR_QUANTITY_SIZE, "%zu",
                 option == TR_OPTION_REPEATS ? settings->repeats : settings->loudspeakers);
        return text;
    }
}

static void turn_time(double *time_s, int steps, tr_range range)
{
    const double step_s = *time_s + steps > 10.0 ? 5.0 : 1.0;

    *time_s = tr_clamp((round(*time_s / step_s) + steps) * step_s, range.min, range.max);
}

static void turn_count(size_t *count, int steps, size_t most)
{
    *count = (size_t)tr_clamp((double)*count + steps, 1.0, (double)most);
}

void tr_option_turn(tr_measure_settings *settings, tr_option option, int steps)
{
    switch (option) {
    case TR_OPTION_METHOD:
        settings->method =
            settings->method == TR_METHOD_SWEEP ? TR_METHOD_IMPULSE : TR_METHOD_SWEEP;
        break;
    case TR_OPTION_ROOM:
        settings->demo = !settings->demo;
        break;
    case TR_OPTION_LEVEL:
        settings->sweep.level_db = tr_clamp(settings->sweep.level_db + steps * LEVEL_STEP_DB,
                                            tr_sweep_level_range.min, tr_sweep_level_range.max);
        break;
    case TR_OPTION_LENGTH:
        turn_time(&settings->sweep.seconds, steps, tr_sweep_seconds_range);
        break;
    case TR_OPTION_WAIT:
        turn_time(&settings->sweep.wait_s, steps, tr_sweep_wait_range);
        break;
    case TR_OPTION_REPEATS:
        turn_count(&settings->repeats, steps, TR_MAX_REPEATS);
        break;
    default:
        turn_count(&settings->loudspeakers, steps, TR_SIDES);
    }
}
