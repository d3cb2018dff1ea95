#pragma once

#include <chromacomb/io/capture_notes.hpp>
#include <chromacomb/video/engine.hpp>
#include <chromacomb/video/options.hpp>

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

// A video's source and its plan must agree on which of them conceals dropouts.
namespace chromacomb::detail {

inline bool has_preset(const VideoEngine& engine, std::string_view name, const Spec& spec) {
    const std::vector<PresetInfo> presets = engine.list_presets();
    return std::any_of(presets.begin(), presets.end(),
                       [&](const PresetInfo& preset) { return preset.name == name && preset.suits(spec); });
}

inline std::vector<std::string> split_at_commas(std::string_view list) {
    constexpr std::string_view separators = ", ";
    std::vector<std::string> names;
    for (std::size_t end = 0, start = 0; (start = list.find_first_not_of(separators, end)) != list.npos;) {
        end = list.find_first_of(separators, start);
        names.emplace_back(list.substr(start, end - start));
    }
    return names;
}

/// Whether the options leave dropouts to the stage that `restore` has for them.
inline bool decoder_conceals_dropouts(const VideoOptions& options, const SavedSettings& saved, const Spec& spec,
                                      const VideoEngine& engine) {
    const bool takes_saved = options.decoder.empty() && (options.saved_settings || options.saved_settings_if_any);
    const std::string& decoder = takes_saved ? saved.decoder : options.decoder;
    const std::vector<std::string> skipped = split_at_commas(options.skip);
    return (options.dropouts || options.dropouts_if_any) && decoder == "restore" && has_preset(engine, decoder, spec) &&
           options.strength != 0.0 && std::find(skipped.begin(), skipped.end(), "dropouts") == skipped.end();
}

} // namespace chromacomb::detail
