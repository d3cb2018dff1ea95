#pragma once

#include <chromacomb/signal/error.hpp>
#include <chromacomb/stream/comb.hpp>

#include <cmath>
#include <locale>
#include <sstream>
#include <string>
#include <vector>

// Tap lists as text, as `chromacomb response` takes them: `LINES:WEIGHT` or `LINES,SAMPLES:WEIGHT`, between spaces.
namespace chromacomb::design {

namespace detail {

inline TapValue parse_tap(const std::string& word) {
    std::istringstream in(word);
    in.imbue(std::locale::classic());
    const auto skip = [&](char mark) { return in.good() && in.peek() == mark && in.ignore(); };
    TapValue tap;
    double denominator = 1;
    const bool is_whole = in >> tap.lines && (!skip(',') || in >> tap.samples) && skip(':') && in >> tap.weight &&
                          (!skip('/') || in >> denominator) && in.eof();
    tap.weight /= denominator;
    if (!is_whole || !std::isfinite(tap.weight)) {
        throw Error("the tap '" + word + "' is not LINES:WEIGHT or LINES,SAMPLES:WEIGHT, such as 312:-1/4");
    }
    if (tap.lines < -10000 || tap.lines > 10000 || tap.samples < -64 || tap.samples > 64 ||
        std::abs(tap.weight) > 1000) {
        throw Error("the tap '" + word + "' is past the limits of 10000 lines, 64 samples and a weight of 1000");
    }
    return tap;
}

} // namespace detail

/// Reads taps such as "-312:-1/4 0:0.5 312:-1/4". Throws an `Error` that names the first bad one.
inline std::vector<TapValue> parse_taps(const std::string& text) {
    std::vector<TapValue> taps;
    std::istringstream words(text);
    for (std::string word; words >> word;) {
        taps.push_back(detail::parse_tap(word));
    }
    chromacomb::detail::require(!taps.empty() && taps.size() <= 1024, "a comb needs from 1 to 1024 taps");
    return taps;
}

/// The inverse of `parse_taps`: `design::to_text(MyComb::taps)`.
inline std::string to_text(std::span<const TapValue> taps) {
    std::ostringstream out;
    out.imbue(std::locale::classic());
    out.precision(9);
    for (const TapValue& tap : taps) {
        out << (&tap == taps.data() ? "" : " ") << tap.lines;
        if (tap.samples != 0) {
            out << ',' << tap.samples;
        }
        out << ':' << tap.weight;
    }
    return out.str();
}

} // namespace chromacomb::design
