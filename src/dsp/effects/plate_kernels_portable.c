#include "dsp/effects/plate_kernels_body.h"

void tr_plate_kernel_portable(void *tank, const tr_stereo_span *in, tr_stereo_span *out)
{
    step_plate(tank, in, out);
}
