#pragma once

#include <chromacomb/decode/any_decoder.hpp>
#include <chromacomb/decode/noise_reducer.hpp>
#include <chromacomb/decode/row_writer.hpp>
#include <chromacomb/decode/separation.hpp>
#include <chromacomb/kernel/convert.hpp>
#include <chromacomb/secam/hold.hpp>
#include <chromacomb/secam/line_decoder.hpp>

#include <algorithm>

namespace chromacomb::secam {

/// What a decoder takes its colour from.
enum class Scope {
    monochrome, ///< Nothing: the whole signal is luma.
    one_field,  ///< Each field alone, with no wait.
    held,       ///< Likewise, but a field that does not mark its lines takes the sequence from the frames around it.
};

namespace detail {

/// Applies the settings to the lines of a `LineDecoder`, and writes them as rows of a frame.
class Pipeline final : public SeparatingDecoder {
public:
    Pipeline(const VideoFormat& format, const DecoderSettings& settings, Scope scope)
        : format_(checked(format, settings)), frame_(chromacomb::frame_format(format, settings)), scope_(scope),
          shift_x_(settings.chroma_shift_x), shift_y_(settings.chroma_shift_y),
          reduces_luma_noise_(settings.luma_noise_reduction > 0),
          lines_(format, format.columns_under(frame_.width), shift_reach()), luma_(1, width()),
          colours_(std::vector(2, LineStore<float>(2, width()))),
          luma_noise_(settings.luma_noise_reduction / 100, luma_noise_cutoff / sample_rate, width()),
          chroma_noise_(settings.chroma_noise_reduction / 100, chroma_noise_cutoff / sample_rate, width()),
          writer_(frame_, settings, 2) {
        held_.lines.reserve(static_cast<std::size_t>(format.height));
    }

    [[nodiscard]] const VideoFormat& format() const override { return format_; }
    [[nodiscard]] const FrameFormat& frame_format() const override { return frame_; }
    [[nodiscard]] int field_reach() const override { return scope_ == Scope::held ? 2 : 0; }
    [[nodiscard]] int line_reach() const override { return LineDecoder::reach + shift_reach(); }

    void decode(std::span<const MeasuredField* const> fields, Interval rows, Frame& frame) override {
        for_each_field(fields, [&](int parity) { write_lines(parity, rows, frame); });
    }

    [[nodiscard]] SeparatedFrame separate_frame(std::span<const MeasuredField* const> fields) override {
        SeparatedFrame out(frame_);
        const int top_row = format_.rows_under(frame_.height).begin;
        for_each_field(fields, [&](int parity) {
            const Interval wanted = lines_in(format_.active_rows, parity);
            for (int line = wanted.begin; line < wanted.end; ++line) {
                separate_line(line, out.luma_row(2 * line + parity - top_row),
                              out.chroma_row(2 * line + parity - top_row));
            }
        });
        return out;
    }

    void decode_one(const MeasuredField& field, Interval rows, Frame& frame) override {
        chromacomb::detail::require(field_reach() == 0, "a decoder that spans fields cannot decode one alone");
        // A field that is still arriving comes a few lines at a time, and the stages carry on where they were.
        if (&field != field_ || field.index != index_) {
            start(field, field.carrier);
        }
        write_lines(field.parity(), rows, frame);
    }

private:
    /// In hertz: noise reduction cores what lies above these.
    static constexpr double luma_noise_cutoff = 1.8e6;
    static constexpr double chroma_noise_cutoff = 0.6e6;

    static const VideoFormat& checked(const VideoFormat& format, const DecoderSettings& settings) {
        if (!format.spec().is_secam()) {
            chromacomb::detail::fail("a decoder for secam cannot decode %s", format.spec().name.data());
        }
        validate(format);
        validate(settings);
        return format;
    }

    [[nodiscard]] int width() const { return lines_.columns().size(); }
    [[nodiscard]] int shift_reach() const { return (std::abs(shift_y_) + 1) / 2; }

    void start(const MeasuredField& field, const FieldCarrier& carrier) {
        field_ = &field;
        index_ = field.index;
        lines_.start(field, scope_ == Scope::monochrome ? no_colour_ : carrier);
        colours_.forget();
    }

    /// Starts a frame's earlier field and then its later, and calls `work(parity)` on each.
    template <class Work>
    void for_each_field(std::span<const MeasuredField* const> fields, Work work) {
        const auto first = static_cast<std::size_t>(field_reach());
        const bool is_swapped = !fields[first]->is_first && fields[first + 1]->is_first;
        for (const std::size_t position : {0U, 1U}) {
            start(*fields[first + position], hold_sequence(fields, first + position, first + 1 - position, held_));
            work((position == 1) != is_swapped ? 1 : 0);
        }
    }

    /// Chroma is the carrier that was subtracted, or that a pair keeps apart.
    void separate_line(int line, std::span<float> luma, std::span<float> chroma) {
        const int first_column = format_.columns_under(frame_.width).begin;
        std::copy_n(lines_.luma(line).data() + first_column - lines_.columns().begin, luma.size(), luma.data());
        if (!lines_.has_carrier_on(line)) {
            return;
        }
        const bool is_pair = !field_->chroma.empty();
        const int first = first_column + (field_->is_first ? 0 : format_.second_field_shift());
        const int begin = std::max(-first, 0);
        const int end = std::min(format_.width - first, frame_.width);
        kernel::from_codes(field_->colour_plane().data() + std::ptrdiff_t{line} * format_.width + first + begin,
                           is_pair ? Field::chroma_zero : format_.levels.black, format_.levels.range(),
                           std::span(chroma.begin() + begin, chroma.begin() + end));
        if (!is_pair) {
            std::transform(chroma.begin(), chroma.end(), luma.begin(), chroma.begin(),
                           [](float signal, float own) { return signal - own; });
        }
    }

    void write_lines(int parity, Interval rows, Frame& frame) {
        const Interval wanted = lines_in(rows, parity);
        const int top_row = format_.rows_under(frame_.height).begin;
        const int left = format_.columns_under(frame_.width).begin - lines_.columns().begin;
        for (int line = wanted.begin; line < wanted.end; ++line) {
            // An odd shift falls between two lines.
            std::array<ColourTerm, 2> terms{};
            const bool has_colour = frame_.pixels != PixelFormat::gray16 && lines_.has_carrier_on(line);
            const int count = has_colour ? 1 + std::abs(shift_y_ % 2) : 0;
            for (int k = 0; k < count; ++k) {
                const int from = line + chromacomb::detail::floor_divide(-shift_y_, 2) + k;
                LineStore<float>& colour = colour_of(reflected(from, colour_lines));
                terms[static_cast<std::size_t>(k)] = {colour[0].data() + left - shift_x_,
                                                      colour[1].data() + left - shift_x_,
                                                      field_->colour_gain / static_cast<float>(count)};
            }
            writer_.write(luma_of(line) + left, {terms.data(), static_cast<std::size_t>(count)}, frame,
                          2 * line + parity - top_row);
        }
    }

    const float* luma_of(int line) {
        const std::span<const float> separated = lines_.luma(line);
        if (!reduces_luma_noise_) {
            return separated.data();
        }
        std::copy(separated.begin(), separated.end(), luma_[0].begin());
        luma_noise_.reduce(luma_[0]);
        return luma_[0].data();
    }

    /// U and V.
    LineStore<float>& colour_of(int line) {
        return colours_.get(line, [&](LineStore<float>& out) {
            lines_.colour(line, out[0], out[1]);
            chroma_noise_.reduce(out[0]);
            chroma_noise_.reduce(out[1]);
        });
    }

    VideoFormat format_;
    FrameFormat frame_;
    Scope scope_;
    int shift_x_;
    int shift_y_;
    bool reduces_luma_noise_;
    LineDecoder lines_;
    LineStore<float> luma_;
    RecentLines<std::vector<LineStore<float>>> colours_;
    NoiseReducer luma_noise_;
    NoiseReducer chroma_noise_;
    RowWriter writer_;
    FieldCarrier held_;
    FieldCarrier no_colour_;
    const MeasuredField* field_ = nullptr;
    std::int64_t index_ = -1;
};

} // namespace detail

/// A complete decoder for SECAM, composite or Y/C. `DecoderSettings::chroma_phase` and `simple_pal` mean nothing to it.
///
///     secam::Decoder decoder;
///     decoder.push(field, [](const Frame& frame) { /* ... */ });
///     decoder.flush(sink);
class Decoder : public AnyDecoder {
public:
    static constexpr System system = System::secam; ///< The standard that it decodes.

    /// Throws an `Error` if the format is another standard's, or a setting is out of range.
    explicit Decoder(const VideoFormat& format = VideoFormat::of(system), const DecoderSettings& settings = {},
                     Scope scope = Scope::held)
        : AnyDecoder(make_bands(format, settings, scope)) {}

    /// The same for one thread of `decode_stream`.
    static std::unique_ptr<BandDecoder> make_bands(const VideoFormat& format, const DecoderSettings& settings = {},
                                                   Scope scope = Scope::held) {
        return std::make_unique<detail::Pipeline>(format, settings, scope);
    }
};

} // namespace chromacomb::secam
