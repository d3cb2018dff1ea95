// chromacomb_link_presets() compiles this once for each instruction set.
#include <chromacomb/presets/by_name.hpp>
#include <chromacomb/presets/dispatched.hpp>

namespace chromacomb::detail {

template <>
std::vector<PresetInfo> list_presets_for<this_variant>() {
    return list_presets();
}

template <>
std::unique_ptr<BandDecoder> make_preset_for<this_variant>(std::string_view name, const VideoFormat& format,
                                                           const DecoderSettings& settings) {
    return make_preset(name, format, settings);
}

} // namespace chromacomb::detail
