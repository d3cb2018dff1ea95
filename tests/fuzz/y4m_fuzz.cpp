#include "fuzz.hpp"

#include <chromacomb/io/y4m_reader.hpp>

namespace {

std::vector<std::string> y4m_seeds() {
    const auto frame = [](std::size_t bytes) { return "FRAME\n" + std::string(bytes, 'x'); };
    return {"YUV4MPEG2 W3 H5 F25:1 It A1:1 C420jpeg\n" + frame(27) + frame(27),
            "YUV4MPEG2 W4 H2 F30000:1001 Ib C422p10 XCOLORRANGE=FULL\n" + frame(32),
            "YUV4MPEG2 W2 H2 Cmono16\n" + frame(8), "YUV4MPEG2 W1 H1 Ip C444alpha\n" + frame(4),
            "YUV4MPEG2 W5 H1 C411\n" + frame(9)};
}

void run_y4m(std::string_view input) {
    chromacomb::Y4mReader clip(fuzz::save("x.y4m", input));
    for (chromacomb::Frame frame; clip.read(frame);) {
        fuzz::expect(frame.format() == clip.format(), "a frame has the clip's format");
    }
}

fuzz::Target y4m_target() { return {"y4m", y4m_seeds, run_y4m}; }

} // namespace
