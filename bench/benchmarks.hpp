#pragma once

#include <chromacomb/kernel/isa.hpp>

/// Registers every kernel, as built for one instruction set.
template <chromacomb::Isa>
void add_kernel_benchmarks();

/// Registers every preset, on the widest instruction set.
void add_preset_benchmarks();
