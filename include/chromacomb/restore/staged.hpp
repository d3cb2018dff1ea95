#pragma once

#include <chromacomb/decode/any_decoder.hpp>
#include <chromacomb/restore/detail/cleaning_decoder.hpp>
#include <chromacomb/restore/detail/mending_decoder.hpp>

#include <functional>

namespace chromacomb {

/// Makes a decoder with the settings that it is given.
using PlainDecoderFactory = std::function<std::unique_ptr<BandDecoder>(const DecoderSettings&)>;

namespace detail {

inline void require_known_stages(std::span<const std::string> named, std::vector<std::string_view> known) {
    std::erase(known, std::string_view());
    for (const std::string& name : named) {
        if (std::find(known.begin(), known.end(), name) == known.end()) {
            std::string message = "there is no stage \"" + name + "\" to skip; the stages are";
            for (const std::string_view& stage : known) {
                message.append(&stage == known.data() ? " " : ", ").append(stage);
            }
            throw Error(message);
        }
    }
}

/// What the decoder in front of picture stages must give. A colour gain under 1 comes first and a larger one last, so
/// that the frames between never clip chroma.
inline DecoderSettings planar_settings(DecoderSettings settings) {
    const bool is_gray = settings.pixels == PixelFormat::gray16 || settings.chroma_gain == 0;
    settings.pixels = is_gray ? PixelFormat::gray16 : PixelFormat::yuv444;
    settings.chroma_gain = is_gray ? 1 : std::min<double>(settings.chroma_gain, 1);
    return settings;
}

/// A stage that spans frames needs them stored, so it starts a new pass, around the decoder so far.
inline std::unique_ptr<BandDecoder> with_picture_stages(const PlainDecoderFactory& make_plain,
                                                        std::span<const PictureStageRecipe> recipes,
                                                        const DecoderSettings& settings) {
    if (recipes.empty()) {
        return make_plain(settings);
    }
    DecoderSettings earlier = planar_settings(settings);
    DecoderSettings later = settings;
    later.chroma_gain /= earlier.chroma_gain;
    std::size_t first = recipes.size();
    do {
        recipes[--first].adjust(earlier);
    } while (first > 0 && !recipes[first].spans_frames);
    return std::make_unique<restore::detail::CleaningDecoder>(
        with_picture_stages(make_plain, recipes.first(first), earlier), recipes.subspan(first), later);
}

} // namespace detail

/// As `Staged`, around a decoder that is chosen at run time.
///
///     make_staged<Before<restore::RemoveTones>, After<>>(make_pal2d, settings);
template <class Mending, class Cleaning = After<>>
std::unique_ptr<BandDecoder> make_staged(const PlainDecoderFactory& make_plain, const DecoderSettings& settings = {}) {
    validate(settings);
    std::vector<std::string_view> names(Mending::names.begin(), Mending::names.end());
    names.insert(names.end(), Cleaning::names.begin(), Cleaning::names.end());
    detail::require_known_stages(settings.skipped_stages, std::move(names));

    // The names are these stages', and mean nothing to any that the plain decoder has.
    const auto make_whole = [&](DecoderSettings own) {
        own.skipped_stages.clear();
        return make_plain(own);
    };
    return std::make_unique<restore::detail::MendingDecoder>(
        Mending::recipes(settings), detail::with_picture_stages(make_whole, Cleaning::recipes(settings), settings),
        settings);
}

/// A decoder with stages that mend each field before it, and stages that clean each picture after it. Its frames are
/// the same on any number of threads, and ranges join exactly.
///
///     Staged<Before<restore::RemoveTones>, Decoder<Pal, Transform3d>, After<restore::Denoise>> decoder(format);
template <class Mending, class Plain, class Cleaning = After<>>
class Staged : public AnyDecoder {
public:
    static constexpr System system = Plain::system;

    /// As `Plain`'s constructor.
    explicit Staged(const VideoFormat& format = VideoFormat::of(system), const DecoderSettings& settings = {})
        : AnyDecoder(make_bands(format, settings)) {}

    /// For one thread of `decode_stream`.
    static std::unique_ptr<BandDecoder> make_bands(const VideoFormat& format, const DecoderSettings& settings = {}) {
        return make_staged<Mending, Cleaning>(
            [&](const DecoderSettings& own) { return Plain::make_bands(format, own); }, settings);
    }
};

} // namespace chromacomb
