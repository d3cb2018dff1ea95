#pragma once

#include <chromacomb/separate/fitted/model_file.hpp>
#include <chromacomb/separate/fitted/runner.hpp>
#include <chromacomb/separate/separator.hpp>

namespace chromacomb {

/// A separator whose combs, and the detector that chooses among them, were fitted to data. It reads up to
/// `FieldReach` fields to each side. `BuiltIn::text` is the coefficient file that it uses unless
/// `SeparatorSettings::coefficients` holds another.
///
///     Decoder<Pal, FittedComb<Pal, 4, fitted::PalCoefficients>> decoder;
template <Standard S, int FieldReach, class BuiltIn>
class FittedComb {
public:
    static constexpr int reach = FieldReach * S::spec.lines_per_frame / 2 + 1; ///< In lines.

    /// Throws an `Error` if the coefficients are damaged, or do not suit.
    explicit FittedComb(const SeparatorSetup& setup)
        : runner_(load(setup.settings.coefficients), setup.width, static_cast<float>(setup.settings.noise_share)) {}

    /// How far it reads down its own field.
    [[nodiscard]] int lines_ahead() const { return runner_.lines_ahead(); }

    void filter(const LineWindow<float>& in, std::span<float> chroma) {
        const Interval picture = runner_.filter(in.fields(), in.line_number(), chroma);
        // Beside the picture there is only blanking, for which a band-pass is enough.
        const float* line = in.line(0);
        for (const Interval side : {Interval{0, picture.begin}, {picture.end, static_cast<int>(chroma.size())}}) {
            for (int x = side.begin; x < side.end; ++x) {
                chroma[x] = (2 * line[x] - line[x - 2] - line[x + 2]) / 4;
            }
        }
    }

private:
    static fitted::Model load(std::string_view own) {
        fitted::Model model = fitted::from_text(own.empty() ? BuiltIn::text : own);
        fitted::require_suits(model, S::spec, FieldReach);
        return model;
    }

    fitted::detail::Runner runner_;
};

} // namespace chromacomb
