#pragma once

#include <chromacomb/raw/report.hpp>
#include <chromacomb/signal/quantile.hpp>
#include <chromacomb/video/source.hpp>

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>
#include <vector>

namespace chromacomb {

/// What is typical of a capture, from a sample of its fields. Each level is a median.
struct SignalSummary {
    std::int64_t fields = 0; ///< How many were measured.

    double noise = 0;                     ///< As in `FieldReport`.
    std::optional<double> chroma_noise{}; ///< Likewise.
    std::vector<MeasuredTone> tones{};    ///< Those in at least two fields and a quarter of them, the strongest first.

    std::int64_t fields_with_colour = 0;    ///< Of those measured.
    double burst_level = 0;                 ///< In the fields with colour.
    std::optional<secam::Carriers> secam{}; ///< Of the middle field, in SECAM.

    std::optional<std::int64_t> dropouts{}; ///< In all the fields measured, if the metadata has a list.
    double share_lost = 0;                  ///< Of those fields' samples, to dropouts.

    /// For raw samples: the field with the median jitter, which an edit or a dropout cannot be.
    std::optional<SignalReport> signal{};
    std::string fault{}; ///< What cut the sample of a TBC or CVBS capture short, if anything did.
};

namespace detail {

/// Both fields of frames that are spread evenly through a file. Anything else has to be read from its start.
inline std::vector<std::int64_t> positions_to_sample(const VideoSource& source) {
    // Enough for a steady median, in well under a second.
    constexpr std::int64_t most_frames_spread = 32;
    constexpr std::int64_t frames_from_start = 12;
    const std::int64_t frames =
        source.can_reopen() ? source.info().frames.value_or(frames_from_start) : frames_from_start;
    const std::int64_t count = std::min(frames, most_frames_spread);
    std::vector<std::int64_t> positions;
    for (std::int64_t part = 0; part < count; ++part) {
        const std::int64_t frame = frames * (2 * part + 1) / (2 * count);
        positions.insert(positions.end(), {2 * frame, 2 * frame + 1});
    }
    return positions;
}

/// The median of what `value_of` gives for the items that have one, or nothing if none has.
template <class Items, class ValueOf>
std::optional<double> median_among(const Items& items, ValueOf value_of) {
    std::vector<double> values;
    for (const auto& item : items) {
        if (const std::optional<double> value = value_of(item)) {
            values.push_back(*value);
        }
    }
    return values.empty() ? std::nullopt : std::optional(median_of(values));
}

inline std::vector<MeasuredTone> lasting_tones(const std::vector<FieldReport>& reports) {
    // In hertz: two of the tone finder's bins.
    constexpr double same_tone = 30e3;
    // What is seen more seldom than this is likely to be the picture's own.
    const std::size_t least_sightings = std::max<std::size_t>(reports.size() / 4, 2);
    std::vector<MeasuredTone> all;
    for (const FieldReport& report : reports) {
        all.insert(all.end(), report.tones.begin(), report.tones.end());
    }
    std::sort(all.begin(), all.end(), [](const MeasuredTone& a, const MeasuredTone& b) {
        return std::pair(a.is_in_chroma, a.frequency) < std::pair(b.is_in_chroma, b.frequency);
    });
    std::vector<MeasuredTone> lasting;
    for (auto first = all.begin(); first != all.end();) {
        const auto last = std::adjacent_find(first, all.end(), [](const MeasuredTone& a, const MeasuredTone& b) {
            return a.is_in_chroma != b.is_in_chroma || b.frequency - a.frequency > same_tone;
        });
        const std::span<const MeasuredTone> sightings(first, last == all.end() ? last : last + 1);
        if (sightings.size() >= least_sightings) {
            MeasuredTone& tone = lasting.emplace_back(sightings[sightings.size() / 2]);
            tone.amplitude = median_among(sightings, [](const MeasuredTone& one) { return one.amplitude; }).value_or(0);
        }
        first += std::ssize(sightings);
    }
    std::sort(lasting.begin(), lasting.end(), [](const auto& a, const auto& b) { return a.amplitude > b.amplitude; });
    return lasting;
}

inline void sum_up_dropouts(const std::vector<FieldReport>& reports, const VideoFormat& format,
                            SignalSummary& summary) {
    std::int64_t count = 0;
    std::int64_t samples = 0;
    for (const FieldReport& report : reports) {
        count += std::ssize(report.dropouts);
        for (const Dropout& dropout : report.dropouts) {
            samples += std::max(std::min(dropout.samples.end, format.width) - std::max(dropout.samples.begin, 0), 0);
        }
    }
    summary.dropouts = count;
    summary.share_lost =
        static_cast<double>(samples) / static_cast<double>(reports.size() * format.samples_per_field());
}

inline std::string describe_noise(double noise) {
    // Below what 16 bits can hold.
    constexpr double quietest = 1e-5;
    return with_decimals(-20 * std::log10(std::max(noise, quietest)), 1) + " dB below white";
}

inline std::string describe_tones(const std::vector<MeasuredTone>& tones) {
    std::string text;
    for (const MeasuredTone& tone : tones) {
        text += (text.empty() ? "" : "; ") + with_decimals(tone.frequency / 1e6, 2) + " MHz at " +
                with_decimals(100 * tone.amplitude, 2) + "% of white" + (tone.is_in_chroma ? ", in chroma" : "");
    }
    return text.empty() ? "none" : text;
}

inline std::string describe_burst(const SignalSummary& summary) {
    const std::int64_t without = summary.fields - summary.fields_with_colour;
    if (without == summary.fields) {
        return "none";
    }
    return with_decimals(100 * summary.burst_level, 0) + "% of standard height" +
           (without > 0 ? ", and none in " + counted(without, "field") : "");
}

inline std::string describe_dropouts(const SignalSummary& summary) {
    if (summary.dropouts.value_or(0) == 0) {
        return summary.dropouts ? "none listed" : "no list";
    }
    return std::to_string(*summary.dropouts) + ", over " + with_decimals(100 * summary.share_lost, 4) +
           "% of the samples";
}

} // namespace detail

/// Measures up to 64 fields spread through a file, or the first 24 of raw samples or a pipe. That uses `source` up.
inline SignalSummary summarise(VideoSource& source) {
    using detail::median_among;
    SignalSummary summary;
    std::vector<FieldReport> reports;
    try {
        for (const std::int64_t position : detail::positions_to_sample(source)) {
            std::optional<FieldReport> report = source.measure(position);
            if (!report) {
                break;
            }
            reports.push_back(std::move(*report));
        }
    } catch (const Error& error) {
        if (source.raw_status() != nullptr) {
            throw;
        }
        summary.fault = error.what();
    }
    if (reports.empty()) {
        return summary;
    }
    summary.fields = std::ssize(reports);
    summary.noise = median_among(reports, [](const FieldReport& field) { return field.noise; }).value_or(0);
    summary.chroma_noise = median_among(reports, [](const FieldReport& field) { return field.chroma_noise; });
    summary.tones = detail::lasting_tones(reports);
    summary.fields_with_colour =
        std::count_if(reports.begin(), reports.end(), [](const FieldReport& field) { return field.has_colour; });
    const auto level_of = [](const FieldReport& field) {
        return field.has_colour ? std::optional(field.burst_level) : std::nullopt;
    };
    summary.burst_level = median_among(reports, level_of).value_or(0);
    if (source.lists_dropouts()) {
        detail::sum_up_dropouts(reports, source.stored_format(), summary);
    }

    const auto middle = reports.begin() + std::ssize(reports) / 2;
    summary.secam = middle->secam;
    const auto jitter_of = [](const FieldReport& field) { return field.signal ? field.signal->jitter : 0; };
    std::nth_element(reports.begin(), middle, reports.end(),
                     [&](const FieldReport& a, const FieldReport& b) { return jitter_of(a) < jitter_of(b); });
    summary.signal = middle->signal;
    return summary;
}

/// As `chromacomb info` prints it.
inline std::vector<ReportLine> describe(const SignalSummary& summary) {
    if (summary.fields == 0) {
        return {};
    }
    if (summary.signal) {
        std::vector<ReportLine> lines = describe(*summary.signal);
        lines.push_back({"tones", detail::describe_tones(summary.tones)});
        return lines;
    }
    return {
        {"measured on", detail::counted(summary.fields, "field")},
        {"noise", detail::describe_noise(summary.noise) +
                      (summary.chroma_noise ? "; in chroma, " + detail::describe_noise(*summary.chroma_noise) : "")},
        {"tones", detail::describe_tones(summary.tones)},
        summary.secam ? ReportLine{"carriers", describe(*summary.secam)}
                      : ReportLine{"burst", detail::describe_burst(summary)},
        {"dropouts", detail::describe_dropouts(summary)}};
}

} // namespace chromacomb
