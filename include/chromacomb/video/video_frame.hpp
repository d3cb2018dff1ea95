#pragma once

#include <chromacomb/io/frame_writer.hpp>
#include <chromacomb/video/pixels.hpp>

#include <cstddef>
#include <memory>
#include <span>
#include <utility>
#include <variant>

namespace chromacomb {

/// One frame of a `Video`, in the pixels that were asked for.
class VideoFrame {
public:
    /// Refers to `picture`, which `owner` keeps if there is one.
    explicit VideoFrame(AnyPicture picture, std::shared_ptr<void> owner = nullptr)
        : picture_(picture), owner_(std::move(owner)) {}

    /// A copy could outlast a picture that is only lent. `kept` makes one that cannot.
    VideoFrame(const VideoFrame&) = delete;
    VideoFrame& operator=(const VideoFrame&) = delete;

    /// A copy with memory of its own.
    [[nodiscard]] std::shared_ptr<VideoFrame> kept() const {
        return std::visit(
            []<class Picture>(const Picture* picture) {
                const auto copy = std::make_shared<Picture>(*picture);
                return std::make_shared<VideoFrame>(copy.get(), copy);
            },
            picture_);
    }

    /// The picture as the type that its `Pixels` names: `Frame`, `Frame422` or `ByteFrame`. Throws for another.
    template <class Picture = Frame>
    [[nodiscard]] const Picture& as() const {
        detail::require(std::holds_alternative<const Picture*>(picture_), "the frame has other pixels than that type");
        return *std::get<const Picture*>(picture_);
    }

    /// Every plane and row, with no gaps.
    [[nodiscard]] std::span<const std::byte> bytes() const {
        return std::visit([](const auto* picture) { return bytes_of(*picture); }, picture_);
    }

    /// The same, to change. Only a frame that is yours to keep allows this.
    [[nodiscard]] std::span<std::byte> writable_bytes() {
        detail::require(owner_ != nullptr, "a frame that is only lent cannot be changed");
        return {const_cast<std::byte*>(bytes().data()), bytes().size()};
    }

    /// Adds it to a file.
    void write_to(FrameWriter& writer) const {
        std::visit([&](const auto* picture) { writer.write(*picture); }, picture_);
    }

private:
    static std::span<const std::byte> bytes_of(const Frame& frame) { return std::as_bytes(frame.values()); }
    static std::span<const std::byte> bytes_of(const Frame422& frame) { return std::as_bytes(std::span(frame.values)); }
    static std::span<const std::byte> bytes_of(const ByteFrame& frame) { return std::as_bytes(std::span(frame.bytes)); }

    AnyPicture picture_;
    std::shared_ptr<void> owner_;
};

} // namespace chromacomb
