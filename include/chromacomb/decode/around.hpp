#pragma once

#include <cstddef>
#include <span>

namespace chromacomb {

/// Something of one field, and the same of the fields near it in time.
///
///     if (const Field* before = fields[-1]) { compare(*before, fields.own()); }
template <class T>
class Around {
public:
    /// `items` point to `T`s. The own one is in their middle.
    explicit Around(std::span<const void* const> items) : items_(items) {}

    /// How many fields it holds to each side.
    [[nodiscard]] int reach() const { return static_cast<int>(items_.size() / 2); }

    /// That of the field `offset` later, or null past the reach or the capture's ends.
    [[nodiscard]] const T* operator[](int offset) const {
        const auto place = static_cast<std::size_t>(offset + reach());
        return place < items_.size() ? static_cast<const T*>(items_[place]) : nullptr;
    }

    [[nodiscard]] const T& own() const { return *(*this)[0]; }

private:
    std::span<const void* const> items_;
};

} // namespace chromacomb
