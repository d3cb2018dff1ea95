#pragma once

#include <chromacomb/io/output_file.hpp>
#include <chromacomb/signal/byte_frame.hpp>
#include <chromacomb/signal/frame.hpp>
#include <chromacomb/signal/frame_422.hpp>
#include <chromacomb/signal/video_format.hpp>

#include <span>
#include <string>

namespace chromacomb {

/// Which rows of a frame are shown first.
enum class FieldOrder { top_first, bottom_first, progressive };

/// How frames are to be shown: their rate, the shape of a pixel, and the order of their fields.
struct Presentation {
    Fraction frame_rate{25, 1};   ///< Frames a second.
    Fraction pixel_aspect{1, 1};  ///< A pixel's width over its height.
    bool reversed_fields = false; ///< The fields come in the other order than a frame's `top_field_first` gives.
    bool progressive = false;     ///< Each frame is one field.

    /// For frames with this `top_field_first`.
    [[nodiscard]] constexpr FieldOrder field_order(bool top_field_first) const {
        if (progressive) {
            return FieldOrder::progressive;
        }
        return top_field_first != reversed_fields ? FieldOrder::top_first : FieldOrder::bottom_first;
    }

    /// For frames decoded from `format`, at four samples to a cycle of the carrier.
    static constexpr Presentation of(const VideoFormat& format) {
        const Spec& spec = format.spec();
        // These are ld-chroma-decoder's ratios, which players already see in the files that users have.
        Fraction aspect = spec.lines_per_frame == 625 ? (format.widescreen ? Fraction{865, 779} : Fraction{259, 311})
                                                      : (format.widescreen ? Fraction{25, 22} : Fraction{352, 413});
        if (format.system == System::pal_n) {
            aspect = {aspect.numerator * Pal::spec.samples_per_line(), aspect.denominator * spec.samples_per_line()};
        }
        return {spec.frame_rate, aspect, format.reversed_fields};
    }

    /// For frames from `format` that are resampled to BT.601's 13.5 MHz.
    static constexpr Presentation bt601(const VideoFormat& format) {
        Presentation presentation = of(format);
        presentation.pixel_aspect = format.spec().lines_per_frame == 625
                                        ? (format.widescreen ? Fraction{16, 11} : Fraction{12, 11})
                                        : (format.widescreen ? Fraction{40, 33} : Fraction{10, 11});
        return presentation;
    }

    /// The same for a source whose fields come at this rate: see `FieldSource::field_rate`.
    [[nodiscard]] constexpr Presentation at_field_rate(Fraction rate) const {
        Presentation measured = *this;
        measured.frame_rate = frame_rate_at(rate);
        return measured;
    }

    /// The same for the frames of a `FieldSplitter`, which come twice as often and have rows twice as tall.
    [[nodiscard]] constexpr Presentation split() const {
        return {{2 * frame_rate.numerator, frame_rate.denominator},
                {pixel_aspect.numerator, 2 * pixel_aspect.denominator},
                false,
                true};
    }
};

/// Where frames go. Call `write` for each, and then `commit`: a writer that is destroyed without it leaves
/// any older file as it was.
class FrameWriter {
public:
    virtual ~FrameWriter() = default;

    /// Adds a frame.
    virtual void write(const Frame& frame) = 0;
    /// Adds a 4:2:2 frame.
    virtual void write(const Frame422& frame) = 0;
    /// Adds an 8-bit frame, if this kind of file can hold one.
    virtual void write(const ByteFrame& /*frame*/) { throw Error("this kind of file cannot hold 8-bit RGB"); }
    /// Completes the output, and gives it its name.
    virtual void commit() = 0;

    /// In place of `commit` when the input has failed: see `OutputFile::salvage`.
    virtual std::string salvage() = 0;

    /// In place of `commit` when the run has been stopped, or a write has failed: see `OutputFile::keep_part`.
    virtual std::string keep_part() { return salvage(); }
};

/// Writes frames back to back with no header, as little-endian values. `-` is standard output.
class RawWriter : public FrameWriter {
public:
    /// Writes to `path`.
    explicit RawWriter(const std::string& path) : file_(path) {}
    /// Writes to a stream that is already open.
    explicit RawWriter(const OpenStream& stream) : file_(stream) {}

    /// As `FrameWriter::write`.
    void write(const Frame& frame) override { write_frame(std::as_bytes(frame.values())); }
    /// As `FrameWriter::write`.
    void write(const Frame422& frame) override { write_frame(std::as_bytes(std::span(frame.values))); }
    /// As `FrameWriter::write`.
    void write(const ByteFrame& frame) override { write_frame(std::as_bytes(std::span(frame.bytes))); }
    /// As `FrameWriter::commit`.
    void commit() override { file_.commit(); }
    std::string salvage() override { return file_.salvage(); }
    std::string keep_part() override { return file_.keep_part(); }

protected:
    /// For a header or a separator between frames.
    OutputFile& file() { return file_; }

private:
    void write_frame(std::span<const std::byte> bytes) {
        file_.write(bytes);
        file_.mark_whole();
    }

    OutputFile file_;
};

} // namespace chromacomb
