#include <chromacomb/bench/kernel.hpp>
#include <chromacomb/kernel/eight_bits.hpp>
#include <chromacomb/kernel/heterodyne.hpp>
#include <chromacomb/kernel/sums.hpp>
#include <chromacomb/kernel/widen.hpp>
#include <chromacomb/released/sync_separator.hpp>

namespace {

template <class Stored>
void add_raw_reading(const std::string& format) {
    using namespace chromacomb;
    bench::add_kernel("raw/widen/" + format, [in = std::vector<Stored>(bench::line_length)](LineStore<float>& lines) {
        kernel::widen(in.data(), lines[0]);
    });
}

/// What a deck's or a console's colour goes through.
void add_baseband_benchmarks() {
    using namespace chromacomb;
    const auto line_of = [](LineStore<float>& lines, int first) {
        const auto at = [&](int plane) { return lines[first + plane].data(); };
        return kernel::BasebandLine{at(0), at(1), at(2), at(3), at(4), at(5)};
    };
    bench::add_kernel("raw/oscillate",
                      [](LineStore<float>& lines) { kernel::oscillate(0.3, 1.9, lines[0], lines[1]); });
    bench::add_kernel("raw/to_baseband",
                      [=](LineStore<float>& lines) { kernel::to_baseband(line_of(lines, 0), {}, bench::line_length); });
    bench::add_kernel("raw/comb_baseband",
                      [=, out = LineStore<float>(3, bench::line_length)](LineStore<float>& lines) mutable {
                          kernel::comb_baseband(line_of(lines, 0), line_of(lines, 1), line_of(lines, 2), {0.5F},
                                                out[0].data(), out[1].data(), out[2]);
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

    add_baseband_benchmarks();
    bench::add_kernel("raw/sum", [](LineStore<float>& lines) {
        benchmark::DoNotOptimize(kernel::sum(lines[0].data(), bench::line_length));
    });
    bench::add_kernel("raw/dot", [](LineStore<float>& lines) {
        benchmark::DoNotOptimize(kernel::dot(lines[0].data(), 0.5F, lines[1]));
    });
    bench::add_kernel("raw/count_within", [](LineStore<float>& lines) {
        benchmark::DoNotOptimize(kernel::count_within(lines[0], 0.1F, 0.2F));
    });
    bench::add_work<std::uint16_t>("raw/to_rgba", 3 * bench::line_length,
                                   [in = std::vector<std::uint16_t>(3 * bench::line_length),
                                    out = std::vector<std::uint8_t>(4 * bench::line_length)]() mutable {
                                       kernel::to_eight_bits_with_alpha(in.data(), out);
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
