#pragma once

#include <chromacomb/design/fit/material.hpp>

#include <string>
#include <vector>

/// Reads JPEG and PNG pictures, and y4m clips.
chromacomb::fit::Material read_material(const std::vector<std::string>& paths, std::uint64_t seed);
