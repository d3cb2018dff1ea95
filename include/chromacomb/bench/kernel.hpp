#pragma once

#include <chromacomb/bench/detail/part_runner.hpp>
#include <chromacomb/kernel/isa.hpp>
#include <chromacomb/signal/compiler.hpp>
#include <chromacomb/signal/line_store.hpp>

#include <benchmark/benchmark.h>

#include <chrono>
#include <cmath>
#include <cstring>
#include <functional>
#include <string>

/// Google Benchmark helpers for your own kernels and separators. Link `benchmark::benchmark` to use them.
namespace chromacomb::bench {

/// The length of the lines that `add_kernel` supplies.
inline constexpr int line_length = 1024;

namespace detail {

/// One indirect call is little beside a line of samples, and it lets every benchmark share the code below.
using Work = std::function<void()>;

/// The least time that `work` takes, from a few tries.
inline double shortest_seconds(int repeats, const Work& work) {
    double shortest = HUGE_VAL;
    for (int attempt = 0; attempt < 8; ++attempt) {
        const auto start = std::chrono::steady_clock::now();
        for (int i = 0; i < repeats; ++i) {
            work();
            benchmark::ClobberMemory();
        }
        shortest = std::min(shortest, std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
    }
    return shortest / repeats;
}

/// Times `work`, and reports it in samples a second and as a share of the speed of `copy`.
inline void run_beside_copy(benchmark::State& state, std::size_t samples, const Work& work, const Work& copy) {
    const double copy_seconds = shortest_seconds(static_cast<int>(1 + 1'000'000 / samples), copy);
    const auto start = std::chrono::steady_clock::now();
    for ([[maybe_unused]] auto iteration : state) {
        work();
        benchmark::ClobberMemory();
    }
    const double seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
    state.counters["samples/s"] = {static_cast<double>(samples), benchmark::Counter::kIsIterationInvariantRate};
    state.counters["copy samples/s"] = static_cast<double>(samples) / copy_seconds;
    state.counters["% of copy"] = 100 * copy_seconds * static_cast<double>(state.iterations()) / seconds;
}

/// Registers `run` under `name` and the name of its instruction set.
inline void add(const std::string& name, const std::function<void(benchmark::State&)>& run, Isa isa = compiled_isa) {
    // The registry owns the benchmark, which the analyser cannot see.
#ifndef __clang_analyzer__
    benchmark::RegisterBenchmark((name + "/" + std::string(name_of(isa))).c_str(), run);
#else
    static_cast<void>(name);
    static_cast<void>(run);
    static_cast<void>(isa);
#endif
}

/// Eight lines of noise.
template <class T>
LineStore<T> noisy_lines() {
    LineStore<T> lines(8, line_length);
    std::uint32_t random = 1;
    for (int line = 0; line < lines.count(); ++line) {
        for (T& sample : lines[line]) {
            random = random * 1664525 + 1013904223; // The generator of Numerical Recipes.
            sample = static_cast<T>((random / 4294967296.0 - 0.5) * unit<T>);
        }
    }
    return lines;
}

} // namespace detail

/// Registers a benchmark of `work()`, which handles `samples` values of type `T` in each call.
template <class T = float>
CHROMACOMB_NOINLINE void add_work(const std::string& name, std::size_t samples, const std::function<void()>& work) {
    detail::add(name, [samples, work](benchmark::State& state) {
        const AlignedVector<T> from(samples);
        AlignedVector<T> to(samples);
        benchmark::DoNotOptimize(to.data());
        detail::run_beside_copy(state, samples, work,
                                [&] { std::memcpy(to.data(), from.data(), samples * sizeof(T)); });
    });
}

/// Registers a benchmark of `kernel(lines)`, where `lines` is a `LineStore<T>` of eight lines of noise.
///
///     bench::add_kernel("subtract", [](LineStore<float>& lines) {
///         kernel::subtract(lines[0].data(), lines[1].data(), lines[2]);
///     });
template <class T = float>
CHROMACOMB_NOINLINE void add_kernel(const std::string& name,
                                    const std::type_identity_t<std::function<void(LineStore<T>&)>>& kernel) {
    add_work<T>(name, line_length, [lines = detail::noisy_lines<T>(), kernel]() mutable { kernel(lines); });
}

/// Registers a benchmark of a stream part. Its rate counts the samples that go in.
template <class Part>
void add_part(const std::string& name, Part part) {
    using T = typename Part::Sample;
    add_kernel<T>(name, [run = detail::part_runner(std::move(part), line_length)](LineStore<T>& lines) mutable {
        benchmark::DoNotOptimize(run(lines[0]));
    });
}

} // namespace chromacomb::bench
