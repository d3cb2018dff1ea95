#pragma once

#include <chromacomb/decode/dropouts/damage.hpp>
#include <chromacomb/decode/dropouts/patch.hpp>
#include <chromacomb/kernel/fir.hpp>
#include <chromacomb/signal/windowed.hpp>

#include <cmath>

namespace chromacomb {

/// Fills dropouts from the undamaged lines of the same field, before separation. Chroma and fine detail come
/// from the nearest lines of matching carrier phase, two away in NTSC and four in PAL, and coarser luma from the
/// nearest lines of all. Lines outside the picture hold data, and are left alone.
///
/// No other line has the phase of SECAM's carrier, so there it fills in luma alone. The decoder finds that the carrier
/// is missing, and takes the colour from the lines around.
///
///     DropoutFiller filler(format);
///     filler.fill(field, dropouts);
class DropoutFiller {
public:
    explicit DropoutFiller(const VideoFormat& format) : format_(format) {}

    /// Dropouts may overlap, and may reach outside the field.
    void fill(Field& field, std::span<const Dropout> dropouts) { apply_patches(patches(field, dropouts), field); }

    /// What `fill` would write.
    [[nodiscard]] std::vector<FieldPatch> patches(const Field& field, std::span<const Dropout> dropouts) {
        if (dropouts.empty()) {
            return {};
        }
        detail::require_size(format_, field);
        const detail::Damage damage(format_, field.parity(), dropouts);
        std::vector<FieldPatch> all;
        for (const auto& [line, run] : damage.runs()) {
            const Interval read{run.begin - margin, run.end + margin};
            const std::optional<Donors> in_phase = damage.nearest_donors(line, read, format_.spec().line_period());
            const std::optional<Donors> nearest = damage.nearest_donors(line, read, 1);
            if (!in_phase || !nearest) {
                continue;
            }
            FieldPatch& patch = all.emplace_back(FieldPatch{line * format_.width + run.begin});
            if (field.chroma.empty()) {
                patch.samples = composite(field.samples, *nearest, *in_phase, read);
            } else {
                patch.samples = rounded_mean(field.samples, *nearest, run);
                patch.chroma = is_secam() ? Codes(patch.samples.size(), Field::chroma_zero)
                                          : rounded_mean(field.chroma, *in_phase, run);
            }
        }
        return all;
    }

private:
    /// How far to each side the luma filter reads.
    static constexpr int margin = 12;

    /// In cycles a sample. That filter stops short of chroma's sidebands, or of SECAM's carrier.
    static constexpr double luma_cutoff = 0.07;
    static constexpr double secam_luma_cutoff = 0.15;
    static constexpr double window_beta = 4;

    using Donors = detail::Damage::Donors;
    using Codes = std::vector<std::uint16_t>;

    [[nodiscard]] bool is_secam() const { return format_.spec().is_secam(); }

    [[nodiscard]] const std::uint16_t* start_of(const Codes& plane, int line) const {
        return plane.data() + std::ptrdiff_t{line} * format_.width;
    }

    /// Halves round to even.
    [[nodiscard]] Codes rounded_mean(const Codes& plane, Donors donors, Interval run) const {
        const std::uint16_t* one = start_of(plane, donors.first) + run.begin;
        const std::uint16_t* other = start_of(plane, donors.second) + run.begin;
        Codes codes(static_cast<std::size_t>(run.size()));
        kernel::for_each_pack<float>(codes.size(), [=, to = codes.data()](auto at) {
            at.store(to, kernel::round_to_int(kernel::to_float(at(one) + at(other)) * kernel::FloatPack(0.5F)));
        });
        return codes;
    }

    /// The lines in phase, with the coarse luma of the nearest. `read` is the run and its margins.
    Codes composite(const Codes& plane, Donors nearest, Donors in_phase, Interval read) {
        with_carrier_.clear();
        difference_.clear();
        for (int x = read.begin; x < read.end; ++x) {
            const auto mean = [&, column = std::clamp(x, 0, format_.width - 1)](Donors donors) {
                return (start_of(plane, donors.first)[column] + start_of(plane, donors.second)[column]) / 2.0;
            };
            with_carrier_.push_back(is_secam() ? 0 : mean(in_phase));
            difference_.push_back(mean(nearest) - with_carrier_.back());
        }
        std::array<kernel::Term<double>, 2 * margin + 2> terms{{{&with_carrier_[margin], 1}}};
        for (std::size_t k = 0; k < luma_filter_.size(); ++k) {
            terms[k + 1] = {&difference_[k], luma_filter_[k]};
        }
        sum_.resize(static_cast<std::size_t>(read.size() - 2 * margin));
        kernel::weighted_sum<double>(terms, sum_);
        Codes codes(sum_.size());
        std::transform(sum_.begin(), sum_.end(), codes.begin(), [](double value) {
            return static_cast<std::uint16_t>(std::lrint(std::clamp(value, 0.0, 65535.0)));
        });
        return codes;
    }

    VideoFormat format_;
    design::Taps luma_filter_ =
        design::low_pass(2 * margin + 1, is_secam() ? secam_luma_cutoff : luma_cutoff, window_beta);
    std::vector<double> with_carrier_;
    std::vector<double> difference_;
    std::vector<double> sum_;
};

} // namespace chromacomb
