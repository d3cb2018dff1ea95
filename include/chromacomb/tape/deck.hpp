#pragma once

#include <chromacomb/kernel/convert.hpp>
#include <chromacomb/signal/field.hpp>
#include <chromacomb/stream/polyphase.hpp>
#include <chromacomb/tape/colour_under.hpp>

// The colour-under chain between fields at 4fsc and the samples on a tape.
namespace chromacomb {
namespace detail {

/// A chain whose output is in step with its input, because the first `latency()` samples are left out.
template <SampleType T>
class PromptChain {
public:
    explicit PromptChain(const ChainDesign& design)
        : chain_(design), to_skip_(static_cast<std::size_t>(design.latency())) {}

    /// The result is valid until the next call.
    std::span<T> run(std::span<const T> in) {
        out_.resize(std::max(out_.size(), chain_.most_output(in.size())));
        const std::size_t count = chain_.process(in, out_);
        const std::size_t skipped = std::min(to_skip_, count);
        const std::size_t given = std::min(count - skipped, in_chain_ + in.size());
        to_skip_ -= skipped;
        in_chain_ += in.size() - given;
        return std::span(out_).subspan(skipped, given);
    }

    /// What is still in the chain. Nothing may follow.
    std::span<T> finish() {
        const std::size_t rest = in_chain_;
        return run(std::vector<T>(2 * static_cast<std::size_t>(chain_.latency()))).first(rest);
    }

private:
    ColourUnder<T> chain_;
    std::size_t to_skip_;
    std::size_t in_chain_ = 0; ///< Samples that have gone in, and not yet come out.
    AlignedVector<T> out_;
};

inline const VideoFormat& checked_for_tape(const VideoFormat& format) {
    validate(format);
    require(!format.spec().is_hybrid(), "the tape chain needs a broadcast standard, not PAL-60 or NTSC 4.43");
    require(!format.spec().is_secam(), "the tape chain takes PAL or NTSC, not SECAM");
    require(format.second_field_shift() == 0, "the tape chain needs line-locked fields, not subcarrier-locked PAL");
    return format;
}

/// Samples that are kept before and after a field, for `chroma_resampler` to run into.
inline constexpr int resampler_margin = 64;

/// Converts between 4fsc and a chain's rate, keeping the chroma band flat. Rates are in samples a line.
inline PolyphaseFilter chroma_resampler(const Spec& spec, double from, double to) {
    constexpr double top_of_band = 1.2; // Times the carrier: 0.7 MHz or more above it.
    const double bandwidth = top_of_band * spec.cycles_per_line.value();
    constexpr const char* too_few = "a colour-under chain has too few samples a line to hold the colour";
    require(std::min(from, to) > 2 * bandwidth, too_few);
    PolyphaseFilter filter = PolyphaseFilter::between(from, to, bandwidth);
    require(filter.reach() <= resampler_margin, too_few);
    return filter;
}

/// The lines that field `index` of a stream really has.
inline int lines_of_field(const Spec& spec, std::int64_t index) {
    return spec.lines_per_field() - static_cast<int>(index % 2);
}

} // namespace detail

/// Records the chroma of fields as colour-under samples, with white at `unit<T>`.
///
///     TapeRecorder<float> recorder(format, {format.spec(), plan, TapeMode::record});
///     write(recorder.record(field.chroma)); // for each field, from a first field on
///     write(recorder.finish());
template <SampleType T>
class TapeRecorder {
public:
    /// For line-locked fields of `format`, and a `design` that records.
    TapeRecorder(const VideoFormat& format, const ChainDesign& design)
        : format_(detail::checked_for_tape(format)), line_length_(static_cast<std::size_t>(design.samples_per_line)),
          step_(4 * format.spec().cycles_per_line.value() / design.samples_per_line),
          filter_(detail::chroma_resampler(format.spec(), step_ * design.samples_per_line, design.samples_per_line)),
          chain_(design), plane_(format.samples_per_field() + 2 * margin) {}

    /// The next samples, which lag the field by about 8 µs. They are valid until the next call.
    std::span<T> record(std::span<const std::uint16_t> chroma) {
        detail::require(chroma.size() == format_.samples_per_field(), "a field to record needs a whole chroma plane");
        kernel::from_codes<float>(chroma.data(), Field::chroma_zero, format_.levels.range(),
                                  std::span(plane_).subspan(margin, chroma.size()));
        const int lines = detail::lines_of_field(format_.spec(), fields_++);
        samples_.resize(static_cast<std::size_t>(lines) * line_length_);
        for (int line = 0; line < lines; ++line) {
            filter_.sample(&plane_[margin], line * format_.width, step_,
                           std::span(samples_).subspan(static_cast<std::size_t>(line) * line_length_, line_length_),
                           {unit<T>, 0});
        }
        return chain_.run(samples_);
    }

    /// The end of the last field.
    std::span<T> finish() { return chain_.finish(); }

private:
    static constexpr std::size_t margin = detail::resampler_margin;

    VideoFormat format_;
    std::size_t line_length_;
    double step_;
    PolyphaseFilter filter_;
    detail::PromptChain<T> chain_;
    AlignedVector<float> plane_;
    AlignedVector<T> samples_;
    std::int64_t fields_ = 0;
};

/// Plays colour-under samples back to chroma planes at 4fsc.
///
///     TapePlayer<float> player(format, {format.spec(), plan, TapeMode::play});
///     player.push(samples);
///     while (player.pop(field.chroma)) { ... }
template <SampleType T>
class TapePlayer {
public:
    /// For line-locked fields of `format`, and a `design` that plays.
    TapePlayer(const VideoFormat& format, const ChainDesign& design)
        : format_(detail::checked_for_tape(format)), line_length_(design.samples_per_line),
          step_(line_length_ / (4 * format.spec().cycles_per_line.value())),
          filter_(detail::chroma_resampler(format.spec(), line_length_, line_length_ / step_)), chain_(design),
          played_(margin) {}

    /// Takes the next samples from the tape, in a block of any length.
    void push(std::span<const T> samples) { keep(chain_.run(samples)); }

    /// Says that the tape has ended, so that its last whole field can be popped.
    void finish() {
        keep(chain_.finish());
        played_.resize(played_.size() + margin);
    }

    /// Gives the next field's chroma, if all of it has been played.
    bool pop(std::vector<std::uint16_t>& chroma) {
        const int lines = detail::lines_of_field(format_.spec(), fields_);
        const std::ptrdiff_t length = std::ptrdiff_t{lines} * line_length_;
        if (std::ssize(played_) < length + 2 * margin) {
            return false;
        }
        chroma.assign(format_.samples_per_field(), Field::chroma_zero);
        const auto width = static_cast<std::size_t>(format_.width);
        for (int line = 0; line < lines; ++line) {
            filter_.sample(played_.data() + margin, line * line_length_, step_,
                           std::span(chroma).subspan(static_cast<std::size_t>(line) * width, width),
                           {static_cast<float>(format_.levels.range()), Field::chroma_zero});
        }
        played_.erase(played_.begin(), played_.begin() + length);
        ++fields_;
        return true;
    }

private:
    static constexpr std::ptrdiff_t margin = detail::resampler_margin;

    void keep(std::span<const T> samples) {
        played_.resize(played_.size() + samples.size());
        kernel::to_floats(samples.data(), std::span(played_).last(samples.size()));
    }

    VideoFormat format_;
    int line_length_;
    double step_;
    PolyphaseFilter filter_;
    detail::PromptChain<T> chain_;
    AlignedVector<float> played_; ///< From `margin` samples before the next field.
    std::int64_t fields_ = 0;
};

} // namespace chromacomb
