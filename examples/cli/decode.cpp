#include "console.hpp"
#include "decoding.hpp"

namespace cli {

class Decode final : public Command {
public:
    Decode() : Command("decode", "Decode a capture to frames, with the arguments of ld-chroma-decoder") {}

    void declare(Options& options) override {
        input_.declare(options);
        output_.declare(options, input_.video);
        captions_.declare(options);
    }

    void run() override {
        captions_.listen(input_.video);
        Video video = open_for_output(input_, output_);
        captions_.open(video, {output_.path});
        const std::int64_t frames = video.frames_in_input().value_or(0);
        write_video(input_, video, *output_.open(video.presentation(), input_.start, video.paths()), captions_);

        if (output_.is_one_picture() && !input_.video.length && frames > input_.start) {
            console.note("wrote frame " + std::to_string(input_.start) + " of " + std::to_string(frames) +
                         "; for them all, give a name such as frame-%05d.png");
        }
    }

private:
    DecodingOptions input_;
    OutputOptions output_;
    CaptionFile captions_;
};

template <>
std::unique_ptr<Command> make_command<Decode>() {
    return std::make_unique<Decode>();
}

} // namespace cli
