#pragma once

#include <chromacomb/bench/kernel.hpp>
#include <chromacomb/decode/decode_stream.hpp>
#include <chromacomb/decode/decoder.hpp>
#include <chromacomb/encode/encoder.hpp>
#include <chromacomb/encode/patterns.hpp>

#include <map>

namespace chromacomb::bench {

namespace detail {

/// A whole colour sequence of the moving test card.
inline const std::vector<Field>& card_fields(System system) {
    static std::map<System, std::vector<Field>> cards;
    std::vector<Field>& fields = cards[system];
    if (fields.empty()) {
        Encoder encoder(VideoFormat::of(system));
        for (int index = 0; index < 8; index += 2) {
            const Frame card = make_pattern(Pattern::card, encoder.format(), index / 2);
            encoder.encode(card, index, fields.emplace_back());
            encoder.encode(card, index + 1, fields.emplace_back());
        }
    }
    return fields;
}

} // namespace detail

/// Registers a benchmark of whole frames through the decoder that `make_decoder` builds. Its ceiling is a
/// copy of the same two fields in, and of one frame out.
inline void add_decoder(const std::string& name, const BandDecoderFactory& make_decoder, Isa isa = compiled_isa) {
    const auto run = [make_decoder](benchmark::State& state) {
        AnyDecoder decoder(make_decoder());
        const std::vector<Field>& fields = detail::card_fields(decoder.format().system);
        std::size_t next = 0;
        const auto decode_frame = [&] {
            for (int field = 0; field < 2; ++field) {
                decoder.push(fields[next++ % fields.size()],
                             [](const Frame& frame) { benchmark::DoNotOptimize(&frame); });
            }
        };
        for (std::size_t frame = 0; frame < fields.size(); ++frame) {
            decode_frame();
        }

        Field field_copy = fields[0];
        const Frame frame(decoder.frame_format());
        Frame frame_copy = frame;
        detail::run_beside_copy(state, 2 * decoder.format().samples_per_field(), decode_frame, [&] {
            for (std::size_t field = 0; field < 2; ++field) {
                field_copy = fields[field];
                benchmark::DoNotOptimize(field_copy.samples.data());
            }
            frame_copy = frame;
            benchmark::DoNotOptimize(frame_copy.values().data());
        });
        state.counters["frames/s"] = {1, benchmark::Counter::kIsIterationInvariantRate};
    };
    detail::add(name, run, isa);
}

/// Registers a benchmark of a decoder with your separator: `bench::add_separator<Pal, MyComb>("mine");`.
template <Standard S, class SeparatorPolicy, SampleType T = float>
void add_separator(const std::string& name) {
    add_decoder(name, [] {
        return Decoder<S, SeparatorPolicy, DefaultDemodulator<S>, T>::make_bands(VideoFormat::of(S::spec.system));
    });
}

} // namespace chromacomb::bench
