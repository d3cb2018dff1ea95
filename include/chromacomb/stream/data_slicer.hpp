#pragma once

#include <chromacomb/stream/history.hpp>
#include <chromacomb/stream/part.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

namespace chromacomb {

/// A message of two-level elements, all of one length, which opens with a fixed pattern.
struct DataFormat {
    double element_samples = 0; ///< The length of an element: 1 to 256, and seldom a whole number.
    std::string_view lead;      ///< The run-in and start code, as `0` and `1`.
    int elements = 0;           ///< How many follow those.
    double least_swing = 0;     ///< From low to high. A weaker pattern is taken for noise.
};

/// Finds each message of a `DataFormat` in a stream, wherever it starts and at whatever level. It gives a value for
/// each element after the lead, near 1 for high and -1 for low, and nothing between messages.
///
///     DataSlicer slicer({.element_samples = 3.5, .lead = "1100110011110", .elements = 8, .least_swing = 0.2});
///     const std::vector<float> elements = process(slicer, line);
class DataSlicer {
public:
    using Sample = float;

    explicit DataSlicer(const DataFormat& format)
        : element_(checked(format).element_samples), elements_(format.elements),
          least_swing_(static_cast<float>(format.least_swing)), width_(std::min(rounded(element_), widest_mean)),
          patience_(rounded(2 * element_)),
          history_(static_cast<std::size_t>(rounded(element_ * static_cast<double>(format.lead.size() + 3)))) {
        lay_out(format.lead);
    }

    /// From the middle of an element to its value.
    [[nodiscard]] double latency() const { return patience_ + (width_ - 1) / 2.0; }

    void reset() {
        history_.reset();
        lock_.reset();
    }

    std::size_t process(std::span<const float> in, std::span<float> out) {
        detail::require_room(in.size(), out.size());
        std::size_t written = 0;
        history_.feed(in, [&](const float* piece, std::size_t /*done*/, std::size_t count) {
            for (const float* now = piece; now < piece + count; ++now) {
                if (!lock_ || lock_->searched < patience_) {
                    search(now);
                } else if (++lock_->age == patience_ + rounded((lock_->given + 1) * element_)) {
                    out[written++] = (mean_to(now - patience_) - lock_->middle) / lock_->half_swing;
                    if (++lock_->given == elements_) {
                        lock_.reset();
                    }
                }
            }
        });
        return written;
    }

private:
    /// In samples. At four times a colour carrier, it spans two whole cycles.
    static constexpr int widest_mean = 8;
    /// How far from the middle level the lead must stay, as a share of the way to high or low.
    static constexpr float least_opening = 0.3F;

    /// A place in the lead, in samples before its last element.
    struct Probe {
        int back;
        float sign;
    };

    /// The place where the lead has fitted best.
    struct Lock {
        float fit;
        float middle;
        float half_swing;
        int searched = 0; ///< Samples since it first fitted.
        int age = 0;      ///< Samples since this place.
        int given = 0;    ///< Elements.
    };

    static int rounded(double value) { return static_cast<int>(std::lround(value)); }

    static const DataFormat& checked(const DataFormat& format) {
        constexpr auto none = std::string_view::npos;
        detail::require(format.element_samples >= 1 && format.element_samples <= 256 && format.elements > 0 &&
                            format.elements <= 4096 && format.least_swing > 0,
                        "a data format needs 1 to 4096 elements of 1 to 256 samples, and a swing");
        detail::require(format.lead.size() <= 256 && format.lead.find_first_not_of("01") == none &&
                            format.lead.find('0') != none && format.lead.find('1') != none,
                        "a data format's lead is up to 256 of both 0 and 1");
        return format;
    }

    void lay_out(std::string_view lead) {
        const auto probe = [&](double place, char level) {
            return Probe{rounded((static_cast<double>(lead.size() - 1) - place) * element_),
                         level == '1' ? 1.0F : -1.0F};
        };
        for (std::size_t begin = 0, end = 0; begin < lead.size(); begin = end) {
            end = std::min(lead.find_first_not_of(lead[begin], begin), lead.size());
            centres_.push_back(probe(static_cast<double>(begin + end - 1) / 2, lead[begin]));
            for (std::size_t i = begin; i < end; ++i) {
                all_.push_back(probe(static_cast<double>(i), lead[i]));
                if (i > begin && i + 1 < end) {
                    settled_.push_back(all_.back());
                }
            }
        }
        settled_.insert(settled_.end(), centres_.begin(), centres_.end());
    }

    [[nodiscard]] float mean_to(const float* last) const {
        float sum = 0;
        for (int i = 0; i < width_; ++i) {
            sum += last[-i];
        }
        return sum / static_cast<float>(width_);
    }

    void search(const float* now) {
        const std::optional<Lock> here = match(now);
        if (!lock_) {
            lock_ = here;
            return;
        }
        const int searched = lock_->searched + 1;
        ++lock_->age;
        if (here && here->fit > lock_->fit) {
            lock_ = here;
        }
        lock_->searched = searched;
    }

    /// Whether the lead ends at `now`. Nearly every place fails at the first edge.
    [[nodiscard]] std::optional<Lock> match(const float* now) const {
        float previous = mean_to(now - centres_.front().back);
        float middle = 0;
        float swing = 0;
        for (const Probe& centre : std::span(centres_).subspan(1)) {
            const float level = mean_to(now - centre.back);
            const float step = centre.sign * (level - previous);
            if (!(step >= least_swing_)) {
                return std::nullopt;
            }
            middle += level + previous;
            swing += step;
            previous = level;
        }
        const auto ends = static_cast<float>(2 * (centres_.size() - 1));
        Lock lock{0, middle / ends, swing / ends};
        const auto agreement = [&](const Probe& probe) {
            return probe.sign * (mean_to(now - probe.back) - lock.middle);
        };
        for (const Probe& probe : settled_) {
            if (!(agreement(probe) >= least_opening * lock.half_swing)) {
                return std::nullopt;
            }
        }
        for (const Probe& probe : all_) {
            lock.fit += agreement(probe);
        }
        return lock;
    }

    double element_;
    int elements_;
    float least_swing_;
    int width_;                  ///< The samples that are averaged for a level.
    int patience_;               ///< How many samples it looks on for a better fit.
    std::vector<Probe> centres_; ///< The middle of each run of like elements.
    std::vector<Probe> settled_; ///< Those, and the elements that touch no edge, which a narrow band leaves whole.
    std::vector<Probe> all_;
    History<float> history_;
    std::optional<Lock> lock_;
};

} // namespace chromacomb
