#pragma once

#include <chromacomb/kernel/coring.hpp>
#include <chromacomb/separate/pair_filter.hpp>
#include <chromacomb/separate/parts/blanking_meter.hpp>

namespace chromacomb {

namespace detail {

/// Any line of one field of a pair, as a `PairFilter` leaves it.
class FilteredField {
public:
    explicit FilteredField(const SeparatorSetup& setup)
        : filter_(setup), window_(setup.format, {0, setup.width}, PairFilter::reach),
          filtered_(setup.line_cache<float>(0)), common_(setup.line_cache<float>(0)) {}

    /// Takes `field`, over the same columns as `in`.
    void move_to(const MeasuredField& field, const LineWindow<float>& in) {
        window_.align_with(in);
        window_.move_to_field(std::array{&field});
    }

    [[nodiscard]] bool has_colour_on(int line) const {
        return window_.fields().picture_lines(field().parity()).contains(line) && field().carrier.has_colour_on(line);
    }

    const float* line(int line) {
        return filtered_.get({0, line, field().index}, [&](std::span<float> out) {
            window_.move_to_line(line);
            filter_.filter(window_, out);
        });
    }

    const float* on_common_carrier(int line) {
        return common_.get({0, line, field().index}, [&](std::span<float> out) {
            kernel::to_common_carrier(this->line(line), window_.fields().carrier(0, line), out);
        });
    }

private:
    [[nodiscard]] const MeasuredField& field() const { return window_.fields().current(); }

    PairFilter filter_;
    LineWindow<float> window_;
    LineCache<float> filtered_;
    LineCache<float> common_;
};

} // namespace detail

/// A `PairFilter`, and then a comb down the frame wherever its rows differ by little more than the field's noise. That
/// calms a tape's streaky colour, and leaves edges, motion and all of a clean pair nearly as they are.
///
///     Decoder<Pal, PairSmoother> decoder;
class PairSmoother {
public:
    static constexpr int reach = 313; ///< The next field, in any standard.

    explicit PairSmoother(const SeparatorSetup& setup)
        : by_parity_{detail::FilteredField(setup), detail::FilteredField(setup)} {}

    /// Whether the field has noticeable noise far from the carrier, as from a cable or a disc, which this leaves in.
    /// A tape's lies near the carrier.
    [[nodiscard]] bool finds_wide_noise(const LineWindow<float>& in) {
        follow(in);
        return has_wide_noise_;
    }

    void filter(const LineWindow<float>& in, std::span<float> chroma) {
        follow(in);
        const MeasuredField& field = in.fields().current();
        const MeasuredField* other = other_field(in.fields());
        if (other != nullptr) {
            with_parity(other->parity()).move_to(*other, in);
        }
        const auto common = in.scratch();
        const auto change = in.scratch();
        find_change(field, other, in.line_number(), common);
        kernel::from_common_carrier(common.data(), in.carrier(), change);
        kernel::core_detail(with_parity(field.parity()).line(in.line_number()), change.data(), threshold_, chroma);
    }

private:
    struct CombRow {
        int rows; ///< Below the line's own. An odd number is in the other field.
        float weight;
    };
    /// Chosen on simulated VHS, as `picture_margin` is. The line's own weight is 1.
    static constexpr std::array<CombRow, 6> comb{{{-4, 0.5F}, {-2, 0.6F}, {-1, 0.9F}, {1, 0.9F}, {2, 0.6F}, {4, 0.5F}}};
    /// The threshold, over the power of change that a quarter of the field stays under.
    static constexpr float picture_margin = 8;
    /// The most that it may be over the porches' noise, which NTSC decks play back 6 dB low with the burst.
    static constexpr float porch_margin = 16;
    /// In white squared. A change of more than 4% of white is never all noise, though it fills the picture.
    static constexpr float highest_threshold = 1.6e-3F;
    static constexpr float lowest_threshold = 1e-12F;
    /// White noise 50 dB down has this much far from the carrier.
    static constexpr float faintest_wide_noise = 5e-6F;

    detail::FilteredField& with_parity(int parity) { return by_parity_[static_cast<std::size_t>(parity)]; }

    /// The one that completes the frame, if it can help. Each line is turned by its own burst, so the colour sequence
    /// does not matter.
    static const MeasuredField* other_field(const FieldWindow& fields) {
        const bool is_first = fields.current().is_first;
        const MeasuredField* other = fields.field(is_first ? 1 : -1);
        return other != nullptr && other->is_first != is_first && !other->chroma.empty() ? other : nullptr;
    }

    /// A line less the comb's mean, on the common carrier. Rows that have no colour are left out.
    void find_change(const MeasuredField& field, const MeasuredField* other, int line, std::span<float> change) {
        std::array<kernel::Term<float>, comb.size() + 1> terms{};
        std::size_t count = 0;
        float total = 1;
        for (const auto [rows, weight] : comb) {
            const MeasuredField* from = rows % 2 == 0 ? &field : other;
            const int from_line = line + ((rows + field.parity()) >> 1);
            if (from != nullptr && with_parity(from->parity()).has_colour_on(from_line)) {
                const float gain = field.colour_gain > 0 ? from->colour_gain / field.colour_gain : 1;
                terms[count++] = {with_parity(from->parity()).on_common_carrier(from_line), -weight * gain};
                total += weight;
            }
        }
        terms[count++] = {with_parity(field.parity()).on_common_carrier(line), total - 1};
        for (kernel::Term<float>& term : terms) {
            term.weight /= total;
        }
        kernel::weighted_sum<float>(std::span(terms).first(count), change);
    }

    /// Measures each new field's noise. Only the porches tell it from fine colour, so they set a limit.
    void follow(const LineWindow<float>& in) {
        const MeasuredField& field = in.fields().current();
        with_parity(field.parity()).move_to(field, in);
        if (index_ == field.index) {
            return;
        }
        index_ = field.index;
        const BlankingMeter::Spectrum noise = BlankingMeter(in.fields().format()).on_porches(field.colour_plane());
        // Each bin stands for an eighth of the band, and the carrier is in the middle.
        const float near_carrier = (noise[3] + noise[4] + noise[5]) / 8;
        const float far_from_carrier = (noise[1] + noise[2] + noise[6] + noise[7]) / 8;
        const bool is_white = far_from_carrier > near_carrier / 2;
        has_wide_noise_ = is_white && far_from_carrier > faintest_wide_noise;
        const float threshold =
            is_white ? near_carrier : std::min(porch_margin * near_carrier, picture_margin * quiet_power(in));
        threshold_ = std::clamp(threshold, lowest_threshold, highest_threshold);
    }

    /// The lower quartile of the change's power over a grid of places, within the field so that motion is not noise.
    float quiet_power(const LineWindow<float>& in) {
        constexpr int lines = 10;
        constexpr std::size_t columns = 32;
        const MeasuredField& field = in.fields().current();
        const Interval picture = in.fields().picture_lines(field.parity());
        const auto change = in.scratch();
        const auto power = in.scratch();
        std::array<float, lines * columns> powers{};
        float* next = powers.data();
        for (int k = 1; k <= lines; ++k) {
            find_change(field, nullptr, picture.begin + picture.size() * k / (lines + 1), change);
            kernel::chroma_power(change.data(), power);
            for (std::size_t column = 1; column <= columns; ++column) {
                *next++ = power[power.size() * column / (columns + 1)];
            }
        }
        std::nth_element(powers.begin(), powers.begin() + powers.size() / 4, powers.end());
        return powers[powers.size() / 4];
    }

    std::array<detail::FilteredField, 2> by_parity_; ///< So each of a frame's fields is measured for spurs once.
    std::optional<std::int64_t> index_;              ///< Of the field that the threshold is for.
    float threshold_ = 0;
    bool has_wide_noise_ = false;
};

} // namespace chromacomb
