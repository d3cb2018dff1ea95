#include "support/catch.hpp"
#include "support/lines.hpp"

#include <chromacomb/kernel/carrier.hpp>
#include <chromacomb/kernel/coring.hpp>

namespace coring_test {

using namespace chromacomb;
using namespace testing;

constexpr int width = 64;

TEST_CASE("flat colour moves to the common carrier and back") {
    const LineCarrier carrier = LineCarrier::at_degrees(GENERATE(0, 37, 200), GENERATE(1.0F, -1.0F));
    LineStore<float> lines(6, width);
    std::fill_n(lines[0].data(), width, 0.3F);
    std::fill_n(lines[1].data(), width, -0.2F);
    kernel::modulate(lines[0].data(), lines[1].data(), carrier, lines[2]);
    kernel::modulate(lines[0].data(), lines[1].data(), LineCarrier::at_degrees(0), lines[3]);
    kernel::to_common_carrier(lines[2].data(), carrier, lines[4]);
    kernel::from_common_carrier(lines[3].data(), carrier, lines[5]);
    const auto inner = [&](int line) { return lines[line].subspan(1, width - 2); };
    CHECK(largest_difference(inner(4), inner(3)) < float_tolerance);
    CHECK(largest_difference(inner(5), inner(2)) < float_tolerance);
}

TEST_CASE("coring matches its formula") {
    LineStore<float> lines = noisy_lines<float>(4, width, 9);
    const float* line = lines[0].data();
    const float* detail = lines[1].data();
    const auto power_at = [&](std::size_t x) {
        double power = 0;
        for (int offset = -6; offset <= 6; offset += 3) {
            power += std::pow((detail + x)[offset], 2) / (std::abs(offset) == 6 ? 8 : 4);
        }
        return power;
    };
    kernel::chroma_power(detail, lines[2]);
    CHECK(largest_difference(lines[2], tabulate(width, power_at)) < float_tolerance);
    kernel::core_detail(line, detail, 0.25F, lines[3]);
    const auto cored_at = [&](std::size_t x) { return line[x] - detail[x] * std::min(0.25 / power_at(x), 1.0); };
    CHECK(largest_difference(lines[3], tabulate(width, cored_at)) < float_tolerance);
}

} // namespace coring_test
