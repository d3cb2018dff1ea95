#pragma once

#include <chromacomb/io/capture_notes.hpp>

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

// The codes in a LaserDisc's vertical blanking, which IEC 60856 and 60857 define. The functions here take the notes
// on a capture's fields in the order that they are shown, two to a frame.
namespace chromacomb {

/// Where one of a disc's chapters starts.
struct Chapter {
    int number = 0;               ///< As the disc gives it.
    std::int64_t first_frame = 0; ///< From 0.

    bool operator==(const Chapter&) const = default;
};

namespace detail {

/// The number whose decimal digits are the hexadecimal ones of `bits`.
inline std::optional<int> from_bcd(std::uint32_t bits) {
    int number = 0;
    for (int place = 1; bits != 0; bits >>= 4, place *= 10) {
        if (bits % 16 > 9) {
            return std::nullopt;
        }
        number += place * static_cast<int>(bits % 16);
    }
    return number;
}

/// What the codes of one frame say. Each kind is known by its pattern, since metadata may leave a line out.
struct DiscCodes {
    std::optional<int> chapter;
    std::optional<int> picture; ///< CAV, from 1.
    std::optional<int> minute;  ///< CLV, from the start of the side.
    std::optional<int> second;  ///< CLV. Early discs do not give it.
    int frame_in_second = 0;

    DiscCodes(std::span<const FieldNotes> fields, std::int64_t frame) {
        for (const FieldNotes& field : fields.subspan(2 * static_cast<std::size_t>(frame), 2)) {
            for (const std::uint32_t code : field.vbi) {
                read(code);
            }
        }
    }

private:
    void read(std::uint32_t code) {
        const auto keep = [](std::optional<int>& kept, std::optional<int> value) { kept = kept ? kept : value; };
        const std::optional<int> last_two = from_bcd(code & 0xff);
        const auto second_digit = static_cast<int>(code >> 16 & 0xf);
        if ((code & 0xf00fff) == 0x800ddd) {
            keep(chapter, from_bcd(code >> 12 & 0x7f));
        } else if ((code & 0xf0ff00) == 0xf0dd00 && second_digit <= 9 && last_two && *last_two < 60) {
            keep(minute, 60 * second_digit + *last_two);
        } else if ((code & 0xf00000) == 0xf00000 && (code & 0x7ffff) != 0) {
            keep(picture, from_bcd(code & 0x7ffff));
        } else if (const auto units = from_bcd(code >> 8 & 0xf);
                   (code & 0xf0f000) == 0x80e000 && second_digit >= 10 && units && last_two && *last_two < 30) {
            second = 10 * (second_digit - 10) + *units;
            frame_in_second = *last_two;
        }
    }
};

inline constexpr int no_chapter = -1;

/// Whether chapter `number` could well lie between these two.
inline bool is_in_sequence(int before, int number, int after) {
    if (before == no_chapter) {
        return after == no_chapter || after == number + 1;
    }
    return number == before + 1 ? after != before : before < number && number < after;
}

} // namespace detail

/// Where each chapter starts. A number that lasts only a few frames and is out of sequence is taken as misread.
inline std::vector<Chapter> find_chapters(std::span<const FieldNotes> fields) {
    struct Run {
        Chapter chapter;
        std::int64_t readings = 0;
    };
    std::vector<Run> runs;
    for (std::int64_t frame = 0; frame < std::ssize(fields) / 2; ++frame) {
        if (const std::optional<int> number = detail::DiscCodes(fields, frame).chapter) {
            if (runs.empty() || runs.back().chapter.number != *number) {
                runs.push_back({{*number, frame}});
            }
            ++runs.back().readings;
        }
    }

    constexpr int sure_readings = 10;
    std::vector<Chapter> chapters;
    for (std::size_t i = 0; i < runs.size(); ++i) {
        const int number = runs[i].chapter.number;
        const int before = chapters.empty() ? detail::no_chapter : chapters.back().number;
        const int after = i + 1 < runs.size() ? runs[i + 1].chapter.number : detail::no_chapter;
        if (number != before && (runs[i].readings >= sure_readings || detail::is_in_sequence(before, number, after))) {
            chapters.push_back(runs[i].chapter);
        }
    }
    return chapters;
}

/// The disc's own time at `frame`, as a count of frames at `rate`, which is 25 or 30. A CAV disc's picture 1 is 0.
/// It is worked back from the first code at or after `frame` that the next one bears out, and so is negative in
/// the lead-in.
inline std::optional<std::int64_t> disc_time_at(std::span<const FieldNotes> fields, std::int64_t frame, int rate) {
    std::optional<std::int64_t> first;
    std::optional<std::int64_t> previous;
    std::optional<int> last_minute;
    for (std::int64_t at = frame; at < std::ssize(fields) / 2; ++at) {
        const detail::DiscCodes codes(fields, at);
        const bool starts_minute = codes.minute && last_minute && *codes.minute == *last_minute + 1;
        last_minute = codes.minute ? codes.minute : last_minute;
        std::int64_t time = frame - at;
        if (codes.minute && (codes.second || starts_minute)) {
            time += (60 * *codes.minute + codes.second.value_or(0)) * rate + codes.frame_in_second;
        } else if (codes.picture && !codes.minute) {
            time += *codes.picture - 1;
        } else {
            continue;
        }
        if (time == previous) {
            return time;
        }
        first = first.value_or(time);
        previous = time;
    }
    return first;
}

} // namespace chromacomb
