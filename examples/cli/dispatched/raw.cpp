#include "open_raw.hpp"

#include <chromacomb/raw/raw_source.hpp>

namespace cli {

template <>
std::unique_ptr<RawFields> make_raw_source<this_variant>(ByteReader read_bytes, const RawSettings& settings) {
    return std::make_unique<RawSource>(std::move(read_bytes), settings);
}

} // namespace cli
