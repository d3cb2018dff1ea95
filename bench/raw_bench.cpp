#include <chromacomb/bench/kernel.hpp>
#include <chromacomb/kernel/widen.hpp>
#include <chromacomb/raw/sync_separator.hpp>

namespace {

template <class Stored>
void add_raw_reading(const std::string& format) {
    using namespace chromacomb;
    bench::add_kernel("raw/widen/" + format, [in = std::vector<Stored>(bench::line_length)](LineStore<float>& lines) {
        kernel::widen(in.data(), lines[0]);
    });
}

void add_raw_benchmarks() {
    using namespace chromacomb;
    constexpr double rate = 28636363;
    add_raw_reading<std::uint8_t>("u8");
    add_raw_reading<std::int16_t>("s16");
    add_raw_reading<float>("f32");

    // The rate is of samples out, at 4fsc.
    const double step = rate / Pal::spec.sample_rate();
    bench::add_work("raw/resample", bench::line_length,
                    [step, filter = PolyphaseFilter::between(rate, Pal::spec.sample_rate(), 5.8e6),
                     in = std::vector<float>(2 * bench::line_length, 0.5F),
                     out = std::vector<std::uint16_t>(bench::line_length)]() mutable {
                        filter.sample(in.data(), 64.3, step, std::span(out), {30000, 16384});
                    });

    constexpr std::size_t line = 1820;
    std::vector<float> lines(16 * line);
    for (std::size_t i = 0; i < lines.size(); ++i) {
        lines[i] = i % line < 135 ? -0.4F : i % line < 270 ? 0.0F : 0.5F;
    }
    bench::add_work("raw/sync", lines.size(), [lines, separator = SyncSeparator(rate)]() mutable {
        separator.push(lines, [](const Pulse& pulse) { benchmark::DoNotOptimize(&pulse); });
    });
}

} // namespace
