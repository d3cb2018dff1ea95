#pragma once

#include <chromacomb/video/video.hpp>

// `chromacomb_link_presets()` defines this. The two kinds of source have different symbols, so a program can mix them.
#ifdef CHROMACOMB_LINKED_PRESETS
#include <chromacomb/presets/dispatched.hpp>
#define CHROMACOMB_ENGINE linked
#else
#include <chromacomb/video/engine_with.hpp>
#define CHROMACOMB_ENGINE header_only
#endif

#include <utility>

namespace chromacomb {
inline namespace CHROMACOMB_ENGINE {

/// Every preset. If the target has `chromacomb_link_presets()`, they run on the widest vectors that the processor has.
/// Otherwise they are compiled in this source, with its flags.
inline VideoEngine default_engine() {
#ifdef CHROMACOMB_LINKED_PRESETS
    return {dispatched::list_presets, dispatched::make_preset,
            dispatch([]<Isa Variant>() { return detail::vector_parts_for<Variant>(); })};
#else
    return engine_with<AllPresets>();
#endif
}

/// Recognises a TBC, CVBS, FLAC, WAV or raw capture, and prepares to decode it. Throws an `Error` that names the cause
/// if the input or an option is wrong.
///
///     Video video = open_video("film.tbc", {.decoder = "restore"});
inline Video open_video(VideoInput input, VideoOptions options = {}) {
    return {std::move(input), std::move(options), default_engine()};
}

} // namespace CHROMACOMB_ENGINE
} // namespace chromacomb

#undef CHROMACOMB_ENGINE
