#include "dsp/effects/fdn_kernels_body.h"

void tr_fdn_kernel_portable(tr_fdn_network *network, const tr_stereo_span *in, tr_stereo_span *out)
{
    step_network(network, in, out);
}
