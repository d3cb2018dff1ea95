#pragma once

#include "command.hpp"

#include <chromacomb/signal/colour.hpp>
#include <chromacomb/signal/frame.hpp>

#include <string>

namespace cli {

struct Rectangle {
    int x = 0;
    int y = 0;
    int width = 0;
    int height = 0;
};

/// A picture to draw plots and labels on. What falls outside it is dropped.
class Canvas {
public:
    /// The pixels from one line of text to the next.
    static constexpr int line_height = 24;

    static constexpr Rgb paper{1, 1, 1};
    static constexpr Rgb ink{0.1, 0.1, 0.1};

    /// Which part of a text lies at its `x`.
    enum class Anchor { left, centre, right };

    Canvas(int width, int height);

    void fill(Rectangle area, Rgb colour);

    /// One line of text, with its top at `y`. Characters outside ASCII show as question marks.
    void text(int x, int y, const std::string& words, Anchor anchor = Anchor::left, Rgb colour = ink);

    [[nodiscard]] static int width_of(const std::string& words);

    [[nodiscard]] const Frame& frame() const { return frame_; }

private:
    Frame frame_;
};

/// `value` with `decimals` places.
std::string fixed(double value, int decimals);

} // namespace cli
