/* Telling the user what went wrong in a measurement, each time with the remedy. */
#include "acoustics/signal/levels.h"
#include "acoustics/sweep/channels.h"
#include "acoustics/sweep/job.h"

static const double STEADY_CREST = 8.0; /* in power; a sine has 2 */

void tr_warn_of_sweep(const tr_sweep_job *job)
{
    const tr_audio *const sweep = job->excitation.sweep;
    const double peak = tr_samples_peak(sweep->samples[0], sweep->frames);

    if (tr_square(peak) > STEADY_CREST * tr_samples_power(sweep->samples[0], sweep->frames)) {
        tr_notify(job->options->warnings,
                  "the sweep file does not have the steady level of a sweep; check that the file "
                  "that was played comes first, and the recording second");
    }
}

/* For the highest of the faults. */
static const char *remedy_for(unsigned faults, bool own_device)
{
    const struct {
        tr_fault fault;
        const char *text;
    } remedies[] = {
        {TR_FAULT_CLIPPING, "lower the input gain or the sweep's level"},
        {TR_FAULT_DROPOUT, own_device ? "close other programs or use a longer period (--block)"
                                      : "close other programs on the player and the recorder"},
        {TR_FAULT_GAIN, "switch off automatic gain, limiters and noise reduction"},
        {TR_FAULT_CLICK, "keep everything still, close other programs"},
        {TR_FAULT_LATE, "start recording before playing"},
        {TR_FAULT_CUT, "record for longer"},
    };

    for (size_t i = 0; i < TR_COUNT(remedies); ++i) {
        if (faults & remedies[i].fault) {
            return remedies[i].text;
        }
    }
    return "keep everything still and quiet";
}

static void warn_of_takes(const tr_sweep_job *job, const tr_notices *notices)
{
    for (size_t t = 0, uses = 0; t < job->takes; ++t) {
        const tr_take *const take = &job->take[t];
        const char *const remedy = remedy_for(take->faults, job->options->own_device);
        const bool is_used = uses < job->uses && job->used[uses] == take;

        uses += is_used;
        if (!is_used) {
            tr_notify(notices, "sweep %zu of %zu is spoiled and left out: %s; next time, %s", t + 1,
                      job->takes, take->cause, remedy);
        } else if (take->faults && job->takes > 1) {
            tr_notify(notices, "in sweep %zu of %zu, %s; %s, and measure again", t + 1, job->takes,
                      take->cause, remedy);
        } else if (take->faults) {
            tr_notify(notices, "%s; %s, and measure again", take->cause, remedy);
        }
    }
}

/* For each cause, all the frequencies and times that it touches; none if from_s is infinite. */
static void warn_of_caveats(const tr_caveats *caveats, const tr_notices *notices)
{
    tr_caveat span[TR_CAVEAT_CAUSES];

    for (size_t cause = 0; cause < TR_CAVEAT_CAUSES; ++cause) {
        span[cause] = (tr_caveat){.from_hz = INFINITY, .from_s = INFINITY};
    }
    for (const tr_caveat *one = caveats->list; one < caveats->list + caveats->count; ++one) {
        tr_caveat *const all = &span[one->cause];

        *all = (tr_caveat){one->cause, fmin(all->from_hz, one->from_hz),
                           fmax(all->to_hz, one->to_hz), fmin(all->from_s, one->from_s)};
    }

    if (span[TR_CAVEAT_LOSSY].from_s == 0.0) {
        tr_notify(notices, "the recording is compressed so hard that part of the decay is lost; "
                           "record as WAV, or at 96 kbit/s a channel or more");
    }
    if (isfinite(span[TR_CAVEAT_SMEAR].from_s)) {
        tr_notify(notices,
                  "the gain moved, the input was overloaded or a codec acted, which smears "
                  "the response; switch off automatic gain, limiters and noise "
                  "reduction, lower the input gain, record as WAV, and measure again");
    }
    if (isfinite(span[TR_CAVEAT_BLEED].from_s)) {
        tr_notify(notices,
                  "the loopback holds the room as well as the sweep; switch off direct monitoring, "
                  "check that its input takes only the cable, and measure again");
    }
    if (isfinite(span[TR_CAVEAT_AIR].from_s)) {
        tr_notify(notices,
                  "the room changed between the repeats, so above %.0f Hz they cancel after %.1f "
                  "s; switch fans and heating off, or use one longer sweep",
                  span[TR_CAVEAT_AIR].from_hz, span[TR_CAVEAT_AIR].from_s);
    }
    if (isfinite(span[TR_CAVEAT_NOISE].from_s) && !isfinite(span[TR_CAVEAT_CLIPPING].from_s)) {
        tr_notify(notices,
                  "there was a noise, such as a voice or a door, which lies in the decay from %.0f "
                  "to %.0f Hz; keep quiet, and measure again",
                  span[TR_CAVEAT_NOISE].from_hz, span[TR_CAVEAT_NOISE].to_hz);
    }
}

void tr_warn_of_faults(const tr_sweep_job *job)
{
    const tr_notices *const notices = job->options->warnings;
    const bool meets_noise = job->extent.meets_noise;
    const double ringing_s = (double)job->extent.ringing / job->recording->rate_hz;
    tr_audio microphones;

    warn_of_takes(job, notices);
    warn_of_caveats(&job->caveats, notices);
    tr_view_channels(job->recording, 0, job->microphones, &microphones);
    tr_warn_of_extent(&job->extent, &microphones,
                      "turn the loudspeaker up, quieten the room, or use a longer sweep "
                      "(--seconds) or several (--repeats)",
                      notices);
    if (job->bass_tail_s > job->tail_s) {
        tr_notify(notices,
                  "the closing marker comes while the room still rings, so the tail is cut short "
                  "above %.0f Hz; leave a longer silence before it (--wait)",
                  job->excitation.bass_hz);
    }
    if (job->rings_on && job->bass_tail_s < -TR_EDGE_S) {
        tr_notify(notices,
                  "the recording ends %.1f s before the sweep does, so the treble and the tail "
                  "are cut short; record until the room is quiet again",
                  -job->bass_tail_s);
    } else if (job->rings_on) {
        tr_notify(notices,
                  "the tail is cut short: the room rings for %s%.1f s, and only %.1f s follow the "
                  "sweep; record for longer, with a --wait of %.0f or more",
                  meets_noise ? "" : "over ", ringing_s, fmax(job->bass_tail_s, 0.0),
                  ceil(meets_noise ? ringing_s + TR_FLOOR_S : 2.0 * ringing_s));
    }
}
