#pragma once

#include <chromacomb/kernel/sparse.hpp>

#include <vector>

namespace chromacomb::kernel::detail {

/// Moves a list of places on by one slot, each round a ring of its own.
class RingSteps {
public:
    void clear() {
        steps_.clear();
        firsts_.clear();
        ends_.clear();
        moves_ = false;
    }

    /// The next place visits `slots` places, `step` apart from `first`. With one slot it stays where it is.
    void add(Place first, std::size_t step, int slots) {
        steps_.push_back(static_cast<std::int32_t>(step));
        firsts_.push_back(static_cast<std::int32_t>(first));
        ends_.push_back(firsts_.back() + slots * steps_.back());
        moves_ = moves_ || slots > 1;
    }

    /// Adds places that stay at 0, until there are `count`. Whole packs are quicker to advance.
    void fill_up(std::size_t count) {
        while (steps_.size() < count) {
            add(0, 0, 1);
        }
    }

    /// `places` has one for each ring that was added.
    void advance(std::span<Place> places) const {
        auto* values = reinterpret_cast<std::int32_t*>(places.data());
        const std::int32_t* steps = steps_.data();
        const std::int32_t* firsts = firsts_.data();
        const std::int32_t* ends = ends_.data();
        for_each_pack<std::int32_t>(moves_ ? places.size() : 0, [=](auto at) {
            const IntPack next = at(values) + at(steps);
            at.store(values, kernel::select(next == at(ends), at(firsts), next));
        });
    }

private:
    std::vector<std::int32_t> steps_;
    std::vector<std::int32_t> firsts_;
    std::vector<std::int32_t> ends_;
    bool moves_ = false;
};

} // namespace chromacomb::kernel::detail
