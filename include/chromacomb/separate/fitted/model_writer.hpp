#pragma once

#include <chromacomb/separate/fitted/model_file.hpp>

#include <string>

namespace chromacomb::fitted {

namespace detail {

class NumberWriter {
public:
    void put(int number) {
        constexpr int numbers_per_line = 38;
        const auto bits = static_cast<std::size_t>(number + number_limit);
        text_.append({digits[bits >> 12], digits[bits >> 6 & 63], digits[bits & 63]});
        text_.append(++count_ % numbers_per_line == 0 ? "\n" : "");
        checksum_.add(number);
    }

    std::string finish() {
        put(checksum_.value);
        return text_.back() == '\n' ? text_ : text_ + '\n';
    }

private:
    std::string text_;
    int count_ = 0;
    Checksum checksum_;
};

inline void write_block(const Block& block, NumberWriter& out) {
    float largest = 0;
    for (const float weight : block.weights) {
        require(std::abs(weight) < 1e6F, "a weight is too large to store, or is not a number");
        largest = std::max(largest, std::abs(weight));
    }
    int exponent = 0;
    std::frexp(largest, &exponent);
    exponent = std::max(exponent - 17, -exponent_limit);
    out.put(static_cast<int>(block.inputs.size()));
    out.put(exponent);
    for (const Input& input : block.inputs) {
        out.put((input.source - Input::flags) * 9 + (input.line + 1) * 3 + input.column + 1);
        out.put(input.channel);
    }
    for (const float weight : block.weights) {
        const auto whole = static_cast<int>(std::lround(std::ldexp(weight, -exponent)));
        out.put(std::clamp(whole, 1 - number_limit, number_limit - 1));
    }
}

} // namespace detail

/// The contents of a coefficient file for `model`. Each weight keeps 17 bits of its block's largest.
inline std::string to_text(const Model& model) {
    validate(model);
    detail::NumberWriter out;
    out.put(model.has_v_switch ? 1 : 0);
    out.put(static_cast<int>(model.row_reach.size()));
    for (const int rows : model.row_reach) {
        out.put(rows);
    }
    out.put(static_cast<int>(model.layers.size()));
    for (const Layer& layer : model.layers) {
        out.put(static_cast<int>(layer.kind));
        out.put(static_cast<int>(layer.blocks.size()));
        for (const Block& block : layer.blocks) {
            detail::write_block(block, out);
        }
    }
    return std::string(detail::file_title).append(file_version).append("\n").append(out.finish());
}

} // namespace chromacomb::fitted
