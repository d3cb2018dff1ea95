#include "console.hpp"
#include "input_options.hpp"

#include <chromacomb/decode/settings.hpp>
#include <chromacomb/video/summary.hpp>

#include <cmath>
#include <cstdio>

namespace cli {

class Info final : public Command {
public:
    Info() : Command("info", "Describe and measure a capture, and check it against its metadata") {}

    void declare(Options& options) override { source_.declare(options); }

    void run() override {
        using std::to_string;
        const std::unique_ptr<VideoSource> source = source_.open();
        const CaptureInfo info = source->info();
        const VideoFormat& format = source->stored_format();
        const FrameFormat frame = frame_format(format);
        const auto span = [](Interval part) { return to_string(part.begin) + " to " + to_string(part.end); };

        show("format", info.kind + (info.chroma_path.empty() ? ", composite" : ", luma and chroma"));
        show("chroma file", info.chroma_path);
        show("metadata", info.metadata_path.empty() ? "none" : info.metadata_path);
        for (const std::string& path : info.sound_paths) {
            show("sound", path);
        }
        show("system", std::string(format.spec().name));
        show("frames", info.frames ? to_string(*info.frames) : "unknown");
        show("duration",
             info.frames ? duration(static_cast<double>(*info.frames) / format.spec().frame_rate.value()) : "");
        show("field size", to_string(format.width) + " x " + to_string(format.height));
        show("sampling", to_string(std::lround(format.spec().sample_rate())) + " Hz, " +
                             (format.subcarrier_locked ? "subcarrier-locked" : "line-locked"));
        show("levels", "blanking " + to_string(format.levels.blanking) + ", black " + to_string(format.levels.black) +
                           ", white " + to_string(format.levels.white));
        show("burst samples", span(format.burst));
        show("active samples", span(format.active));
        show("active rows", span(format.active_rows));
        show("frame size", to_string(frame.width) + " x " + to_string(frame.height));
        show("aspect", source->format().widescreen ? "16:9" : "4:3");
        const SignalSummary measured = measure(*source);
        show(describe(measured));
        std::fflush(stdout);
        require(info.fault.empty(), info.fault.c_str());
        if (!measured.fault.empty()) {
            console.warn("not every field could be measured: " + measured.fault);
        }
        report_findings(*source);
    }

private:
    static void show(const std::string& label, const std::string& value) {
        if (!value.empty()) {
            std::printf("%-16s%s\n", (label + ":").c_str(), printable(value).c_str());
        }
    }

    static void show(const std::vector<ReportLine>& lines) {
        for (const ReportLine& line : lines) {
            show(line.label, line.text);
        }
    }

    /// Raw samples with no whole frame still have the field that the receiver locked on.
    static SignalSummary measure(VideoSource& source) {
        try {
            return summarise(source);
        } catch (const Error&) {
            if (const RawStatus* status = source.raw_status()) {
                show(describe(status->signal));
                std::fflush(stdout);
            }
            throw;
        }
    }

    static std::string duration(double seconds) {
        const auto hundredths = static_cast<long long>(std::llround(100 * seconds));
        const auto two_digits = [](long long value) { return std::to_string(100 + value).substr(1); };
        return std::to_string(hundredths / 360'000) + ":" + two_digits(hundredths / 6000 % 60) + ":" +
               two_digits(hundredths / 100 % 60) + "." + two_digits(hundredths % 100);
    }

    InputOptions source_;
};

template <>
std::unique_ptr<Command> make_command<Info>() {
    return std::make_unique<Info>();
}

} // namespace cli
