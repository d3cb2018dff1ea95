#pragma once

#include <array>
#include <cstdio>
#include <string>

namespace chromacomb::detail {

inline std::string with_decimals(double value, int decimals) {
    std::array<char, 64> text{};
    std::snprintf(text.data(), text.size(), "%.*f", decimals, value);
    return text.data();
}

} // namespace chromacomb::detail
