// expect: a Separator needs
#include <chromacomb/decode/decoder.hpp>

struct NotASeparator {};

chromacomb::Decoder<chromacomb::Pal, NotASeparator> decoder;
