#include "benchmarks.hpp"

#include <benchmark/benchmark.h>

int main(int argc, char** argv) {
    using chromacomb::Isa;
#ifdef CHROMACOMB_BENCH_SCALAR
    add_kernel_benchmarks<Isa::scalar>();
#endif
    add_kernel_benchmarks<Isa::baseline>();
#ifdef CHROMACOMB_WIDE_VARIANTS
    if (chromacomb::widest_isa() >= Isa::avx2) {
        add_kernel_benchmarks<Isa::avx2>();
    }
    if (chromacomb::widest_isa() >= Isa::avx512) {
        add_kernel_benchmarks<Isa::avx512>();
    }
#endif
    add_preset_benchmarks();

    benchmark::Initialize(&argc, argv);
    if (benchmark::ReportUnrecognizedArguments(argc, argv)) {
        return 1;
    }
    return benchmark::RunSpecifiedBenchmarks() > 0 ? 0 : 1;
}
