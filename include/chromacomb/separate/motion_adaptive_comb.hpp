#pragma once

#include <chromacomb/kernel/carrier.hpp>
#include <chromacomb/separate/adaptive_line_comb.hpp>
#include <chromacomb/stream/comb.hpp>

namespace chromacomb {

/// A frame comb needs no help from frequency, so its band only keeps flicker out of the chroma.
using WideBandPass = BandPass<4, 60>;

/// NTSC's 3D comb. It blends four estimates: the frame combs with the previous and the next frame, which are
/// exact where the picture is still; a field comb, for slow motion; and `Fallback`, within the field.
/// The two frame combs are judged apart, so a cut leaves the one on the picture's own side.
///
///     Decoder<Ntsc, MotionAdaptiveComb<>> decoder;
template <class Fallback = AdaptiveLineComb<1>>
class MotionAdaptiveComb {
    static constexpr int frame = Ntsc::spec.antiphase_frame_delay();
    static constexpr int field = Ntsc::spec.antiphase_field_delay();

public:
    static constexpr int reach = 2 * frame;

    /// Reads its threshold, chroma weight and map from `setup.settings`. Throws an `Error` for PAL.
    explicit MotionAdaptiveComb(const SeparatorSetup& setup)
        : fallback_(make_policy<Fallback>(setup)), chroma_weight_(static_cast<float>(setup.settings.chroma_weight)),
          tolerance_(std::max(static_cast<float>(setup.settings.adapt_threshold), least_tolerance)),
          show_map_(setup.settings.show_map), lines_(line_count, setup.width) {
        detail::require(!setup.format.spec().has_v_switch, "the motion-adaptive comb is for NTSC");
        const design::Taps low_pass = design::low_pass(2 * luma_taps_.size() - 1, luma_cutoff, luma_window_beta);
        std::transform(low_pass.end() - std::ssize(luma_taps_), low_pass.end(), luma_taps_.begin(),
                       kernel::to_weight<float>);
    }

    void split(const LineWindow<float>& in, std::span<float> luma, std::span<float> chroma) {
        fallback_.filter(in, lines_[own]);
        const kernel::Candidate fallback{lines_[own].data(), lines_[zeros].data(), fallback_floor * tolerance_};
        const std::array candidates{frame_comb(in, -1, lines_[past], lines_[past_error]),
                                    frame_comb(in, 1, lines_[future], lines_[future_error]), field_comb(in), fallback};
        kernel::blend_candidates(candidates, chroma);
        kernel::subtract<float>(in.line(0), chroma.data(), luma);
        if (show_map_) {
            draw_map(in, candidates, chroma);
        }
    }

private:
    enum Line { own, past, past_error, future, future_error, across, across_error, raw, low, zeros, line_count };

    // The floors rank the combs where none is contradicted: frame, then line, then field.
    static constexpr float frame_floor = 1e-6F;
    static constexpr float fallback_floor = 3.5e-3F;
    static constexpr float field_floor = 7e-3F;
    static constexpr float unusable = 1e20F;

    // The weights of differences in each comb's error, tuned beside those floors.
    static constexpr float frame_motion_weight = 1.3F; ///< Between frames two apart.
    static constexpr float frame_luma_weight = 1.3F;   ///< Between adjacent frames, below the chroma band.
    static constexpr float field_motion_weight = 0.3F; ///< Between the fields to each side.

    static constexpr double luma_cutoff = 0.07; ///< In cycles a sample, which is 1 MHz.
    static constexpr double luma_window_beta = 3;
    static constexpr float least_tolerance = 1e-6F; ///< It keeps the floors above zero.

    kernel::Candidate frame_comb(const LineWindow<float>& in, int side, std::span<float> chroma,
                                 std::span<float> error) {
        // Frames two apart have the same chroma phase, so any difference between them is motion.
        const bool has_far_frame = in.is_real(2 * frame * side);
        if (!in.is_real(frame * side) || !(has_far_frame || in.is_real(-frame * side))) {
            return {lines_[zeros].data(), lines_[zeros].data(), unusable};
        }
        kernel::comb<float, Ratio<1, 2>, Ratio<-1, 2>>({in.line(0), in.line(frame * side)}, lines_[raw]);
        wide_band_(static_cast<const float*>(lines_[raw].data()), chroma);
        // That test misses what happens in the frame between, which shows below the chroma band.
        kernel::symmetric_fir<1, float>(lines_[raw].data(), luma_taps_, lines_[low]);
        kernel::difference_energy(in.line(has_far_frame ? 0 : -frame * side),
                                  in.line((has_far_frame ? 2 : 1) * frame * side), frame_motion_weight * chroma_weight_,
                                  lines_[low].data(), frame_luma_weight, error);
        return {chroma.data(), error.data(), frame_floor * tolerance_};
    }

    kernel::Candidate field_comb(const LineWindow<float>& in) {
        if (!in.is_real(-field) || !in.is_real(field)) {
            return {lines_[zeros].data(), lines_[zeros].data(), unusable};
        }
        ThreeTapComb<field>::filter(in, lines_[raw]);
        band_(static_cast<const float*>(lines_[raw].data()), lines_[across]);
        // The two outer taps can agree and still differ from the centre, as on a one-line colour. The line
        // comb shows that, by disagreeing with this one.
        kernel::subtract<float>(lines_[across].data(), lines_[own].data(), lines_[low]);
        kernel::difference_energy(in.line(-field), in.line(field), field_motion_weight * chroma_weight_,
                                  lines_[low].data(), 1, lines_[across_error]);
        return {lines_[across].data(), lines_[across_error].data(), field_floor * tolerance_};
    }

    /// Blends a colour for each comb by the same weights: blue and magenta for frames, yellow for field, green for
    /// line.
    void draw_map(const LineWindow<float>& in, std::array<kernel::Candidate, 4> candidates, std::span<float> chroma) {
        constexpr std::array<std::array<float, 2>, 4> tints{{{0.2F, 0}, {0.1F, 0.2F}, {-0.2F, 0.05F}, {-0.1F, -0.2F}}};
        constexpr std::array targets{past, future, across, own};
        for (std::size_t k = 0; k < tints.size(); ++k) {
            std::fill(lines_[raw].begin(), lines_[raw].end(), tints[k][0]);
            std::fill(lines_[low].begin(), lines_[low].end(), tints[k][1]);
            kernel::modulate(lines_[raw].data(), lines_[low].data(), in.carrier(), lines_[targets[k]]);
            candidates[k].chroma = lines_[targets[k]].data();
        }
        kernel::blend_candidates(candidates, chroma);
    }

    Fallback fallback_;
    WideBandPass wide_band_;
    LineCombBand band_;
    std::array<float, 7> luma_taps_{};
    float chroma_weight_;
    float tolerance_;
    bool show_map_;
    LineStore<float> lines_;
};

} // namespace chromacomb
