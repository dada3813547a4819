#include "cli/subcommands.h"

const tr_subcommand *const tr_subcommands[] = {
    &tr_live_subcommand,    &tr_attach_subcommand,
    &tr_ctl_subcommand,     &tr_render_subcommand,
    &tr_impulse_subcommand, &tr_analyze_subcommand,
    &tr_reshape_subcommand, &tr_measure_subcommand,
    &tr_sweep_subcommand,   &tr_deconvolve_subcommand,
    &tr_devices_subcommand, &tr_presets_subcommand,
    &tr_plugins_subcommand, NULL,
};
