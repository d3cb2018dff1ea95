#pragma once

#include <chromacomb/signal/video_format.hpp>

#include <cstdint>
#include <optional>
#include <vector>

namespace chromacomb {

/// A run of samples that were lost on one line of a field.
struct Dropout {
    int line = 0;     ///< Counted from 0.
    Interval samples; ///< Of that stored line.

    constexpr bool operator==(const Dropout&) const = default;
};

/// One field of 16-bit codes, line after line, as a TBC file stores it.
struct Field {
    std::vector<std::uint16_t> samples; ///< Composite, or luma when there is `chroma`.
    std::vector<std::uint16_t> chroma;  ///< Empty, or the chroma of a Y/C source, about `chroma_zero`.
    bool is_first = true;               ///< A first field holds a frame's even rows.
    float colour_gain = 1;              ///< A decoder multiplies this field's colour by it.
    std::vector<Dropout> dropouts{};    ///< What is known to be lost, and not yet concealed.
    /// For raw samples: the seconds from the start of the input to its first line, by the given sample rate.
    std::optional<double> captured_at{};

    static constexpr int chroma_zero = 32768; ///< The code of no chroma.

    /// 0 for a first field and 1 for a second: the frame row of its first line.
    [[nodiscard]] int parity() const { return is_first ? 0 : 1; }

    /// The plane that holds the burst and the colour.
    [[nodiscard]] const std::vector<std::uint16_t>& colour_plane() const { return chroma.empty() ? samples : chroma; }

    /// The code of no signal in that plane.
    [[nodiscard]] int colour_zero(const Levels& levels) const { return chroma.empty() ? levels.black : chroma_zero; }
};

namespace detail {

/// Throws an `Error` unless a plane of `size` samples suits `format`.
inline void require_size(const VideoFormat& format, std::size_t size) {
    if (size != format.samples_per_field()) {
        fail("a field has %zu samples, but its format has %zu", size, format.samples_per_field());
    }
}

/// Likewise for each plane of a field.
inline void require_size(const VideoFormat& format, const Field& field) {
    require_size(format, field.samples.size());
    require_size(format, field.colour_plane().size());
}

} // namespace detail

/// Where fields come from: a file, a pipe, an encoder. They come in time order, and each two make a frame.
class FieldSource {
public:
    virtual ~FieldSource() = default;

    [[nodiscard]] virtual const VideoFormat& format() const = 0;

    /// Fills `field`, reusing its memory. Returns false at the end, and throws `Error` for a fault.
    virtual bool read(Field& field) = 0;

    /// Fields a second: the standard's, unless the source has measured another.
    [[nodiscard]] virtual Fraction field_rate() const { return format().spec().field_rate(); }

    /// Passes over `count` frames, or all that are left. A source that can seek overrides this.
    virtual void skip_frames(std::int64_t count) {
        Field unused;
        while (count > 0 && read(unused) && read(unused)) {
            --count;
        }
    }
};

} // namespace chromacomb
