#include "open_raw.hpp"

#include "console.hpp"
#include "open_source.hpp"

#include <chromacomb/io/input_file.hpp>

#include <cmath>
#include <exception>

namespace cli {
namespace {

/// A raw file's fields. When the run is over, it says how many of them had no sync.
class RawFile final : public FieldSource {
public:
    RawFile(const std::string& path, const RawSettings& settings) : file_(path) {
        const ByteReader read_bytes = [this](std::span<std::byte> bytes) { return file_.read(bytes); };
        fields_ = detail::blaming(file_.name(), [&] {
            return dispatch([&]<Isa Variant>() { return make_raw_source<Variant>(read_bytes, settings); });
        });
    }

    ~RawFile() override {
        if (std::uncaught_exceptions() > 0) {
            return;
        }
        const RawStatus& status = fields_->status();
        console.trace("raw: first field at " + std::to_string(status.first_field_at) + " s, clock error " +
                      std::to_string(std::lround(status.clock_error * 1e6)) + " ppm");
        if (status.fields_without_sync > 0) {
            console.warn("no sync in " + std::to_string(status.fields_without_sync) + " of " +
                         detail::counted(status.fields, "field") + "; those are black");
        }
    }

    [[nodiscard]] const VideoFormat& format() const override { return fields_->format(); }
    bool read(Field& field) override { return fields_->read(field); }
    void skip_frames(std::int64_t count) override { fields_->skip_frames(count); }

private:
    InputFile file_;
    std::unique_ptr<RawFields> fields_;
};

} // namespace

void RawOptions::declare(Options& options) {
    options.value("--raw", "FORMAT", format, "The input is raw composite samples: u8, s8, u16, s16 or f32");
    options.value("--rate", "HZ", rate, "The rate of raw samples, from 13500000 to 54000000");
    options.value("--levels", "SYSTEM", levels, "A raw signal has this other system's sync depth and set-up");
}

RawFormat parse_raw_format(const std::string& name) {
    const auto* found = std::find(raw_format_names.begin(), raw_format_names.end(), name);
    if (found == raw_format_names.end()) {
        throw Error("the sample format " + detail::excerpt(name) + " is not one of u8, s8, u16, s16, f32");
    }
    return static_cast<RawFormat>(found - raw_format_names.begin());
}

Source open_raw(const SourceOptions& options) {
    const RawOptions& raw = options.raw;
    const CaptureOptions& capture = options.capture;
    detail::require(!raw.format.empty(), "--rate and --levels need --raw, with the format of the samples");
    detail::require(raw.rate.has_value(), "--raw needs --rate, with the sample rate in hertz");
    detail::require(capture.metadata.empty() && capture.chroma.empty() && capture.cvbs_encoding.empty() &&
                        !capture.reverse_fields && !options.conceal_dropouts,
                    "--raw cannot go with --input-metadata, --chroma, --cvbs-encoding, --reverse or --dropouts");
    const RawSettings settings{parse_raw_format(raw.format), raw.rate.value_or(0), system_if_named(options.system),
                               system_if_named(raw.levels)};

    Source source{std::make_unique<RawFile>(options.path, settings), {}};
    source.info.kind = "raw " + raw.format;
    source.info.samples_path = options.path;
    const VideoFormat& format = source.fields->format();
    const std::string name(format.spec().name);
    if (!settings.levels && format.levels != format.spec().levels) {
        console.note("the signal is " + name + " with no set-up, so it is taken to have pal's levels; --levels " +
                     name + " overrides that");
    } else if (!settings.system) {
        console.note("the signal is " + name);
    }
    return source;
}

} // namespace cli
