#pragma once

#include <chromacomb/signal/measured_field.hpp>

#include <memory>
#include <span>
#include <vector>

namespace chromacomb {

/// A `FieldStage` with its type hidden, as `AnyDecoder` and `decode_stream` run it. Each thread has its own.
class AnyFieldStage {
public:
    /// The items of an `Around`.
    using Items = std::span<const void* const>;

    virtual ~AnyFieldStage() = default;

    /// How many fields to each side `measure` reads.
    [[nodiscard]] virtual int field_reach() const = 0;
    /// How many measurements to each side `mend` reads.
    [[nodiscard]] virtual int measurement_reach() const = 0;

    virtual std::shared_ptr<const void> measure(Items fields) = 0;
    virtual void mend(MeasuredField& field, Items measurements) = 0;
};

/// In the order that they run.
using FieldStages = std::vector<std::unique_ptr<AnyFieldStage>>;

} // namespace chromacomb
