#pragma once

#include <cstdint>
#include <string_view>

namespace chromacomb {

/// Hears what a decoder's stages mend. Any of the decoder's threads may call it, and several at once.
class MendListener {
public:
    virtual ~MendListener() = default;

    /// The stage of this name changed field `index` of the capture.
    virtual void mended(std::int64_t index, std::string_view stage) = 0;
};

} // namespace chromacomb
