#pragma once

#include <chromacomb/video/named_options.hpp>
#include <chromacomb/video/open_video.hpp>

#include <optional>
#include <string>
#include <vector>

// What the C interface and the Python module add to `open_video`, so that they agree.
namespace bindings {

using namespace chromacomb;

inline VideoOptions default_options() { return {.pixels = Pixels::rgb48}; }

/// Surveying a pipe would use up its frames.
inline void survey_unless_piped(Video& video) {
    if (video.can_repeat()) {
        video.survey();
    }
}

/// Empty for a pipe that does not tell.
inline std::optional<std::int64_t> count_frames(Video& video) {
    survey_unless_piped(video);
    return video.frame_count();
}

inline std::vector<std::string> texts_of(const std::vector<Message>& messages, Message::Kind kind) {
    std::vector<std::string> texts;
    for (const Message& message : messages) {
        if (message.kind == kind) {
            texts.push_back(message.text);
        }
    }
    return texts;
}

/// The notes or warnings on the whole input. A fault that reading will meet is among the warnings.
inline std::vector<std::string> all_texts(Video& video, Message::Kind kind) {
    survey_unless_piped(video);
    std::vector<Message> messages = video.messages();
    if (!video.info().fault.empty()) {
        messages.push_back({Message::Kind::warning, video.info().fault});
    }
    return texts_of(messages, kind);
}

} // namespace bindings
