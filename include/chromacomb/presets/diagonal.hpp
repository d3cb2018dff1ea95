#pragma once

#include <chromacomb/presets/preset.hpp>
#include <chromacomb/separate/diagonal.hpp>

namespace chromacomb::preset {

/// A `DiamondComb`, locked to the bursts. It suits stills and slow motion.
struct Diagonal : ForPal {
    static constexpr std::string_view name = "diagonal";
    static constexpr std::string_view summary = "two fixed diagonal combs in series, across seven fields";

    template <Standard S>
    using Separator = BurstLocked<DiamondComb<S>>;
};

/// The `NineTap` filter: the best of the fixed PAL filters, though it too smears fast motion.
struct Ninetap : ForPal {
    static constexpr std::string_view name = "ninetap";
    static constexpr std::string_view summary = "a fixed filter of nine taps across five fields, with U and V paths";

    template <Standard S>
    using Separator = NineTap<S>;
    /// The taps already weigh both senses of V equally, which is all that a delay line would do.
    template <Standard>
    using Demodulator = PalSimple;
};

} // namespace chromacomb::preset
