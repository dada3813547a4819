#include "cli/flags.h"

static const tr_flag flags[] = {
    {"seconds", "S", "the sweep's length; twice as long gives 3 dB more range (default 10)"},
    {"from", "HZ", "where it starts (default 20)"},
    {"to", "HZ", "where it ends (default 22k, or as high as the rate allows)"},
    {"level", "DB", "its peaks, in dBFS (default -12)"},
    {"wait", "S", "the silence after it, for the room to die away in (default 5)"},
    {"repeats", "N", "how many sweeps to play and average (default 1)"},
    {NULL, NULL, NULL},
};

const tr_flag_group tr_sweep_flags = {"Sweep", flags};

tr_status tr_sweep_flags_read(const tr_call *call, tr_measure_settings *settings, tr_error *error)
{
    tr_sweep_spec *const spec = &settings->sweep;

    TR_TRY(tr_call_number(call, "seconds", tr_sweep_seconds_range, &spec->seconds, error));
    TR_TRY(tr_call_number(call, "from", tr_sweep_hz_range, &spec->from_hz, error));
    TR_TRY(tr_call_number(call, "to", tr_sweep_hz_range, &spec->to_hz, error));
    TR_TRY(tr_call_number(call, "level", tr_sweep_level_range, &spec->level_db, error));
    TR_TRY(tr_call_number(call, "wait", tr_sweep_wait_range, &spec->wait_s, error));
    TR_TRY(tr_call_count(call, "repeats", 1, TR_MAX_REPEATS, &settings->repeats, error));
    return tr_sweep_check(spec, TR_MAX_RATE_HZ, error);
}
