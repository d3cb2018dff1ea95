#include <chromacomb/bench/kernel.hpp>
#include <chromacomb/kernel/ten_bits.hpp>
#include <chromacomb/stream/line_scaler.hpp>

namespace {

void add_scale_benchmarks() {
    using namespace chromacomb;
    const std::vector<std::uint16_t> line(928, 30000);
    const auto add_scaler = [&](const std::string& name, int width) {
        bench::add_work<std::uint16_t>(name, line.size(),
                                       [in = line, out = line, scaler = LineScaler(928, width)]() mutable {
                                           scaler.scale(in.data(), out.data());
                                       });
    };
    add_scaler("scale/to_bt601", 706);
    add_scaler("scale/halve", 464);
    bench::add_work<std::uint16_t>("scale/to_ten_bits", line.size(),
                                   [in = line, out = line]() mutable { kernel::to_ten_bits(in.data(), out); });
}

} // namespace
