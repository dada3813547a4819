#ifndef TR_CLI_SUBCOMMANDS_H
#define TR_CLI_SUBCOMMANDS_H

#include "cli/call.h"
#include "cli/console.h"

extern const tr_subcommand tr_live_subcommand;
extern const tr_subcommand tr_attach_subcommand;
extern const tr_subcommand tr_ctl_subcommand;
extern const tr_subcommand tr_render_subcommand;
extern const tr_subcommand tr_impulse_subcommand;
extern const tr_subcommand tr_analyze_subcommand;
extern const tr_subcommand tr_reshape_subcommand;
extern const tr_subcommand tr_measure_subcommand;
extern const tr_subcommand tr_sweep_subcommand;
extern const tr_subcommand tr_deconvolve_subcommand;
extern const tr_subcommand tr_devices_subcommand;
extern const tr_subcommand tr_presets_subcommand;
extern const tr_subcommand tr_plugins_subcommand;

/* In the order of the help. It ends with NULL. */
extern const tr_subcommand *const tr_subcommands[];

#endif
