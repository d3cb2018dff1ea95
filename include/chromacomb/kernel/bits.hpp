#pragma once

#include <chromacomb/kernel/loop.hpp>
#include <chromacomb/signal/compiler.hpp>

#include <cstdint>
#include <span>
#include <vector>

// One-bit signals, 64 samples to a word, so that a gate acts on all 64 at once.
namespace chromacomb::kernel {

/// A bit for each sample of a working line, with zeros beyond both ends.
class BitLine {
public:
    /// The bits of consecutive samples, with the earliest lowest.
    using Word = std::uint64_t;
    /// Samples in a word.
    static constexpr std::size_t word_size = 64;

    /// All bits start clear.
    explicit BitLine(std::size_t samples) : words_((samples + word_size - 1) / word_size + 2) {}

    /// The words that hold the samples. One more may be read at each end.
    [[nodiscard]] std::span<Word> words() { return {words_.data() + 1, words_.size() - 2}; }
    [[nodiscard]] std::span<const Word> words() const { return {words_.data() + 1, words_.size() - 2}; }

    [[nodiscard]] bool operator[](std::size_t sample) const {
        return (words()[sample / word_size] >> sample % word_size & 1) != 0;
    }

    /// `other` is as long.
    BitLine& operator|=(const BitLine& other) {
        for (std::size_t i = 0; i < words_.size(); ++i) {
            words_[i] |= other.words_[i];
        }
        return *this;
    }

private:
    std::vector<Word> words_;
};

/// The word of a `BitLine` that starts `Offset` samples after the one at `word`.
template <int Offset>
BitLine::Word bits_from(const BitLine::Word* word) {
    static_assert(-64 < Offset && Offset < 64, "a one-bit signal can be delayed or advanced by 63 samples at most");
    if constexpr (Offset > 0) {
        return word[0] >> Offset | word[1] << (64 - Offset);
    } else if constexpr (Offset < 0) {
        return word[0] << -Offset | word[-1] >> (64 + Offset);
    } else {
        return word[0];
    }
}

/// Sets `out` where `Count` bits of `in`, `Step` apart and centred on the sample, are all set.
template <int Count, int Step>
void all_in_run(const BitLine& in, BitLine& out) {
    const BitLine::Word* from = in.words().data();
    for (BitLine::Word& word : out.words()) {
        BitLine::Word all = ~BitLine::Word{};
        unroll<Count>([&](auto k) { all &= bits_from<Step* int{k} - Step*(Count - 1) / 2>(from); });
        word = all;
        ++from;
    }
}

/// Lengthens each pulse by `Count` samples, half at each end. An odd sample goes after.
template <int Count>
void stretch(const BitLine& in, BitLine& out) {
    const BitLine::Word* from = in.words().data();
    for (BitLine::Word& word : out.words()) {
        BitLine::Word any = 0;
        unroll<Count + 1>([&](auto k) { any |= bits_from<Count / 2 - int{k}>(from); });
        word = any;
        ++from;
    }
}

namespace detail {

/// Bit `i` is set if lane `i` of `x` reaches `level`. xsimd 8 cannot give a comparison as bits.
template <class P>
BitLine::Word bits_reaching(P x, P level) {
    if constexpr (Scalar<P>) {
        return x >= level ? 1 : 0;
    } else if constexpr (std::same_as<P, IntPack>) {
        return bits_reaching(to_float(x), to_float(level));
    } else {
#if defined(CHROMACOMB_SCALAR)
        return 0;
#elif XSIMD_WITH_AVX512F
        return _mm512_cmp_ps_mask(x, level, _CMP_GE_OQ);
#elif XSIMD_WITH_AVX
        return static_cast<unsigned>(_mm256_movemask_ps(_mm256_cmp_ps(x, level, _CMP_GE_OQ)));
#elif XSIMD_WITH_SSE2
        return static_cast<unsigned>(_mm_movemask_ps(_mm_cmpge_ps(x, level)));
#else
        return vaddvq_u32(vandq_u32(vcgeq_f32(x, level), uint32x4_t{1, 2, 4, 8}));
#endif
    }
}

/// One in each lane whose bit is set, and zero in the others.
template <SampleType T>
Pack<T> lanes_of(BitLine::Word bits) {
    if constexpr (lanes<T> == 1) {
        return static_cast<Pack<T>>(bits & 1);
    } else {
        static constexpr std::array<std::int32_t, 16> lane_bits{1,   2,   4,    8,    16,   32,   64,    128,
                                                                256, 512, 1024, 2048, 4096, 8192, 16384, 32768};
        const IntPack ones = min(IntPack(static_cast<std::int32_t>(bits)) & load(lane_bits.data()), IntPack(1));
        if constexpr (std::integral<T>) {
            return ones;
        } else {
            return to_float(ones);
        }
    }
}

} // namespace detail

/// Sets `out` where the magnitude of `value(at)` reaches `level`, along `count` samples of a working line.
template <SampleType T, class Value>
CHROMACOMB_FLATTEN void mark_reaching(std::size_t count, Value value, Lane<T> level, BitLine& out) {
    std::size_t first = 0;
    for (BitLine::Word& word : out.words()) {
        BitLine::Word bits = 0;
        const std::size_t length = std::min(BitLine::word_size, count - std::min(first, count));
        for (std::size_t bit = 0; bit < length; bit += lanes<T>) {
            bits |= detail::bits_reaching<Pack<T>>(kernel::abs(value(Cursor{first + bit})), Pack<T>(level)) << bit;
        }
        word = bits;
        first += BitLine::word_size;
    }
}

/// Writes `unit<T>` for each bit of `words` that is set, and zero for each that is not.
template <SampleType T>
void expand_bits(std::span<const BitLine::Word> words, std::span<T> out) {
    for_each_pack<T>(out.size(), [=](auto at) {
        const BitLine::Word bits = words[at.index / BitLine::word_size] >> at.index % BitLine::word_size;
        at.store(out.data(), detail::lanes_of<T>(bits) * Pack<T>(unit<T>));
    });
}

/// Subtracts `part` from `signal` where `gate` is set.
template <SampleType T>
CHROMACOMB_FLATTEN void subtract_where(const BitLine& gate, const T* part, std::span<T> signal) {
    std::size_t first = 0;
    for (BitLine::Word bits : gate.words()) {
        for (Cursor at{first}; bits != 0 && at.index < signal.size(); at.index += lanes<T>, bits >>= lanes<T>) {
            at.store(signal.data(), at(signal.data()) - at(part) * detail::lanes_of<T>(bits));
        }
        first += BitLine::word_size;
    }
}

} // namespace chromacomb::kernel
