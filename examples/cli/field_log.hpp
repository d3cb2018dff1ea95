#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <mutex>
#include <optional>

namespace cli {

/// Holds what the reading thread learns of each field, until the field's frame is written.
template <class Value>
class FieldLog {
public:
    /// For `VideoOptions`. The log must outlast the video.
    [[nodiscard]] std::function<void(std::int64_t, Value)> listener() {
        return [this](std::int64_t position, Value value) {
            const std::lock_guard lock(mutex_);
            values_[position] = value;
        };
    }

    /// Forgets it, and all before it.
    std::optional<Value> take(std::int64_t position) {
        const std::lock_guard lock(mutex_);
        values_.erase(values_.begin(), values_.lower_bound(position));
        const auto entry = values_.extract(position);
        return entry ? std::optional(entry.mapped()) : std::nullopt;
    }

private:
    std::mutex mutex_;
    std::map<std::int64_t, Value> values_;
};

} // namespace cli
