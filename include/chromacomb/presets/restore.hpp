#pragma once

#include <chromacomb/presets/best.hpp>
#include <chromacomb/restore/restorer.hpp>
#include <chromacomb/separate/pair_filter.hpp>

namespace chromacomb::preset {

/// `Best`, with the stages of `restore/` around it. `DecoderSettings::restore_strength` scales them.
struct Restore : Best {
    static constexpr std::string_view name = "restore"; ///< What the tool and `make_preset` call it.
    /// A line for menus and help.
    static constexpr std::string_view summary = "best, less noise and tones, with sharper colour: for discs and tapes";

    /// Its separator for each standard.
    template <Standard S>
    using Separator = UnlessPair<Best::Separator<S>>;

    /// As wide as may be, since the stages know better than a fixed filter what is noise.
    template <Standard S>
    using Demodulator = std::conditional_t<S::spec.has_v_switch, FlatDelayLine<>, NtscWideband>;

    /// Puts the stages behind the plain decoder.
    template <class Plain>
    using Wrapper = Restored<Plain>;
};

} // namespace chromacomb::preset
