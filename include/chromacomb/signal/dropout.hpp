#pragma once

#include <chromacomb/signal/field.hpp>

#include <memory>
#include <span>
#include <utility>

namespace chromacomb {

/// A source that knows where its fields are damaged. Wrap it in a `DropoutConcealer` to hide the damage.
class DropoutSource : public FieldSource {
public:
    /// The dropouts of the field that was read last. They are valid until the next call.
    [[nodiscard]] virtual std::span<const Dropout> dropouts() = 0;
};

/// The fields of a source, each with its list in `Field::dropouts`, for a decoder whose stages conceal them.
///
///     ListedDropouts source(open_capture("tape.tbc"));
///     decode_stream(source, make_restore, sink);
class ListedDropouts final : public FieldSource {
public:
    explicit ListedDropouts(std::unique_ptr<DropoutSource> source) : source_(std::move(source)) {}

    [[nodiscard]] const VideoFormat& format() const override { return source_->format(); }
    [[nodiscard]] Fraction field_rate() const override { return source_->field_rate(); }
    void skip_frames(std::int64_t count) override { source_->skip_frames(count); }

    bool read(Field& field) override {
        if (!source_->read(field)) {
            return false;
        }
        const std::span<const Dropout> listed = source_->dropouts();
        field.dropouts.assign(listed.begin(), listed.end());
        return true;
    }

private:
    std::unique_ptr<DropoutSource> source_;
};

} // namespace chromacomb
