#include "classic/rig.hpp"
#include "stream/contract.hpp"

#include <chromacomb/separate/direction.hpp>
#include <chromacomb/separate/dot_remover.hpp>
#include <chromacomb/separate/field_comb.hpp>
#include <chromacomb/separate/separator_stream.hpp>

using namespace testing;
using namespace chromacomb;

namespace {

/// Reads its fields whole without saying how far, so a stream must wait for all of them.
template <class Inner>
struct Unhurried : Inner {
    using Inner::Inner;

    template <SampleType T>
    void filter(const LineWindow<T>& in, std::span<T> chroma) {
        static_cast<void>(in.fields());
        Inner::filter(in, chroma);
    }
};

/// Gives the line `Ahead` further down the field, through `fields()`.
template <int Ahead>
struct PeeksAhead {
    static constexpr int reach = 0;

    static int lines_ahead() { return Ahead; }

    static void filter(const LineWindow<std::int16_t>& in, std::span<std::int16_t> chroma) {
        in.fields().load(0, std::min(in.line_number() + Ahead, 261), chroma);
    }
};

/// A stream that waits only for the reach must give what one that waits for whole fields does, from line `first`.
template <Standard S, class Policy>
void check_prompt_stream(int first = 0) {
    constexpr std::size_t width = S::spec.samples_per_line();
    SeparatorStream<S, Policy, std::int16_t> prompt(Component::chroma, 20);
    SeparatorStream<S, Unhurried<Policy>, std::int16_t> unhurried(Component::chroma, 20);
    CHECK(prompt.latency() == (Policy::reach + 1) * width);
    CHECK(unhurried.latency() == (fields_within(S::spec, Policy::reach) + 1) * S::spec.lines_per_field() * width);

    const auto in = noise<std::int16_t>(static_cast<std::size_t>(unhurried.latency()) + 640 * width, 13, 0.5);
    const std::vector<std::int16_t> early = process(prompt, in);
    const std::vector<std::int16_t> late = process(unhurried, in);
    int wrong_lines = 0;
    for (int line = 0; line < 640; ++line) {
        const std::int16_t* a = &early[static_cast<std::size_t>(prompt.latency()) + line * width];
        const std::int16_t* b = &late[static_cast<std::size_t>(unhurried.latency()) + line * width];
        const bool is_compared = line % S::spec.lines_per_frame % S::spec.lines_per_field() >= first;
        wrong_lines += is_compared && !std::equal(a, a + width, b) ? 1 : 0;
    }
    CHECK(wrong_lines == 0);
}

} // namespace

TEST_CASE("A separator's stream is late by its reach and the line being gathered") {
    check_prompt_stream<Ntsc, ThreeTapComb<1>>();
    check_prompt_stream<Ntsc, LockedFieldComb<Ntsc>>();
    // The stand-in above a PAL field's first line would be three lines down, and has not yet arrived.
    check_prompt_stream<Pal, Aligned<OnAxisComb<>>>(1);
}

TEST_CASE("A separator that reads further down its field says how long a stream must wait") {
    constexpr std::size_t width = Ntsc::spec.samples_per_line();
    SeparatorStream<Ntsc, PeeksAhead<5>, std::int16_t> stream(Component::chroma);
    CHECK(stream.latency() == 6 * width);
    const auto in = noise<std::int16_t>(20 * width, 14);
    const std::vector<std::int16_t> out = process(stream, in);
    CHECK(std::equal(out.begin() + 6 * width, out.end(), in.begin() + 5 * width));

    CHECK(SeparatorStream<Ntsc, BandLimited<PeeksAhead<5>>, std::int16_t>().latency() == 6 * width);
    CHECK(SeparatorStream<Ntsc, DotRemover<PeeksAhead<5>>, std::int16_t>().latency() == 6 * width);
    CHECK(SeparatorStream<Ntsc, PeeksAhead<500>, std::int16_t>().latency() == 263 * width);
}

TEMPLATE_TEST_CASE("A separator's stream keeps the stream contract", "", float, std::int16_t) {
    check_stream_contract(SeparatorStream<Ntsc, HangingDotComb, TestType>());
}

TEST_CASE("A separator's stream gives luma and chroma at once, bit-exact with the circuit") {
    constexpr int width = Ntsc::spec.samples_per_line();
    const auto in = noise<std::int16_t>(12 * width, 15, 0.5);
    const auto circuit = [stages = Register(3 * width)](int x, int /*time*/) mutable {
        const int above = stages(x);
        return divided(2 * stages.tap(2 * width) - above - stages.tap(width), 4);
    };
    const std::vector<std::int16_t> expected = clock_stream(circuit, in);

    SeparatorStream<Ntsc, ThreeTapComb<1>, std::int16_t> stream;
    std::vector<std::int16_t> luma = in;
    std::vector<std::int16_t> chroma(in.size());
    for_random_blocks(in.size(), 2000, [&](std::size_t done, std::size_t count) {
        const auto block = std::span(luma).subspan(done, count);
        stream.process(block, block, std::span(chroma).subspan(done, count));
    });
    // The first line has a stand-in above it, where the circuit has zeros.
    CHECK(std::equal(chroma.begin() + 3 * width, chroma.end(), expected.begin() + 3 * width));
    std::transform(luma.begin(), luma.end(), chroma.begin(), luma.begin(), std::plus());
    CHECK(std::equal(luma.begin() + 2 * width, luma.end(), in.begin()));
    CHECK_THROWS_WITH(stream.process(in, luma, std::span(chroma).first(5)), mentions("too short"));
}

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

TEST_CASE("A separator's stream refuses samples past its peak, and takes them with a higher one") {
    constexpr std::size_t width = Ntsc::spec.samples_per_line();
    std::vector<float> in;
    for (std::size_t i = 0; i < 6 * width; ++i) {
        in.push_back(60.0F + (i / width % 2 == 0 ? 20.0F : -20.0F) * static_cast<float>(i % width % 4 == 0));
    }
    using Stream = SeparatorStream<Ntsc, ThreeTapComb<1>>;
    Stream usual;
    CHECK_THROWS_WITH(process(usual, in), mentions("a sample of 80 is past the stream's peak of 2"));
    CHECK_THROWS_WITH(process(usual, std::vector{std::nanf("")}), mentions("past the stream's peak"));
    const std::vector<float> within = noise<float>(4 * width, 16, 2);
    Stream fresh;
    CHECK((process(usual, within) == process(fresh, within)));

    Stream wide(Component::luma, 0, {}, 100);
    const std::vector<float> luma = process(wide, in);
    CHECK(largest_difference(std::span(luma).last(3 * width), std::vector(3 * width, 60.0)) < 100.0 / 32768);
    CHECK_THROWS_WITH(Stream(Component::luma, 0, {}, 0), mentions("from 2 to 32768"));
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
