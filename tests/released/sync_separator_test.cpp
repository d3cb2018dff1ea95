#include "raw/raw_signal.hpp"
#include "support/catch.hpp"

#include <chromacomb/released/sync_separator.hpp>

using namespace testing;

namespace {

std::vector<Pulse> pulses_in(std::span<const float> signal, double rate, std::size_t block) {
    SyncSeparator separator(rate);
    std::vector<Pulse> pulses;
    for (std::size_t done = 0; done < signal.size(); done += block) {
        separator.push(signal.subspan(done, std::min(block, signal.size() - done)),
                       [&](const Pulse& pulse) { pulses.push_back(pulse); });
    }
    return pulses;
}

Clip first_frame_of(Clip clip) {
    clip.fields.resize(2);
    return clip;
}

} // namespace

TEST_CASE("the separator finds each pulse once, with its kind, time and levels") {
    const auto [system, rate] = GENERATE(std::pair{System::pal, 13.5e6}, std::pair{System::ntsc, 40e6});
    const Spec& spec = spec_of(system);
    const double skipped = 20.7;
    const std::vector<float> signal =
        digitise(first_frame_of(bars_in(system)), {.rate = rate, .skipped_lines = skipped});
    const std::vector<Pulse> pulses = pulses_in(signal, rate, 5000);

    auto pulse = pulses.begin();
    for (int half_line = 42; half_line < 2 * spec.lines_per_frame - 40; ++half_line) {
        const SyncPulse kind = sync_pulse_at(spec, half_line);
        if (kind != SyncPulse::none) {
            INFO("half-line " << half_line);
            REQUIRE(pulse != pulses.end());
            REQUIRE(pulse->kind == kind);
            REQUIRE(pulse->start / rate ==
                    Approx((half_line / 2.0 - skipped) / spec.line_rate()).epsilon(0).margin(2e-9));
            REQUIRE(pulse->width / rate == Approx(duration_of(spec, kind)).margin(8e-9));
            REQUIRE(pulse->tip == Approx(-spec.sync_depth).margin(0.001));
            REQUIRE(pulse->porch == Approx(0).margin(0.001));
            ++pulse;
        }
    }
}

TEST_CASE("the separator gives the same pulses for any split of its input") {
    const std::vector<float> signal =
        digitise(first_frame_of(bars_in(System::ntsc)), {.rate = 20e6, .noise = noise_35_db_down});
    const std::vector<Pulse> whole = pulses_in(signal, 20e6, signal.size());
    const std::vector<Pulse> split = pulses_in(signal, 20e6, 333);
    CHECK(whole.size() > 500);
    CHECK(std::equal(whole.begin(), whole.end(), split.begin(), split.end(), [](const Pulse& a, const Pulse& b) {
        return a.start == b.start && a.width == b.width && a.porch == b.porch;
    }));
}
