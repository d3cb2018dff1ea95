#pragma once

#include <chromacomb/restore/denoiser.hpp>
#include <chromacomb/restore/picture_stage.hpp>

namespace chromacomb::restore {

/// The picture stage that measures each plane's noise with a `NoiseMeter`, and reduces it with a `Denoiser`.
class Denoise {
public:
    static constexpr std::string_view name = "noise";
    static constexpr bool spans_frames = true;

    explicit Denoise(const StageSetup& setup)
        : format_(setup.format), width_(frame_format(setup.format, setup.settings).width),
          strength_(static_cast<float>(setup.settings.restore_strength)),
          trusts_blanking_(!setup.settings.noise_from_picture) {}

    /// A separator that fights noise loses detail, and leaves the noise uneven. This stage does that job better.
    static void adjust(DecoderSettings& earlier) { earlier.separator.noise_share *= share_left_to_separator; }

    PlaneNoise measure(const Scene& scene, int plane) {
        if (!trusts_blanking_) {
            return meter_.measure_in_picture(scene.series_of(plane), strength_);
        }
        const Field& field = *scene.fields[1];
        const LineSpectrum blanking = plane == 0 ? luma_noise(format_, field) : chroma_noise(format_, field);
        return meter_.measure(scene.series_of(plane), blanking, strength_);
    }

    void start(const Scene& scene, const std::array<PlaneNoise, 3>& noise, int first_row) {
        while (std::ssize(denoisers_) < scene.planes) {
            denoisers_.emplace_back(width_);
        }
        for (std::size_t plane = 0; plane < denoisers_.size(); ++plane) {
            denoisers_[plane].start(scene.series[plane], noise[plane], first_row);
        }
    }

    void clean(const RowWindow& /*window*/, Row row) {
        for (std::size_t plane = 0; plane < denoisers_.size(); ++plane) {
            denoisers_[plane].next_row(row[plane].data());
        }
    }

private:
    static constexpr double share_left_to_separator = 0.02; ///< Of the noise's power; the best on simulated discs.

    VideoFormat format_;
    int width_;
    float strength_;
    bool trusts_blanking_;
    NoiseMeter meter_;
    std::vector<Denoiser> denoisers_;
};

} // namespace chromacomb::restore
