#pragma once

#include <chromacomb/separate/fitted/model_file.hpp>
#include <chromacomb/separate/fitted/runner.hpp>
#include <chromacomb/separate/pair_smoother.hpp>

namespace chromacomb {

/// A separator whose combs, and the detector that chooses among them, were fitted to data. It reads up to
/// `FieldReach` fields to each side. `BuiltIn::text` is the coefficient file that it uses unless
/// `SeparatorSettings::coefficients` holds another. A Y/C pair has no luma to comb out, so it goes through a
/// `PairSmoother` in place of built-in coefficients that span fields, unless that `finds_wide_noise`.
///
///     Decoder<Pal, FittedComb<Pal, 4, fitted::PalCoefficients>> decoder;
template <Standard S, int FieldReach, class BuiltIn>
class FittedComb {
public:
    static constexpr int reach = FieldReach * S::spec.lines_per_frame / 2 + 1; ///< In lines.

    /// Throws an `Error` if the coefficients are damaged, or do not suit.
    explicit FittedComb(const SeparatorSetup& setup) : FittedComb(load(setup.settings.coefficients), setup) {}

    /// How far it reads down its own field.
    [[nodiscard]] int lines_ahead() const { return runner_.lines_ahead(); }

    void filter(const LineWindow<float>& in, std::span<float> chroma) {
        if (for_pairs_ && !in.fields().current().chroma.empty() && !for_pairs_->finds_wide_noise(in)) {
            for_pairs_->filter(in, chroma);
            return;
        }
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
    FittedComb(const fitted::Model& model, const SeparatorSetup& setup)
        : runner_(model, arithmetic_for(model, setup), setup.width, static_cast<float>(setup.settings.noise_share)) {
        // The smoother measures whole fields, which a comb that works line by line does not wait for.
        if (FieldReach > 0 && uses_built_in(setup)) {
            for_pairs_.emplace(setup);
        }
    }

    /// Any others run just as they were fitted: in floats, since their range is unknown, and on pairs too.
    static bool uses_built_in(const SeparatorSetup& setup) {
        return setup.settings.coefficients.empty() || setup.settings.coefficients == BuiltIn::text;
    }

    /// A model of one field gives the same picture whether it is built in or not.
    static fitted::detail::Arithmetic arithmetic_for(const fitted::Model& model, const SeparatorSetup& setup) {
        const bool may_round = uses_built_in(setup) && model.field_reach() > 0;
        return may_round ? fitted::detail::fastest_arithmetic(model) : fitted::detail::Arithmetic::floats;
    }

    static fitted::Model load(std::string_view own) {
        fitted::Model model = fitted::from_text(own.empty() ? BuiltIn::text : own);
        fitted::require_suits(model, S::spec, FieldReach);
        return model;
    }

    fitted::detail::Runner runner_;
    std::optional<PairSmoother> for_pairs_;
};

} // namespace chromacomb
