#include "support/catch.hpp"
#include "support/signals.hpp"

#include <chromacomb/separate/field_comb.hpp>
#include <chromacomb/separate/separator_stream.hpp>

using namespace testing;
using namespace chromacomb;

TEST_CASE("A separator runs on a plain stream, however it is split") {
    constexpr std::size_t width = Ntsc::spec.samples_per_line();
    const auto in = noise<std::int16_t>(width * 263 * 6, 12);
    SeparatorStream<Ntsc, TwoTapComb<263>, std::int16_t> stream(Component::chroma);
    static_assert(StreamPart<decltype(stream)>);
    const std::vector<std::int16_t> out = process(stream, std::span(in));

    const auto latency = static_cast<std::size_t>(stream.latency());
    CHECK(std::count(out.data(), out.data() + latency, 0) == static_cast<std::ptrdiff_t>(latency));
    for (const std::size_t line : {0, 100, 263, 400, 700, 1000}) {
        std::vector<std::int16_t> expected;
        for (std::size_t i = line * width; i < (line + 1) * width; ++i) {
            expected.push_back(static_cast<std::int16_t>((in[i] - in[i + 263 * width] + 1) >> 1));
        }
        CHECK(std::equal(expected.begin(), expected.end(), &out[latency + line * width]));
    }

    stream.reset();
    std::vector<std::int16_t> in_place = in;
    for (std::size_t done = 0, size = 1; done < in.size(); done += size, size = size * 7 % 4999) {
        const auto block = std::span(in_place).subspan(done, std::min(size, in.size() - done));
        stream.process(block, block);
    }
    CHECK((in_place == out));
}

TEST_CASE("A separator on a stream knows the carrier") {
    constexpr std::size_t width = Pal::spec.samples_per_line();
    std::vector<float> in;
    for (int line = 0; line < 3 * 313; ++line) {
        const auto v_axis = LineCarrier::at_degrees(30 + Pal::spec.phase_across(line), line % 2 == 0 ? 1 : -1).v_axis();
        for (std::size_t x = 0; x < width; ++x) {
            in.push_back(0.5F + 0.3F * v_axis[x % 4]);
        }
    }
    SeparatorStream<Pal, LockedFieldComb<Pal>> stream(Component::luma, 30);
    const std::vector<float> out = process(stream, std::span<const float>(in));
    const float* line = &out[static_cast<std::size_t>(stream.latency()) + 100 * width];
    CHECK(largest_difference(std::span(line + 16, 1000), std::vector(1000, 0.5)) < 2e-4);
}
