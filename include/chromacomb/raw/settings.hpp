#pragma once

#include <chromacomb/signal/field.hpp>

#include <array>
#include <cstddef>
#include <functional>
#include <optional>
#include <span>
#include <string_view>

namespace chromacomb {

/// How samples are stored, little-endian. Converters of 10 or 12 bits use `u16` or `s16`.
enum class RawFormat { u8, s8, u16, s16, f32 };

/// In the order of `RawFormat`.
inline constexpr std::array<std::string_view, 5> raw_format_names{"u8", "s8", "u16", "s16", "f32"};

constexpr std::size_t bytes_per_sample(RawFormat format) {
    return std::array<std::size_t, 5>{1, 1, 2, 2, 4}[static_cast<std::size_t>(format)];
}

/// Where raw samples come from. It fills its argument and returns how many bytes it read: fewer only at the end.
using ByteReader = std::function<std::size_t(std::span<std::byte>)>;

/// What must be known about a raw composite signal. Its gain, offset and start are found from the signal.
struct RawSettings {
    static constexpr double lowest_rate = 13.5e6;
    static constexpr double highest_rate = 54e6;

    RawFormat format = RawFormat::s16;
    double sample_rate = 0;         ///< In hertz. It may be wrong by up to 2%.
    std::optional<System> system{}; ///< Detected when empty. NTSC-J cannot be told from NTSC.
    std::optional<System> levels{}; ///< For a signal with the sync depth and set-up of another standard.
    double patience = 60;           ///< Seconds of signal to search for the first sync.
};

/// How a raw signal has behaved so far.
struct RawStatus {
    std::int64_t fields = 0;
    std::int64_t fields_without_sync = 0; ///< These came out black.
    double first_field_at = 0;            ///< Seconds from the start of the input.
    double clock_error = 0;               ///< By what share the last field's lines were longer than the rate implies.
};

/// The fields of a raw signal. `RawSource` is the implementation; this light interface lets a program compile it
/// once for each instruction set.
class RawFields : public FieldSource {
public:
    [[nodiscard]] virtual const RawStatus& status() const = 0;
};

} // namespace chromacomb
