#include "support/catch.hpp"

#include <chromacomb/video/detail/read_ahead.hpp>

namespace testing::video {

using chromacomb::detail::ReadAhead;

TEST_CASE("reading ahead gives the same bytes, and tells of damage only once it is reached") {
    const std::size_t length = GENERATE(std::size_t{3} << 20, 3'000'001);
    std::size_t made = 0;
    const auto byte_at = [](std::size_t place) { return static_cast<std::byte>(place % 251); };
    const auto make = [&](std::span<std::byte> bytes) {
        const std::size_t count = std::min(bytes.size(), length - made);
        std::generate_n(bytes.begin(), count, [&] { return byte_at(made++); });
        return count;
    };
    ReadAhead ahead(make, [&] { return made > 1'000'000; });
    std::vector<std::byte> block(70'000);
    std::size_t taken = 0;
    std::size_t wrong = 0;
    while (const std::size_t count = ahead.read(block)) {
        for (std::size_t i = 0; i < count; ++i) {
            wrong += block[i] == byte_at(taken++) ? 0 : 1;
        }
        CHECK((taken > 700'000 || !ahead.is_damaged()));
    }
    CHECK(taken == length);
    CHECK(wrong == 0);
    CHECK(ahead.is_damaged());
}

TEST_CASE("reading ahead passes on a failure in its turn, and stops an endless reader") {
    const auto is_sound = [] { return false; };
    std::vector<std::byte> block(1 << 18);
    int calls = 0;
    ReadAhead failing(
        [&](std::span<std::byte> bytes) { return calls++ == 0 ? bytes.size() : throw chromacomb::Error("unreadable"); },
        is_sound);
    CHECK(failing.read(block) == block.size());
    CHECK_THROWS_WITH(failing.read(block), "unreadable");
    ReadAhead endless([](std::span<std::byte> bytes) { return bytes.size(); }, is_sound);
    CHECK(endless.read(block) == block.size());
}

} // namespace testing::video
