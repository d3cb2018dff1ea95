#pragma once

#include "noisy.hpp"

#include <chromacomb/restore/field_stage.hpp>

namespace testing {

inline bool is_same(const Field& a, const Field& b) {
    return a.samples == b.samples && a.chroma == b.chroma && a.colour_gain == b.colour_gain &&
           a.is_first == b.is_first && a.dropouts == b.dropouts;
}

template <class T>
std::vector<const void*> items_around(const std::vector<T>& all, int index, int reach) {
    std::vector<const void*> items;
    for (int other = index - reach; other <= index + reach; ++other) {
        items.push_back(other >= 0 && other < std::ssize(all) ? &all[static_cast<std::size_t>(other)] : nullptr);
    }
    return items;
}

/// Runs one field stage through a clip, and returns how many fields it said that it mended.
template <class Stage>
int mend_clip(Clip& clip, const DecoderSettings& settings = {}) {
    Stage stage({clip.video, settings});
    int mended = 0;
    if constexpr (requires { Stage::reach; }) {
        using Measurement = chromacomb::detail::FieldMeasurement<Stage>;
        std::vector<Measurement> found;
        found.reserve(clip.fields.size());
        for (int k = 0; k < std::ssize(clip.fields); ++k) {
            found.push_back(
                chromacomb::detail::measure_field(stage, Around<Field>(items_around(clip.fields, k, Stage::reach))));
        }
        for (int k = 0; Field & field : clip.fields) {
            const std::vector<const void*> items = items_around(found, k++, Stage::reach);
            const Around<Measurement> around(items);
            if constexpr (requires { stage.mend(field, around); }) {
                mended += stage.mend(field, around) ? 1 : 0;
            } else {
                mended += stage.mend(field, around.own()) ? 1 : 0;
            }
        }
    } else {
        for (Field& field : clip.fields) {
            mended += stage.mend(field) ? 1 : 0;
        }
    }
    return mended;
}

/// Whether a stage leaves every byte of a clip, and says so.
template <class Stage>
bool leaves_alone(const Clip& clip) {
    Clip after = clip;
    return mend_clip<Stage>(after) == 0 &&
           std::equal(clip.fields.begin(), clip.fields.end(), after.fields.begin(), is_same);
}

/// Adds `change(line, column)` to a field's luma or composite, where black to white is 1.
template <class Change>
void add_to_samples(Field& field, const VideoFormat& format, Change change) {
    std::uint16_t* code = field.samples.data();
    for (int line = 0; line < format.height; ++line) {
        for (int x = 0; x < format.width; ++x, ++code) {
            *code = static_cast<std::uint16_t>(
                std::clamp(*code + change(line, x) * format.levels.range() + 0.5, 0.0, 65535.0));
        }
    }
}

/// The largest, over the fields, of the root mean square difference of two clips' pictures, where black to white is 1.
inline double worst_field_difference(const Clip& a, const Clip& b) {
    const VideoFormat& format = a.video;
    double worst = 0;
    for (std::size_t k = 0; k < a.fields.size(); ++k) {
        double sum = 0;
        int count = 0;
        for (int line = 30; line < 250; line += 3) {
            for (int n = line * format.width + format.active.begin; n < line * format.width + format.active.end; ++n) {
                const double difference = a.fields[k].samples.data()[n] - b.fields[k].samples.data()[n];
                sum += difference * difference;
                ++count;
            }
        }
        worst = std::max(worst, std::sqrt(sum / count) / format.levels.range());
    }
    return worst;
}

/// A frame of `landscape`, encoded once for each standard and kind.
inline const Clip& landscape_clip(System system, bool is_pair) {
    static std::array<Clip, 2 * known_systems.size()> clips;
    Clip& clip = clips[2 * static_cast<std::size_t>(system) + (is_pair ? 1 : 0)];
    if (clip.fields.empty()) {
        const VideoFormat format = VideoFormat::of(system);
        clip = encode_still(format, 1, panned(format, 0, 0), {.separate_chroma = is_pair});
    }
    return clip;
}

} // namespace testing
