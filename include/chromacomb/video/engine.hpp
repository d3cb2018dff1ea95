#pragma once

#include <chromacomb/decode/band_decoder.hpp>
#include <chromacomb/decode/settings.hpp>
#include <chromacomb/kernel/isa.hpp>
#include <chromacomb/presets/info.hpp>
#include <chromacomb/raw/settings.hpp>
#include <chromacomb/video/field_report.hpp>
#include <chromacomb/video/pixels.hpp>

#include <functional>
#include <memory>
#include <string_view>
#include <vector>

namespace chromacomb {

/// Takes a decoder's frame to its final size and layout. The result is valid until the next call, and may be the frame.
using FrameConverter = std::function<AnyPicture(const Frame&)>;

namespace detail {

/// The makers of all that a video runs on vectors, apart from its decoder.
struct VectorParts {
    std::unique_ptr<RawFields> (*receive)(ByteReader, const RawSettings&);
    std::unique_ptr<FieldSource> (*straighten)(std::unique_ptr<FieldSource>);
    FrameConverter (*make_converter)(const VideoFormat&, const FrameFormat&, Pixels, bool bt601);
    std::function<FieldReport(const Field&)> (*make_meter)(const VideoFormat&);
};

/// Defined by a source that `chromacomb_link_presets()` compiles once for each instruction set.
template <Isa>
VectorParts vector_parts_for();

} // namespace detail

/// The compiled code that a video runs on. `default_engine` has every preset, and `engine_with` those that you choose.
struct VideoEngine {
    /// As `chromacomb::list_presets`.
    std::vector<PresetInfo> (*list_presets)();
    /// As `chromacomb::make_preset`.
    std::unique_ptr<BandDecoder> (*make_preset)(std::string_view, const VideoFormat&, const DecoderSettings&);
    detail::VectorParts parts; ///< The rest.
};

} // namespace chromacomb
