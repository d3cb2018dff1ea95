#pragma once

#include <chromacomb/separate/fitted/model.hpp>
#include <chromacomb/separate/fitted/planes.hpp>
#include <chromacomb/separate/parts/blanking_meter.hpp>
#include <chromacomb/separate/window/field_window.hpp>

namespace chromacomb::fitted::detail {

/// The coefficients are fitted to what `BlankingMeter::on_blank_lines` reads.
using NoisePowers = BlankingMeter::Bands;
static_assert(std::tuple_size_v<NoisePowers> == Model::noise_bands);

/// What a gate is told of a band with this power: 0 for none, and about 1 for noise 30 dB down.
inline float noise_level(float power) {
    constexpr float unnoticed = 2e-6F; // Of white squared.
    constexpr float doublings_to_one = 8;
    return std::log2(1 + power / unnoticed) / doublings_to_one;
}

} // namespace chromacomb::fitted::detail
