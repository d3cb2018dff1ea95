#pragma once

#include <chromacomb/separate/parts/quadrature_pass.hpp>

#include <tuple>

namespace chromacomb {

/// Runs a filter that needs one sampling phase on a capture with any other. It turns the chroma band of each
/// line, by its burst, until the samples fall `Degrees` from the U and V axes, and turns the result back.
/// `Filter` stays within one field, and takes any window that has `line(delay)` and `carrier(delay)`.
///
///     Decoder<Pal, Aligned<OffAxisComb<>, 45>> decoder;
template <class Filter, int Degrees = 0, class Band = QuadraturePass<2, 50>>
class Aligned {
public:
    static constexpr int reach = Filter::reach;
    static_assert(reach <= LineCache<float>::lines_around, "an aligned filter can read 7 lines to each side at most");

    /// Builds the filter, and sizes its caches for `setup`.
    explicit Aligned(const SeparatorSetup& setup)
        : filter_(make_policy<Filter>(setup)), quadrants_a_line_(setup.format.spec().quadrant_across(1)),
          caches_(setup.line_cache<float>(reach), setup.line_cache<double>(reach),
                  setup.line_cache<std::int16_t>(reach)) {}

    template <SampleType T>
    void filter(const LineWindow<T>& in, std::span<T> chroma) {
        Window<T> aligned;
        for (int delay = -reach; delay <= reach; ++delay) {
            const LinePlace place = in.place(delay);
            const LineCarrier measured = in.fields_within_reach().carrier(0, place.line);
            LineCarrier& wanted = aligned.carriers[delay + reach];
            wanted = start_.advanced(quadrants_a_line_ * place.line);
            wanted.v_sign = measured.v_sign;
            aligned.lines[delay + reach] = std::get<LineCache<T>>(caches_).get(
                place, [&](std::span<T> out) { band_.turn(in.line(place), turn_between(measured, wanted), out); });
        }
        const auto filtered = in.scratch();
        filter_.filter(aligned, filtered.span());
        band_.template turn<T>(filtered.data(), turn_between(aligned.carrier(0), in.carrier(0)), chroma);
    }

private:
    template <SampleType T>
    struct Window {
        std::array<const T*, 2 * reach + 1> lines{};
        std::array<LineCarrier, 2 * reach + 1> carriers{};

        [[nodiscard]] const T* line(int delay) const { return lines[delay + reach]; }
        [[nodiscard]] LineCarrier carrier(int delay) const { return carriers[delay + reach]; }
    };

    Filter filter_;
    Band band_;
    LineCarrier start_ = LineCarrier::at_degrees(Degrees);
    int quadrants_a_line_;
    std::tuple<LineCache<float>, LineCache<double>, LineCache<std::int16_t>> caches_;
};

} // namespace chromacomb
