#pragma once

#include "support/clips.hpp"

#include <chromacomb/raw/raw_source.hpp>

#include <cstring>
#include <random>

namespace testing {

/// What a capture card does to a signal. Levels are in units of blanking to white.
struct Card {
    double rate = 28636363;
    double clock_error = 0;
    double skipped_lines = 0;
    double noise = 0;  ///< Root mean square.
    double hum = 0;    ///< Peak, at 50 Hz.
    double wobble = 0; ///< Peak timing error in microseconds, which repeats every 170 lines.
};

inline const double noise_35_db_down = std::pow(10, -35.0 / 20);

/// The fields of `clip` as one unbroken signal, with blanking at 0 and white at 1.
inline std::vector<float> digitise(const Clip& clip, const Card& card) {
    const VideoFormat& format = clip.video;
    const Spec& spec = format.spec();
    constexpr std::size_t margin = 256;
    std::vector<float> source(margin);
    for (const Field& field : clip.fields) {
        const int count = format.width * (field.is_first ? format.height : format.height - 1);
        std::transform(field.samples.begin(), field.samples.begin() + count, std::back_inserter(source), [&](int code) {
            return static_cast<float>(code - format.levels.blanking) /
                   static_cast<float>(format.levels.white - format.levels.blanking);
        });
    }
    const auto line_count = static_cast<int>(source.size() - margin) / format.width;
    source.resize(source.size() + margin);

    const double rate = card.rate * (1 + card.clock_error);
    const auto start_of = [&](int line) {
        const double seconds = (line - card.skipped_lines) / spec.line_rate();
        return rate * (seconds + 1e-6 * card.wobble * std::sin(radians(360) * line / 170));
    };
    const auto filter = PolyphaseFilter::between(spec.sample_rate(), rate, 5.8e6, 70);
    std::vector<float> signal(static_cast<std::size_t>(std::ceil(start_of(line_count))));
    for (int line = static_cast<int>(card.skipped_lines); line < line_count; ++line) {
        const double step = 4 * spec.cycles_per_line.value() / (start_of(line + 1) - start_of(line));
        const double first = std::max(std::ceil(start_of(line)), 0.0);
        const std::span out(&signal[static_cast<std::size_t>(first)],
                            static_cast<std::size_t>(std::ceil(start_of(line + 1)) - first));
        const double hum = card.hum * std::sin(radians(360) * 50 * line / spec.line_rate());
        filter.sample(&source[margin], line * format.width + (first - start_of(line)) * step, step, out,
                      {1, static_cast<float>(hum)});
    }

    // The sum of four random bytes is near enough to Gaussian.
    std::mt19937 random(7);
    const auto scale = static_cast<float>(card.noise / std::sqrt(4 * (256 * 256 - 1) / 12.0));
    for (std::size_t i = 0; i < signal.size() && card.noise > 0; ++i) {
        const auto bits = random();
        const auto sum = static_cast<int>((bits & 255) + (bits >> 8 & 255) + (bits >> 16 & 255) + (bits >> 24));
        signal[i] += scale * static_cast<float>(sum - 510);
    }
    return signal;
}

/// `signal` as the bytes of a file.
template <class Stored = float>
ByteReader stored_as(const std::vector<float>& signal, float gain = 1, float offset = 0) {
    std::vector<Stored> stored(signal.size());
    std::transform(signal.begin(), signal.end(), stored.begin(), [=](float x) {
        return static_cast<Stored>(std::integral<Stored> ? std::floor(x * gain + offset + 0.5F) : x * gain + offset);
    });
    return [stored = std::move(stored), done = std::size_t{0}](std::span<std::byte> bytes) mutable {
        const auto rest = std::as_bytes(std::span(stored)).subspan(done);
        const std::size_t count = std::min(bytes.size(), rest.size());
        std::copy_n(rest.begin(), count, bytes.begin());
        done += count;
        return count;
    };
}

inline Clip read_all(FieldSource& source) {
    Clip clip;
    clip.video = source.format();
    for (Field field; source.read(field);) {
        clip.fields.push_back(field);
    }
    return clip;
}

/// Three frames of bars, encoded once.
inline const Clip& bars_in(System system) {
    static std::map<System, Clip> clips;
    if (!clips.contains(system)) {
        const VideoFormat format = VideoFormat::of(system);
        clips[system] = encode_still(format, 3, make_pattern(Pattern::bars, format));
    }
    return clips[system];
}

/// The root mean square difference between the pictures of two fields, as a share of white.
inline double picture_difference(const VideoFormat& format, const Field& a, const Field& b) {
    const Interval lines = lines_in(format.active_rows, 1);
    double sum = 0;
    for (int line = lines.begin; line < lines.end; ++line) {
        for (int x = format.active.begin; x < format.active.end; ++x) {
            const auto i = static_cast<std::size_t>(line * format.width + x);
            const double difference = a.samples[i] - b.samples[i];
            sum += difference * difference;
        }
    }
    return std::sqrt(sum / lines.size() / format.active.size()) / format.levels.range();
}

} // namespace testing
