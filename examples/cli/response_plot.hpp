#pragma once

#include "canvas.hpp"

#include <chromacomb/design/comb_response.hpp>

namespace cli {

/// Draws two maps of a comb's gain and a cut along each axis, with the carriers marked.
Canvas plot_response(const design::CombResponse& response, const Spec& spec, const std::string& title);

} // namespace cli
