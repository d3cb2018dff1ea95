#include <chromacomb/bench/kernel.hpp>
#include <chromacomb/kernel/line_match.hpp>
#include <chromacomb/sync/line_shifter.hpp>

namespace {

void add_timing_benchmarks() {
    using namespace chromacomb;
    static constexpr std::size_t blocks = kernel::BlockValues().size();
    static constexpr std::size_t halved = blocks * kernel::match_block;
    bench::add_work<std::uint16_t>(
        "timing/halve_codes", 2 * halved,
        [codes = std::vector<std::uint16_t>(2 * halved + 2), out = AlignedVector<float>(halved)]() mutable {
            kernel::halve_codes(codes.data(), 0.25F, out);
        });
    bench::add_kernel("timing/block_mismatch", [](LineStore<float>& lines) {
        for (const std::size_t first : {std::size_t{0}, halved}) {
            benchmark::DoNotOptimize(kernel::block_mismatch(&lines[0][first], &lines[1][first], blocks));
        }
    });
    bench::add_kernel("timing/block_lateness", [](LineStore<float>& lines) {
        kernel::BlockLateness usual{};
        usual.weight.fill(1);
        for (const std::size_t first : {std::size_t{0}, halved}) {
            kernel::BlockLateness line{};
            kernel::block_lateness(&lines[0][first], &lines[1][first], &lines[2][first], blocks, 1, line);
            kernel::accumulate(line, 1, usual);
            benchmark::DoNotOptimize(kernel::beyond_usual(line, usual));
        }
    });
    static constexpr VideoFormat format = VideoFormat::of(System::pal);
    bench::add_work<std::uint16_t>("timing/shift_line", format.width,
                                   [shifter = LineShifter(format),
                                    plane = std::vector<std::uint16_t>(format.samples_per_field()),
                                    row = std::vector<std::uint16_t>(format.width)]() mutable {
                                       shifter.draw(plane, 100, {0.3, 1.0001}, row);
                                   });
}

} // namespace
