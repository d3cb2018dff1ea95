#include "support/catch.hpp"
#include "support/signals.hpp"

#include <chromacomb/design/least_squares.hpp>

using namespace chromacomb;
using namespace testing;

namespace {

/// The largest error from `wanted` between two frequencies, in decibels.
double worst_error(const design::Taps& taps, double from, double to, std::complex<double> wanted) {
    double worst = 0;
    for (int step = 0; step <= 200; ++step) {
        worst = std::max(worst, std::abs(design::response(taps, from + (to - from) * step / 200) - wanted));
    }
    return decibels(worst);
}

} // namespace

TEST_CASE("windowed designs meet the Kaiser window's figures") {
    const design::Taps low = design::low_pass(61, 0.2, 5);
    CHECK(worst_error(low, 0, 0.17, 1) < -50);
    CHECK(worst_error(low, 0.23, 0.5, 0) < -53);
    CHECK(std::abs(design::response(low, 0.2)) == Approx(0.5).margin(0.005));

    const design::Taps band = design::band_pass(61, 0.25, 0.08);
    CHECK(worst_error(band, 0.2, 0.3, 1) < -48);
    CHECK(worst_error(band, 0, 0.14, 0) < -50);

    CHECK(worst_error(design::hilbert(61), 0.04, 0.46, {0, -1}) < -48);
    CHECK(decibels(std::abs(design::response(design::gaussian(25, 0.08), 0.08))) == Approx(-3.01).margin(0.01));
}

TEST_CASE("least squares beats a window of the same length in the bands that it is given") {
    const design::Taps fitted = design::least_squares(31, {{0, 0.1, 1}, {0.25, 0.5, 0}});
    CHECK(worst_error(fitted, 0, 0.1, 1) < -65);
    CHECK(worst_error(fitted, 0.25, 0.5, 0) < worst_error(design::low_pass(31, 0.175), 0.25, 0.5, 0) - 6);
    CHECK(worst_error(design::least_squares_hilbert(15, {{0.15, 0.35}}), 0.15, 0.35, {0, -1}) <
          worst_error(design::hilbert(15), 0.15, 0.35, {0, -1}) - 6);
}

TEST_CASE("impossible designs are refused") {
    CHECK_THROWS_WITH(design::low_pass(9, 0.6), mentions("cutoff"));
    CHECK_THROWS_WITH(design::hilbert(10), mentions("odd"));
    CHECK_THROWS_WITH(design::least_squares(9, {{0.3, 0.2}}), mentions("must rise"));
}
