#include <chromacomb/bench/kernel.hpp>
#include <chromacomb/restore/stages/conceal_dropouts.hpp>

namespace {

/// The stage on the middle one of nine grey fields, which has this many white streaks that no list names.
void add_dropout_stage_benchmark(const std::string& name, int streaks) {
    using namespace chromacomb;
    static constexpr VideoFormat format = VideoFormat::of(System::pal);
    const auto fields = std::make_shared<std::array<Field, 9>>();
    std::array<const void*, 9> around{};
    for (std::size_t k = 0; k < around.size(); ++k) {
        (*fields)[k].samples.assign(format.samples_per_field(), 30000);
        (*fields)[k].is_first = k % 2 == 0;
        around[k] = &(*fields)[k];
    }
    for (std::ptrdiff_t k = 0; k < streaks; ++k) {
        std::fill_n((*fields)[4].samples.begin() + (50 + 20 * k) * format.width + 400, 100, format.levels.white);
    }
    bench::add_work<std::uint16_t>(
        name, format.samples_per_field(),
        [fields, around, stage = restore::ConcealDropouts({format, {.finds_dropouts = true}})]() mutable {
            benchmark::DoNotOptimize(stage.measure(Around<Field>(around)));
        });
}

void add_dropout_benchmarks() {
    using namespace chromacomb;
    constexpr std::size_t length = 1024;
    const auto add_ridge = [](const std::string& name, std::size_t results, auto run) {
        const auto codes = std::make_shared<std::vector<std::uint16_t>>(6 * length, 30000);
        kernel::FiveLines lines;
        for (std::size_t k = 0; k < lines.codes.size(); ++k) {
            lines.codes[k] = codes->data() + k * length + 1;
        }
        bench::add_work<std::uint16_t>(name, length, [codes, lines, run, out = std::vector<float>(results)]() mutable {
            run(lines, out);
            benchmark::DoNotOptimize(out.data());
        });
    };
    add_ridge("dropouts/ridge_heights", length,
              [](const auto& lines, auto& out) { kernel::ridge_heights(lines, 37000, out); });
    add_ridge("dropouts/ridge_strengths", length / kernel::ridge_block,
              [](const auto& lines, auto& out) { kernel::ridge_strengths<1>(lines, 37000, 1, out); });
    add_ridge("dropouts/ridge_strengths_spaced", length / kernel::ridge_block / 2,
              [](const auto& lines, auto& out) { kernel::ridge_strengths<2>(lines, 37000, 1, out); });
    add_dropout_stage_benchmark("dropouts/sound_field", 0);
    add_dropout_stage_benchmark("dropouts/four_streaks", 4);
}

} // namespace
