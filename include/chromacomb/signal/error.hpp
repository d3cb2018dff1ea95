#pragma once

#include <stdexcept>
#include <string>

namespace chromacomb {

/// What the library throws for bad input or settings. `what()` is one line that names the cause.
class Error : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

namespace detail {

/// Throws `message` unless `condition` holds.
inline void require(bool condition, const char* message) {
    if (!condition) {
        throw Error(message);
    }
}

} // namespace detail
} // namespace chromacomb
