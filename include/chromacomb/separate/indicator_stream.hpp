#pragma once

#include <chromacomb/separate/parts/dot_indicators.hpp>
#include <chromacomb/stream/delay.hpp>

#include <utility>

// The hanging-dot indicators on endless streams.
namespace chromacomb {

/// Runs an indicator on two streams, band-passed luma and chroma, and gives `unit<T>` at dots and 0 elsewhere.
/// It keeps every rule of a `StreamPart`, with two inputs. `DotFinder` makes it a part with one.
/// An indicator of your own states its `samples_before` and `samples_after`.
///
///     IndicatorStream<MsbIndicator<>, std::int16_t> indicator;
///     indicator.process(luma_band, chroma, dots);
template <class Indicator, SampleType T = float>
class IndicatorStream {
public:
    using Sample = T;

    [[nodiscard]] double latency() const { return Indicator::samples_after; }

    void reset() {
        std::fill_n(lines_[0].data(), kept, T{});
        std::fill_n(lines_[1].data(), kept, T{});
    }

    /// Takes two blocks of one length, and returns how many samples it wrote. `dots` may be either input.
    std::size_t process(std::span<const T> luma_band, std::span<const T> chroma, std::span<T> dots) {
        detail::require(luma_band.size() == chroma.size(), "an indicator needs as much chroma as luma");
        detail::require_room(luma_band.size(), dots.size());
        T* const luma_line = lines_[0].data();
        T* const chroma_line = lines_[1].data();
        for (std::size_t done = 0; done < luma_band.size(); done += detail::piece_size) {
            const std::size_t count = std::min(detail::piece_size, luma_band.size() - done);
            std::copy_n(luma_band.data() + done, count, luma_line + kept);
            std::copy_n(chroma.data() + done, count, chroma_line + kept);
            indicator_.template mark<T>({luma_line, whole_granules(kept + count)}, chroma_line, marks_);
            kernel::expand_bits<T>(marks_.words().subspan(lead_in / word_size), dots.subspan(done, count));
            std::copy_n(luma_line + count, kept, luma_line);
            std::copy_n(chroma_line + count, kept, chroma_line);
        }
        return luma_band.size();
    }

private:
    static constexpr std::size_t word_size = kernel::BitLine::word_size;
    /// Earlier samples come in whole words, so that the marks to give start on one.
    static constexpr std::size_t lead_in = detail::round_up(std::size_t{Indicator::samples_before}, word_size);
    static constexpr std::size_t kept = lead_in + Indicator::samples_after;

    static constexpr std::size_t whole_granules(std::size_t count) {
        return detail::round_up(count, std::size_t{line_granule});
    }

    static int width() { return static_cast<int>(whole_granules(kept + detail::piece_size)); }

    static Indicator make_indicator() {
        static const VideoFormat format = VideoFormat::of(System::ntsc);
        static const SeparatorSettings settings;
        return make_policy<Indicator>(SeparatorSetup{format, width(), settings});
    }

    Indicator indicator_ = make_indicator();
    LineStore<T> lines_{2, width()};
    kernel::BitLine marks_{static_cast<std::size_t>(width())};
};

/// The indicator of OR gates on a stream, at its usual sizes.
template <SampleType T = float>
using MsbIndicatorStream = IndicatorStream<MsbIndicator<>, T>;

/// The multiplier indicator on a stream, at its usual level.
template <SampleType T = float>
using MultiplierIndicatorStream = IndicatorStream<MultiplierIndicator<>, T>;

/// An indicator as a `StreamPart`. It feeds composite to a part that gives band-passed luma and to one that gives
/// chroma, delays the quicker to match, and gives `unit<T>` at dots and 0 elsewhere.
///
///     const Fir<float> band(design::band_pass(13, 0.25, 0.075));
///     DotFinder finder(MsbIndicatorStream<>(), Chain(CombCore<TwoTapMean<-1>>(910), band),
///                      Chain(CombCore<TwoTapComb<-1>>(910), band));
template <class Indicator, StreamPart LumaBand, StreamPart Chroma>
class DotFinder {
public:
    using Sample = typename LumaBand::Sample;
    static_assert(std::same_as<Sample, typename Chroma::Sample>, "a finder's parts need the same sample type");
    static_assert(!RateChanger<LumaBand> && !RateChanger<Chroma>, "a finder's parts cannot change the rate");

    /// The two parts must differ in latency by whole samples.
    DotFinder(IndicatorStream<Indicator, Sample> indicator, LumaBand luma_band, Chroma chroma)
        : indicator_(std::move(indicator)), slower_(std::max<double>(luma_band.latency(), chroma.latency())),
          luma_padding_(detail::padding_for(luma_band, slower_)), chroma_padding_(detail::padding_for(chroma, slower_)),
          luma_band_(std::move(luma_band)), chroma_(std::move(chroma)) {}

    [[nodiscard]] double latency() const { return slower_ + indicator_.latency(); }

    void reset() {
        indicator_.reset();
        luma_padding_.reset();
        chroma_padding_.reset();
        luma_band_.reset();
        chroma_.reset();
    }

    std::size_t process(std::span<const Sample> in, std::span<Sample> out) {
        detail::require_room(in.size(), out.size());
        for (std::size_t done = 0; done < in.size(); done += detail::piece_size) {
            const std::size_t count = std::min(detail::piece_size, in.size() - done);
            const std::span<Sample> luma = lines_[0].first(count);
            const std::span<Sample> chroma = lines_[1].first(count);
            detail::process_padded(luma_band_, luma_padding_, in.subspan(done, count), luma);
            detail::process_padded(chroma_, chroma_padding_, in.subspan(done, count), chroma);
            indicator_.process(luma, chroma, out.subspan(done));
        }
        return in.size();
    }

private:
    IndicatorStream<Indicator, Sample> indicator_;
    double slower_;
    Delay<Sample> luma_padding_;
    Delay<Sample> chroma_padding_;
    LumaBand luma_band_;
    Chroma chroma_;
    LineStore<Sample> lines_{2, static_cast<int>(detail::piece_size)};
};

} // namespace chromacomb
