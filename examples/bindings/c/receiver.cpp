#include "boundary.hpp"
#include "tuner.hpp"

using namespace bindings;

struct chromacomb_receiver {
    chromacomb_receiver(VideoOptions chosen, chromacomb_frame_callback callback, void* user)
        : options(std::move(chosen)), sink([=, this](const Frame& frame) { show(frame, callback, user); }) {
        require(options.raw.has_value(), "a receiver needs the raw format of its samples: u8, s8, u16, s16 or f32");
        given(callback, "the callback");
        const DecoderMaker make_decoder = [this](const VideoFormat& format) {
            plan = std::make_unique<PicturePlan>(options, format, default_engine());
            return plan->make_decoder();
        };
        tuner = dispatch([&]<Isa Variant>() {
            return make_tuner<Variant>(options.raw_settings(), make_decoder, options.progressive);
        });
    }

    void show(const Frame& decoded, chromacomb_frame_callback callback, void* user) {
        if (!convert) {
            convert = plan->make_converter(decoded.format());
        }
        const int width = options.bt601 ? Frame422::bt601_width : decoded.format().width;
        const chromacomb_frame frame = describe_frame(VideoFrame(convert(decoded)), width, decoded.format().height,
                                                      tuner->format(), tuner->frame_rate());
        callback(&frame, user);
    }

    const char* say(Message::Kind kind) {
        std::vector<Message> all = raw_detections(tuner->status().signal, tuner->format(), options);
        for (const std::vector<Message>& more : {plan ? plan->messages() : std::vector<Message>(),
                                                 raw_findings(tuner->status(), tuner->format(), options)}) {
            all.insert(all.end(), more.begin(), more.end());
        }
        return join_into(kind == Message::Kind::note ? notes : warnings, texts_of(all, kind));
    }

    VideoOptions options;
    FrameSink sink;
    std::unique_ptr<Tuner> tuner;
    std::unique_ptr<PicturePlan> plan; ///< Null until the signal's format is known.
    FrameConverter convert;
    std::string warnings;
    std::string notes;
};

chromacomb_receiver* chromacomb_receiver_new(const chromacomb_options* options, chromacomb_frame_callback callback,
                                             void* user) {
    return guarded<chromacomb_receiver*>(
        nullptr, [&] { return new chromacomb_receiver(options_from(&given(options, "the options")), callback, user); });
}

chromacomb_receiver* chromacomb_receiver_new_with(const chromacomb_setting* settings,
                                                  chromacomb_frame_callback callback, void* user) {
    return guarded<chromacomb_receiver*>(
        nullptr, [&] { return new chromacomb_receiver(options_from(settings), callback, user); });
}

void chromacomb_receiver_free(chromacomb_receiver* receiver) { delete receiver; }

int chromacomb_push(chromacomb_receiver* receiver, const void* samples, size_t count) {
    return guarded(-1, [&] {
        chromacomb_receiver& own = given(receiver, "the receiver");
        require(samples != nullptr || count == 0, "the samples are null");
        own.tuner->push(samples, count, own.sink);
        return 0;
    });
}

int chromacomb_finish(chromacomb_receiver* receiver) {
    return guarded(-1, [&] {
        chromacomb_receiver& own = given(receiver, "the receiver");
        own.tuner->finish(own.sink);
        return 0;
    });
}

const char* chromacomb_receiver_warnings(chromacomb_receiver* receiver) {
    return guarded<const char*>(nullptr, [&] { return given(receiver, "the receiver").say(Message::Kind::warning); });
}

const char* chromacomb_receiver_notes(chromacomb_receiver* receiver) {
    return guarded<const char*>(nullptr, [&] { return given(receiver, "the receiver").say(Message::Kind::note); });
}
