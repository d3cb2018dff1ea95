#pragma once

#include <chromacomb/signal/error.hpp>

#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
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

/// Calls `function` with a value of the type that `format` names.
template <class Function>
void visit_raw_format(RawFormat format, Function&& function) {
    switch (format) {
    case RawFormat::u8: return function(std::uint8_t{});
    case RawFormat::s8: return function(std::int8_t{});
    case RawFormat::u16: return function(std::uint16_t{});
    case RawFormat::s16: return function(std::int16_t{});
    case RawFormat::f32: return function(float{});
    }
}

/// Where raw samples come from. It fills its argument and returns how many bytes it read: fewer only at the end.
using ByteReader = std::function<std::size_t(std::span<std::byte>)>;

namespace detail {

/// Fills `bytes`, and returns how many whole samples they then hold.
inline std::size_t read_samples(const ByteReader& read_bytes, RawFormat format, std::span<std::byte> bytes) {
    require(read_bytes != nullptr, "there is no reader to take the samples from");
    const std::size_t count = read_bytes(bytes);
    if (count > bytes.size()) {
        fail("a reader was asked for %zu bytes, and says that it gave %zu", bytes.size(), count);
    }
    return count / bytes_per_sample(format);
}

} // namespace detail
} // namespace chromacomb
