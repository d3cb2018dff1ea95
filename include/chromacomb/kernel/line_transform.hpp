#pragma once

#include <chromacomb/kernel/deal.hpp>
#include <chromacomb/kernel/fft.hpp>
#include <chromacomb/signal/interval.hpp>

#include <numbers>
#include <span>

namespace chromacomb::kernel {

/// The windows before and after a tile's transform. Their product sums to one when tiles overlap by half.
///
/// Sharing the taper keeps a tile's errors from ending in a step. The larger share goes first, because U's
/// sidelobes must die away before they reach V's bins, or flat colour would look asymmetric and leave dots.
struct TileWindow {
    double analysis;  ///< The weight on the way in.
    double synthesis; ///< The weight on the way out.

    /// At one sample of a tile of `size`.
    static TileWindow at(std::size_t index, std::size_t size) {
        const double sine = std::sin(std::numbers::pi * (static_cast<double>(index) + 0.5) / static_cast<double>(size));
        return {sine * std::sqrt(sine), std::sqrt(sine)};
    }
};

/// The spectra of one line's half-overlapped tiles, with a tile in each lane, pruned to the chroma band:
/// the bins from half the carrier to one and a half times it. So few bins are quicker by direct sums than by FFT.
template <std::size_t TileWidth>
class LineTransform {
public:
    static constexpr std::size_t bins = TileWidth / 4 + 1; ///< How many frequencies are kept.
    using Spectrum = std::array<ComplexPack, bins>;        ///< Those frequencies, of one tile in each lane.

    explicit LineTransform(std::size_t width)
        : width_(width), tiles_(chromacomb::detail::round_up<std::size_t>(width / hop + 1, lanes<float>)),
          padded_(tiles_ * hop), phases_(hop * stride), halves_(TileWidth * stride) {
        for (std::size_t n = 0; n < hop; ++n) {
            for (std::size_t k = 0; k < bins; ++k) {
                // Phase counts from the tile's middle, so each sample shares its factors with its mirror image.
                const double angle = 2 * std::numbers::pi * (TileWidth / 8.0 + static_cast<double>(k)) *
                                     (static_cast<double>(n) - (TileWidth - 1) / 2.0) / TileWidth;
                const auto factors = [&](double gain) {
                    return std::array{static_cast<float>(gain * std::cos(angle)),
                                      static_cast<float>(-gain * std::sin(angle))};
                };
                analysis_[n][k] = factors(TileWindow::at(n, TileWidth).analysis);
                // A bin also stands for its negative frequency.
                synthesis_[n][k] = factors(TileWindow::at(n, TileWidth).synthesis * 2 / TileWidth);
            }
        }
    }

    /// How many packs of tiles cover a line.
    [[nodiscard]] std::size_t packs() const { return tiles_ / lanes<float>; }

    /// The line's width, raised to a whole number of packs of tiles.
    [[nodiscard]] std::size_t padded_width() const { return tiles_ * hop; }

    /// Where to put a line for `forward`.
    [[nodiscard]] std::span<float> input() { return {padded_.data() + hop, width_}; }

    /// Writes each pack's spectrum to `spectrum_of(pack)`.
    template <class Target>
    void forward(Target spectrum_of) {
        deal<hop>(padded_.data(), tiles_, phases_.data(), stride);
        // A tile's second half is the next tile's first, and the last tile's lies past the line.
        for (std::size_t pack = 0; pack < packs(); ++pack) {
            Spectrum& spectrum = spectrum_of(pack);
            const float* first_half = phases_.data() + pack * lanes<float>;
            // One part at a time, because the sums for both would not fit in the registers.
            unroll<2>([&](auto part) {
                std::array<FloatPack, bins> sums;
                unroll<bins>([&](auto k) { sums[k] = FloatPack(0.0F); });
                for (std::size_t n = 0; n < hop; ++n) {
                    const FloatPack early = load(first_half + n * stride);
                    const FloatPack late = load(first_half + (hop - 1 - n) * stride + 1);
                    const FloatPack both = part == 0 ? early + late : early - late;
                    unroll<bins>([&](auto k) { sums[k] = fma(both, FloatPack(analysis_[n][k][part]), sums[k]); });
                }
                unroll<bins>([&](auto k) { (part == 0 ? spectrum[k].re : spectrum[k].im) = sums[k]; });
            });
        }
    }

    /// Transforms each `spectrum_of(pack)` back, and adds the overlapping tiles. `line` has room for
    /// `padded_width()` samples.
    template <class Source>
    void inverse(Source spectrum_of, std::span<float> line) {
        for (std::size_t pack = 0; pack < packs(); ++pack) {
            const Spectrum& spectrum = spectrum_of(pack);
            float* samples = halves_.data() + pack * lanes<float>;
            for (std::size_t first = 0; first < hop; first += 4) {
                std::array<ComplexPack, 4> sums;
                for (std::size_t k = 0; k < bins; ++k) {
                    unroll<4>([&](auto n) {
                        sums[n].re = fma(spectrum[k].re, FloatPack(synthesis_[first + n][k][0]), sums[n].re);
                        sums[n].im = fma(spectrum[k].im, FloatPack(synthesis_[first + n][k][1]), sums[n].im);
                    });
                }
                unroll<4>([&](auto n) {
                    store(samples + (first + n) * stride, sums[n].re + sums[n].im);
                    store(samples + (TileWidth - 1 - first - n) * stride, sums[n].re - sums[n].im);
                });
            }
        }
        const auto overlapped = [halves = halves_.data()](std::size_t n, std::size_t tile) {
            return load(halves + (hop + n) * stride + tile) + load(halves + n * stride + tile + 1);
        };
        weave<hop>(overlapped, tiles_, line.data());
    }

private:
    static constexpr std::size_t hop = TileWidth / 2;
    using Basis = std::array<std::array<std::array<float, 2>, bins>, hop>;
    /// Room for the widest line.
    static constexpr std::size_t stride = 2304 / hop + 16;

    std::size_t width_;
    std::size_t tiles_;
    AlignedVector<float> padded_;
    AlignedVector<float> phases_; ///< Sample `n` of every tile, in a row for each `n` in its first half.
    AlignedVector<float> halves_; ///< The same for both halves, on the way back.
    Basis analysis_{};
    Basis synthesis_{};
};

} // namespace chromacomb::kernel
