#include "interruption.hpp"

#include "child_process.hpp"
#include "console.hpp"

#include <chromacomb/io/input_file.hpp>
#include <chromacomb/io/output_file.hpp>

#include <chrono>

namespace cli {

bool Interruption::hear() {
    if (!is_deferred_) {
        ChildProcess::abandon(); // First, or ffmpeg could make its draft anew.
        chromacomb::remove_unfinished_outputs();
        console.report_interruption();
        return true;
    }
    using namespace std::chrono;
    const std::int64_t now = duration_cast<milliseconds>(steady_clock::now().time_since_epoch()).count();
    std::int64_t first = never;
    if (heard_at_.compare_exchange_strong(first, now)) {
        chromacomb::end_piped_inputs();
        return false;
    }
    // `timeout` and a closing terminal send two signals, and a finger may bounce. A later one means what it says.
    constexpr std::int64_t milliseconds_of_echo = 2000;
    if (now - first < milliseconds_of_echo) {
        return false;
    }
    ChildProcess::abandon();
    platform::write_error("\nchromacomb: interrupted again; what was written is left as .partial\n");
    return true;
}

} // namespace cli
