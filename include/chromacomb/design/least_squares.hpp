#pragma once

#include <chromacomb/signal/windowed.hpp>

#include <Eigen/Cholesky>
#include <Eigen/Core>

namespace chromacomb::design {

/// A range of frequencies, the gain wanted there, and how much an error there counts.
struct Band {
    double from = 0;   ///< The lower edge, in cycles a sample.
    double to = 0.5;   ///< The upper edge.
    double gain = 1;   ///< The gain wanted between them.
    double weight = 1; ///< What a squared error there is multiplied by.
};

namespace detail {

/// Solves the normal equations for taps whose two halves are equal (`mirror` 1) or opposite (-1).
inline Taps fit_linear_phase(std::size_t length, const std::vector<Band>& bands, double mirror) {
    using chromacomb::detail::require;
    require(length % 2 == 1, "a least-squares filter needs an odd number of taps");
    require(!bands.empty(), "a least-squares filter needs at least one band");
    const auto half = static_cast<Eigen::Index>(length / 2);
    const Eigen::ArrayXd delays = Eigen::ArrayXd::LinSpaced(half + 1, 0, static_cast<double>(half));

    // A band is tried at this many frequencies for each cycle a sample and each tap, and at a few more.
    constexpr int density = 16;
    constexpr int least_points = 8;
    // A slight ridge keeps the taps small where wide gaps between bands leave them free.
    constexpr double ridge = 1e-12;
    Eigen::MatrixXd gram = ridge * Eigen::MatrixXd::Identity(half + 1, half + 1);
    Eigen::VectorXd target = Eigen::VectorXd::Zero(half + 1);
    for (const Band& band : bands) {
        require(0 <= band.from && band.from < band.to && band.to <= 0.5 && band.weight > 0,
                "a band must rise between 0 and 0.5 cycles a sample, and have a positive weight");
        const auto points =
            static_cast<int>(density * (band.to - band.from) * static_cast<double>(length)) + least_points;
        const double step = (band.to - band.from) / points;
        for (int point = 0; point < points; ++point) {
            const Eigen::ArrayXd angles = 2 * std::numbers::pi * (band.from + (point + 0.5) * step) * delays;
            const Eigen::VectorXd basis = mirror > 0 ? angles.cos().eval() : angles.sin().eval();
            gram += band.weight * step * basis.lazyProduct(basis.transpose());
            target += band.weight * step * band.gain * basis;
        }
    }
    const Eigen::VectorXd amplitudes = gram.ldlt().solve(target);

    Taps taps(length);
    for (Eigen::Index k = 0; k <= half; ++k) {
        taps[static_cast<std::size_t>(half + k)] += amplitudes[k] / 2;
        taps[static_cast<std::size_t>(half - k)] += mirror * amplitudes[k] / 2;
    }
    return taps;
}

} // namespace detail

/// The symmetric filter with the least weighted squared error over `bands`. `length` is odd.
///
///     design::least_squares(31, {{0, 0.1, 1}, {0.2, 0.5, 0, 10}});
inline Taps least_squares(std::size_t length, const std::vector<Band>& bands) {
    return detail::fit_linear_phase(length, bands, 1);
}

/// The same with a 90° lag: a Hilbert filter that is accurate just where `bands` asks.
inline Taps least_squares_hilbert(std::size_t length, const std::vector<Band>& bands) {
    return detail::fit_linear_phase(length, bands, -1);
}

} // namespace chromacomb::design
