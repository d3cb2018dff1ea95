// expect: this comb does not pass chroma in this standard
#include <chromacomb/design/chroma_check.hpp>

using namespace chromacomb;

// PAL's carrier turns by a right angle from line to line, so NTSC's line comb passes only half of it.
using LineComb = ChromaComb<Pal, ThreeTapComb<1>>;
