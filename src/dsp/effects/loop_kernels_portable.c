#include "dsp/effects/loop_kernels_body.h"

const tr_loop_kernels tr_loop_kernels_portable = {run_combs, run_allpasses};
