#pragma once

#include "chromacomb.h"
#include "common.hpp"

#include <chromacomb/io/messages.hpp>

#include <array>
#include <cstdio>

// How errors, options, frames and text cross between C and C++.
namespace bindings {

using messages::require;

/// Of a fixed size, so that keeping a message cannot itself fail.
inline thread_local std::array<char, 1024> last_error{};

/// Returns what `work` does, or `failure` if it throws.
template <class Result, class Work>
Result guarded(Result failure, Work work) noexcept {
    const auto keep = [](const char* message) { std::snprintf(last_error.data(), last_error.size(), "%s", message); };
    try {
        return work();
    } catch (const std::bad_alloc&) {
        keep("out of memory");
    } catch (const std::exception& error) {
        keep(error.what());
    } catch (...) {
        keep("an unknown exception was thrown");
    }
    return failure;
}

template <class T>
T& given(T* pointer, const char* name) {
    if (pointer == nullptr) {
        throw Error(std::string(name) + " is null");
    }
    return *pointer;
}

inline VideoOptions options_from(const chromacomb_setting* settings) {
    VideoOptions options = default_options();
    for (; settings != nullptr && settings->name != nullptr; ++settings) {
        if (settings->value == nullptr) {
            throw Error("the value of the setting " + messages::excerpt(settings->name) + " is null");
        }
        set_option(options, settings->name, settings->value);
    }
    return options;
}

inline VideoOptions options_from(const chromacomb_options* common) {
    const chromacomb_options own = common != nullptr ? *common : chromacomb_options{};
    VideoOptions options = default_options();
    for (const auto& [name, value] : std::initializer_list<chromacomb_setting>{
             {"decoder", own.decoder}, {"pixels", own.pixels}, {"system", own.system}, {"raw", own.raw_format}}) {
        if (value != nullptr && *value != '\0') {
            set_option(options, name, value);
        }
    }
    if (own.sample_rate != 0) {
        options.rate = own.sample_rate;
    }
    options.dropouts = own.conceal_dropouts != 0;
    options.threads = own.threads;
    options.progressive = own.progressive != 0;
    return options;
}

inline chromacomb_frame describe_frame(const VideoFrame& frame, int width, int height, const VideoFormat& format,
                                       Fraction rate) {
    return {width,          height,          frame.bytes().data(), frame.bytes().size(), format.spec().name.data(),
            rate.numerator, rate.denominator};
}

inline const char* join_into(std::string& text, const std::vector<std::string>& lines) {
    text.clear();
    for (const std::string& line : lines) {
        text.append(line).push_back('\n');
    }
    return text.c_str();
}

} // namespace bindings
