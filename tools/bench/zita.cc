#include "processor.h"

#include <zita-convolver.h>

#include <chrono>
#include <cstdlib>
#include <cstring>
#include <memory>
#include <thread>
#include <vector>

namespace
{

constexpr uint32_t SIDES = 2;

/* Its threads say nothing when they are up, and a period that comes sooner is lost. */
constexpr std::chrono::milliseconds THREAD_START{50};

struct Zita {
    Convproc engine;
    bool paced = false;
};

void run(void *state, const float *const *in, float *const *out, size_t frames)
{
    auto *const zita = static_cast<Zita *>(state);

    for (uint32_t side = 0; side < SIDES; ++side) {
        std::memcpy(zita->engine.inpdata(side), in[side], frames * sizeof(float));
    }
    zita->engine.process(!zita->paced);
    for (uint32_t side = 0; side < SIDES; ++side) {
        std::memcpy(out[side], zita->engine.outdata(side), frames * sizeof(float));
    }
}

void destroy(void *state)
{
    const std::unique_ptr<Zita> zita(static_cast<Zita *>(state));

    zita->engine.stop_process();
}

/* What FFTW measures here is kept for zita alone: tailroom's own plans must not gain by it. */
bool configure(Convproc &engine, const zita_spec &spec)
{
    static std::unique_ptr<char, decltype(&std::free)> wisdom(nullptr, &std::free);
    const auto period = static_cast<uint32_t>(spec.period);

    if (wisdom) {
        fftwf_import_wisdom_from_string(wisdom.get());
    }
    engine.set_options(Convproc::OPT_VECTOR_MODE | Convproc::OPT_FFTW_MEASURE |
                       Convproc::OPT_LATE_CONTIN);

    const int refusal =
        engine.configure(SIDES, SIDES, static_cast<uint32_t>(spec.frames), period, period,
                         static_cast<uint32_t>(spec.largest_partition), 0.0F);

    wisdom.reset(fftwf_export_wisdom_to_string());
    fftwf_forget_wisdom();
    return refusal == 0;
}

} // namespace

processor zita_processor(const zita_spec *spec)
{
    auto zita = std::make_unique<Zita>();

    zita->paced = spec->paced;
    if (!configure(zita->engine, *spec)) {
        return {};
    }
    for (uint32_t side = 0; side < SIDES; ++side) {
        std::vector<float> taps(spec->response[side], spec->response[side] + spec->frames);

        if (zita->engine.impdata_create(side, side, 1, taps.data(), 0,
                                        static_cast<int32_t>(taps.size())) != 0) {
            return {};
        }
    }
    zita->engine.start_process(spec->priority, spec->priority > 0 ? SCHED_FIFO : SCHED_OTHER);
    std::this_thread::sleep_for(THREAD_START);
    return {zita.release(), spec->period, run, destroy};
}
