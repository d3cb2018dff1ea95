#pragma once

#include <chromacomb/encode/secam_modulator.hpp>
#include <chromacomb/kernel/arithmetic.hpp>
#include <chromacomb/kernel/carrier.hpp>
#include <chromacomb/kernel/convert.hpp>
#include <chromacomb/kernel/heterodyne.hpp>
#include <chromacomb/kernel/pixels.hpp>
#include <chromacomb/signal/line_store.hpp>
#include <chromacomb/signal/measured_field.hpp>
#include <chromacomb/signal/pixel.hpp>
#include <chromacomb/signal/sync.hpp>
#include <chromacomb/signal/windowed.hpp>

#include <map>
#include <optional>

namespace chromacomb {

namespace detail {

/// Adds a pulse with raised-cosine edges `edge` samples long, between two half-amplitude points.
inline void add_pulse(std::span<float> line, double from, double to, double edge, double height) {
    const auto rise = [&](double x) { return 0.5 + 0.5 * std::sin(radians(180) * std::clamp(x / edge, -0.5, 0.5)); };
    const int last = std::min(static_cast<int>(to + edge), static_cast<int>(line.size()) - 1);
    for (int x = std::max(static_cast<int>(from - edge), 0); x <= last; ++x) {
        line[static_cast<std::size_t>(x)] += static_cast<float>(height * (rise(x - from) - rise(x - to)));
    }
}

} // namespace detail

/// What an `Encoder` sends, apart from the standard.
struct EncoderSettings {
    /// Degrees added to the carrier's phase at every sample. At 0 the samples fall where ld-decode puts them.
    double sampling_phase = 0;
    /// Where U and V are 3 dB down, in hertz (ITU-R BT.470-6).
    double chroma_bandwidth = 1.3e6;
    /// Without colour there is neither chroma nor burst.
    bool colour = true;
    /// Puts chroma and burst in `Field::chroma`, as a tape or S-Video capture has them.
    bool separate_chroma = false;
    /// SECAM: sends the identification lines in field blanking, which later broadcasts left out.
    bool identification_lines = true;
};

/// Encodes frames as line-locked composite fields at 4fsc, with sync, burst and the whole colour sequence.
///
///     Encoder encoder(VideoFormat::of(System::pal));
///     Field field;
///     encoder.encode(frame, 0, field); // fields 0 and 1 are the capture's first frame
class Encoder {
public:
    /// Throws an `Error` for a format that it cannot write.
    explicit Encoder(const VideoFormat& format, const EncoderSettings& settings = {})
        : format_(checked(format)), settings_(settings),
          lines_(line_count, detail::round_up(format.width, line_granule)) {
        detail::require(std::isfinite(settings.sampling_phase), "the sampling phase must be a number of degrees");
        const design::Taps taps =
            design::gaussian(2 * low_pass_.size() - 1, settings.chroma_bandwidth / format.spec().sample_rate());
        std::transform(taps.end() - std::ssize(low_pass_), taps.end(), low_pass_.begin(), kernel::to_weight<float>);

        const Spec& spec = format.spec();
        if (spec.is_secam()) {
            secam_.emplace(format, settings.identification_lines);
        }
        const BurstTiming burst = BurstTiming::of(spec);
        const double amplitude = spec.burst_amplitude * full_swing() * (spec.has_v_switch ? std::sqrt(0.5) : 1);
        const auto add_burst = [&](Line line, double height) {
            detail::add_pulse(lines_[line], burst.start * spec.sample_rate(), burst.end * spec.sample_rate(),
                              burst_edge * spec.sample_rate(), height);
        };
        add_burst(burst_u, -amplitude);
        add_burst(burst_v, spec.has_v_switch ? amplitude : 0);
    }

    [[nodiscard]] const VideoFormat& format() const { return format_; }

    /// The carrier at sample 0 of a line, counted from the start of the capture. A hybrid's composite is on its
    /// `foreign_carrier` instead, with this V switch.
    [[nodiscard]] LineCarrier carrier_on(std::int64_t line) const {
        return detail::standard_carrier_on(format_.spec(), line, settings_.sampling_phase);
    }

    /// Encodes field `index` of a capture from the rows of `frame` that it holds. The frame is centred on the
    /// picture at one pixel a sample, so a decoder's frame goes back where it came from.
    void encode(const Frame& frame, std::int64_t index, Field& field) {
        field.is_first = index % 2 == 0;
        field.samples.resize(format_.samples_per_field());
        field.chroma.resize(settings_.separate_chroma ? field.samples.size() : 0);
        const auto width = static_cast<std::size_t>(format_.width);
        const Levels& levels = format_.levels;
        for (int line = 0; line < format_.height; ++line) {
            const std::int64_t time = lines_before_field(format_.spec(), index) + line;
            load_row(frame, 2 * line + field.parity());
            encode_luma(static_cast<int>(time % format_.spec().lines_per_frame));
            encode_chroma(time);

            const std::size_t start = static_cast<std::size_t>(line) * width;
            if (settings_.separate_chroma) {
                kernel::to_codes(lines_[chroma].data(), Field::chroma_zero, levels.range(),
                                 {&field.chroma[start], width});
            } else {
                kernel::add<float>(lines_[y].data(), lines_[chroma].data(), lines_[y]);
            }
            kernel::to_codes(lines_[y].data(), levels.black, levels.range(), {&field.samples[start], width});
        }
    }

private:
    enum Line { y, u, v, filtered_u, filtered_v, chroma, burst_u, burst_v, cosines, sines, line_count };

    // The lengths of whole edges, in seconds.
    static constexpr double sync_edge = 0.3e-6;
    static constexpr double burst_edge = 0.4e-6;

    static const VideoFormat& checked(const VideoFormat& format) {
        validate(format);
        detail::require(format.second_field_shift() == 0, "the encoder cannot write subcarrier-locked PAL");
        return format;
    }

    /// Blanking to white, as a multiple of black to white.
    [[nodiscard]] double full_swing() const {
        return static_cast<double>(format_.levels.white - format_.levels.blanking) / format_.levels.range();
    }

    static kernel::ColourMatrix matrix_from(PixelFormat pixels) {
        const auto channels = [&](const std::array<double, 3>& codes) {
            const Yuv colour = colour_of(codes, pixels);
            return std::array{colour.y, colour.u, colour.v};
        };
        kernel::ColourMatrix matrix{};
        for (std::size_t out = 0; out < 3; ++out) {
            matrix[out][3] = static_cast<float>(channels({})[out]);
            for (std::size_t in = 0; in < 3; ++in) {
                std::array<double, 3> one_code{};
                one_code[in] = 1;
                matrix[out][in] = static_cast<float>(channels(one_code)[out] - channels({})[out]);
            }
        }
        return matrix;
    }

    /// Fills `y`, `u` and `v` from a row of the raster, with black wherever the frame has no pixel.
    void load_row(const Frame& frame, int row) {
        for (const Line line : {y, u, v}) {
            std::fill(lines_[line].begin(), lines_[line].end(), 0.0F);
        }
        const FrameFormat& shape = frame.format();
        const Interval rows = format_.rows_under(shape.height);
        has_picture_ = format_.active_rows.contains(row);
        if (!has_picture_ || !rows.contains(row)) {
            return;
        }
        const Interval columns = format_.columns_under(shape.width);
        const int first = std::max(columns.begin, format_.active.begin);
        const auto count = static_cast<std::size_t>(std::min(columns.end, format_.active.end) - first);
        kernel::Channels<const std::uint16_t> codes{};
        for (int channel = 0; channel < 3; ++channel) {
            const std::uint16_t* from = &detail::channel_at(frame, first - columns.begin, row - rows.begin, channel);
            if (shape.pixels == PixelFormat::rgb48) {
                const std::span<std::uint16_t> plane = planes_[channel];
                for (std::size_t x = 0; x < count; ++x) {
                    plane[x] = from[3 * x];
                }
                from = plane.data();
            }
            codes[static_cast<std::size_t>(channel)] = from;
        }
        kernel::from_pixels(codes, matrix_from(shape.pixels),
                            {lines_[y].data() + first, lines_[u].data() + first, lines_[v].data() + first}, count);
    }

    /// Adds sync and blanking to `y`. A line that holds a field pulse keeps no picture under it.
    void encode_luma(int line) {
        const Spec& spec = format_.spec();
        const std::array pulses{sync_pulse_at(spec, 2 * line), sync_pulse_at(spec, 2 * line + 1),
                                sync_pulse_at(spec, 2 * line + 2)};
        if (pulses[1] != SyncPulse::none) {
            const int front_porch = format_.width - format_.active.end;
            for (const Line cut : {y, u, v}) {
                std::fill(lines_[cut].begin() + std::max(format_.width / 2 - front_porch, 0), lines_[cut].end(), 0.0F);
            }
        }
        const int key =
            ((static_cast<int>(pulses[0]) * 4 + static_cast<int>(pulses[1])) * 4 + static_cast<int>(pulses[2])) * 2 +
            (has_picture_ ? 1 : 0);
        std::vector<float>& blanking = blanking_[key];
        if (blanking.empty()) {
            blanking = draw_blanking(pulses);
        }
        kernel::add<float>(lines_[y].data(), blanking.data(), lines_[y].first(blanking.size()));
    }

    /// A black line with pulses at its start, middle and end.
    [[nodiscard]] std::vector<float> draw_blanking(const std::array<SyncPulse, 3>& pulses) const {
        const Spec& spec = format_.spec();
        const double set_up = full_swing() - 1;
        const double edge = sync_edge * spec.sample_rate();
        const double half_line = 2 * spec.cycles_per_line.value();
        std::vector<float> line(static_cast<std::size_t>(format_.width), static_cast<float>(-set_up));
        if (has_picture_) {
            const int end = format_.active.end - (pulses[1] == SyncPulse::none ? 0 : format_.width / 2);
            std::fill(line.begin() + format_.active.begin, line.begin() + std::max(end, format_.active.begin), 0.0F);
        }
        for (std::size_t k = 0; k < pulses.size(); ++k) {
            const double start = static_cast<double>(k) * half_line;
            detail::add_pulse(line, start, start + duration_of(spec, pulses[k]) * spec.sample_rate(), edge,
                              -spec.sync_depth * full_swing());
        }
        return line;
    }

    void encode_chroma(std::int64_t time) {
        if (!settings_.colour) {
            return;
        }
        kernel::symmetric_fir<1, float>(lines_[u].data(), low_pass_, lines_[filtered_u]);
        kernel::symmetric_fir<1, float>(lines_[v].data(), low_pass_, lines_[filtered_v]);
        if (secam_) {
            secam_->modulate(lines_[filtered_u].data(), lines_[filtered_v].data(), time, lines_[chroma]);
            return;
        }
        if (carries_burst(format_.spec(), time)) {
            kernel::add<float>(lines_[filtered_u].data(), lines_[burst_u].data(), lines_[filtered_u]);
            kernel::add<float>(lines_[filtered_v].data(), lines_[burst_v].data(), lines_[filtered_v]);
        }
        if (format_.spec().is_hybrid() && !settings_.separate_chroma) {
            modulate_foreign(time);
        } else {
            kernel::modulate(lines_[filtered_u].data(), lines_[filtered_v].data(), carrier_on(time), lines_[chroma]);
        }
    }

    void modulate_foreign(std::int64_t time) {
        const Spec& spec = format_.spec();
        const double cycles = std::fmod(static_cast<double>(time) * (spec.foreign_carrier / spec.line_rate()), 1);
        kernel::oscillate(radians(360 * cycles + settings_.sampling_phase),
                          radians(360) * spec.foreign_carrier / spec.sample_rate(), lines_[cosines], lines_[sines]);
        kernel::modulate_on(lines_[filtered_u].data(), lines_[filtered_v].data(), carrier_on(time).v_sign,
                            lines_[cosines].data(), lines_[sines].data(), lines_[chroma]);
    }

    VideoFormat format_;
    EncoderSettings settings_;
    std::array<float, 13> low_pass_{};
    LineStore<float> lines_;
    LineStore<std::uint16_t> planes_{3, format_.width};
    std::map<int, std::vector<float>> blanking_; ///< The few kinds of line, each drawn once.
    bool has_picture_ = false;
    std::optional<secam::Modulator> secam_;
};

} // namespace chromacomb
