#pragma once

#include <chromacomb/separate/field_comb.hpp>

namespace chromacomb {

/// The field comb as a freeze: it accumulates two fields in one store, which then holds the first one's luma.
///
///     FieldFreeze<> freeze(format);
///     while (source.read(field) && !freeze.push(field)) {}
///     std::span<const float> luma = freeze.line(100);
template <SampleType T = float, class Low = LumaLowPass>
class FieldFreeze {
public:
    explicit FieldFreeze(const VideoFormat& format)
        : format_(checked(format)), input_(1, detail::round_up(format.width, line_granule)),
          store_(format.height, detail::round_up(format.width, line_granule)) {}

    /// Takes the next field, and returns `is_frozen()`. Fields after the second are ignored until `reset()`.
    bool push(const Field& field) {
        detail::require(field.samples.size() == format_.samples_per_field(), "a field's size contradicts its format");
        if (taken_ == 0) {
            earlier_is_first_ = field.is_first;
            for (int line = 0; line < format_.height; ++line) {
                sections_.earlier(load(field, line), store_[line]);
            }
        } else if (taken_ == 1) {
            detail::require(field.is_first != earlier_is_first_, "a freeze needs two successive fields");
            const Spec& spec = format_.spec();
            const int step = spec.antiphase_field_delay() - (spec.lines_per_field() - (earlier_is_first_ ? 0 : 1));
            for (int line = std::max(0, -step); line < format_.height - std::max(0, step); ++line) {
                sections_.add_later(load(field, line + step), store_[line]);
            }
        }
        taken_ = std::min(taken_ + 1, 2);
        return is_frozen();
    }

    /// Whether it has taken both fields.
    [[nodiscard]] bool is_frozen() const { return taken_ == 2; }
    /// Makes ready for another two fields.
    void reset() { taken_ = 0; }

    /// A stored line's luma, with black at 0 and white at `unit<T>`.
    [[nodiscard]] std::span<const T> line(int number) {
        detail::require(is_frozen(), "a freeze has no picture until it has taken two fields");
        detail::require(number >= 0 && number < format_.height, "the line lies outside the field");
        return store_[number].first(static_cast<std::size_t>(format_.width));
    }

private:
    static const VideoFormat& checked(const VideoFormat& format) {
        validate(format);
        return format;
    }

    const T* load(const Field& field, int line) {
        load_columns(field.samples.data() + std::ptrdiff_t{line} * format_.width, format_.width,
                     field.is_first ? 0 : format_.second_field_shift(), format_.levels.black, format_.levels.range(),
                     input_[0]);
        return input_[0].data();
    }

    VideoFormat format_;
    FieldSections<Low> sections_;
    LineStore<T> input_;
    LineStore<T> store_;
    int taken_ = 0;
    bool earlier_is_first_ = true;
};

} // namespace chromacomb
