// expect: a Demodulator needs
#include <chromacomb/decode/decoder.hpp>
#include <chromacomb/separate/band_pass.hpp>

chromacomb::Decoder<chromacomb::Pal, chromacomb::ChromaBandPass, int> decoder;
