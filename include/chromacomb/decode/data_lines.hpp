#pragma once

#include <chromacomb/signal/caption.hpp>
#include <chromacomb/signal/field.hpp>
#include <chromacomb/stream/data_slicer.hpp>

#include <bit>
#include <cstdint>
#include <numeric>
#include <optional>
#include <span>
#include <vector>

namespace chromacomb {

/// Runs one line of each field through a `DataSlicer`, with black at 0 and white at 1.
class DataLine {
public:
    /// `line` counts from 1 within a field, as the standards do.
    DataLine(const VideoFormat& format, int line, const DataFormat& data)
        : format_(detail::validated(format)), line_(line), elements_(static_cast<std::size_t>(data.elements)),
          slicer_(data) {
        detail::require(line >= 1 && line <= format.height, "a data line must lie within the field");
    }

    /// The elements of the line's message, or none. They are valid until the next call.
    std::span<const float> read(const Field& field) {
        detail::require_size(format_, field);
        const auto width = static_cast<std::size_t>(format_.width);
        const auto codes = std::span(field.samples).subspan(static_cast<std::size_t>(line_ - 1) * width, width);
        // Black after the line brings out the last element.
        values_.assign(width + static_cast<std::size_t>(slicer_.latency()) + 1, 0);
        const float scale = 1 / static_cast<float>(format_.levels.range());
        std::transform(codes.begin(), codes.end(), values_.begin(),
                       [&](int code) { return static_cast<float>(code - format_.levels.black) * scale; });
        slicer_.reset();
        return std::span(values_).first(slicer_.process(values_, values_) >= elements_ ? elements_ : 0);
    }

private:
    VideoFormat format_;
    int line_;
    std::size_t elements_;
    DataSlicer slicer_;
    std::vector<float> values_;
};

/// The 14 bits of ETSI EN 300 294, with the first that is sent lowest.
struct WidescreenSignal {
    std::uint16_t bits = 0;

    /// Whether a 16:9 picture fills the frame. One that is letterboxed is shown as 4:3.
    [[nodiscard]] constexpr bool is_anamorphic() const { return (bits & 0xf) == 0b0111; }
};

/// Reads the widescreen signal, which 625-line video has on line 23.
class WidescreenReader {
public:
    explicit WidescreenReader(const VideoFormat& format)
        : line_(format, 23,
                {format.spec().sample_rate() / element_rate, run_in_and_start, bit_count * 2 * half_bit, least_swing}) {
    }

    /// Nothing if the field has no signal, or a damaged one.
    std::optional<WidescreenSignal> read(const Field& field) {
        const std::span<const float> elements = field.is_first ? line_.read(field) : std::span<const float>();
        if (elements.empty()) {
            return std::nullopt;
        }
        // A one is high and then low, and a zero is the reverse.
        const auto is_high = [&](int half) {
            const auto first = elements.begin() + std::ptrdiff_t{half} * half_bit;
            return std::accumulate(first, first + half_bit, 0.0F) > 0;
        };
        unsigned bits = 0;
        for (int bit = 0; bit < bit_count; ++bit) {
            if (is_high(2 * bit) == is_high(2 * bit + 1)) {
                return std::nullopt;
            }
            bits |= is_high(2 * bit) ? 1U << bit : 0;
        }
        const bool has_odd_aspect = std::popcount(bits & 0xfU) % 2 == 1;
        return has_odd_aspect ? std::optional(WidescreenSignal{static_cast<std::uint16_t>(bits)}) : std::nullopt;
    }

private:
    static constexpr double element_rate = 5e6;
    static constexpr std::string_view run_in_and_start = "11111000111000111000111000111"
                                                         "000111100011110000011111";
    static constexpr int bit_count = 14;
    static constexpr int half_bit = 3;          ///< In elements.
    static constexpr double least_swing = 0.25; ///< About a third of the standard's 500 mV.

    DataLine line_;
};

/// Reads CEA-608 closed captions, which 525-line video has on line 21. First fields carry the services CC1 and CC2.
class CaptionReader {
public:
    explicit CaptionReader(const VideoFormat& format)
        : line_(format, 21,
                {format.spec().sample_rate() / format.spec().line_rate() / half_bits_in_line, run_in_and_start,
                 2 * bit_count, least_swing}) {}

    /// Nothing if the field has none. Bytes of the wrong parity are given as they came, for a decoder to blank.
    std::optional<CaptionBytes> read(const Field& field) {
        const std::span<const float> halves = line_.read(field);
        if (halves.empty()) {
            return std::nullopt;
        }
        CaptionBytes bytes{};
        for (std::size_t bit = 0; bit < bit_count; ++bit) {
            if (halves[2 * bit] + halves[2 * bit + 1] > 0) {
                bytes[bit / 8] |= static_cast<std::uint8_t>(1U << bit % 8);
            }
        }
        return bytes;
    }

private:
    static constexpr int half_bits_in_line = 64;
    /// The last five of the run-in's seven cycles, since blanking can clip the first, and the start bits 0, 0 and 1.
    static constexpr std::string_view run_in_and_start = "101010101"
                                                         "000011";
    static constexpr int bit_count = 16;
    static constexpr double least_swing = 0.17; ///< About a third of the standard's 50 IRE.

    DataLine line_;
};

} // namespace chromacomb
