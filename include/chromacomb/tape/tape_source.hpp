#pragma once

#include <chromacomb/raw/raw_reader.hpp>
#include <chromacomb/stream/resampler.hpp>
#include <chromacomb/tape/chroma_splitter.hpp>
#include <chromacomb/tape/deck.hpp>
#include <chromacomb/tape/settings.hpp>

#include <deque>
#include <exception>

namespace chromacomb {
namespace detail {

inline ChainDesign design_for(const Spec& spec, const TapeSettings& settings, TapeMode mode, bool neighbour = false) {
    ChainDesign design(spec, embodiment(settings.embodiment, spec), mode, settings.swaps_tracks != neighbour);
    design.has_comb = design.has_comb && settings.comb;
    design.has_control = settings.control;
    return design;
}

} // namespace detail

/// The fields of `input` as luma and chroma planes, after the chroma has been to tape and back. The neighbouring
/// track, which leaks in as crosstalk, holds the field before.
///
///     TapeSimulation<float> tape(capture, {.embodiment = 2, .crosstalk = -12});
///     for (Field field; tape.read(field);) { ... }
template <SampleType T>
class TapeSimulation final : public FieldSource {
public:
    /// `input` must outlive it.
    TapeSimulation(FieldSource& input, const TapeSettings& settings)
        : input_(input), settings_(settings), splitter_(input.format()),
          recorder_(input.format(), detail::design_for(input.format().spec(), settings, TapeMode::record)),
          player_(input.format(), detail::design_for(input.format().spec(), settings, TapeMode::play)) {
        if (settings.crosstalk) {
            detail::require(*settings.crosstalk <= 0, "crosstalk is given in decibels, at or below 0");
            neighbour_.emplace(input.format(),
                               detail::design_for(input.format().spec(), settings, TapeMode::record, true));
        }
    }

    [[nodiscard]] const VideoFormat& format() const override { return input_.format(); }

    /// If the input throws, the fields before the fault come first.
    bool read(Field& field) override {
        while (waiting_.empty() || !player_.pop(waiting_.front().chroma)) {
            if (has_ended_ && fault_) {
                std::rethrow_exception(fault_);
            }
            if (has_ended_) {
                return false;
            }
            record_next(std::move(field));
            field = {};
        }
        field = std::move(waiting_.front());
        waiting_.pop_front();
        return true;
    }

private:
    void record_next(Field field) {
        field.chroma.clear();
        try {
            has_ended_ = !input_.read(field);
        } catch (const Error&) {
            fault_ = std::current_exception();
            has_ended_ = true;
        }
        if (has_ended_) {
            play(recorder_.finish(), neighbour_ ? neighbour_->finish() : std::span<T>());
            player_.finish();
            return;
        }
        splitter_.split(field);
        play(recorder_.record(field.chroma),
             neighbour_ ? neighbour_->record(previous_.empty() ? field.chroma : previous_) : std::span<T>());
        std::swap(previous_, field.chroma);
        waiting_.push_back(std::move(field));
    }

    void play(std::span<T> track, std::span<const T> neighbour) {
        if (settings_.crosstalk) {
            const std::array<kernel::Term<T>, 2> terms{
                {{track.data(), unit<T>},
                 {neighbour.data(), kernel::to_weight<T>(std::pow(10, *settings_.crosstalk / 20))}}};
            kernel::weighted_sum<T>(terms, track);
        }
        if (settings_.monitor) {
            monitored_.resize(track.size());
            kernel::to_floats<T>(track.data(), monitored_);
            settings_.monitor(monitored_);
        }
        player_.push(track);
    }

    FieldSource& input_;
    TapeSettings settings_;
    ChromaSplitter splitter_;
    TapeRecorder<T> recorder_;
    std::optional<TapeRecorder<T>> neighbour_;
    TapePlayer<T> player_;
    std::deque<Field> waiting_; ///< Luma whose chroma is still in the chains.
    std::vector<std::uint16_t> previous_;
    std::vector<float> monitored_;
    bool has_ended_ = false;
    std::exception_ptr fault_;
};

/// The fields of `luma`, with chroma played back from colour-under samples. The samples are free of timing errors,
/// and start at the edge of sync on the first line of a first field. The fields end when either input does.
///
///     TapePlayback<float> tape(luma, [&](std::span<std::byte> bytes) { return file.read(bytes); }, {});
template <SampleType T>
class TapePlayback final : public FieldSource {
public:
    /// `read_bytes` gives the tape's samples. `luma` must outlive it.
    TapePlayback(FieldSource& luma, ByteReader read_bytes, const TapeSettings& settings)
        : luma_(luma), splitter_(luma.format()), reader_(std::move(read_bytes), settings.format),
          scale_(static_cast<float>(unit<T>) / white_in(settings.format)),
          player_(luma.format(), detail::design_for(luma.format().spec(), settings, TapeMode::play)) {
        if (settings.sample_rate) {
            const Spec& spec = luma.format().spec();
            resampler_.emplace(
                resampler_between(*settings.sample_rate, embodiment(settings.embodiment, spec).sample_rate(spec)));
            to_skip_ = static_cast<std::size_t>(std::lround(resampler_->latency() * resampler_->rate().value()));
        }
    }

    [[nodiscard]] const VideoFormat& format() const override { return luma_.format(); }

    bool read(Field& field) override {
        while (!player_.pop(chroma_)) {
            if (has_ended_) {
                return false;
            }
            play_block();
        }
        field.chroma.clear();
        if (!luma_.read(field)) {
            return false;
        }
        splitter_.split(field);
        std::swap(field.chroma, chroma_);
        return true;
    }

private:
    static constexpr std::size_t block_size = 32768;

    static float white_in(RawFormat format) {
        return format == RawFormat::f32 ? 1.0F : static_cast<float>(1 << (8 * bytes_per_sample(format) - 2));
    }

    static Resampler resampler_between(double from, double to) {
        // In hertz. The band reaches to twice the tape's carrier, and the lowest rate just holds that.
        constexpr double bandwidth = 1.3e6;
        constexpr double lowest_rate = 3e6;
        constexpr double highest_rate = 100e6;
        detail::require(from >= lowest_rate && from <= highest_rate,
                        "the rate of colour-under samples must lie between 3 and 100 MHz, and is given in hertz");
        return {{std::llround(to * 1e6), std::llround(from * 1e6)}, PolyphaseFilter::between(from, to, bandwidth)};
    }

    void play_block() {
        block_.resize(block_size);
        block_.resize(reader_.read(block_));
        has_ended_ = block_.size() < block_size;
        // An offset would come out as a tone at the edge of the chroma band.
        const double mean =
            std::accumulate(block_.begin(), block_.end(), 0.0) / std::max<double>(std::ssize(block_), 1);
        offset_ = has_ended_ ? offset_ : static_cast<float>(mean);
        std::span<const float> signal = block_;
        if (resampler_) {
            block_.resize(block_.size() + (has_ended_ ? static_cast<std::size_t>(resampler_->latency()) + 1 : 0),
                          offset_);
            resampled_.resize(resampler_->most_output(block_.size()));
            signal = std::span(resampled_).first(resampler_->process(block_, resampled_));
            signal = signal.subspan(std::min(std::exchange(to_skip_, 0), signal.size()));
        }
        samples_.resize(signal.size());
        kernel::narrow<T>(signal.data(), {scale_, -offset_ * scale_}, samples_);
        player_.push(samples_);
        if (has_ended_) {
            player_.finish();
        }
    }

    FieldSource& luma_;
    ChromaSplitter splitter_;
    RawReader reader_;
    float scale_;
    float offset_ = 0;
    std::optional<Resampler> resampler_;
    std::size_t to_skip_ = 0;
    TapePlayer<T> player_;
    AlignedVector<float> block_;
    AlignedVector<float> resampled_;
    AlignedVector<T> samples_;
    std::vector<std::uint16_t> chroma_;
    bool has_ended_ = false;
};

} // namespace chromacomb
