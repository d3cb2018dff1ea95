#pragma once

#include <chromacomb/signal/error.hpp>
#include <chromacomb/signal/standard.hpp>
#include <chromacomb/stream/comb.hpp>

#include <Eigen/Core>

#include <complex>
#include <numbers>

namespace chromacomb::design {

/// A point in the spectrum: cycles a sample to the right, cycles a frame row downwards, and cycles a field.
using Frequency = Eigen::Vector3d;

/// Indices into a `Frequency`.
enum Axis {
    horizontal, ///< Cycles a sample.
    vertical,   ///< Cycles a frame row.
    temporal,   ///< Cycles a field.
};

/// Where a tap lies in samples, frame rows and fields. In PAL, 312 lines later is a row above in the next field.
inline Eigen::Vector3d position_of(const TapValue& tap, const Spec& spec) {
    const double fields = std::round(2.0 * tap.lines / spec.lines_per_frame);
    return {static_cast<double>(tap.samples), 2.0 * tap.lines - fields * spec.lines_per_frame, fields};
}

/// The frequency that interlace makes indistinguishable from `frequency`.
inline Frequency interlace_alias(Frequency frequency) {
    for (const Axis axis : {vertical, temporal}) {
        frequency[axis] = std::remainder(frequency[axis] + 0.5, 1);
    }
    return frequency;
}

namespace detail {

inline Frequency carrier_with_switch(const Spec& spec, bool switched) {
    const auto cycles_across = [&](int lines) {
        return spec.phase_across(lines) / 360 + (switched && spec.inverts_v_across(lines) ? 0.5 : 0);
    };
    // The next line is two rows down. A first field's length later is one row down and one field on.
    const double down = std::remainder(cycles_across(1), 1) / 2;
    return {0.25, down, std::remainder(cycles_across(spec.lines_per_field()) - down, 1)};
}

} // namespace detail

/// Where flat U lies in the spectrum.
inline Frequency u_carrier(const Spec& spec) { return detail::carrier_with_switch(spec, false); }

/// Where flat V lies. PAL's switch moves it away from U.
inline Frequency v_carrier(const Spec& spec) { return detail::carrier_with_switch(spec, true); }

/// The horizontal, vertical and temporal response of any tap list.
///
///     const design::CombResponse response(ThreeTapComb<312>::taps, Pal::spec);
///     double gain = std::abs(response(design::u_carrier(Pal::spec)));
class CombResponse {
public:
    /// `centre` moves the response. The taps of a `Coherent` comb are centred on `u_carrier` or `v_carrier`.
    CombResponse(std::span<const TapValue> taps, const Spec& spec, const Frequency& centre = Frequency::Zero())
        : positions_(std::ssize(taps), 3), weights_(std::ssize(taps)), centre_(centre) {
        chromacomb::detail::require(!taps.empty(), "a comb needs at least one tap");
        for (Eigen::Index k = 0; k < weights_.size(); ++k) {
            positions_.row(k) = position_of(taps[k], spec);
            weights_[k] = taps[k].weight;
        }
    }

    [[nodiscard]] std::complex<double> operator()(const Frequency& frequency) const {
        const Eigen::ArrayXd angles = 2 * std::numbers::pi * positions_.lazyProduct(frequency - centre_).array();
        return {(weights_ * angles.cos()).sum(), (weights_ * angles.sin()).sum()};
    }

    /// The gain's magnitude along a line through `point`, as its `axis` takes each of `values`.
    [[nodiscard]] Eigen::ArrayXd along(Frequency point, Axis axis, const Eigen::ArrayXd& values) const {
        Eigen::ArrayXd gains(values.size());
        for (Eigen::Index i = 0; i < values.size(); ++i) {
            point[axis] = values[i];
            gains[i] = std::abs((*this)(point));
        }
        return gains;
    }

    /// The same over a plane through `point`. Element (`i`, `j`) is at `first_values[i]` and `second_values[j]`.
    [[nodiscard]] Eigen::ArrayXXd over(Frequency point, Axis first, const Eigen::ArrayXd& first_values, Axis second,
                                       const Eigen::ArrayXd& second_values) const {
        Eigen::ArrayXXd gains(first_values.size(), second_values.size());
        for (Eigen::Index j = 0; j < second_values.size(); ++j) {
            point[second] = second_values[j];
            gains.col(j) = along(point, first, first_values);
        }
        return gains;
    }

    /// Whether the gain can change along `axis`.
    [[nodiscard]] bool varies_along(Axis axis) const {
        return positions_.col(axis).minCoeff() < positions_.col(axis).maxCoeff();
    }

private:
    Eigen::MatrixX3d positions_;
    Eigen::ArrayXd weights_;
    Frequency centre_;
};

} // namespace chromacomb::design
