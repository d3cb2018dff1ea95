#include <chromacomb/bench/kernel.hpp>
#include <chromacomb/tape/colour_under.hpp>

namespace {

template <class T>
void add_tape_chains(const std::string& type) {
    using namespace chromacomb;
    const auto chain = [](int number, TapeMode mode) {
        return ColourUnder<T>({Ntsc::spec, embodiment(number, Ntsc::spec), mode});
    };
    bench::add_part("tape/converter/" + type,
                    FrequencyConverter<T, Shifter::after_mixers>({-1, 6}, design::hilbert(39)));
    bench::add_part("tape/record1/" + type, chain(1, TapeMode::record));
    for (int number = 1; number <= embodiment_count; ++number) {
        bench::add_part("tape/play" + std::to_string(number) + "/" + type, chain(number, TapeMode::play));
    }
}

void add_tape_benchmarks() {
    add_tape_chains<float>("float");
    add_tape_chains<std::int16_t>("int16");
}

} // namespace
