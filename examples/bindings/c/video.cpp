#include "boundary.hpp"

using namespace bindings;

/// A video, and what its last results point into.
struct chromacomb_video {
    Video video;
    std::shared_ptr<VideoFrame> frame{};
    std::optional<SeparatedFrame> planes{};
    chromacomb_separated separated{};
    std::vector<chromacomb_tone> tones{};
    std::vector<chromacomb_dropout> dropouts{};
    chromacomb_field field{};
    std::string warnings{};
    std::string notes{};
};

namespace {

template <class Options, class MakeInput>
chromacomb_video* opened(const Options* options, MakeInput make_input) {
    return guarded<chromacomb_video*>(
        nullptr, [&] { return new chromacomb_video{open_video(make_input(), options_from(options))}; });
}

template <class Found>
auto& existing(Found& found, const char* what, std::int64_t number) {
    if (!found) {
        throw Error("there is no " + std::string(what) + " " + std::to_string(number) + ": the input ends before it");
    }
    return *found;
}

const char* said_of(chromacomb_video* video, Message::Kind kind) {
    return guarded<const char*>(nullptr, [&] {
        chromacomb_video& own = given(video, "the video");
        return join_into(kind == Message::Kind::note ? own.notes : own.warnings, all_texts(own.video, kind));
    });
}

} // namespace

const char* chromacomb_version() { return CHROMACOMB_VERSION; }

const char* chromacomb_error() { return last_error.data(); }

chromacomb_video* chromacomb_open(const char* path, const chromacomb_options* options) {
    return opened(options, [&] { return &given(path, "the path"); });
}

chromacomb_video* chromacomb_open_with(const char* path, const chromacomb_setting* settings) {
    return opened(settings, [&] { return &given(path, "the path"); });
}

chromacomb_video* chromacomb_open_memory(const void* bytes, size_t size, const chromacomb_setting* settings) {
    return opened(settings,
                  [&] { return std::span(&given(static_cast<const std::byte*>(bytes), "the memory"), size); });
}

chromacomb_video* chromacomb_open_fields(const uint16_t* samples, const uint16_t* chroma, size_t count,
                                         const chromacomb_setting* settings) {
    return opened(settings, [&] {
        return VideoInput::fields({&given(samples, "the memory"), count}, {chroma, chroma != nullptr ? count : 0});
    });
}

void chromacomb_close(chromacomb_video* video) { delete video; }

int64_t chromacomb_frame_count(chromacomb_video* video) {
    return guarded<int64_t>(-1, [&] {
        const std::optional<std::int64_t> count = count_frames(given(video, "the video").video);
        require(count.has_value(), "this pipe does not tell its length");
        return count.value_or(0);
    });
}

int chromacomb_get_frame(chromacomb_video* video, int64_t number, chromacomb_frame* frame) {
    return guarded(-1, [&] {
        Video& own = given(video, "the video").video;
        video->frame = own.frame(number);
        given(frame, "the frame") = describe_frame(existing(video->frame, "frame", number), own.width(), own.height(),
                                                   own.format(), own.presentation().frame_rate);
        return 0;
    });
}

const chromacomb_separated* chromacomb_separate(chromacomb_video* video, int64_t number) {
    return guarded<const chromacomb_separated*>(nullptr, [&] {
        chromacomb_video& own = given(video, "the video");
        own.planes = own.video.separated(number);
        const SeparatedFrame& planes = existing(own.planes, "frame", number);
        own.separated = {planes.width, planes.height, planes.luma.data(), planes.chroma.data()};
        return &own.separated;
    });
}

const chromacomb_field* chromacomb_measure_field(chromacomb_video* video, int64_t number) {
    return guarded<const chromacomb_field*>(nullptr, [&] {
        chromacomb_video& own = given(video, "the video");
        const std::optional<FieldReport> measured = own.video.measure_field(number);
        const FieldReport& report = existing(measured, "field", number);
        own.tones.clear();
        for (const MeasuredTone& tone : report.tones) {
            own.tones.push_back({tone.frequency, tone.amplitude, tone.is_in_chroma});
        }
        own.dropouts.clear();
        for (const Dropout& dropout : report.dropouts) {
            own.dropouts.push_back({dropout.line, dropout.samples.begin, dropout.samples.end});
        }
        own.field = {.stored_index = report.stored_index,
                     .is_first = report.is_first,
                     .noise = report.noise,
                     .chroma_noise = report.chroma_noise.value_or(-1),
                     .has_colour = report.has_colour,
                     .burst_level = report.burst_level,
                     .burst_phase = report.burst_phase,
                     .tones = own.tones.data(),
                     .tone_count = own.tones.size(),
                     .dropouts = own.dropouts.data(),
                     .dropout_count = own.dropouts.size()};
        return &own.field;
    });
}

const char* chromacomb_warnings(chromacomb_video* video) { return said_of(video, Message::Kind::warning); }

const char* chromacomb_notes(chromacomb_video* video) { return said_of(video, Message::Kind::note); }
