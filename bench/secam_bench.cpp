#include <chromacomb/bench/kernel.hpp>
#include <chromacomb/decode/secam_decoder.hpp>
#include <chromacomb/encode/encoder.hpp>
#include <chromacomb/encode/patterns.hpp>

namespace {

void add_secam_benchmarks() {
    using namespace chromacomb;
    bench::add_part("stream/recursive1", Recursive(secam::pre_emphasis(secam::sample_rate).inverse()));
    bench::add_part("stream/recursive2", Recursive(secam::anti_bell(secam::sample_rate).inverse()));
    bench::add_part("stream/recursive_sharp", Recursive({{1, 0, 1}, {1, 0, 0.998}}));
    bench::add_kernel("stream/discriminator", [part = FmDiscriminator()](LineStore<float>& lines) mutable {
        part.process(lines[0], lines[1], lines[2]);
    });

    struct Rig {
        VideoFormat format = VideoFormat::of(System::secam);
        Frame picture = make_pattern(Pattern::card, format);
        Encoder encoder{format};
        secam::LineIdentifier identifier{format};
        std::unique_ptr<BandDecoder> decoder = secam::Decoder::make_bands(format, {}, secam::Scope::one_field);
        Frame frame{decoder->frame_format()};
        MeasuredField field;
    };
    const auto rig = std::make_shared<Rig>();
    const auto encode = [rig] { rig->encoder.encode(rig->picture, 0, rig->field); };
    const auto identify = [rig] { rig->identifier.identify(rig->field, rig->field.carrier); };
    encode();
    identify();
    const std::size_t samples = rig->format.samples_per_field();
    bench::add_work<std::uint16_t>("secam/encode", samples, encode);
    bench::add_work<std::uint16_t>("secam/identify", samples, identify);
    bench::add_work<std::uint16_t>("secam/decode", samples, [rig] {
        ++rig->field.index;
        rig->decoder->decode_one(rig->field, rig->format.active_rows, rig->frame);
    });
}

} // namespace
