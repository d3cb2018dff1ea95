#pragma once

#include <functional>
#include <string>

namespace chromacomb {

/// One line to tell the user, about something that does not stop the work.
struct Message {
    /// How much it matters.
    enum class Kind {
        note,    ///< What was detected or chosen.
        warning, ///< Something is wrong with the input or the options.
    };

    Kind kind = Kind::note; ///< A note or a warning.
    std::string text;       ///< With no prefix and no full stop.

    bool operator==(const Message&) const = default;
};

/// Hears messages as they arise.
using MessageListener = std::function<void(const Message&)>;

} // namespace chromacomb
