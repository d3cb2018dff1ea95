#include "support/catch.hpp"
#include "support/mending.hpp"
#include "support/signals.hpp"

#include <chromacomb/restore/stages/steady_levels.hpp>

namespace levels_test {

using namespace testing;
using restore::SteadyLevels;

Clip still(System system, bool is_pair) {
    Clip clip = landscape_clip(system, is_pair);
    for (std::size_t k = 0; k < 4; ++k) {
        clip.fields.push_back(clip.fields[k]);
    }
    return with_noise(clip, 0.01);
}

/// Adds `change(field, line, column)`.
template <class Change>
Clip changed(Clip clip, Change change) {
    for (int k = 0; Field & field : clip.fields) {
        add_to_samples(field, clip.video, [&](int line, int x) { return change(k, line, x); });
        ++k;
    }
    return clip;
}

/// Adds `change(field, line, column)` to the picture alone.
template <class Change>
Clip lit(const Clip& clip, Change change) {
    return changed(clip, [&, format = clip.video](int k, int line, int x) {
        const bool is_picture = format.active.contains(x) && format.active_rows.contains(2 * line + k % 2);
        return is_picture ? change(k, line, x) : 0.0;
    });
}

double error_after(Clip clip, const Clip& right) {
    mend_clip<SteadyLevels>(clip);
    return worst_field_difference(clip, right);
}

TEST_CASE("a head's level, and a gain that pumps, are set by the fields around") {
    const Clip right = GENERATE(0, 1) == 0 ? still(System::pal, true) : still(System::ntsc, false);
    CHECK(error_after(changed(right, [](int k, int, int) { return k % 2 * 0.012; }), right) < 0.001);

    Clip pumped = right;
    for (const std::size_t k : {2, 3}) {
        for (std::uint16_t& code : pumped.fields[k].samples) {
            code = static_cast<std::uint16_t>(code * (k == 2 ? 0.9 : 1.06));
        }
    }
    CHECK(error_after(pumped, right) < 0.003);
}

TEST_CASE("stripes and hum are taken out, even of one field") {
    Clip right = still(System::pal_m, true);
    right.fields.resize(1);
    const std::vector<float> stripes = noise<float>(313, 4, 0.02);
    const Clip striped = changed(right, [&](int, int line, int) { return stripes[static_cast<std::size_t>(line)]; });
    CHECK(error_after(striped, right) < worst_field_difference(striped, right) / 5);
    const Clip humming = changed(right, [](int, int line, int) { return 0.025 * std::sin(radians(360) * line / 263); });
    CHECK(error_after(humming, right) < worst_field_difference(humming, right) / 5);
}

TEST_CASE("a copy's picture that flickers under clean sync settles between the heads") {
    const Clip right = still(System::ntsc, true);
    CHECK(error_after(lit(right, [](int k, int, int) { return k % 2 == 0 ? 0.01 : -0.01; }), right) < 0.001);
}

TEST_CASE("a steady offset, and sync that is unsteady alone, leave the picture as it is") {
    const Clip clip = still(System::ntsc, true);
    CHECK(leaves_alone<SteadyLevels>(changed(clip, [](int, int, int) { return 0.04; })));
    const std::vector<float> stripes = noise<float>(313, 4, 0.02);
    CHECK(leaves_alone<SteadyLevels>(changed(clip, [&](int k, int line, int x) {
        return x < 130 ? k % 2 * 0.02 + stripes[static_cast<std::size_t>(line)] : 0;
    })));
    CHECK(leaves_alone<SteadyLevels>(with_noise(landscape_clip(System::secam, false), 0.03)));
    Clip blank = clip;
    std::fill(blank.fields[2].samples.begin(), blank.fields[2].samples.end(), 0);
    CHECK(leaves_alone<SteadyLevels>(blank));
}

TEST_CASE("fades, flashes, strobes and lamps are picture, not levels") {
    const Clip clip = still(System::ntsc, true);
    CHECK(leaves_alone<SteadyLevels>(lit(clip, [](int k, int, int) { return -0.03 * k; })));
    CHECK(leaves_alone<SteadyLevels>(lit(clip, [](int k, int, int) { return k == 3 ? 0.03 : 0; })));
    CHECK(leaves_alone<SteadyLevels>(lit(clip, [](int k, int, int) { return k % 2 * 0.2; })));
    CHECK(leaves_alone<SteadyLevels>(lit(clip, [](int k, int, int x) { return x < 600 ? k % 2 * 0.03 : 0; })));
}

} // namespace levels_test
