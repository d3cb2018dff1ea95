#pragma once

#include <chromacomb/decode/decode_stream.hpp>
#include <chromacomb/kernel/isa.hpp>
#include <chromacomb/raw/listener.hpp>
#include <chromacomb/raw/settings.hpp>

namespace bindings {

using namespace chromacomb;

/// A `Television`, behind an interface with no vectors in it, so that it can be built for each instruction set.
class Tuner {
public:
    virtual ~Tuner() = default;
    /// `count` samples in the format of its settings.
    virtual void push(const void* samples, std::size_t count, const FrameSink& sink) = 0;
    virtual void finish(const FrameSink& sink) = 0;
    [[nodiscard]] virtual Fraction frame_rate() const = 0;
    [[nodiscard]] virtual const VideoFormat& format() const = 0;
    [[nodiscard]] virtual const RawStatus& status() const = 0;
};

template <Isa>
std::unique_ptr<Tuner> make_tuner(const RawSettings& settings, const DecoderMaker& make_decoder, bool is_progressive);

} // namespace bindings
