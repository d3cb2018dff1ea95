// Measures the direction-adaptive PAL filter, and the fixed filter that it improves on, on a card of edges.
#include <chromacomb/bench/quality.hpp>
#include <chromacomb/decode/decoder.hpp>
#include <chromacomb/separate/direction.hpp>

#include <cstdio>

using namespace chromacomb;

template <class Separator>
void report(const char* name, const VideoFormat& format, const bench::QualityMeter& meter) {
    DecoderSettings unpadded;
    unpadded.padding = 1;
    const bench::Quality quality = meter.measure([&] { return Decoder<Pal, Separator>::make_bands(format, unpadded); });
    std::printf("%-9s luma PSNR %.1f dB, cross-luminance %.1f dB\n", name, quality.psnr.luma, quality.cross_luminance);
}

int main() {
    const VideoFormat format = VideoFormat::of(System::pal);
    const std::array frames{make_pattern(Pattern::edges, format)};
    const bench::QualityMeter meter(format, frames, 0);
    report<FixedLineComb<Pal>>("fixed", format, meter);
    report<Aligned<OnAxisDirection<>>>("direction", format, meter);
}
