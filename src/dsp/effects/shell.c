#include "dsp/effects/shell.h"

tr_predelay tr_predelay_new(size_t longest, double rate_hz, tr_arena *arena)
{
    return (tr_predelay){
        .lines = {tr_delay_line_new(longest, arena), tr_delay_line_new(longest, arena)},
        .old_share = tr_glide_at(0.0F, TR_GLIDE_S, rate_hz),
    };
}

void tr_predelay_set(tr_predelay *predelay, size_t length, bool at_once)
{
    predelay->wanted = length;
    if (at_once) {
        predelay->length = length;
    }
}

void tr_predelay_clear(tr_predelay *predelay)
{
    tr_glide_aim(&predelay->old_share, 0.0, true);
}

/* One frame, written `back` frames ago. */
static void fade(tr_predelay *predelay, size_t back, float *const out[TR_SIDES], size_t index)
{
    if (!tr_glide_is_moving(&predelay->old_share) && predelay->wanted != predelay->length) {
        predelay->old_length = predelay->length;
        predelay->length = predelay->wanted;
        tr_glide_fade_out(&predelay->old_share);
    }

    const float share = tr_glide_next(&predelay->old_share);

    for (size_t side = 0; side < TR_SIDES; ++side) {
        const float fresh = *tr_delay_line_back(&predelay->lines[side], back + predelay->length);
        const float old = *tr_delay_line_back(&predelay->lines[side], back + predelay->old_length);

        out[side][index] = fresh + share * (old - fresh);
    }
}

void tr_predelay_run(tr_predelay *predelay, const float *const in[TR_SIDES], size_t offset,
                     float *const out[TR_SIDES], size_t frames)
{
    for (size_t side = 0; side < TR_SIDES; ++side) {
        tr_delay_line *const line = &predelay->lines[side];

        tr_delay_line_write(line, in[side] + offset, frames);
        memcpy(out[side], tr_delay_line_back(line, frames + predelay->length),
               frames * sizeof(float));
    }
    if (tr_glide_is_moving(&predelay->old_share) || predelay->wanted != predelay->length) {
        for (size_t i = 0; i < frames; ++i) {
            fade(predelay, frames - i, out, i);
        }
    }
}

void *tr_shell_new(size_t bytes, bool packed, tr_tank_step *step, double rate_hz)
{
    const size_t longest = tr_frames(TR_MAX_PREDELAY_MS / 1000.0, rate_hz);
    tr_shell *const shell = tr_arena_new(bytes, packed);

    if (shell) {
        shell->step = step;
        shell->rate_hz = rate_hz;
        shell->predelay = tr_predelay_new(longest, rate_hz, &shell->arena);
        shell->kept = shell->crossed = tr_glide_at(0.0F, TR_GLIDE_S, rate_hz);
    }
    if (shell && shell->arena.failed) {
        tr_arena_release(shell);
        return NULL;
    }
    return shell;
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
    tr_arena_clear(&shell->arena);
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

void tr_shell_run(void *effect, const float *const in[TR_SIDES], float *const out[TR_SIDES],
                  size_t frames)
{
    tr_shell *const shell = effect;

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
            shell->step(shell, &shell->in, &shell->out);
            narrow(shell);
        }
    }
}
