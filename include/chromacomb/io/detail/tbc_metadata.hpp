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
    bool is_tape = false; ///< Its colour is in a second file.

    std::string saved_decoder;
    Value chroma_gain, chroma_phase, luma_noise_reduction, is_adaptive, adapt_threshold, chroma_weight;
    Value transform_threshold, first_row, end_row;

    Value sound_rate, sound_bits, sound_is_signed, sound_is_little_endian;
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

/// The settings that ld-analyse saves. A picture can do without these, so one that is no number counts as absent.
inline constexpr std::array<TbcParameterName, 9> tbc_setting_names{{
    {&TbcParameters::chroma_gain, "chroma_gain", "chromaGain"},
    {&TbcParameters::chroma_phase, "chroma_phase", "chromaPhase"},
    {&TbcParameters::luma_noise_reduction, "luma_nr", "lumaNR"},
    {&TbcParameters::is_adaptive, "ntsc_adaptive", "ntscAdaptive"},
    {&TbcParameters::adapt_threshold, "ntsc_adapt_threshold", "ntscAdaptThreshold"},
    {&TbcParameters::chroma_weight, "ntsc_chroma_weight", "ntscChromaWeight"},
    {&TbcParameters::transform_threshold, "pal_transform_threshold", "palTransformThreshold"},
    {&TbcParameters::first_row, "first_active_frame_line", "firstActiveFrameLine"},
    {&TbcParameters::end_row, "last_active_frame_line", "lastActiveFrameLine"},
}};

/// Likewise the format of the sound, which has a table or an object of its own.
inline constexpr std::array<TbcParameterName, 4> tbc_sound_names{{
    {&TbcParameters::sound_rate, "sample_rate", "sampleRate"},
    {&TbcParameters::sound_bits, "bits", "bits"},
    {&TbcParameters::sound_is_signed, "is_signed", "isSigned"},
    {&TbcParameters::sound_is_little_endian, "is_little_endian", "isLittleEndian"},
}};

/// A TBC file's metadata, at one bit a field. Dropouts stay in the file until they are asked for.
class TbcMetadata {
public:
    virtual ~TbcMetadata() = default;

    TbcParameters parameters;
    std::vector<bool> is_first;       ///< For each stored field.
    std::int64_t fields_unlisted = 0; ///< How many more its writer may have stored before it listed them.

    /// Replaces `list` with the dropouts of stored field `index`. It is quickest when `index` rises.
    virtual void read_dropouts(std::int64_t index, std::vector<Dropout>& list) = 0;

    virtual std::vector<FieldNotes> read_notes() = 0;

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

/// Some tools write -1 for a count that they do not know.
inline std::optional<int> to_sample_count(std::optional<double> value) {
    return value && *value >= 0 ? std::optional(nearest_int(*value)) : std::nullopt;
}

inline std::optional<std::int64_t> to_rf_place(std::optional<double> value) {
    constexpr double furthest = 1e14; // In samples: four weeks at 40 MHz.
    return value && *value >= 0 && *value < furthest ? std::optional<std::int64_t>(std::llround(*value)) : std::nullopt;
}

inline std::uint32_t to_vbi_code(std::optional<double> value) {
    return value && *value > 0 && *value <= 0xffffff ? static_cast<std::uint32_t>(*value) : 0;
}

inline SavedSettings to_saved_settings(const TbcParameters& parameters) {
    // ld-analyse writes -1 for a setting that it has not saved, even for the phase.
    const auto saved = [](TbcParameters::Value value) { return value == -1.0 ? std::nullopt : value; };
    const auto row = [](TbcParameters::Value value) {
        return value && *value > 0 ? std::optional(nearest_int(*value)) : std::nullopt;
    };
    const bool is_fixed_3d = parameters.saved_decoder == "ntsc3d" && parameters.is_adaptive == 0.0;
    return {is_fixed_3d ? "ntsc3dnoadapt" : parameters.saved_decoder,
            saved(parameters.chroma_gain),
            saved(parameters.chroma_phase),
            saved(parameters.luma_noise_reduction),
            saved(parameters.adapt_threshold),
            saved(parameters.chroma_weight),
            saved(parameters.transform_threshold),
            row(parameters.first_row),
            row(parameters.end_row)};
}

inline PcmFormat to_pcm_format(const TbcParameters& parameters) {
    const auto positive = [](TbcParameters::Value value, int otherwise) {
        return value && *value >= 1 ? nearest_int(*value) : otherwise;
    };
    const PcmFormat usual;
    return {positive(parameters.sound_rate, usual.rate), positive(parameters.sound_bits, usual.bits),
            parameters.sound_is_signed != 0.0, parameters.sound_is_little_endian != 0.0};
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
