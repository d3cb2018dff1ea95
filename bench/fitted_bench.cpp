#include <chromacomb/bench/kernel.hpp>
#include <chromacomb/kernel/coring.hpp>
#include <chromacomb/kernel/deal_codes.hpp>
#include <chromacomb/kernel/ring_steps.hpp>
#include <chromacomb/kernel/sparse_gradient.hpp>
#include <chromacomb/kernel/spectrum.hpp>

#include <memory>

namespace {

void add_fitted_benchmarks() {
    using namespace chromacomb;
    namespace spectrum = kernel::spectrum;
    // A line of samples holds 8 channels of this many columns, and two lines hold a spectrum.
    static constexpr std::size_t columns = bench::line_length / spectrum::hop;
    static constexpr auto turn = spectrum::turn_for({0.6F, 0.8F, 1}, false);

    bench::add_kernel("fitted/analyse", [](LineStore<float>& lines) {
        kernel::deal<spectrum::hop>(lines[0].data(), columns, lines[1].data(), columns);
        spectrum::analyse(lines[1].data(), columns, columns, turn, lines[2].data());
    });
    const std::vector<std::uint16_t> codes(bench::line_length + spectrum::hop, 30'000);
    bench::add_kernel("fitted/deal_codes", [codes](LineStore<float>& lines) {
        kernel::detail::deal_codes(codes.data(), 16'384, 37'632, columns, lines[1].data(), columns);
    });
    bench::add_kernel("fitted/synthesise", [](LineStore<float>& lines) {
        spectrum::turn_back(lines[0].data(), columns, columns, turn);
        spectrum::synthesise(lines[0].data(), columns, columns, lines[2].data());
        kernel::weave<spectrum::hop>(lines[2].data(), columns, columns, lines[3].data());
    });

    // A place for each sample, which is about as many as a model moves for a line.
    kernel::detail::RingSteps rings;
    for (int k = 0; k < bench::line_length; ++k) {
        rings.add(0, columns, 1 + k % 9);
    }
    const auto places = std::make_shared<std::vector<kernel::Place>>(bench::line_length);
    bench::add_kernel("fitted/ring_steps", [rings, places](LineStore<float>& /*lines*/) { rings.advance(*places); });

    // One block of 32 inputs, which is 16 multiplications for each sample.
    std::array<kernel::Place, 32> inputs{};
    for (std::size_t k = 0; k < inputs.size(); ++k) {
        inputs[k] = static_cast<kernel::Place>(k * columns);
    }
    bench::add_kernel("fitted/sparse_product", [inputs](LineStore<float>& lines) {
        const float* row = lines[0].data();
        float* out = lines[6].data();
        const std::array blocks{kernel::SparseBlock{inputs, lines[5].data()}};
        kernel::multiply_sparse(blocks, row, columns, [=](std::size_t, std::size_t at, const kernel::BlockSums& sums) {
            kernel::store(out + at, kernel::rough_logistic(sums[0] + sums[1]) + kernel::rough_log2(sums[2] * sums[3]));
        });
    });
    // The same inputs as 16-bit halves, and the other steps that those take.
    namespace halves = kernel::detail;
    if (halves::has_halves && halves::can_multiply_halves()) {
        bench::add_kernel("fitted/sparse_product_in_halves", [inputs](LineStore<float>& lines) {
            float* out = lines[6].data();
            const std::array blocks{kernel::SparseBlock{inputs, lines[5].data()}};
            const auto finish = [=](std::size_t, std::size_t first) {
                return [=](std::size_t at, const halves::FixedSums& sums) {
                    const halves::FixedSums gains = halves::fixed_logistic<20>(sums);
                    halves::store_halves(out + first + at,
                                         halves::scale_halves(halves::join_halves(sums[0], sums[1]), gains[2]));
                };
            };
            halves::multiply_tiles<halves::HalfProducts>(blocks, lines[0].data(), columns, nullptr, finish);
        });
    }
    bench::add_kernel("fitted/analyse_to_halves", [](LineStore<float>& lines) {
        kernel::deal<spectrum::hop>(lines[0].data(), columns, lines[1].data(), columns);
        spectrum::detail::analyse_to_halves(lines[1].data(), columns, columns, turn, 8192, lines[2].data());
    });
    bench::add_kernel("fitted/split_halves", [](LineStore<float>& lines) {
        halves::split_halves(lines[0].data(), bench::line_length, 1.0F / 8192, lines[1].data(), lines[2].data());
    });

    bench::add_kernel("pair/to_common_carrier", [](LineStore<float>& lines) {
        kernel::to_common_carrier(lines[0].data(), {0.6F, 0.8F, -1}, lines[1]);
    });
    bench::add_kernel("pair/core_detail", [](LineStore<float>& lines) {
        kernel::core_detail(lines[0].data(), lines[1].data(), 0.1F, lines[2]);
    });

    bench::add_kernel("fitted/sparse_gradient", [inputs](LineStore<float>& lines) {
        float* row = lines[0].data();
        kernel::add_weight_gradient(inputs, row, lines[6].data(), columns, columns, lines[7].data());
        kernel::add_input_gradient({inputs, lines[5].data()}, row, lines[6].data(), columns, columns);
    });
}

} // namespace
