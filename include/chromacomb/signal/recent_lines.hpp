#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

namespace chromacomb {

/// Keeps one stage's results for the last few lines, and has each made when it is first wanted. `Store` is a
/// `LineStore`, or a vector of anything else.
///
///     RecentLines<LineStore<float>> bands({3, width});
///     std::span<float> band = bands.get(line, [&](std::span<float> out) { /* ... */ });
template <class Store>
class RecentLines {
public:
    /// It keeps as many lines as `store` holds, which is one or more.
    explicit RecentLines(Store store) : store_(std::move(store)), keys_(store_.size(), none) {}

    /// For a new field.
    void forget() { std::fill(keys_.begin(), keys_.end(), none); }

    /// The result for `line`. If it is not there, `make(result)` fills it first, in place of another's.
    template <class Make>
    decltype(auto) get(int line, Make&& make) {
        return get(slot_of(line), line, make);
    }

    /// Likewise, even if it is there already.
    template <class Make>
    decltype(auto) remake(int line, Make&& make) {
        keys_[static_cast<std::size_t>(slot_of(line))] = none;
        return get(line, make);
    }

    /// For a caller that shares out the slots itself, and tells their lines apart by `key`.
    template <class Make>
    decltype(auto) get(int slot, std::int64_t key, Make&& make) {
        decltype(auto) result = store_[slot];
        if (keys_[static_cast<std::size_t>(slot)] != key) {
            make(result);
            keys_[static_cast<std::size_t>(slot)] = key;
        }
        return result;
    }

private:
    static constexpr std::int64_t none = INT64_MIN;

    [[nodiscard]] int slot_of(int line) const {
        return static_cast<int>(static_cast<unsigned>(line) % static_cast<unsigned>(keys_.size()));
    }

    Store store_;
    std::vector<std::int64_t> keys_;
};

} // namespace chromacomb
