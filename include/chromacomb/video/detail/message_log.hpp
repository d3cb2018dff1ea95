#pragma once

#include <chromacomb/signal/error.hpp>
#include <chromacomb/video/options.hpp>

#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace chromacomb::detail {

/// Words and keeps the messages of opening, and passes each to the options' listener.
class MessageLog {
public:
    explicit MessageLog(const VideoOptions& options) : spelling_(options.spelling), listener_(options.listener) {
        require(spelling_ != nullptr, "the options have no spelling");
    }

    void note(std::string text) { add({Message::Kind::note, std::move(text)}); }
    void warn(std::string text) { add({Message::Kind::warning, std::move(text)}); }

    void add(Message message) {
        all_.push_back(std::move(message));
        if (listener_) {
            listener_(all_.back());
        }
    }

    /// As `detail::spelt`.
    [[nodiscard]] std::string spelt(std::string_view advice) const { return detail::spelt(spelling_, advice); }

    /// Throws `advice`, spelt, unless `condition` holds.
    void insist(bool condition, std::string_view advice) const {
        if (!condition) {
            throw Error(spelt(advice));
        }
    }

    [[nodiscard]] const std::vector<Message>& all() const { return all_; }

private:
    OptionSpelling spelling_;
    MessageListener listener_;
    std::vector<Message> all_;
};

} // namespace chromacomb::detail
