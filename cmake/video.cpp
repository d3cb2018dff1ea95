// chromacomb_link_presets() compiles this once for each instruction set.
#include <chromacomb/video/detail/vector_parts.hpp>

namespace chromacomb::detail {

template <Isa>
VectorParts vector_parts_for() {
    return vector_parts();
}

template VectorParts vector_parts_for<this_variant>();

} // namespace chromacomb::detail
