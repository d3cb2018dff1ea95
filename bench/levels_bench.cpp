#include <chromacomb/bench/kernel.hpp>
#include <chromacomb/kernel/arithmetic.hpp>
#include <chromacomb/kernel/beat.hpp>
#include <chromacomb/kernel/codes.hpp>
#include <chromacomb/kernel/tone.hpp>

namespace {

void add_levels_benchmarks() {
    using namespace chromacomb;
    static constexpr std::size_t length = bench::line_length / kernel::beat_block * kernel::beat_block;
    const std::vector<std::uint16_t> grey(3 * bench::line_length, 32768);
    const auto under = [](LineStore<float>& lines, int line) {
        return kernel::UnderLine{lines[line].data(), lines[2].data(), lines[3].data()};
    };
    bench::add_kernel("restore/match_beat", [=](LineStore<float>& lines) {
        const std::uint16_t* luma = grey.data() + kernel::beat_slope_reach;
        benchmark::DoNotOptimize(kernel::match_beat(luma, luma + length, under(lines, 0), under(lines, 1), length, 1));
    });
    bench::add_kernel("restore/subtract_beat", [under, codes = grey](LineStore<float>& lines) mutable {
        kernel::subtract_beat(under(lines, 0), {1, 1}, {codes.data(), length});
    });
    bench::add_work<std::uint16_t>("restore/mean_code", length, [grey] {
        benchmark::DoNotOptimize(kernel::mean_code({grey.data(), length}));
    });
    bench::add_work<std::uint16_t>("restore/scale_codes", length, [codes = grey]() mutable {
        kernel::scale_codes(1, 0, {codes.data(), length});
    });
    bench::add_work<std::uint16_t>("restore/has_chroma_jump", length, [grey] {
        benchmark::DoNotOptimize(kernel::has_chroma_jump(grey.data(), length, 1));
    });
    bench::add_kernel("restore/add_codes",
                      [grey](LineStore<float>& lines) { kernel::add_codes(grey.data(), lines[0]); });
    bench::add_kernel("restore/add_scaled",
                      [](LineStore<float>& lines) { kernel::add_scaled(1, lines[0].data(), lines[1]); });
    bench::add_work("restore/median_of_rows", 32 * length, [rows = AlignedVector<float>(32 * length)]() mutable {
        kernel::median_of_rows(rows.data(), 32, length);
    });
}

} // namespace
