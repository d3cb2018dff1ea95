#pragma once

#include <chromacomb/io/detail/number_text.hpp>
#include <chromacomb/io/detail/text_stream.hpp>
#include <chromacomb/io/input_files.hpp>
#include <chromacomb/io/limits.hpp>

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

namespace chromacomb {

/// Reads the Transform decoders' thresholds: a number from 0 to 1 for each bin, with white space between them.
inline std::vector<double> read_thresholds(const std::string& path, const InputFiles& files = {}) {
    detail::TextStream stream{files.open(path)};
    const std::string subject = "the thresholds file " + stream.file().name();
    std::string text;
    for (std::string_view block = stream.next_block(); !block.empty(); block = stream.next_block()) {
        text += block;
        if (text.size() > limits::threshold_file_bytes) {
            throw Error(subject + " is past the limit of " + std::to_string(limits::threshold_file_bytes) + " bytes");
        }
    }

    // Ctrl-Z ends a DOS text file.
    constexpr std::string_view space = " \t\r\n\v\f\x1a";
    std::vector<double> thresholds;
    for (std::size_t at = text.find_first_not_of(space); at != std::string::npos;) {
        const std::size_t end = text.find_first_of(space, at);
        const std::string_view word = std::string_view(text).substr(at, end - at);
        const double value = detail::parse_number<double>(word).value_or(-1);
        if (!(value >= 0 && value <= 1)) {
            const auto line = 1 + std::count(text.data(), text.data() + at, '\n');
            throw Error(subject + " has " + detail::excerpt(word) + " on line " + std::to_string(line) +
                        ", where it needs a number from 0 to 1, such as 0.4");
        }
        thresholds.push_back(value);
        at = text.find_first_not_of(space, end);
    }
    if (thresholds.empty()) {
        throw Error(subject + " is empty");
    }
    return thresholds;
}

} // namespace chromacomb
