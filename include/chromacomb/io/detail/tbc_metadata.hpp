#pragma once

#include <chromacomb/io/capture.hpp>
#include <chromacomb/io/limits.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace chromacomb::detail {

/// The numbers that describe a TBC file as a whole, as its metadata gives them.
struct TbcParameters {
    using Value = std::optional<double>;

    std::string system;
    Value sample_rate, width, height, field_count;
    Value blanking, black, white;
    Value burst_begin, burst_end, active_begin, active_end;
    Value subcarrier_locked, widescreen;
};

/// What each form of metadata calls a parameter.
struct TbcParameterName {
    TbcParameters::Value TbcParameters::*member;
    const char* sqlite;
    const char* json;
};

inline constexpr std::array<TbcParameterName, 13> tbc_parameter_names{{
    {&TbcParameters::sample_rate, "video_sample_rate", "sampleRate"},
    {&TbcParameters::width, "field_width", "fieldWidth"},
    {&TbcParameters::height, "field_height", "fieldHeight"},
    {&TbcParameters::field_count, "number_of_sequential_fields", "numberOfSequentialFields"},
    {&TbcParameters::blanking, "blanking_16b_ire", "blanking16bIre"},
    {&TbcParameters::black, "black_16b_ire", "black16bIre"},
    {&TbcParameters::white, "white_16b_ire", "white16bIre"},
    {&TbcParameters::burst_begin, "colour_burst_start", "colourBurstStart"},
    {&TbcParameters::burst_end, "colour_burst_end", "colourBurstEnd"},
    {&TbcParameters::active_begin, "active_video_start", "activeVideoStart"},
    {&TbcParameters::active_end, "active_video_end", "activeVideoEnd"},
    {&TbcParameters::subcarrier_locked, "is_subcarrier_locked", "isSubcarrierLocked"},
    {&TbcParameters::widescreen, "is_widescreen", "isWidescreen"},
}};

/// A TBC file's metadata, at one bit a field. Dropouts stay in the file until they are asked for.
class TbcMetadata {
public:
    virtual ~TbcMetadata() = default;

    TbcParameters parameters;
    std::vector<bool> is_first; ///< For each stored field.

    /// Replaces `list` with the dropouts of stored field `index`. It is quickest when `index` rises.
    virtual void read_dropouts(std::int64_t index, std::vector<Dropout>& list) = 0;

protected:
    /// A field of unstated parity, as padding may be, continues the alternation.
    void add_field(std::optional<bool> first) {
        require_field_limit(std::ssize(is_first) + 1);
        is_first.push_back(first.value_or(is_first.empty() || !is_first.back()));
    }
};

/// Adds a dropout as TBC metadata gives it, with lines counted from 1.
inline void add_tbc_dropout(std::vector<Dropout>& list, double line, double begin, double end) {
    require_room_for_dropout(list.size());
    list.push_back({nearest_int(line) - 1, {nearest_int(begin), nearest_int(end)}});
}

/// Blanking for metadata that omits it: below black by the set-up, if black is nearer that level than none.
inline int infer_blanking(const Spec& spec, const Levels& levels) {
    const int set_up = spec.levels.black - spec.levels.blanking;
    if (levels.black < spec.levels.blanking + set_up / 2) {
        return levels.black;
    }
    return std::max(0, levels.black - nearest_int(1.0 * set_up * levels.range() / spec.levels.range()));
}

/// The format that `parameters` describe. Throws if one is missing, or if they contradict each other.
inline VideoFormat to_video_format(const TbcParameters& parameters) {
    const auto needed = [](const TbcParameters::Value& value, const char* name) {
        if (!value) {
            throw Error(std::string("it does not give the ") + name);
        }
        return nearest_int(*value);
    };
    require(!parameters.system.empty(), "it does not give the video system");
    VideoFormat format = VideoFormat::of(parse_system(parameters.system));
    format.width = needed(parameters.width, "field width");
    format.height = needed(parameters.height, "field height");
    format.levels.black = needed(parameters.black, "black level");
    format.levels.white = needed(parameters.white, "white level");
    format.burst = {needed(parameters.burst_begin, "start of the burst"),
                    needed(parameters.burst_end, "end of the burst")};
    format.active = {needed(parameters.active_begin, "start of the active samples"),
                     needed(parameters.active_end, "end of the active samples")};
    format.subcarrier_locked = parameters.subcarrier_locked.value_or(0) > 0;
    format.widescreen = parameters.widescreen.value_or(0) > 0;
    validate(format);

    const Spec& spec = format.spec();
    constexpr double rate_tolerance = 0.02;
    const double rate = parameters.sample_rate.value_or(0);
    if (rate > 0 && std::abs(rate / spec.sample_rate() - 1) > rate_tolerance) {
        throw Error("a sample rate of " + std::to_string(nearest_int(rate)) + " Hz contradicts " +
                    std::string(spec.name) + ", which has " + std::to_string(nearest_int(spec.sample_rate())));
    }
    const int blanking = nearest_int(parameters.blanking.value_or(-1));
    if (blanking >= format.levels.white) {
        throw Error("the blanking level " + std::to_string(blanking) + " is not below the white level");
    }
    format.levels.blanking = blanking > 0 ? blanking : infer_blanking(spec, format.levels);
    recognise_ntsc_j(format);
    return format;
}

} // namespace chromacomb::detail
