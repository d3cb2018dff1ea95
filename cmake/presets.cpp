// chromacomb_link_presets() compiles this once for each instruction set.
#include <chromacomb/presets/by_name.hpp>
#include <chromacomb/presets/dispatched.hpp>

namespace chromacomb::detail {

template <Isa>
std::vector<PresetInfo> list_presets_for() {
    return list_presets();
}

template <Isa>
std::unique_ptr<BandDecoder> make_preset_for(std::string_view name, const VideoFormat& format,
                                             const DecoderSettings& settings) {
    return make_preset(name, format, settings);
}

template std::vector<PresetInfo> list_presets_for<this_variant>();
template std::unique_ptr<BandDecoder> make_preset_for<this_variant>(std::string_view, const VideoFormat&,
                                                                    const DecoderSettings&);

} // namespace chromacomb::detail
