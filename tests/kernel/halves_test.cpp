#include "support/catch.hpp"
#include "support/lines.hpp"

#include <chromacomb/kernel/spectrum.hpp>

#include <cstring>
#include <random>

namespace halves_test {

using namespace chromacomb;
using namespace kernel::detail;
using kernel::IntPack;

constexpr std::size_t lane_count = kernel::lanes<float>;

/// The first lane, having checked that all are alike.
std::int32_t only_value(IntPack pack) {
    std::array<std::int32_t, lane_count> values{};
    kernel::store(values.data(), pack);
    REQUIRE(std::count(values.begin(), values.end(), values[0]) == static_cast<std::ptrdiff_t>(lane_count));
    return values[0];
}

std::array<int, 2> only_halves(IntPack pack) {
    const auto both = std::bit_cast<std::array<std::int16_t, 2>>(only_value(pack));
    return {both[0], both[1]};
}

TEST_CASE("halves saturate, mix and scale as 16-bit numbers do") {
    std::mt19937 random(4);
    const auto within = [&](int limit) { return static_cast<int>(random() % (2U * limit + 1)) - limit; };
    const auto held = [](int x) { return std::clamp(x, -32768, 32767); };
    for (int attempt = 0; attempt < 100; ++attempt) {
        const std::array x{within(50'000), within(50'000), within(50'000), within(50'000)};
        const IntPack a = join_halves(IntPack(x[0]), IntPack(x[1]));
        const IntPack b = join_halves(IntPack(x[2]), IntPack(x[3]));
        CHECK(only_halves(a) == std::array{held(x[0]), held(x[1])});
        CHECK(only_halves(mix_halves(a, b)) == std::array{held(x[0]), held(x[3])});
        CHECK(only_halves(max_halves(a, b)) == std::array{held(std::max(x[0], x[2])), held(std::max(x[1], x[3]))});
        const int gain = std::abs(held(x[2] / 2));
        const auto scaled = [&](int value) {
            return static_cast<int>(std::floor(held(value) * (gain / 32768.0) + 0.5));
        };
        CHECK(only_halves(scale_halves(a, IntPack(gain))) == std::array{scaled(x[0]), scaled(x[1])});

        const int logit = within(40 << 20);
        const FixedSums sums{IntPack(logit), IntPack(-logit), IntPack(0), IntPack(0)};
        const double exact = 1 / (1 + std::exp2(-logit / 1048576.0));
        CHECK(std::abs(only_value(fixed_logistic<20>(sums)[0]) / double{full_gain} - exact) < 0.015);
        CHECK(only_value(fixed_logistic<20>(sums)[1]) <= full_gain);
    }
}

TEST_CASE("a sparse product of halves is exact") {
    if (!can_multiply_halves()) {
        WARN("this processor lacks VNNI");
        return;
    }
    constexpr std::size_t length = 112;
    std::mt19937 random(5);
    std::vector<std::int16_t> numbers(8 * length);
    for (std::int16_t& number : numbers) {
        number = static_cast<std::int16_t>(static_cast<int>(random() % 20'000) - 10'000);
    }
    std::vector<float> workspace(numbers.size() / 2);
    std::memcpy(workspace.data(), numbers.data(), numbers.size() * sizeof(std::int16_t));
    const std::array<kernel::Place, 4> inputs{length, length, 2 * length + 1, 17};
    const std::array blocks{kernel::SparseBlock{inputs, workspace.data(), {0, std::bit_cast<float>(1'000'000'000)}}};

    std::vector<std::int32_t> sums(kernel::block_outputs * length);
    multiply_tiles<HalfProducts>(blocks, workspace.data(), length, nullptr, [&](std::size_t, std::size_t first) {
        return [&sums, first](std::size_t at, const FixedSums& rows) {
            for (std::size_t row = 0; row < rows.size(); ++row) {
                kernel::store(&sums[row * length + first + at], rows[row]);
            }
        };
    });
    std::vector<std::int32_t> plain(sums.size());
    for (std::size_t k = 0; k < plain.size(); ++k) {
        const std::size_t row = k / length;
        plain[k] = row == 1 ? 1'000'000'000 : 0;
        for (std::size_t n = 0; n < inputs.size(); ++n) {
            plain[k] += numbers[2 * (n / 2 * 4 + row) + n % 2] * numbers[2 * (inputs[n] + k % length) + n % 2];
        }
    }
    CHECK(sums == plain);
}

TEST_CASE("a spectrum in halves is that in floats, rounded") {
    namespace spectrum = kernel::spectrum;
    constexpr std::size_t columns = 32;
    constexpr float one = 8192;
    LineStore<float> phases = testing::noisy_lines<float>(1, spectrum::hop * columns, 6);
    const auto turn = spectrum::turn_for({0.6F, 0.8F, 1}, false);
    std::vector<float> floats((spectrum::channels + 1) * columns);
    std::vector<float> halves(floats.size() / 2);
    std::vector<float> split(floats.size());
    spectrum::analyse(phases[0].data(), columns, columns, turn, floats.data());
    spectrum::detail::analyse_to_halves(phases[0].data(), columns, columns, turn, one, halves.data());
    for (std::size_t at = 0; at < halves.size(); at += columns) {
        split_halves(&halves[at], columns, 1 / one, &split[2 * at], &split[2 * at + columns]);
    }
    CHECK(testing::largest_difference(split, floats) < 0.51 / one);
}

} // namespace halves_test
