#pragma once

#include <chromacomb/separate/parts/low_pass.hpp>
#include <chromacomb/separate/turned_comb.hpp>
#include <chromacomb/stream/comb_algebra.hpp>

namespace chromacomb {

/// The two filters of a field comb. Their outputs add up to the input where two fields agree, and to its low
/// band where they are opposite, as chroma is.
template <class Low = LumaLowPass>
class FieldSections {
public:
    /// `(1 + LP) / 2`, for the field to which the picture belongs.
    template <SampleType T>
    void earlier(const T* in, std::span<T> out) const {
        const auto weights = kernel::broadcast<T>(low_.template weights<T>(0.5, 0.5));
        kernel::for_each_whole_pack<T>(out.size(), [=](auto at) {
            at.store(out.data(), kernel::unweight<T>(kernel::sum_around<1>(at, in, weights)));
        });
    }

    /// Adds `(1 - LP) / 2` of the field after it to `sum`.
    template <SampleType T>
    void add_later(const T* in, std::span<T> sum) const {
        const auto weights = kernel::broadcast<T>(low_.template weights<T>(0.5, -0.5));
        kernel::for_each_whole_pack<T>(sum.size(), [=](auto at) {
            at.store(sum.data(), at(sum.data()) + kernel::unweight<T>(kernel::sum_around<1>(at, in, weights)));
        });
    }

private:
    Low low_;
};

/// The continuous field comb for luminance, across 312 lines in PAL and 263 in NTSC. Chroma is what remains.
///
///     Decoder<Ntsc, FieldComb<Ntsc>> decoder;
template <Standard S, class Low = LumaLowPass>
class FieldComb {
public:
    static constexpr int reach = S::spec.antiphase_field_delay();

    template <SampleType T>
    void split(const LineWindow<T>& in, std::span<T> luma, std::span<T> chroma) const {
        sections_.earlier(in.line(0), luma);
        sections_.add_later(in.line(reach), luma);
        kernel::subtract<T>(in.line(0), luma.data(), chroma);
    }

private:
    FieldSections<Low> sections_;
};

/// The field comb for real captures. `FieldComb` takes `1 - LP` of half the fields' difference as chroma.
/// This takes only the chroma band of it, after it removes the phase error between the fields.
template <Standard S>
using LockedFieldComb = BurstLocked<TwoTapComb<S::spec.antiphase_field_delay()>>;

} // namespace chromacomb
