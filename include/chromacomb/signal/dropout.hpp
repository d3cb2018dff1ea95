#pragma once

#include <chromacomb/signal/field.hpp>

#include <span>

namespace chromacomb {

/// A source that knows where its fields are damaged. Wrap it in a `DropoutConcealer` to hide the damage.
class DropoutSource : public FieldSource {
public:
    /// The dropouts of the field that was read last. They are valid until the next call.
    [[nodiscard]] virtual std::span<const Dropout> dropouts() = 0;
};

} // namespace chromacomb
