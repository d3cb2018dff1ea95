#pragma once

#include <chromacomb/signal/error.hpp>
#include <chromacomb/signal/standard.hpp>

#include <cstddef>
#include <string>

namespace chromacomb {

/// The geometry and levels of one capture's fields. Start from `VideoFormat::of(System::pal)`, or take
/// it from the capture's metadata.
struct VideoFormat {
    static constexpr int max_width = 2048; ///< The most samples in a stored line.
    static constexpr int max_height = 512; ///< The most lines in a stored field.

    System system = System::pal;
    int width = 0;                  ///< Samples in a stored line.
    int height = 0;                 ///< Lines in a stored field.
    Levels levels;                  ///< As this capture has them.
    Interval burst;                 ///< The samples of a line that hold the burst.
    Interval active;                ///< The samples of a line that hold the picture.
    Interval active_rows;           ///< The frame rows that hold the picture; even rows are the first field.
    bool subcarrier_locked = false; ///< Sampled without a break, so that 625-line pictures lean slightly.
    bool widescreen = false;
    bool reversed_fields = false; ///< Each frame's second field is its earlier one.

    /// A line-locked capture at the standard's nominal levels.
    static constexpr VideoFormat of(System system) {
        const Spec& spec = spec_of(system);
        return {system,      spec.samples_per_line(), spec.lines_per_field(), spec.levels, spec.burst,
                spec.active, spec.active_rows};
    }

    [[nodiscard]] constexpr const Spec& spec() const { return spec_of(system); }

    /// In one plane.
    [[nodiscard]] constexpr std::size_t samples_per_field() const {
        return static_cast<std::size_t>(width) * static_cast<std::size_t>(height);
    }

    /// How many samples later the picture starts in a second field's stored lines.
    [[nodiscard]] constexpr int second_field_shift() const {
        return subcarrier_locked && spec().lines_per_frame == 625 ? 2 : 0;
    }

    /// The stored samples under a frame `frame_width` wide: the picture, centred. As in ld-chroma-decoder, an odd
    /// sample of padding goes to the left of a picture of odd width, and to the right of any other.
    [[nodiscard]] constexpr Interval columns_under(int frame_width) const {
        const int first = active.begin - (frame_width - active.size() + active.size() % 2) / 2;
        return {first, first + frame_width};
    }

    /// The rows under a frame `frame_height` high. Likewise, an odd row of padding goes above a picture of odd
    /// height, and below any other.
    [[nodiscard]] constexpr Interval rows_under(int frame_height) const {
        const int first = active_rows.begin - (frame_height - active_rows.size() + active_rows.size() % 2) / 2;
        return {first, first + frame_height};
    }

    constexpr bool operator==(const VideoFormat&) const = default;
};

namespace detail {

inline void require_within(Interval part, int least_size, int limit, const char* name) {
    if (part.begin < 0 || part.end > limit || part.end < part.begin || part.size() < least_size) {
        fail("the %s run from %d to %d, but must be %d or more within 0 to %d", name, part.begin, part.end, least_size,
             limit);
    }
}

} // namespace detail

/// Throws an `Error` that names the first contradiction in `format`, if there is one.
inline void validate(const VideoFormat& format) {
    const Spec& spec = format.spec();
    if (format.width > VideoFormat::max_width || format.height > VideoFormat::max_height) {
        detail::fail("a field of %d x %d is past the limit of %d x %d", format.width, format.height,
                     VideoFormat::max_width, VideoFormat::max_height);
    }
    constexpr int width_tolerance = 8;
    if (format.width < spec.samples_per_line() - width_tolerance ||
        format.width > spec.samples_per_line() + width_tolerance || format.height != spec.lines_per_field()) {
        detail::fail("a field of %d x %d contradicts %s, which has %d x %d", format.width, format.height,
                     spec.name.data(), spec.samples_per_line(), spec.lines_per_field());
    }
    const Levels& levels = format.levels;
    if (levels.black < 0 || levels.white > 65535 || levels.white <= levels.black) {
        detail::fail("the black level %d and white level %d must rise within 0 to 65535", levels.black, levels.white);
    }
    detail::require_within(format.burst, 8, format.width, "burst samples");
    detail::require_within(format.active, 16, format.width, "active samples");
    detail::require_within(format.active_rows, 1, 2 * format.height, "active rows");
}

namespace detail {

/// The least that a meter needs: the standard's lines, each wide enough for its burst and porch.
inline const VideoFormat& measurable(const VideoFormat& format) {
    constexpr int least_width = 48;
    if (format.width < least_width || format.height < format.spec().lines_per_field() || format.levels.range() <= 0) {
        validate(format);
    }
    require_within(format.burst, 0, format.width, "burst samples");
    return format;
}

/// For a constructor that sizes its members from a format.
inline const VideoFormat& validated(const VideoFormat& format) {
    validate(format);
    return format;
}

} // namespace detail

} // namespace chromacomb
