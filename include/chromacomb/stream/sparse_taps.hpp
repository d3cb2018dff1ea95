#pragma once

#include <chromacomb/kernel/fir.hpp>
#include <chromacomb/signal/error.hpp>

#include <cmath>
#include <span>
#include <vector>

namespace chromacomb::detail {

/// A filter's taps as weights for `T`, each with its distance from a common origin. Zero taps are left out.
template <SampleType T>
class SparseTaps {
public:
    void add(std::ptrdiff_t offset, double tap) {
        constexpr double most_magnitude = 3.99; // 4 would fill 32 bits, and rounding the weights adds a little.
        magnitude_ += std::abs(tap);
        require(std::isfinite(tap), "a filter's taps must be finite");
        require(!std::integral<T> || magnitude_ < most_magnitude,
                "an integer filter's taps must sum to less than 4 in magnitude");
        constexpr double negligible = 1e-15;
        if (std::abs(tap) > negligible) {
            offsets_.push_back(offset);
            terms_.push_back({nullptr, kernel::to_weight<T>(tap)});
        }
    }

    /// `out[i] = Σ tap × origin[i + offset]`.
    void apply(const T* origin, std::span<T> out) {
        for (std::size_t k = 0; k < terms_.size(); ++k) {
            terms_[k].samples = origin + offsets_[k];
        }
        kernel::weighted_sum<T>(terms_, out);
    }

private:
    std::vector<std::ptrdiff_t> offsets_;
    std::vector<kernel::Term<T>> terms_;
    double magnitude_ = 0;
};

/// How many earlier samples `taps` reach.
inline std::size_t depth_of(std::span<const double> taps) {
    require(!taps.empty(), "a filter needs at least one tap");
    return taps.size() - 1;
}

} // namespace chromacomb::detail
