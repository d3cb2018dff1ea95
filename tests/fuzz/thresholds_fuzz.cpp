#include "fuzz.hpp"

#include <chromacomb/io/thresholds_file.hpp>

namespace {

std::vector<std::string> thresholds_seeds() {
    using namespace std::string_literals;
    return {"0.4 1 0\n.5\t4e-1\n", "\xef\xbb\xbf+0.25\r\n", "\xfe\xff\0001\0 \0000"s, "\xff\xfe\0\0001\0\0\0"s};
}

void run_thresholds(std::string_view input) {
    for (const double threshold : chromacomb::read_thresholds(fuzz::save("x.txt", input))) {
        fuzz::expect(threshold >= 0 && threshold <= 1, "a threshold is from 0 to 1");
    }
}

fuzz::Target thresholds_target() { return {"thresholds", thresholds_seeds, run_thresholds}; }

} // namespace
