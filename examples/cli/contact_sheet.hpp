#pragma once

#include "canvas.hpp"

namespace cli {

/// A picture, and the lines of text to go under it.
struct Panel {
    Frame picture;
    std::vector<std::string> caption;
};

struct SheetLayout {
    Rectangle crop;  ///< The part of each picture to show.
    int zoom = 1;    ///< Each pixel becomes a square of this size.
    int columns = 1; ///< Panels in a row.
};

/// Lays the panels side by side. Throws an `Error` if the sheet would be too large.
Canvas draw_contact_sheet(const std::vector<Panel>& panels, const SheetLayout& layout);

} // namespace cli
