#pragma once

#include <chromacomb/presets/by_name.hpp>
#include <chromacomb/video/detail/vector_parts.hpp>
#include <chromacomb/video/engine.hpp>

namespace chromacomb {

/// An engine with the presets of a `PresetList`, yours too, built with this source's compile flags. A short list
/// compiles far more quickly than all of them.
///
///     Video video("film.tbc", {.decoder = "pal2d"}, engine_with<PresetList<preset::Pal2d>>());
template <class List>
VideoEngine engine_with() {
    return {list_presets<List>, make_preset<List>, detail::vector_parts()};
}

} // namespace chromacomb
