#pragma once

#include <chromacomb/decode/band_decoder.hpp>
#include <chromacomb/decode/demodulator.hpp>
#include <chromacomb/decode/noise_reducer.hpp>
#include <chromacomb/decode/row_writer.hpp>
#include <chromacomb/decode/separation.hpp>
#include <chromacomb/separate/separator.hpp>

namespace chromacomb::detail {

/// The weights by which a row's colour is drawn from the lines of its field, from `first` lines away.
struct LineWeights {
    int first = 0;
    std::vector<float> weights;

    /// A demodulator's weights, moved down by `shift_rows`. An odd shift falls between two lines.
    LineWeights(std::span<const double> centred, int shift_rows)
        : first(-static_cast<int>(centred.size() / 2) + floor_divide(-shift_rows, 2)),
          weights(centred.size() + (shift_rows % 2 == 0 ? 0 : 1)) {
        const std::size_t spread = weights.size() - centred.size();
        for (std::size_t k = 0; k < centred.size(); ++k) {
            weights[k] += static_cast<float>(centred[k] / 2);
            weights[k + spread] += static_cast<float>(centred[k] / 2);
        }
    }

    [[nodiscard]] int reach() const { return std::max(-first, first + static_cast<int>(weights.size()) - 1); }
};

/// The part of a decoder that does not depend on its policies. Each line goes from separation to pixels while
/// it is still in the first-level cache.
class LinePipeline : public SeparatingDecoder {
public:
    [[nodiscard]] const VideoFormat& format() const final { return format_; }
    [[nodiscard]] const FrameFormat& frame_format() const final { return frame_; }

    void decode(std::span<const MeasuredField* const> fields, Interval rows, Frame& frame) final {
        for_each_field(fields,
                       [&](const FieldWindow& window, int parity) { decode_field(window, parity, rows, frame); });
    }

    [[nodiscard]] SeparatedFrame separate_frame(std::span<const MeasuredField* const> fields) final {
        SeparatedFrame out(frame_);
        const int top_row = format_.rows_under(frame_.height).begin;
        for_each_field(fields, [&](const FieldWindow& window, int parity) {
            const Interval lines = lines_in(format_.active_rows, parity);
            for (int line = lines.begin; line < lines.end; ++line) {
                const int row = 2 * line + parity - top_row;
                if (split_line(window, line)) {
                    std::copy_n(chroma_[0].data() + guard, frame_.width, out.chroma_row(row).data());
                }
                std::copy_n(luma_[line].data() + guard, frame_.width, out.luma_row(row).data());
            }
        });
        return out;
    }

    void decode_one(const MeasuredField& field, Interval rows, Frame& frame) final {
        require(field_reach() == 0, "a decoder that spans fields cannot decode one alone");
        decode_field(start_field(std::array{&field}), field.parity(), rows, frame);
    }

protected:
    LinePipeline(const VideoFormat& format, const DecoderSettings& settings, std::span<const double> line_weights)
        : format_(format), frame_(checked_frame_format(format, settings)),
          width_(round_up(frame_.width + 2 * guard, line_granule)), shift_x_(settings.chroma_shift_x),
          phase_correction_(LineCarrier::at_degrees((format.spec().has_v_switch ? 1 : -1) * settings.chroma_phase)),
          vertical_(settings.simple_pal ? vertical_weights::one_line : line_weights, settings.chroma_shift_y),
          terms_(vertical_.weights.size()), luma_(vertical_.reach() + 1, width_), u_(2 * vertical_.reach() + 1, width_),
          v_(u_.count(), width_), chroma_(1, width_),
          luma_noise_(settings.luma_noise_reduction / 100, luma_noise_cutoff, width_),
          chroma_noise_(settings.chroma_noise_reduction / 100, chroma_noise_cutoff, width_),
          writer_(frame_, settings, terms_.size()) {}

    /// The stored samples that the working lines cover.
    [[nodiscard]] Interval columns() const {
        const int first = format_.columns_under(frame_.width).begin - guard;
        return {first, first + width_};
    }

    [[nodiscard]] int colour_reach() const { return vertical_.reach(); }

    virtual const FieldWindow& start_field(std::span<const MeasuredField* const> fields) = 0;
    virtual void separate_line(int line, std::span<float> luma, std::span<float> chroma) = 0;
    virtual void demodulate(const float* chroma, LineCarrier carrier, std::span<float> u, std::span<float> v) = 0;

private:
    /// Samples processed beyond each side of the frame, so that filters have settled when they reach it.
    static constexpr int guard = 16;
    /// In cycles a sample: 1.8 and 0.6 MHz in NTSC.
    static constexpr double luma_noise_cutoff = 0.126;
    static constexpr double chroma_noise_cutoff = 0.042;

    static FrameFormat checked_frame_format(const VideoFormat& format, const DecoderSettings& settings) {
        validate(format);
        validate(settings);
        return chromacomb::frame_format(format, settings);
    }

    /// Calls `work(window, parity)` for a frame's earlier field and then for its later.
    template <class Work>
    void for_each_field(std::span<const MeasuredField* const> fields, Work work) {
        const auto reach = static_cast<std::size_t>(field_reach());
        const bool swapped = !fields[reach]->is_first && fields[reach + 1]->is_first;
        for (std::size_t position = 0; position < 2; ++position) {
            work(start_field(fields.subspan(position, 2 * reach + 1)), (position == 1) != swapped ? 1 : 0);
        }
    }

    void decode_field(const FieldWindow& window, int parity, Interval rows, Frame& frame) {
        const Interval wanted = lines_in(rows, parity);
        const Interval picture = window.picture_lines(parity);
        const int top_row = format_.rows_under(frame_.height).begin;
        int next = std::max(wanted.begin - vertical_.reach(), picture.begin);
        for (int line = wanted.begin; line < wanted.end; ++line) {
            for (; next <= std::min(line + vertical_.reach(), picture.end - 1); ++next) {
                decode_line(window, next);
            }
            writer_.write(luma_[line].data() + guard, colour_for(line, picture, window.current().colour_gain), frame,
                          2 * line + parity - top_row);
        }
    }

    /// Fills the line's luma, and returns whether it has colour, and so has filled `chroma_` too.
    bool split_line(const FieldWindow& window, int line) {
        const bool has_colour = window.current().carrier.has_colour_on(line);
        const bool has_own_luma = !window.current().chroma.empty();
        if (has_colour) {
            separate_line(line, luma_[line], chroma_[0]);
        }
        if (!has_colour || has_own_luma) {
            window.load_luma(line, luma_[line]);
        }
        return has_colour;
    }

    void decode_line(const FieldWindow& window, int line) {
        const bool has_colour = split_line(window, line);
        luma_noise_.reduce(luma_[line]);

        if (!has_colour) {
            std::fill_n(u_[line].data(), width_, 0.0F);
            std::fill_n(v_[line].data(), width_, 0.0F);
        } else if (frame_.pixels != PixelFormat::gray16) {
            demodulate(chroma_[0].data(), window.carrier(0, line).turned(phase_correction_), u_[line], v_[line]);
            chroma_noise_.reduce(u_[line]);
            chroma_noise_.reduce(v_[line]);
        }
    }

    /// The lines whose weighted sum is `line`'s colour, shifted as the settings ask.
    std::span<const ColourTerm> colour_for(int line, Interval picture, float gain) {
        for (std::size_t k = 0; k < terms_.size(); ++k) {
            // Reflecting at the picture's edges keeps the V switch alternating.
            int from = line + vertical_.first + static_cast<int>(k);
            from = std::max(from, 2 * picture.begin - from);
            from = std::min(from, 2 * (picture.end - 1) - from);
            terms_[k] = {u_[from].data() + guard - shift_x_, v_[from].data() + guard - shift_x_,
                         gain * vertical_.weights[k]};
        }
        return terms_;
    }

    VideoFormat format_;
    FrameFormat frame_;
    int width_;
    int shift_x_;
    LineCarrier phase_correction_; ///< Its sign is ld-chroma-decoder's, which differs between PAL and NTSC.
    LineWeights vertical_;
    std::vector<ColourTerm> terms_;
    LineStore<float> luma_;
    LineStore<float> u_;
    LineStore<float> v_;
    LineStore<float> chroma_;
    NoiseReducer luma_noise_;
    NoiseReducer chroma_noise_;
    RowWriter writer_;
};

/// The pipeline with its policies.
template <class SeparatorPolicy, class DemodulatorPolicy, SampleType T>
class PolicyPipeline final : public LinePipeline {
public:
    PolicyPipeline(const VideoFormat& format, const DecoderSettings& settings)
        : LinePipeline(format, settings, DemodulatorPolicy::line_weights),
          window_(format, columns(), SeparatorPolicy::reach),
          separator_(make_policy<SeparatorPolicy>(SeparatorSetup{format, columns().size(), settings.separator})),
          demodulator_(make_policy<DemodulatorPolicy>(DemodulatorSetup{format.spec(), columns().size()})) {}

    [[nodiscard]] int field_reach() const override { return window_.fields().reach(); }

    [[nodiscard]] int line_reach() const override {
        if constexpr (requires { separator_.lines_ahead(); }) {
            return separator_.lines_ahead() + colour_reach();
        } else {
            // At the top of the picture, a stand-in for a missing line can be three lines down.
            return std::max(SeparatorPolicy::reach, 3) + colour_reach();
        }
    }

private:
    const FieldWindow& start_field(std::span<const MeasuredField* const> fields) override {
        window_.move_to_field(fields);
        return window_.fields();
    }

    void separate_line(int line, std::span<float> luma, std::span<float> chroma) override {
        window_.move_to_line(line);
        if constexpr (std::same_as<T, float>) {
            separate<T>(separator_, window_, luma, chroma);
        } else {
            const auto own_luma = window_.scratch();
            const auto own_chroma = window_.scratch();
            separate<T>(separator_, window_, own_luma.span(), own_chroma.span());
            kernel::to_floats(own_luma.data(), luma);
            kernel::to_floats(own_chroma.data(), chroma);
        }
    }

    void demodulate(const float* chroma, LineCarrier carrier, std::span<float> u, std::span<float> v) override {
        demodulator_.demodulate(chroma, carrier, u, v);
    }

    LineWindow<T> window_;
    SeparatorPolicy separator_;
    DemodulatorPolicy demodulator_;
};

} // namespace chromacomb::detail
