#include "support/catch.hpp"
#include "support/signals.hpp"

#include <chromacomb/kernel/ten_bits.hpp>

#include <numeric>

using namespace chromacomb;
using namespace testing;

TEST_CASE("to_ten_bits rounds every code, and keeps clear of the reserved ones") {
    std::vector<std::uint16_t> codes(65536);
    std::iota(codes.begin(), codes.end(), 0);
    std::vector<std::uint16_t> expected;
    for (int code = 1; code < 65536; ++code) {
        expected.push_back(static_cast<std::uint16_t>(std::clamp((code + 32) / 64, 4, 1019)));
    }
    std::vector<std::uint16_t> out(expected.size());
    kernel::to_ten_bits(&codes[1], out);
    CHECK(largest_difference(out, expected) == 0);
}
