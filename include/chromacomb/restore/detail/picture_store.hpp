#pragma once

#include <chromacomb/restore/detail/shared_work.hpp>
#include <chromacomb/restore/picture_stage.hpp>

#include <memory>
#include <optional>

namespace chromacomb::restore::detail {

/// A decoded frame and what is measured on the whole of it. Each part is valid once its work is done.
struct Picture {
    std::int64_t index = -1; ///< Of its first field.

    SharedWork decoding; ///< A job for each strip of rows.
    Frame frame;
    SearchImage search;

    SharedWork following; ///< A job for each neighbour.
    std::array<Motion, 2 * frame_reach> motion;

    SharedWork measuring;
    std::vector<chromacomb::detail::AnyPictureStage::Measurements> measurements; ///< For each stage.

    Picture(const FrameFormat& format, int rows, std::size_t stages)
        : frame(format), search(format.width, rows), measurements(stages) {}
};

/// The pictures that the bands of one stream have in use.
class PictureStore {
public:
    static constexpr std::size_t window_size = 2 * frame_reach + 1;

    /// A frame in the middle of those around it, with nulls for those that are not there or not wanted.
    using Window = std::array<std::shared_ptr<Picture>, window_size>;

    /// `rows` of each frame hold picture.
    PictureStore(const FrameFormat& format, int rows, std::size_t stages, int measuring_jobs)
        : format_(format), rows_(rows), stages_(stages), measuring_jobs_(measuring_jobs) {}

    void add_band() {
        const std::lock_guard lock(mutex_);
        ++bands_;
    }

    /// Moves a band's window to the frames with these first fields. New ones have all their work still to do.
    void move(Window& window, const std::array<std::optional<std::int64_t>, window_size>& indices) {
        const std::lock_guard lock(mutex_);
        // Every picture that is still wanted is held, before any other's memory is used again.
        for (std::size_t k = 0; k < window_size; ++k) {
            window[k] = find([&](const auto& picture) { return picture->index == indices[k]; });
        }
        for (std::size_t k = 0; k < window_size; ++k) {
            if (const std::optional<std::int64_t> index = indices[k]; index && !window[k]) {
                window[k] = fresh(*index);
            }
        }
    }

private:
    template <class Test>
    std::shared_ptr<Picture> find(Test test) const {
        const auto found = std::find_if(pictures_.begin(), pictures_.end(), test);
        return found == pictures_.end() ? nullptr : *found;
    }

    std::shared_ptr<Picture> fresh(std::int64_t index) {
        std::shared_ptr<Picture> picture = find([](const auto& other) { return other.use_count() == 1; });
        if (!picture) {
            picture = pictures_.emplace_back(std::make_shared<Picture>(format_, rows_, stages_));
        }
        picture->index = index;
        picture->decoding.reset(bands_);
        picture->following.reset(2 * frame_reach);
        picture->measuring.reset(measuring_jobs_);
        return picture;
    }

    FrameFormat format_;
    int rows_;
    std::size_t stages_;
    int measuring_jobs_;
    std::mutex mutex_;
    int bands_ = 1;
    std::vector<std::shared_ptr<Picture>> pictures_;
};

} // namespace chromacomb::restore::detail
