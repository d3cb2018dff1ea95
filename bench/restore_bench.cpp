#include <chromacomb/bench/kernel.hpp>
#include <chromacomb/decode/dropouts/borrower.hpp>
#include <chromacomb/kernel/block_match.hpp>
#include <chromacomb/kernel/correlate.hpp>
#include <chromacomb/kernel/guide.hpp>
#include <chromacomb/kernel/tile_merge.hpp>
#include <chromacomb/kernel/tone.hpp>

#include <memory>

namespace {

/// A row of tiles, merged with four matches.
void add_merge_benchmark(const std::string& name, bool aligns) {
    using namespace chromacomb;
    namespace tile = kernel::tile;
    static constexpr std::size_t width = 256;
    struct State {
        tile::Merger merger;
        tile::Samples correction{};
        tile::Map noise{};
        std::array<std::array<kernel::ComplexPack, tile::columns * tile::hop>, 5> upper_halves{};
        std::array<std::uint16_t, (tile::size + 4) * width> codes{};
    };
    const auto state = std::make_shared<State>();
    state->noise.fill(1);
    for (std::size_t k = 0; k < state->codes.size(); ++k) {
        state->codes[k] = static_cast<std::uint16_t>(k * k % 251);
    }
    bench::add_work(name, kernel::lanes<float> * tile::hop * tile::hop, [state, aligns] {
        const auto tiles_at = [&](std::size_t row) {
            tile::Descent tiles{state->upper_halves[row].data(), {{}, width, false}};
            for (std::size_t lane = 0; lane < kernel::lanes<float>; ++lane) {
                tiles.lower.corners[0][lane] = &state->codes[row * width + lane * tile::hop];
                tiles.lower.corners[1][lane] = tiles.lower.corners[0][lane] + width;
            }
            return tiles;
        };
        state->merger.start(tiles_at(0), {7, aligns, 3, 1, 2, 1, 0.2F, 0.6F, 0.2F, 2, 0.2F});
        for (std::size_t row = 1; row <= 4; ++row) {
            state->merger.add(tiles_at(row), state->noise);
        }
        state->merger.finish(state->noise, state->noise, state->correction);
    });
}

/// One long dropout, filled from eight other fields.
void add_dropout_benchmark() {
    using namespace chromacomb;
    static constexpr VideoFormat format = VideoFormat::of(System::pal);
    static constexpr std::array lost{Dropout{100, {300, 940}}};
    const auto fields = std::make_shared<std::array<detail::PatchedField, 9>>();
    detail::Borrower::Window window{};
    for (std::size_t k = 0; k < window.size(); ++k) {
        auto& [field, damage] = (*fields)[k];
        field.samples.resize(format.samples_per_field());
        field.is_first = k % 2 == 0;
        damage = detail::Damage(format, field.parity(), std::span(lost).first(k == 4 ? 1 : 0));
        window[k] = &(*fields)[k];
    }
    bench::add_work("restore/borrow_dropout", lost[0].samples.size(),
                    [fields, window, borrower = detail::Borrower(format), out = window[4]->field]() mutable {
                        borrower.fill(window, out);
                    });
}

void add_restore_benchmarks() {
    using namespace chromacomb;
    add_dropout_benchmark();
    add_merge_benchmark("restore/merge", false);
    add_merge_benchmark("restore/align_and_merge", true);

    bench::add_work<std::uint8_t>("restore/block_difference", 16 * 256, [bytes = std::vector<std::uint8_t>(16 * 512)] {
        for (std::size_t x = 0; x < 256; x += 16) {
            benchmark::DoNotOptimize(kernel::block_difference<16>(&bytes[x], &bytes[x + 255], 512));
        }
    });
    bench::add_kernel("restore/guide", [out =
                                            LineStore<float>(7, bench::line_length)](LineStore<float>& lines) mutable {
        const auto three = [&](int first) {
            return kernel::Channels<const float>{lines[first].data(), lines[first + 1].data(), lines[first + 2].data()};
        };
        const kernel::Moments<float> sums{out[0].data(), out[1].data(), out[2].data(), out[3].data(), out[4].data()};
        kernel::find_moments(three(0), three(2), three(5), lines[0].data(), 0.5F, sums, bench::line_length);
        kernel::guide_chroma(three(0), three(3), {sums[0], sums[1], sums[2], sums[3], sums[4]},
                             {0.1F, 0.6F, 0.5F, 1, 1}, {out[5].data(), out[6].data()}, bench::line_length);
    });
    bench::add_kernel("restore/measure_and_subtract_tone", [](LineStore<float>& lines) {
        const std::array sums =
            kernel::correlate<2>(lines[0].data(), {lines[1].data(), lines[2].data()}, bench::line_length);
        kernel::subtract_wave({sums[0], sums[1]}, lines[1].data(), lines[2].data(), lines[3]);
    });
    bench::add_work("restore/long_transform", 1024 * kernel::lanes<float>,
                    [transform = kernel::LongTransform(1024),
                     values = std::vector<kernel::ComplexPack>(1024)]() mutable { transform.transform(values); });
}

} // namespace
