#include "app/device/demo_phrase.h"

#include "base/maths.h"
#include "base/random.h"

enum {
    LONGEST_STRING = TR_MAX_RATE_HZ / 80 /* in frames: below the low E */
};

static const double BEAT_S = 0.3;
static const double PHRASE_BEATS = 36.0;
static const double PEAK = 0.4;
static const double RING_S = 3.5;     /* of an open string, to -60 dB */
static const double RELEASE_S = 0.06; /* the hand coming down on it */
static const double PICK_HZ = 2500.0;
static const double PICK_POSITION = 0.18; /* along the string */

typedef struct {
    double beat;
    double beats;
    int pitch; /* as a MIDI note */
    double strength;
} note;

/* In A minor: two arpeggios, a short line, then two stopped chords. */
static const note NOTES[] = {
    {0, 4, 45, 1.0},       {1, 3, 52, 0.7},       {2, 2, 59, 0.7},      {3, 1.5, 60, 0.8},
    {4, 4, 41, 1.0},       {5, 3, 53, 0.7},       {6, 2.5, 57, 0.7},    {7, 2, 64, 0.9},
    {13, 0.8, 67, 0.8},    {14, 0.4, 64, 0.6},    {14.5, 0.4, 62, 0.6}, {15, 0.8, 60, 0.7},
    {16, 0.8, 62, 0.7},    {17, 1.5, 64, 0.9},    {23, 0.6, 43, 0.7},   {23.04, 0.6, 50, 0.6},
    {23.08, 0.6, 55, 0.6}, {23.12, 0.6, 59, 0.6}, {26, 1.2, 45, 0.8},   {26.05, 1.2, 52, 0.7},
    {26.1, 1.2, 57, 0.6},  {26.15, 1.2, 60, 0.6}, {26.2, 1.2, 64, 0.7},
};

/* Low-passed noise, less a shifted copy of itself for the place where the pick strikes. */
static void pluck(double *string, size_t length, double rate_hz, tr_random *random)
{
    const double smoothing = 1.0 - exp(-2.0 * M_PI * PICK_HZ / rate_hz);
    const size_t shift = (size_t)(PICK_POSITION * (double)length) + 1;
    double noise[LONGEST_STRING];
    double smooth = 0.0;

    for (size_t i = 0; i < length; ++i) {
        smooth += smoothing * (tr_random_between(random, -1.0, 1.0) - smooth);
        noise[i] = smooth;
    }
    for (size_t i = 0; i < length; ++i) {
        string[i] = noise[i] - noise[(i + shift) % length];
    }
}

/* Karplus-Strong: a delay, a two-point mean that adds half a frame, and an all-pass for tuning. */
static void add_note(tr_audio *phrase, const note *played, tr_random *random)
{
    const double rate_hz = phrase->rate_hz;
    const double period = rate_hz / (440.0 * exp2((played->pitch - 69) / 12.0));
    const size_t length = tr_max_size((size_t)(period - 1.0), 1);
    const double fraction = period - 0.5 - (double)length;
    const double tuning = (1.0 - fraction) / (1.0 + fraction);
    const double loss = tr_db_to_gain(-60.0 * period / rate_hz / RING_S);
    const size_t frames = tr_frames(played->beats * BEAT_S + RELEASE_S, rate_hz);
    float *const out = phrase->samples[0] + tr_frames(played->beat * BEAT_S, rate_hz);
    double string[LONGEST_STRING];
    double before = 0.0;
    double state = 0.0;

    pluck(string, length, rate_hz, random);
    for (size_t i = 0; i < frames; ++i) {
        const double now = string[i % length];
        const double damped = loss * 0.5 * (now + before);
        const double tuned = tuning * damped + state;
        const double release = fmin((double)(frames - i) / (RELEASE_S * rate_hz), 1.0);

        state = damped - tuning * tuned;
        before = now;
        string[i % length] = tuned;
        out[i] += (float)(played->strength * release * release * now);
    }
}

tr_status tr_demo_phrase(double rate_hz, tr_audio **phrase, tr_error *error)
{
    tr_random random = tr_random_seeded(1);

    TR_TRY(tr_audio_new(rate_hz, 1, tr_frames(PHRASE_BEATS * BEAT_S, rate_hz), phrase, error));
    for (size_t i = 0; i < TR_COUNT(NOTES); ++i) {
        add_note(*phrase, &NOTES[i], &random);
    }
    tr_audio_scale(*phrase, PEAK / (double)tr_audio_peak(*phrase));
    return TR_OK;
}
