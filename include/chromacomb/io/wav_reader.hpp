#pragma once

#include <chromacomb/io/input_file.hpp>
#include <chromacomb/signal/raw_format.hpp>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <limits>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace chromacomb {

/// Reads a raw capture that is kept as WAV or RF64, from a file or a pipe. It gives the samples' own values, as a
/// `RawSource` reads them.
///
///     WavReader wav(InputFile("capture.wav"));
///     RawSource source([&](std::span<std::byte> bytes) { return wav.read(bytes); }, {wav.format(), wav.rate()});
class WavReader {
public:
    /// Whether `file` starts as WAV does. It consumes nothing.
    static bool recognises(InputFile& file) {
        const std::string_view start = file.peek(riff_header);
        return (start.starts_with("RIFF") || start.starts_with("RF64") || start.starts_with("BW64")) &&
               start.size() == riff_header && start.ends_with("WAVE");
    }

    /// Throws an `Error` unless the file is WAV of one channel, in integers of up to 32 bits or in floating point.
    explicit WavReader(InputFile file) : file_(std::move(file)) {
        if (!recognises(file_)) {
            throw Error(file_.name() + " is not WAV");
        }
        file_.seek(file_.position() + static_cast<std::int64_t>(riff_header));
        find_samples();
    }

    /// What `read` gives: the smallest format that holds the file's samples.
    [[nodiscard]] RawFormat format() const {
        return width_ == 1 ? RawFormat::u8 : width_ == 2 ? RawFormat::s16 : RawFormat::f32;
    }

    /// In hertz. A header's rate of a megahertz or less is taken for a thousandth of it, as FLAC's is.
    [[nodiscard]] double rate() const { return header_rate_ > 1e6 ? header_rate_ : 1000 * header_rate_; }

    /// Whether the samples have been found to end sooner than the header says.
    [[nodiscard]] bool is_cut_short() const { return is_cut_short_; }

    /// Moves to a sample, from 0, or to the end if that comes first. A pipe only moves forward.
    void seek(std::int64_t sample) {
        detail::require(sample >= 0, "a sample's number cannot be negative");
        const auto width = static_cast<std::int64_t>(width_);
        file_.seek(begin_ + std::min(sample, (end_.value_or(longest) - begin_) / width) * width);
    }

    /// Fills `bytes` with whole samples, and returns how many bytes they take: fewer than would fit only at the end.
    std::size_t read(std::span<std::byte> bytes) {
        const std::size_t given_width = bytes_per_sample(format());
        const std::size_t wanted = bytes.size() / given_width;
        if (width_ <= 2 || (is_float_ && width_ == sizeof(float))) {
            return read_stored(bytes.first(wanted * width_)) * given_width;
        }
        stored_.resize(wanted * width_);
        const std::size_t count = read_stored(stored_);
        for (std::size_t i = 0; i < count; ++i) {
            const float value = value_at(&stored_[i * width_]);
            std::memcpy(&bytes[i * sizeof value], &value, sizeof value);
        }
        return count * given_width;
    }

private:
    static constexpr std::size_t riff_header = 12;
    /// In bytes: beyond any file, and with room for arithmetic.
    static constexpr std::int64_t longest = std::int64_t{1} << 60;

    /// The little-endian number of `size` bytes at `offset`.
    [[nodiscard]] std::uint64_t number_in(std::string_view bytes, std::size_t offset, std::size_t size) const {
        insist(offset + size <= bytes.size());
        std::uint64_t number = 0;
        std::memcpy(&number, &bytes[offset], size);
        return number;
    }

    void insist(bool is_sound) const {
        if (!is_sound) {
            throw Error("the WAV header of " + file_.name() + " is damaged or cut short");
        }
    }

    /// Each chunk has a name, a size, and a body that is padded to an even length.
    void find_samples() {
        constexpr std::size_t chunk_header = 8;
        constexpr std::size_t longest_body_read = 40;
        constexpr int most_chunks = 1000;
        std::uint64_t long_size = 0;
        for (int chunks = 0;; ++chunks) {
            const std::string chunk(file_.peek(chunk_header + longest_body_read));
            const std::uint64_t size = number_in(chunk, 4, 4);
            const std::string_view body = std::string_view(chunk).substr(chunk_header, static_cast<std::size_t>(size));
            begin_ = file_.position() + static_cast<std::int64_t>(chunk_header);
            if (chunk.starts_with("data")) {
                insist(width_ > 0);
                file_.seek(begin_);
                return set_end(size, long_size);
            }
            if (chunk.starts_with("fmt ")) {
                read_format(body);
            } else if (chunk.starts_with("ds64")) {
                long_size = number_in(body, 8, 8);
            }
            insist(chunks < most_chunks);
            file_.seek(begin_ + static_cast<std::int64_t>(size + size % 2));
        }
    }

    void read_format(std::string_view body) {
        constexpr std::uint64_t integers = 1;
        constexpr std::uint64_t floats = 3;
        constexpr std::uint64_t extensible = 0xFFFE;
        const std::uint64_t tag = number_in(body, 0, 2);
        const std::uint64_t coding = tag == extensible ? number_in(body, 24, 2) : tag;
        if (const std::uint64_t channels = number_in(body, 2, 2); channels != 1) {
            throw Error(file_.name() + " has " + std::to_string(channels) + " channels, but composite video is one");
        }
        header_rate_ = static_cast<double>(number_in(body, 4, 4));
        width_ = static_cast<std::size_t>(number_in(body, 12, 2));
        is_float_ = coding == floats;
        if (is_float_ ? width_ != sizeof(float) && width_ != sizeof(double)
                      : coding != integers || width_ < 1 || width_ > sizeof(std::int32_t)) {
            throw Error(file_.name() + " holds neither integers of 8 to 32 bits nor floating point of 32 or 64");
        }
    }

    /// A recorder that was stopped, or that wrote to a pipe, leaves a size of zero or one near a limit of 32 bits. One
    /// that ran past 4 GiB leaves what is over. The samples then last as long as the file.
    void set_end(std::uint64_t size, std::uint64_t long_size) {
        constexpr std::uint64_t wrap = std::uint64_t{1} << 32;
        constexpr std::uint64_t margin = 1 << 16;
        const bool is_unknown = size == 0 || size % (wrap / 2) >= wrap / 2 - margin || size == wrap / 2;
        const bool has_wrapped = file_.size() && *file_.size() - begin_ >= static_cast<std::int64_t>(size + wrap);
        if (long_size > 0 && long_size < longest) {
            end_ = begin_ + static_cast<std::int64_t>(long_size);
        } else if (!is_unknown && !has_wrapped) {
            end_ = begin_ + static_cast<std::int64_t>(size);
        }
    }

    /// Returns how many samples it read.
    std::size_t read_stored(std::span<std::byte> bytes) {
        const std::int64_t wanted =
            std::clamp<std::int64_t>(end_.value_or(longest) - file_.position(), 0, std::ssize(bytes));
        const std::size_t count = file_.read(bytes.first(static_cast<std::size_t>(wanted)));
        is_cut_short_ = is_cut_short_ || (end_ && static_cast<std::int64_t>(count) < wanted);
        return count / width_;
    }

    [[nodiscard]] float value_at(const std::byte* sample) const {
        if (is_float_) {
            double value = 0;
            std::memcpy(&value, sample, sizeof value);
            return std::abs(value) <= std::numeric_limits<float>::max() ? static_cast<float>(value) : 0;
        }
        // It goes into the high bytes, so that the shift extends its sign.
        std::int32_t value = 0;
        const std::size_t spare = sizeof value - width_;
        std::memcpy(reinterpret_cast<std::byte*>(&value) + spare, sample, width_);
        return static_cast<float>(value >> (8 * spare));
    }

    InputFile file_;
    std::size_t width_ = 0; ///< Of a stored sample, in bytes.
    bool is_float_ = false;
    double header_rate_ = 0;
    std::int64_t begin_ = 0; ///< Of the samples, in bytes.
    std::optional<std::int64_t> end_;
    bool is_cut_short_ = false;
    std::vector<std::byte> stored_;
};

} // namespace chromacomb
