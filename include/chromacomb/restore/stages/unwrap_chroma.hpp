#pragma once

#include <chromacomb/kernel/codes.hpp>
#include <chromacomb/restore/field_stage.hpp>
#include <chromacomb/signal/line_store.hpp>

namespace chromacomb::restore {

/// Mends a pair's chroma where it was too strong for 16 bits and wrapped round. Such a field's chroma is stored at half
/// its size, with twice the `colour_gain`.
///
/// Samples half a cycle apart all but cancel. Where one of them has wrapped, they sum to nearly the whole range.
class UnwrapChroma {
public:
    static constexpr std::string_view name = "overflow";

    explicit UnwrapChroma(const StageSetup& setup) : format_(chromacomb::detail::validated(setup.format)) {}

    bool mend(Field& field) const {
        chromacomb::detail::require_size(format_, field);
        if (field.chroma.empty() || count_wrapped_lines(field) < fewest_lines) {
            return false;
        }
        for (int line = 0; line < format_.height; ++line) {
            const std::span codes(field.chroma.data() + line * format_.width, static_cast<std::size_t>(format_.width));
            if (has_jump(codes.data(), range / 2)) {
                halve_unwrapped(codes, 0);
                halve_unwrapped(codes, 1);
            } else {
                kernel::scale_codes(0.5F, zero / 2.0F, codes);
            }
        }
        field.colour_gain *= 2;
        return true;
    }

private:
    static constexpr int range = 65536;
    static constexpr int zero = Field::chroma_zero;
    /// The sharpest edge between saturated colours that fit makes a smaller jump than this.
    static constexpr int sure_jump = range / 8 * 7;
    /// Fewer are a dropout, or the head switch.
    static constexpr int fewest_lines = 4;

    [[nodiscard]] bool has_jump(const std::uint16_t* line, int least) const {
        const auto count = static_cast<std::size_t>((format_.width - 2) / line_granule * line_granule);
        return kernel::has_chroma_jump(line, count, least);
    }

    [[nodiscard]] int count_wrapped_lines(const Field& field) const {
        const Interval picture = lines_in(format_.spec().active_rows, field.parity());
        int count = 0;
        for (int line = picture.begin; line < picture.end && count < fewest_lines; ++line) {
            count += has_jump(field.chroma.data() + line * format_.width, sure_jump) ? 1 : 0;
        }
        return count;
    }

    /// Takes every second sample from the `first`. Each has the value, stored or wrapped, that better cancels the one
    /// before. No colour is strong enough to wrap as far as `strongest`, which ends a run that noise has started.
    static void halve_unwrapped(std::span<std::uint16_t> codes, std::size_t first) {
        constexpr int strongest = range / 8 * 7;
        int before = zero - codes[first];
        for (std::size_t x = first; x < codes.size(); x += 2) {
            const int stored = codes[x] - zero;
            const int wrapped = stored < 0 ? stored + range : stored - range;
            before = std::abs(stored + before) > range / 2 && std::abs(wrapped) < strongest ? wrapped : stored;
            codes[x] = static_cast<std::uint16_t>(zero + before / 2);
        }
    }

    VideoFormat format_;
};

} // namespace chromacomb::restore
