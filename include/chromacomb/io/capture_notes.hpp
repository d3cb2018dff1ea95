#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>

// What a capture's metadata holds that is not needed to read its fields.
namespace chromacomb {

/// The decoder settings that ld-analyse saved with a capture. Each is absent unless it was saved.
struct SavedSettings {
    std::string decoder;                        ///< A preset's name.
    std::optional<double> chroma_gain;          ///< As in `DecoderSettings`.
    std::optional<double> chroma_phase;         ///< As in `DecoderSettings`.
    std::optional<double> luma_noise_reduction; ///< As in `DecoderSettings`.
    std::optional<double> adapt_threshold;      ///< As in `SeparatorSettings`.
    std::optional<double> chroma_weight;        ///< As in `SeparatorSettings`.
    std::optional<double> transform_threshold;  ///< As in `SeparatorSettings`.
    std::optional<int> first_row;               ///< Of the frame, from 0.
    std::optional<int> end_row;                 ///< The row after the last one kept.

    bool operator==(const SavedSettings&) const = default;
};

/// The layout of a `.pcm` file, which is stereo and has no header.
struct PcmFormat {
    int rate = 44'100;            ///< Samples a second.
    int bits = 16;                ///< In each sample.
    bool is_signed = true;        ///< Two's complement, or else offset.
    bool is_little_endian = true; ///< The order of a sample's bytes.

    /// The bytes of one sample of both channels.
    [[nodiscard]] int sample_bytes() const { return 2 * (bits / 8); }

    bool operator==(const PcmFormat&) const = default;
};

/// What the metadata records of one stored field.
struct FieldNotes {
    std::optional<int> sound_samples{};     ///< How many of the `.pcm` file's samples go with it.
    std::array<std::uint32_t, 3> vbi{};     ///< A LaserDisc's 24-bit codes, from lines 16 to 18, or 0.
    bool is_padding = false;                ///< It stands in for a field that was lost.
    std::optional<std::int64_t> rf_place{}; ///< The sample of the RF at about which it starts.

    bool operator==(const FieldNotes&) const = default;
};

} // namespace chromacomb
