#include "dsp/effects/shell.h"

tr_shell tr_shell_new(double rate_hz, tr_arena *arena)
{
    const tr_glide zero = tr_glide_at(0.0F, TR_GLIDE_S, rate_hz);
    const size_t longest = tr_frames(TR_MAX_PREDELAY_MS / 1000.0, rate_hz);

    return (tr_shell){rate_hz, tr_predelay_new(longest, rate_hz, arena), zero, zero, .filled = 0};
}

void tr_shell_set(tr_shell *shell, double predelay_ms, double width, bool at_once)
{
    const size_t frames = tr_frames(predelay_ms / 1000.0, shell->rate_hz);
    const double angle = (1.0 - width) * M_PI_4;

    tr_predelay_set(&shell->predelay, tr_max_size(frames, TR_SPAN) - TR_SPAN, at_once);
    tr_glide_aim(&shell->kept, cos(angle), at_once);
    tr_glide_aim(&shell->crossed, sin(angle), at_once);
}

void tr_shell_clear(tr_shell *shell)
{
    tr_predelay_clear(&shell->predelay);
    shell->in = shell->out = (tr_stereo_span){0};
    shell->filled = 0;
}

size_t tr_shell_skip(tr_shell *shell, size_t frames)
{
    const size_t steps = (shell->filled + frames) / TR_SPAN;

    shell->filled = (shell->filled + frames) % TR_SPAN;
    return steps;
}

static void narrow(tr_shell *shell)
{
    if (shell->crossed.value == 0.0F && shell->crossed.target == 0.0F) {
        return;
    }

    const tr_ramp kept = tr_ramp_next(&shell->kept);
    const tr_ramp crossed = tr_ramp_next(&shell->crossed);

    for (int i = 0; i < TR_SPAN; ++i) {
        const float left = shell->out.sides[0][i];
        const float right = shell->out.sides[1][i];

        shell->out.sides[0][i] = tr_ramp_at(kept, i) * left + tr_ramp_at(crossed, i) * right;
        shell->out.sides[1][i] = tr_ramp_at(kept, i) * right + tr_ramp_at(crossed, i) * left;
    }
}

void tr_shell_run(tr_shell *shell, tr_tank_step *step, void *tank, const float *const in[TR_SIDES],
                  float *const out[TR_SIDES], size_t frames)
{
    for (size_t done = 0; done < frames;) {
        const size_t at = shell->filled;
        const size_t piece = tr_min_size(frames - done, TR_SPAN - at);
        float *const gathered[TR_SIDES] = {shell->in.sides[0] + at, shell->in.sides[1] + at};

        tr_predelay_run(&shell->predelay, in, done, gathered, piece);
        for (size_t side = 0; side < TR_SIDES; ++side) {
            memcpy(out[side] + done, shell->out.sides[side] + at, piece * sizeof(float));
        }
        done += piece;
        shell->filled = (at + piece) % TR_SPAN;
        if (shell->filled == 0) {
            shell->out = (tr_stereo_span){0};
            step(tank, &shell->in, &shell->out);
            narrow(shell);
        }
    }
}
