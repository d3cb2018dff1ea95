#pragma once

#include <chromacomb/restore/field_stage.hpp>
#include <chromacomb/restore/tone_remover.hpp>

namespace chromacomb::restore {

/// The field stage that runs a `ToneRemover`.
class RemoveTones {
public:
    static constexpr std::string_view name = "tones";

    explicit RemoveTones(const StageSetup& setup)
        : remover_(setup.format, static_cast<float>(setup.settings.restore_strength)) {}

    bool mend(Field& field) { return remover_.remove(field); }

private:
    ToneRemover remover_;
};

} // namespace chromacomb::restore
