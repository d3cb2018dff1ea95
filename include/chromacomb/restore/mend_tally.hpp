#pragma once

#include <chromacomb/decode/mend_listener.hpp>

#include <map>
#include <mutex>
#include <string>
#include <vector>

namespace chromacomb {

/// Counts the fields that each stage mends.
///
///     const auto tally = std::make_shared<MendTally>();
///     settings.mend_listener = tally;
class MendTally final : public MendListener {
public:
    struct Count {
        std::string stage;
        std::int64_t fields = 0;

        bool operator==(const Count&) const = default;
    };

    void mended(std::int64_t /*index*/, std::string_view stage) override {
        const std::lock_guard lock(mutex_);
        ++fields_[std::string(stage)];
    }

    /// So far, by name.
    [[nodiscard]] std::vector<Count> counts() const {
        const std::lock_guard lock(mutex_);
        std::vector<Count> all;
        all.reserve(fields_.size());
        for (const auto& [stage, fields] : fields_) {
            all.push_back({stage, fields});
        }
        return all;
    }

private:
    mutable std::mutex mutex_;
    std::map<std::string, std::int64_t> fields_;
};

} // namespace chromacomb
