#include "open_raw.hpp"

#include <chromacomb/raw/raw_source.hpp>

namespace cli {

template <Isa>
std::unique_ptr<RawFields> make_raw_source(ByteReader read_bytes, const RawSettings& settings) {
    return std::make_unique<RawSource>(std::move(read_bytes), settings);
}

template std::unique_ptr<RawFields> make_raw_source<this_variant>(ByteReader, const RawSettings&);

} // namespace cli
