// Measures how much false colour the nine-tap filter and a plain band-pass take from fine upright gratings.
#include <chromacomb/bench/quality.hpp>
#include <chromacomb/decode/decoder.hpp>
#include <chromacomb/separate/diagonal.hpp>

#include <cstdio>

using namespace chromacomb;

int main() {
    const VideoFormat format = VideoFormat::of(System::pal);
    const std::vector frames(3, make_pattern(Pattern::multiburst, format));
    const bench::QualityMeter meter(format, frames, 1);
    DecoderSettings unpadded;
    unpadded.padding = 1;

    // The nine taps weigh both senses of V equally, so the demodulator needs no delay line.
    const auto nine_tap = [&] { return Decoder<Pal, NineTap<Pal>, PalSimple>::make_bands(format, unpadded); };
    const auto band_pass = [&] { return Decoder<Pal, ChromaBandPass>::make_bands(format, unpadded); };
    std::printf("cross-colour: %.1f dB with nine taps, %.1f dB with a band-pass\n",
                meter.measure(nine_tap).cross_colour, meter.measure(band_pass).cross_colour);
}
