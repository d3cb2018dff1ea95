#pragma once

#include "command.hpp"

#include <chromacomb/decode/settings.hpp>

#include <optional>
#include <string>
#include <vector>

namespace cli {

/// The flags that say how any decoder is to make its picture.
class PictureOptions {
public:
    void declare(Options& options);

    /// The settings, with the files that the flags name read in.
    [[nodiscard]] DecoderSettings settings() const;

    /// `format` with the rows that the flags keep.
    [[nodiscard]] VideoFormat crop(VideoFormat format) const;

    [[nodiscard]] bool is_black_and_white() const { return black_and_white_; }

    /// The files that `settings` reads.
    [[nodiscard]] std::vector<std::string> paths() const { return {thresholds_path_, coefficients_path_}; }

private:
    DecoderSettings settings_;
    bool black_and_white_ = false;
    std::optional<int> first_row_;
    std::optional<int> end_row_;
    std::string thresholds_path_;
    std::string coefficients_path_;

    // Taken for the sake of scripts written for ld-chroma-decoder.
    int unused_field_line_ = 0;
    bool unused_phase_compensation_ = false;
};

} // namespace cli
