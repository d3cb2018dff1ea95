#include <chromacomb/bench/kernel.hpp>
#include <chromacomb/kernel/colour_cells.hpp>
#include <chromacomb/kernel/guide.hpp>
#include <chromacomb/separate/parts/spur_meter.hpp>

namespace {

void add_colour_benchmarks() {
    using namespace chromacomb;
    constexpr std::size_t cell_count = 128;
    constexpr std::size_t samples = cell_count * kernel::cell_size;
    const auto three = []<class T>(LineStore<T>& lines, int first) {
        return kernel::Channels<const T>{lines[first].data(), lines[first + 1].data(), lines[first + 2].data()};
    };
    const LineStore<std::int16_t> blank(6, cell_count);
    bench::add_work<std::uint16_t>(
        "colour/to_cells", samples, [cells = blank, codes = std::vector<std::uint16_t>(2 * samples, 30000)]() mutable {
            kernel::to_cells(codes.data(), 16384, codes.data() + samples, {},
                             {cells[0].data(), cells[1].data(), cells[2].data()}, cell_count);
        });
    bench::add_work("colour/add_cells", samples, [=, cells = blank, line = std::vector<float>(samples)]() mutable {
        kernel::add_cells(three(cells, 0), 0.5F, {}, line.data(), cell_count);
    });
    bench::add_work<std::int16_t>("colour/compare_cells", cell_count, [=, cells = blank]() mutable {
        benchmark::DoNotOptimize(kernel::compare_cells(three(cells, 0), three(cells, 3), 900, cell_count));
    });
    bench::add_kernel("colour/match_slopes", [=](LineStore<float>& lines) {
        constexpr std::size_t steps = bench::line_length / kernel::lanes<float>;
        const kernel::FloatPack power = kernel::centre_slopes(lines[1].data(), lines[2].data(), steps);
        kernel::store(lines[3].data(), kernel::match_slopes(three(lines, 0), power, 1, steps));
    });
    bench::add_kernel("colour/calm", [=](LineStore<float>& lines) {
        kernel::calm_chroma(three(lines, 0), three(lines, 1), three(lines, 2), {lines[4].data(), lines[5].data()},
                            {0, 1, 0.1F, 1, 1, 1}, {lines[6].data(), lines[7].data()}, bench::line_length);
    });
    const VideoFormat format = VideoFormat::of(System::pal);
    bench::add_work<std::uint16_t>(
        "colour/spur_meter", format.samples_per_field(),
        [meter = SpurMeter(format), chroma = std::vector<std::uint16_t>(format.samples_per_field(), 30000)]() mutable {
            benchmark::DoNotOptimize(meter.measure(chroma));
        });
}

} // namespace
