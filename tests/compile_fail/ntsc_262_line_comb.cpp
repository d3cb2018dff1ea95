// expect: this comb does not cancel chroma in this standard
#include <chromacomb/design/chroma_check.hpp>
#include <chromacomb/stream/comb_algebra.hpp>

using namespace chromacomb;

// Across 262 lines NTSC's chroma is in phase, so the mean of the two fields keeps all of it.
using FieldMean = LumaComb<Ntsc, TwoTapMean<262>>;
