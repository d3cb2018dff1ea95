#pragma once

#include <chromacomb/restore/staged.hpp>
#include <chromacomb/restore/stages/cancel_echoes.hpp>
#include <chromacomb/restore/stages/conceal_dropouts.hpp>
#include <chromacomb/restore/stages/denoise.hpp>
#include <chromacomb/restore/stages/guide_chroma.hpp>
#include <chromacomb/restore/stages/reframe.hpp>
#include <chromacomb/restore/stages/remove_beat.hpp>
#include <chromacomb/restore/stages/remove_tones.hpp>
#include <chromacomb/restore/stages/retime.hpp>
#include <chromacomb/restore/stages/steady_colour.hpp>
#include <chromacomb/restore/stages/steady_levels.hpp>
#include <chromacomb/restore/stages/unwrap_chroma.hpp>

namespace chromacomb {

namespace restore {

/// The field stages of the preset `restore`.
using Mending = Before<UnwrapChroma, Reframe, RemoveBeat, CancelEchoes, SteadyLevels, Retime, ConcealDropouts,
                       SteadyColour, RemoveTones>;

/// Its picture stages.
using Cleaning = After<Denoise, GuideChroma>;

} // namespace restore

/// Puts the stages of `restore` around any decoder, unless `restore_strength` is 0. `make_plain` must make it with the
/// settings that it is given.
///
///     make_restored([&](const DecoderSettings& own) { return make_preset("pal2d", format, own); }, settings);
inline std::unique_ptr<BandDecoder> make_restored(const PlainDecoderFactory& make_plain,
                                                  const DecoderSettings& settings = {}) {
    if (settings.restore_strength == 0) {
        return make_plain(settings);
    }
    return make_staged<restore::Mending, restore::Cleaning>(make_plain, settings);
}

/// The same for a `Decoder` type: `Restored<Decoder<Pal, Transform3d>> decoder(format);`.
template <class Plain>
class Restored : public AnyDecoder {
public:
    /// As `Plain`'s constructor.
    explicit Restored(const VideoFormat& format = VideoFormat::of(Plain::system), const DecoderSettings& settings = {})
        : AnyDecoder(make_bands(format, settings)) {}

    /// For one thread of `decode_stream`.
    static std::unique_ptr<BandDecoder> make_bands(const VideoFormat& format, const DecoderSettings& settings = {}) {
        return make_restored([&](const DecoderSettings& own) { return Plain::make_bands(format, own); }, settings);
    }
};

} // namespace chromacomb
