#include "tape.hpp"

#include <chromacomb/tape/tape_source.hpp>

namespace cli {

using namespace chromacomb;

template <Isa>
std::unique_ptr<FieldSource> make_tape(FieldSource& input, ByteReader recording, const TapeSettings& settings,
                                       bool in_integers) {
    const auto make = [&]<class T>(T /*sample*/) -> std::unique_ptr<FieldSource> {
        if (recording) {
            return std::make_unique<TapePlayback<T>>(input, std::move(recording), settings);
        }
        return std::make_unique<TapeSimulation<T>>(input, settings);
    };
    return in_integers ? make(std::int16_t{}) : make(float{});
}

template std::unique_ptr<FieldSource> make_tape<this_variant>(FieldSource&, ByteReader, const TapeSettings&, bool);

} // namespace cli
