#pragma once

#include <chromacomb/kernel/widen.hpp>
#include <chromacomb/raw/settings.hpp>

namespace chromacomb {

/// Reads samples of any `RawFormat` as `float`, unscaled. Part of a sample at the end is ignored.
///
///     RawReader reader([&](std::span<std::byte> bytes) { return file.read(bytes); }, RawFormat::u8);
///     const std::size_t count = reader.read(block);
class RawReader {
public:
    RawReader(ByteReader read_bytes, RawFormat format) : read_bytes_(std::move(read_bytes)), format_(format) {}

    /// Fills `out`, and returns how many samples it read: fewer only at the end.
    std::size_t read(std::span<float> out) {
        bytes_.resize(out.size() * bytes_per_sample(format_));
        out = out.first(detail::read_samples(read_bytes_, format_, bytes_));
        visit_raw_format(
            format_, [&]<class Stored>(Stored) { kernel::widen(reinterpret_cast<const Stored*>(bytes_.data()), out); });
        return out.size();
    }

private:
    ByteReader read_bytes_;
    RawFormat format_;
    AlignedVector<std::byte> bytes_;
};

} // namespace chromacomb
