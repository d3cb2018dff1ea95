#pragma once

#include <chromacomb/separate/separator.hpp>
#include <chromacomb/stream/part.hpp>

#include <memory>

namespace chromacomb {

/// Which of a separator's outputs to take.
enum class Component {
    luma,   ///< The picture without its colour.
    chroma, ///< The colour, still on its carrier.
};

/// Runs any separator on a plain stream of line-locked composite samples, as a `StreamPart`. The stream starts
/// with a first field, V positive and the carrier at `degrees`. White is 1, or `unit<T>`.
/// Samples are stored in 16 bits, which span twice white to each side of black unless another `peak` is given.
///
/// A separator takes whole lines, so the latency is its `reach` plus the line being gathered. One that reads
/// `LineWindow::fields()` waits for its `lines_ahead()`, or for whole fields if it states none or spans fields.
///
///     SeparatorStream<Ntsc, HangingDotComb> comb;
///     comb.process(composite, luma, chroma);
template <Standard S, class Policy, SampleType T = float>
requires Separator<Policy, T>
class SeparatorStream {
public:
    using Sample = T;

    /// `output` is what the `process` with one output gives. `peak` is the largest magnitude that the samples reach,
    /// in multiples of white. For a block that passes it, `process` throws an `Error` and takes none of the block.
    explicit SeparatorStream(Component output = Component::luma, double degrees = 0,
                             const SeparatorSettings& settings = {}, double peak = least_peak)
        : state_(std::make_unique<State>(whole_raster(peak), settings)), output_(output), degrees_(degrees) {
        // A trial on one black line shows whether the separator reads more than its lines.
        move_to_field(0);
        separate_line(S::spec.lines_per_field() / 2);
        reads_fields_ = state_->window.has_lent_fields();
        delay_in_lines_ = reads_fields_ ? lines_to_wait_for_fields() : Policy::reach + 1;
        state_->window.limit_stand_ins(delay_in_lines_ - 1);
        reset();
    }

    [[nodiscard]] double latency() const { return static_cast<double>(delay_in_lines_) * width; }

    void reset() {
        first_index_ += detail::fresh_index_after(place_of(time_).field + field_reach + 1);
        time_ = 0;
        column_ = 0;
        for (const Component component : {Component::luma, Component::chroma}) {
            std::fill_n(line_of(component).data(), width, T{});
        }
    }

    /// Gives the component that was chosen at construction.
    std::size_t process(std::span<const T> in, std::span<T> out) {
        detail::require_room(in.size(), out.size());
        feed(in, [&](std::size_t done, std::size_t count) { give(output_, out.subspan(done, count)); });
        return in.size();
    }

    /// Gives both components. Either may be written over `in`.
    std::size_t process(std::span<const T> in, std::span<T> luma, std::span<T> chroma) {
        detail::require_room(in.size(), std::min(luma.size(), chroma.size()));
        feed(in, [&](std::size_t done, std::size_t count) {
            give(Component::luma, luma.subspan(done, count));
            give(Component::chroma, chroma.subspan(done, count));
        });
        return in.size();
    }

private:
    static constexpr std::size_t width = S::spec.samples_per_line();
    static constexpr int field_reach = fields_within(S::spec, Policy::reach);
    static constexpr int zero_code = 32768;
    static constexpr double least_peak = 2; ///< It leaves 14 fraction bits, as `std::int16_t` has.

    struct Place {
        std::int64_t field;
        int line;
    };

    /// On the heap, because the window points to the fields.
    struct State {
        State(const VideoFormat& raster, SeparatorSettings chosen) : format(raster), settings(std::move(chosen)) {
            for (MeasuredField& field : fields) {
                field.samples.assign(format.samples_per_field(), zero_code);
                field.carrier = FieldCarrier::nominal(S::spec, 0);
                field.index = -1;
            }
        }

        VideoFormat format;
        SeparatorSettings settings;
        std::array<MeasuredField, 2 * field_reach + 3> fields;
        LineWindow<T> window{format, {0, format.width}, Policy::reach};
        Policy separator = make_policy<Policy>(SeparatorSetup{format, static_cast<int>(window.width()), settings});
        LineStore<T> outputs{2, static_cast<int>(window.width())};
    };

    static VideoFormat whole_raster(double peak) {
        detail::require(peak >= least_peak && peak <= zero_code, "a stream's peak must be from 2 to 32768 times white");
        VideoFormat format = VideoFormat::of(S::spec.system);
        format.levels = {zero_code, zero_code, zero_code + static_cast<int>(zero_code / peak)};
        format.active_rows = {0, S::spec.lines_per_frame};
        return format;
    }

    static Place place_of(std::int64_t time) {
        const auto line = static_cast<int>(time % S::spec.lines_per_frame);
        return {time / S::spec.lines_per_frame * 2 + line / S::spec.lines_per_field(),
                line % S::spec.lines_per_field()};
    }

    [[nodiscard]] float codes_per_sample() const {
        return static_cast<float>(state_->format.levels.range()) / static_cast<float>(unit<T>);
    }

    void require_within_peak(std::span<const T> in) const {
        if constexpr (!std::integral<T>) {
            const T peak = T{zero_code} / static_cast<T>(state_->format.levels.range());
            const auto is_beyond = [=](T sample) { return !(std::abs(sample) <= peak); };
            // Counting vectorises, where a search would not.
            if (std::count_if(in.begin(), in.end(), is_beyond) > 0) {
                detail::fail("a sample of %g is past the stream's peak of %g times white; scale the signal, or give "
                             "SeparatorStream a higher peak",
                             static_cast<double>(*std::find_if(in.begin(), in.end(), is_beyond)),
                             static_cast<double>(peak));
            }
        }
    }

    static std::uint16_t to_code(T sample, float gain) {
        const float code = static_cast<float>(sample) * gain + (zero_code + 0.5F);
        return static_cast<std::uint16_t>(std::min(65535.0F, std::max(0.0F, code)));
    }

    MeasuredField& slot(std::int64_t field) { return state_->fields[field % std::ssize(state_->fields)]; }

    std::span<T> line_of(Component component) { return state_->outputs[component == Component::luma ? 0 : 1]; }

    [[nodiscard]] int lines_to_wait_for_fields() const {
        constexpr int whole_fields = (field_reach + 1) * S::spec.lines_per_field();
        if constexpr (field_reach == 0 && detail::StatesLinesAhead<Policy>) {
            return std::min(detail::most_lines_ahead(state_->separator), whole_fields - 1) + 1;
        } else {
            return whole_fields;
        }
    }

    /// Stores `in`, and calls `take(done, count)` for each run of it that lies on one line.
    template <class Take>
    void feed(std::span<const T> in, Take take) {
        require_within_peak(in);
        for (std::size_t done = 0; done < in.size();) {
            if (column_ == 0 && time_ >= delay_in_lines_) {
                separate_leaving_line();
            }
            const std::size_t count = std::min(in.size() - done, width - column_);
            const Place place = place_of(time_);
            std::transform(in.data() + done, in.data() + done + count,
                           slot(place.field).samples.data() + place.line * width + column_,
                           [gain = codes_per_sample()](T sample) { return to_code(sample, gain); });
            take(done, count);
            done += count;
            column_ = (column_ + count) % width;
            time_ += column_ == 0 ? 1 : 0;
        }
    }

    void give(Component component, std::span<T> out) {
        std::copy_n(line_of(component).data() + column_, out.size(), out.data());
    }

    void separate_leaving_line() {
        const Place leaving = place_of(time_ - delay_in_lines_);
        if (leaving.line == 0) {
            move_to_field(leaving.field);
        }
        separate_line(leaving.line);
        detail::require(reads_fields_ || !state_->window.has_lent_fields(),
                        "on a stream, a separator that calls fields() on some lines must call it on all");
    }

    void separate_line(int line) {
        state_->window.move_to_line(line);
        separate<T>(state_->separator, state_->window, line_of(Component::luma), line_of(Component::chroma));
    }

    void move_to_field(std::int64_t number) {
        std::array<const MeasuredField*, 2 * field_reach + 1> around{};
        for (int offset = -field_reach; offset <= field_reach; ++offset) {
            around[offset + field_reach] = number + offset < 0 ? nullptr : &labelled(number + offset);
        }
        state_->window.move_to_field(around);
    }

    /// A field with its place and carrier, which are known before its samples arrive.
    const MeasuredField& labelled(std::int64_t number) {
        MeasuredField& field = slot(number);
        if (field.index != first_index_ + number) {
            field.index = first_index_ + number;
            field.is_first = number % 2 == 0;
            std::int64_t line = lines_before_field(S::spec, number);
            for (LineCarrier& carrier : field.carrier.lines) {
                carrier = LineCarrier::at_degrees(degrees_ + S::spec.phase_across(line),
                                                  S::spec.inverts_v_across(line) ? -1 : 1);
                ++line;
            }
        }
        return field;
    }

    std::unique_ptr<State> state_;
    Component output_;
    double degrees_;
    bool reads_fields_ = false;
    int delay_in_lines_ = 0;
    std::int64_t first_index_ = 0;
    std::int64_t time_ = 0; ///< In lines.
    std::size_t column_ = 0;
};

} // namespace chromacomb
