#pragma once

#include <chromacomb/decode/any_decoder.hpp>
#include <chromacomb/decode/demodulator_check.hpp>
#include <chromacomb/decode/line_pipeline.hpp>

namespace chromacomb {

/// A complete decoder: burst measurement, separation in samples of type `T`, demodulation and colour conversion.
///
///     Decoder<Pal, BandLimited<ThreeTapComb<2>>> decoder;
///     decoder.push(field, [](const Frame& frame) { /* ... */ });
///     decoder.flush(sink);
template <Standard S, class SeparatorPolicy, class DemodulatorPolicy = DefaultDemodulator<S>, SampleType T = float>
class Decoder : public AnyDecoder {
    static_assert(Separator<SeparatorPolicy, T>,
                  "a Separator needs `static constexpr int reach`, and filter(window, chroma) or "
                  "split(window, luma, chroma) for the decoder's sample type");
    static_assert(Demodulator<DemodulatorPolicy>,
                  "a Demodulator needs `line_weights` and demodulate(chroma, carrier, u, v)");

public:
    static constexpr System system = S::spec.system;

    /// Throws an `Error` if the format is another standard's, or a setting is out of range.
    explicit Decoder(const VideoFormat& format = VideoFormat::of(S::spec.system), const DecoderSettings& settings = {})
        : AnyDecoder(make_bands(format, settings)) {}

    /// The same policies for one thread of `decode_stream`.
    static std::unique_ptr<BandDecoder> make_bands(const VideoFormat& format, const DecoderSettings& settings = {}) {
        detail::warn_unless_suited<S, DemodulatorPolicy>();
        // NTSC and NTSC-J differ only in levels, which come from the format.
        if (format.spec().cycles_per_line != S::spec.cycles_per_line || format.spec().is_secam()) {
            detail::fail("a decoder for %s cannot decode %s", S::spec.name.data(), format.spec().name.data());
        }
        // The test keeps a wrong policy's error to the one assertion above.
        if constexpr (Separator<SeparatorPolicy, T> && Demodulator<DemodulatorPolicy>) {
            return std::make_unique<detail::PolicyPipeline<SeparatorPolicy, DemodulatorPolicy, T>>(format, settings);
        } else {
            return nullptr;
        }
    }
};

} // namespace chromacomb
