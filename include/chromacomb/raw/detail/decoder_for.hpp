#pragma once

#include <chromacomb/decode/band_decoder.hpp>
#include <chromacomb/raw/listener.hpp>

namespace chromacomb::detail {

/// Throws an `Error` unless `make_decoder` gives one that takes fields of `format`.
inline std::unique_ptr<BandDecoder> decoder_for(const DecoderMaker& make_decoder, const VideoFormat& format) {
    std::unique_ptr<BandDecoder> decoder = make_decoder ? make_decoder(format) : nullptr;
    require(decoder != nullptr, "a television needs a function that makes its decoder");
    require_size(decoder->format(), format.samples_per_field());
    return decoder;
}

} // namespace chromacomb::detail
