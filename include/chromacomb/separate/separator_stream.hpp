#pragma once

#include <chromacomb/separate/separator.hpp>
#include <chromacomb/stream/part.hpp>

#include <memory>

namespace chromacomb {

/// Which of a separator's outputs to take.
enum class Component { luma, chroma };

/// Runs any separator on a plain stream of line-locked composite samples, as a `StreamPart`. The stream starts
/// with a first field, V positive and the carrier at `degrees`. It is stored a field at a time, with 14 fraction
/// bits, so the latency is a field more than the separator's reach.
///
///     SeparatorStream<Ntsc, HangingDotComb> luma(Component::luma);
template <Standard S, class Policy, SampleType T = float>
requires Separator<Policy, T>
class SeparatorStream {
public:
    using Sample = T;

    explicit SeparatorStream(Component output, double degrees = 0, const SeparatorSettings& settings = {})
        : state_(std::make_unique<State>(settings)), output_(output == Component::luma ? 0 : 1), degrees_(degrees) {}

    [[nodiscard]] double latency() const { return static_cast<double>(delay_in_lines * width); }

    void reset() {
        first_index_ += detail::fresh_index_after(place_of(time_).field + 1);
        time_ = 0;
        column_ = 0;
    }

    std::size_t process(std::span<const T> in, std::span<T> out) {
        detail::require_room(in.size(), out.size());
        for (std::size_t done = 0; done < in.size();) {
            if (column_ == 0) {
                start_line();
            }
            const std::size_t count = std::min(in.size() - done, width - column_);
            const Place place = place_of(time_);
            std::transform(in.data() + done, in.data() + done + count,
                           slot(place.field).samples.data() + place.line * width + column_, to_code);
            std::copy_n(state_->outputs[output_].data() + column_, count, out.data() + done);
            done += count;
            column_ = (column_ + count) % width;
            time_ += column_ == 0 ? 1 : 0;
        }
        return in.size();
    }

private:
    static constexpr std::size_t width = S::spec.samples_per_line();
    static constexpr int field_reach = fields_within(S::spec, Policy::reach);
    static constexpr int delay_in_lines = (field_reach + 1) * S::spec.lines_per_field();
    static constexpr int zero_code = 32768;

    struct Place {
        std::int64_t field;
        int line;
    };

    /// On the heap, because the window points to the fields.
    struct State {
        explicit State(SeparatorSettings chosen) : settings(std::move(chosen)) {
            for (MeasuredField& field : fields) {
                field.samples.assign(format.samples_per_field(), zero_code);
                field.carrier = FieldCarrier::nominal(S::spec, 0);
            }
        }

        VideoFormat format = whole_raster();
        SeparatorSettings settings;
        std::array<MeasuredField, 2 * field_reach + 3> fields;
        LineWindow<T> window{format, {0, format.width}, Policy::reach};
        Policy separator = make_policy<Policy>(SeparatorSetup{format, static_cast<int>(window.width()), settings});
        LineStore<T> outputs{2, static_cast<int>(window.width())};
    };

    static VideoFormat whole_raster() {
        VideoFormat format = VideoFormat::of(S::spec.system);
        format.levels = {zero_code, zero_code, zero_code + (1 << fraction_bits)};
        format.active_rows = {0, S::spec.lines_per_frame};
        return format;
    }

    static Place place_of(std::int64_t time) {
        const auto line = static_cast<int>(time % S::spec.lines_per_frame);
        return {time / S::spec.lines_per_frame * 2 + line / S::spec.lines_per_field(),
                line % S::spec.lines_per_field()};
    }

    static std::uint16_t to_code(T sample) {
        constexpr float gain = float{1 << fraction_bits} / static_cast<float>(unit<T>);
        const float code = static_cast<float>(sample) * gain + (zero_code + 0.5F);
        return static_cast<std::uint16_t>(std::min(65535.0F, std::max(0.0F, code)));
    }

    MeasuredField& slot(std::int64_t field) { return state_->fields[field % std::ssize(state_->fields)]; }

    /// Labels the line that is arriving, and separates the one that leaves meanwhile.
    void start_line() {
        const Place arriving = place_of(time_);
        MeasuredField& field = slot(arriving.field);
        field.index = first_index_ + arriving.field;
        field.is_first = arriving.field % 2 == 0;
        field.carrier.lines[arriving.line] =
            LineCarrier::at_degrees(degrees_ + S::spec.phase_across(time_), S::spec.inverts_v_across(time_) ? -1 : 1);
        if (time_ < delay_in_lines) {
            std::fill_n(state_->outputs[output_].data(), width, T{});
            return;
        }

        const Place leaving = place_of(time_ - delay_in_lines);
        if (leaving.line == 0) {
            std::array<const MeasuredField*, 2 * field_reach + 1> around{};
            for (int offset = -field_reach; offset <= field_reach; ++offset) {
                around[offset + field_reach] = leaving.field + offset < 0 ? nullptr : &slot(leaving.field + offset);
            }
            state_->window.move_to_field(around);
        }
        state_->window.move_to_line(leaving.line);
        separate<T>(state_->separator, state_->window, state_->outputs[0], state_->outputs[1]);
    }

    std::unique_ptr<State> state_;
    int output_;
    double degrees_;
    std::int64_t first_index_ = 0;
    std::int64_t time_ = 0; ///< In lines.
    std::size_t column_ = 0;
};

} // namespace chromacomb
