#include "classic/rig.hpp"
#include "support/catch.hpp"

#include <chromacomb/design/chroma_check.hpp>
#include <chromacomb/design/comb_response.hpp>
#include <chromacomb/design/tap_text.hpp>
#include <chromacomb/separate/diagonal.hpp>

using namespace testing;

static_assert(cancels_chroma<Ntsc, TwoTapMean<263>> && !cancels_chroma<Ntsc, TwoTapMean<262>>);
static_assert(cancels_chroma<Pal, TwoTapMean<312>> && !cancels_chroma<Pal, TwoTapMean<314>>);
static_assert(passes_chroma<Pal, DiamondComb<Pal>> && passes_chroma<PalM, DiamondComb<PalM>> &&
              passes_chroma<PalN, DiamondComb<PalN>>);
static_assert(passes_chroma<Pal, HorizontalComb> && passes_chroma<Pal, TwoTapComb<-2>>);
static_assert(passes_chroma<Ntsc, ThreeTapComb<1>> && !passes_chroma<Pal, ThreeTapComb<1>>);
// This one passes U but not V.
static_assert(!passes_chroma<Pal, ThreeTapComb<1, -1>>);
static_assert(std::same_as<LumaComb<Ntsc, TwoTapMean<263>>, TwoTapMean<263>>);

namespace {

/// The gain of `Policy` for a moving grating, which is painted by where and when each line lies in the picture.
template <class Policy>
std::complex<double> measured_gain(Rig& rig, const design::Frequency& frequency) {
    const auto row_of = [&](int line) {
        const int field = rig.field_of(line);
        return 2 * static_cast<double>(line - lines_before_field(rig.spec(), field)) + field % 2;
    };
    const auto cycles = [&](int line, int x) {
        return frequency.dot(Eigen::Vector3d(x - Rig::edge, row_of(line) - row_of(rig.middle), rig.field_of(line) - 3));
    };
    rig.paint([&](int line, int x) { return 0.5 * std::cos(radians(360 * cycles(line, x))); });
    return phasor_of(rig.run<Policy, float>().chroma, frequency[design::horizontal]) / 0.5;
}

} // namespace

TEST_CASE("Measured responses match the computed ones") {
    using Lopsided = Comb<Tap<At<0, 1>, Ratio<1, 2>>, Tap<At<263, -2>, Ratio<-1, 4>>, Tap<At<-524, 0>, Ratio<1, 8>>>;
    Rig pal(System::pal);
    Rig ntsc(System::ntsc);
    const std::vector<double> random = noise<double>(24, 11, 0.5);
    for (std::size_t i = 0; i < random.size(); i += 3) {
        design::Frequency frequency(0.25 + 0.3 * random[i], random[i + 1], random[i + 2]);
        const design::CombResponse diamond(DiamondComb<Pal>::taps, Pal::spec);
        CHECK(std::abs(measured_gain<DiamondComb<Pal>>(pal, frequency) - diamond(frequency)) < 1e-3);
        const design::CombResponse lopsided(Lopsided::taps, Ntsc::spec);
        CHECK(std::abs(measured_gain<Lopsided>(ntsc, frequency) - lopsided(frequency)) < 1e-3);

        frequency[design::horizontal] = 0.25;
        const design::CombResponse u_path(NineTaps<Pal>::taps, Pal::spec, design::u_carrier(Pal::spec));
        const design::CombResponse v_path(NineTaps<Pal>::taps, Pal::spec, design::v_carrier(Pal::spec));
        Rig drifting(System::pal);
        drifting.set_phases([](int line) { return Pal::spec.phase_across(line); });
        CHECK(std::abs(measured_gain<NineTapU<Pal>>(drifting, frequency) - u_path(frequency)) < 1e-3);
        CHECK(std::abs(measured_gain<NineTapV<Pal>>(drifting, frequency) - v_path(frequency)) < 1e-3);
    }
}

TEST_CASE("The carriers lie where theory puts them") {
    // In cycles a row and a field: PAL at 3/8 and -1/8 for U and 1/8 and -3/8 for V, and NTSC at quarters.
    CHECK((design::u_carrier(Pal::spec) - design::Frequency(0.25, -0.125, 0.375)).norm() < 0.002);
    CHECK((design::v_carrier(Pal::spec) - design::Frequency(0.25, 0.125, -0.375)).norm() < 0.002);
    CHECK((design::interlace_alias(design::u_carrier(Pal::spec)) - design::Frequency(0.25, 0.375, -0.125)).norm() <
          0.002);
    CHECK(design::u_carrier(Ntsc::spec) == design::Frequency(0.25, 0.25, 0.25));
    CHECK(design::v_carrier(Ntsc::spec) == design::u_carrier(Ntsc::spec));
}

TEST_CASE("A line comb's response is a raised cosine vertically, and flat otherwise") {
    const design::CombResponse response(ThreeTapComb<1>::taps, Ntsc::spec);
    const Eigen::ArrayXd values = Eigen::ArrayXd::LinSpaced(9, -0.5, 0.5);
    const Eigen::ArrayXd expected = (1 - (4 * std::numbers::pi * values).cos()) / 2;
    const Eigen::ArrayXXd plane = response.over({0.1, 0, 0}, design::vertical, values, design::temporal, values);
    CHECK((plane.colwise() - expected).abs().maxCoeff() < 1e-12);
    CHECK(response.varies_along(design::vertical));
    CHECK_FALSE(response.varies_along(design::temporal));
}

TEST_CASE("Tap lists go to text and back") {
    CHECK(design::to_text(ThreeTapComb<1, -1>::taps) == "-1,1:-0.25 0:0.5 1,-1:-0.25");
    CHECK(design::to_text(design::parse_taps(" -312:-1/4\t+1,-2:0.5 ")) == "-312:-0.25 1,-2:0.5");
    for (const char* bad : {"1", "1:", ":1", "1:1/0", "1:1/", "1,:1", "1:1x", "1.5:1", "99999999999:1", "1:nan"}) {
        CHECK_THROWS_WITH(design::parse_taps(bad), mentions(bad));
    }
    CHECK_THROWS_WITH(design::parse_taps("20000:1"), mentions("limits"));
    CHECK_THROWS_WITH(design::parse_taps(" "), mentions("from 1 to"));
}
