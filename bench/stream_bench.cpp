#include <chromacomb/bench/kernel.hpp>
#include <chromacomb/signal/windowed.hpp>
#include <chromacomb/stream/comb_core.hpp>
#include <chromacomb/stream/data_slicer.hpp>
#include <chromacomb/stream/decimator.hpp>
#include <chromacomb/stream/delay.hpp>
#include <chromacomb/stream/fir.hpp>
#include <chromacomb/stream/interpolator.hpp>
#include <chromacomb/stream/mixer.hpp>
#include <chromacomb/stream/varispeed.hpp>

namespace {

template <class T>
void add_stream_parts(const std::string& type) {
    using namespace chromacomb;
    const design::Taps taps = design::low_pass(31, 0.11);
    bench::add_part("stream/delay/" + type, line_delay<Pal, T>());
    bench::add_part("stream/fir31/" + type, Fir<T>(taps));
    bench::add_part("stream/comb/" + type, CombCore<ThreeTapComb<2>, T>(Pal::spec.samples_per_line()));
    bench::add_part("stream/decimate3/" + type, Decimator<T, 3>(taps));
    bench::add_part("stream/interpolate3/" + type, Interpolator<T, 3>(taps));
    bench::add_part("stream/interpolate12/" + type, Interpolator<T, 12>(design::low_pass(95, 0.04)));
    bench::add_part("stream/mixer/" + type, Mixer<T>({7, 100}));
}

void add_stream_benchmarks() {
    add_stream_parts<float>("float");
    add_stream_parts<std::int16_t>("int16");

    using namespace chromacomb;
    bench::add_part("stream/data_slicer",
                    DataSlicer({.element_samples = 3.5, .lead = "1100110011110", .elements = 8, .least_swing = 0.2}));
    const SoundReader steady = [](std::span<float> block) {
        std::fill(block.begin(), block.end(), 0.5F);
        return block.size();
    };
    bench::add_work(
        "stream/varispeed", bench::line_length,
        [player = Varispeed(1, 0, steady), out = std::vector<float>(bench::line_length), place = 0.0]() mutable {
            constexpr double speed = 1.001;
            player.play(place, speed, out);
            place += speed * static_cast<double>(out.size());
        });
}

} // namespace
