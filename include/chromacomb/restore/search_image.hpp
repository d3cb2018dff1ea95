#pragma once

#include <chromacomb/kernel/block_match.hpp>
#include <chromacomb/restore/plane.hpp>
#include <chromacomb/signal/compiler.hpp>

namespace chromacomb::restore {

/// Luma as the motion search sees it: in 8 bits, without its finest grain, at full size and at a quarter.
class SearchImage {
public:
    static constexpr int reduction = 4; ///< From the fine level to the coarse.

    /// Bytes that are at least one block wide and high.
    struct Level {
        int width;                       ///< In samples.
        int height;                      ///< In rows.
        std::vector<std::uint8_t> bytes; ///< Row after row.

        Level(int columns, int rows)
            : width(std::max(columns, kernel::block_width)), height(std::max(rows, kernel::block_width)),
              bytes(static_cast<std::size_t>(width * height)) {}

        [[nodiscard]] const std::uint8_t* at(int x, int y) const { return bytes.data() + y * width + x; }
    };

    /// A blank image of this size.
    SearchImage(int width, int height) : fine_(width, height), coarse_(width / reduction, height / reduction) {}

    /// The image of a plane of luma.
    explicit SearchImage(Plane luma) : SearchImage(detail::checked(luma).width, luma.height) {
        fill(luma, {0, luma.height});
    }

    /// Takes some rows, from a multiple of `reduction`. Threads may fill different rows at once.
    void fill(Plane luma, Interval rows) {
        chromacomb::detail::require(!luma.empty() && luma.width <= fine_.width && rows.begin >= 0 &&
                                        rows.end <= std::min(luma.height, fine_.height),
                                    "the rows must lie in the plane and in the search image");
        for (int y = rows.begin; y < rows.end; ++y) {
            const std::uint16_t* CHROMACOMB_RESTRICT in = luma.row(y);
            std::uint8_t* CHROMACOMB_RESTRICT out = fine_.bytes.data() + y * fine_.width;
            for (int x = 1; x < luma.width - 2; ++x) {
                out[x] = static_cast<std::uint8_t>((in[x - 1] + in[x] + in[x + 1] + in[x + 2]) >> 10);
            }
        }
        for (int y = rows.begin / reduction; y < rows.end / reduction; ++y) {
            const std::uint8_t* CHROMACOMB_RESTRICT in = fine_.at(1, reduction * y);
            std::uint8_t* CHROMACOMB_RESTRICT out = coarse_.bytes.data() + y * coarse_.width;
            const int stride = fine_.width;
            for (int x = 0; x < luma.width / reduction; ++x) {
                const std::uint8_t* top = in + reduction * x;
                out[x] = static_cast<std::uint8_t>((top[0] + top[stride] + top[2 * stride] + top[3 * stride]) / 4);
            }
        }
    }

    [[nodiscard]] const Level& fine() const { return fine_; }
    [[nodiscard]] const Level& coarse() const { return coarse_; }

private:
    Level fine_;
    Level coarse_;
};

} // namespace chromacomb::restore
