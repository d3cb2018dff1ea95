#include "support/catch.hpp"

#include <chromacomb/tape/tape_source.hpp>

namespace tape_input {

using namespace chromacomb;

const VideoFormat ntsc = VideoFormat::of(System::ntsc);

ChainDesign design_to(TapeMode mode) { return {Ntsc::spec, embodiment(1, Ntsc::spec), mode}; }

TEST_CASE("the tape's parts refuse a field that is empty or has the wrong size") {
    Field field;
    field.samples.resize(GENERATE(0U, 1000U));
    CHECK_THROWS_WITH(ChromaSplitter(ntsc).split(field), mentions("whole lines of 910"));
    CHECK_THROWS_WITH(TapeRecorder<float>(ntsc, design_to(TapeMode::record)).record(field.samples),
                      mentions("whole chroma plane"));
    CHECK_THROWS_AS(ChromaSplitter(VideoFormat{}), Error);
}

TEST_CASE("an empty tape plays nothing") {
    CHECK(TapeRecorder<float>(ntsc, design_to(TapeMode::record)).finish().empty());
    TapePlayer<float> player(ntsc, design_to(TapeMode::play));
    player.push({});
    player.finish();
    std::vector<std::uint16_t> chroma;
    CHECK_FALSE(player.pop(chroma));
}

TEST_CASE("a design that has been changed past working is refused") {
    const auto refuses = [](auto change) {
        ChainDesign design = design_to(TapeMode::play);
        change(design);
        CHECK_THROWS_AS(TapePlayer<float>(ntsc, design), Error);
    };
    refuses([](ChainDesign& design) { design.samples_per_line = 0; });
    refuses([](ChainDesign& design) { design.samples_per_line = 560; });
    refuses([](ChainDesign& design) { design.hilbert.clear(); });
    refuses([](ChainDesign& design) { design.band_pass.clear(); });
    refuses([](ChainDesign& design) { design.comb_stages = 0; });
    refuses([](ChainDesign& design) { design.comb_turn.lines_per_frame = 0; });
    refuses([](ChainDesign& design) { design.rotations[1].lines_per_frame = 0; });
    refuses([](ChainDesign& design) { design.shifts[0] = {1, 0}; });
}

TEST_CASE("a slip asks for all the room that it fills, when a sample takes several ticks") {
    LineSlip<float> slip(LineClock(12, 0, 3), 1);
    std::vector<float> out(1000);
    CHECK(slip.process(std::vector<float>(400), out) == 500);
    CHECK(slip.most_output(400) >= 500);
}

} // namespace tape_input
