#include "console.hpp"

#include <cinttypes>
#include <utility>

namespace cli {

void Console::report_interruption() {
    if (!reports_interruption.exchange(false)) {
        return;
    }
    constexpr std::string_view erase = "\r\x1b[K";
    constexpr std::string_view line = "\r\x1b[Kchromacomb: interrupted; any earlier output is kept\n";
    platform::write_error(line.substr(platform::shows_progress() ? 0 : erase.size()));
}

Progress::Progress(std::optional<std::int64_t> total, std::int64_t first)
    : total_(total), on_terminal_(!console.quiet && platform::shows_progress()) {
    if (console.imitates_ld_tools && total) {
        console.note("Processing from start frame # " + std::to_string(first) + " with a length of " +
                     std::to_string(*total) + " frames");
    }
}

Progress::~Progress() { erase(); }

void Progress::advance() {
    ++count_;
    const double elapsed = seconds();
    if (console.quiet || elapsed < next_report_) {
        return;
    }
    next_report_ = elapsed + seconds_between_reports;
    const double rate = static_cast<double>(count_) / elapsed;
    if (on_terminal_) {
        std::fprintf(stderr, "\rframe %" PRId64, count_);
        if (total_) {
            const auto left = static_cast<std::int64_t>(static_cast<double>(*total_ - count_) / rate);
            std::fprintf(stderr, " of %" PRId64 ", %" PRId64 ":%02d left", *total_, left / 60,
                         static_cast<int>(left % 60));
        }
        std::fprintf(stderr, ", %.0f frames/s\x1b[K", rate);
        is_drawn_ = true;
    } else if (console.imitates_ld_tools) {
        std::fprintf(stderr, "Info: %" PRId64 " frames processed - %.1f FPS\n", count_, rate);
    }
}

void Progress::finish() {
    erase();
    const double elapsed = seconds();
    const double rate = static_cast<double>(count_) / elapsed;
    if (console.imitates_ld_tools && !console.quiet) {
        std::fprintf(stderr, "Info: Processing complete - %" PRId64 " frames in %.3f seconds ( %.1f FPS )\n", count_,
                     elapsed, rate);
    } else if (on_terminal_) {
        std::fprintf(stderr, "%s in %.2f s, %.0f frames/s\n", chromacomb::messages::counted(count_, "frame").c_str(),
                     elapsed, rate);
    }
}

void Progress::erase() {
    if (std::exchange(is_drawn_, false)) {
        std::fputs("\r\x1b[K", stderr);
    }
}

} // namespace cli
