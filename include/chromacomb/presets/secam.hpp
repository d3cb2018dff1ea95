#pragma once

#include <chromacomb/decode/secam_decoder.hpp>
#include <chromacomb/presets/best2d.hpp>
#include <chromacomb/presets/restore.hpp>
#include <chromacomb/presets/simple.hpp>

// SECAM has no use for a preset's separator and demodulator. A preset decodes it if it has a `make_for_secam`.
namespace chromacomb::preset {

/// `secam::Decoder`, by the name that other tools give theirs.
struct Secam {
    static constexpr std::string_view name = "secam";
    static constexpr std::string_view summary = "SECAM: rebuilds the carrier and subtracts it; best and best2d do too";

    static constexpr bool suits(const Spec& spec) { return spec.is_secam(); }
};

inline std::unique_ptr<BandDecoder> make_for_secam(Secam, const VideoFormat& format, const DecoderSettings& settings) {
    return secam::Decoder::make_bands(format, settings);
}

inline std::unique_ptr<BandDecoder> make_for_secam(Best, const VideoFormat& format, const DecoderSettings& settings) {
    return secam::Decoder::make_bands(format, settings);
}

inline std::unique_ptr<BandDecoder> make_for_secam(Best2d, const VideoFormat& format, const DecoderSettings& settings) {
    return secam::Decoder::make_bands(format, settings, secam::Scope::one_field);
}

inline std::unique_ptr<BandDecoder> make_for_secam(Mono, const VideoFormat& format, const DecoderSettings& settings) {
    return secam::Decoder::make_bands(format, settings, secam::Scope::monochrome);
}

inline std::unique_ptr<BandDecoder> make_for_secam(Restore, const VideoFormat& format,
                                                   const DecoderSettings& settings) {
    return Restored<secam::Decoder>::make_bands(format, settings);
}

template <class P>
concept ForSecam = requires(const VideoFormat& format, const DecoderSettings& settings) {
    make_for_secam(P{}, format, settings);
};

/// Whether a preset can decode a standard, SECAM included.
template <Preset P>
constexpr bool can_decode(const Spec& spec) {
    return spec.is_secam() ? ForSecam<P> : P::suits(spec);
}

} // namespace chromacomb::preset
