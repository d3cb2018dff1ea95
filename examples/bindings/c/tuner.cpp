#include "tuner.hpp"

#include <chromacomb/raw/television.hpp>

namespace bindings {
namespace {

class TelevisionTuner final : public Tuner {
public:
    TelevisionTuner(const RawSettings& settings, const DecoderMaker& make_decoder, Scan scan)
        : stored_as_(settings.format), set_(settings, make_decoder, scan) {}

    void push(const void* samples, std::size_t count, const FrameSink& sink) override {
        visit_raw_format(stored_as_, [&]<class Sample>(Sample) {
            set_.push(std::span(static_cast<const Sample*>(samples), count), sink);
        });
    }

    void finish(const FrameSink& sink) override { set_.finish(sink); }
    [[nodiscard]] Fraction frame_rate() const override { return set_.frame_rate(); }
    [[nodiscard]] const VideoFormat& format() const override { return set_.receiver().format(); }
    [[nodiscard]] const RawStatus& status() const override { return set_.receiver().status(); }

private:
    RawFormat stored_as_;
    Television set_;
};

} // namespace

template <Isa>
std::unique_ptr<Tuner> make_tuner(const RawSettings& settings, const DecoderMaker& make_decoder, bool is_progressive) {
    return std::make_unique<TelevisionTuner>(settings, make_decoder,
                                             is_progressive ? Scan::progressive : Scan::interlaced);
}

template std::unique_ptr<Tuner> make_tuner<this_variant>(const RawSettings&, const DecoderMaker&, bool);

} // namespace bindings
