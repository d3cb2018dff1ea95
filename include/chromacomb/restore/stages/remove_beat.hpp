#pragma once

#include <chromacomb/restore/beat_remover.hpp>
#include <chromacomb/restore/field_stage.hpp>

namespace chromacomb::restore {

/// The field stage that runs a `BeatRemover`. It goes before any stage that moves or replaces lines.
class RemoveBeat {
public:
    static constexpr std::string_view name = "colour-under";

    explicit RemoveBeat(const StageSetup& setup) : remover_(setup.format) {}

    bool mend(Field& field) { return remover_.remove(field) != BeatRemover::Gains{}; }

private:
    BeatRemover remover_;
};

} // namespace chromacomb::restore
