#pragma once

#include <chromacomb/kernel/arithmetic.hpp>
#include <chromacomb/kernel/gather.hpp>
#include <chromacomb/kernel/guide.hpp>
#include <chromacomb/kernel/sums.hpp>
#include <chromacomb/restore/line_filter.hpp>
#include <chromacomb/restore/plane.hpp>
#include <chromacomb/signal/line_store.hpp>

namespace chromacomb::restore::detail {

/// The Y', Cb and Cr of one frame.
using FramePlanes = std::array<Plane, 3>;

/// A place where colour changes.
struct EdgeSite {
    const FramePlanes* planes;
    int x;
    int y;
};

/// The way that profiles run. A step is a sample across, or a line of one field down.
struct ProfileCourse {
    bool is_down;
    int length;           ///< The steps that are compared.
    int luma_margin;      ///< More at each end, for the blurs and delays that are tried.
    int chroma_margin;    ///< Likewise for chroma's own filter.
    double against_noise; ///< A blur for both, in steps.
};
inline constexpr ProfileCourse course_across{false, 48, 40, 8, 1.5};
inline constexpr ProfileCourse course_down{true, 16, 10, 3, 0.75};

/// Finds where colour changes most in each cell of a grid, so that no one long edge outvotes the rest.
class EdgeSurvey {
public:
    /// The frames take turns to give a row of cells.
    EdgeSurvey(std::span<const FramePlanes> frames, const ProfileCourse& course) {
        const int width = frames[0][0].width;
        const int height = frames[0][0].height;
        // A profile, and chroma's when it has been moved, must stay within the picture.
        const int reach = course.length / 2 + course.luma_margin;
        const Interval columns = course.is_down ? Interval{2 * profile_width + 8, width - 2 * profile_width - 8}
                                                : Interval{reach, width - reach};
        const Interval rows = course.is_down ? Interval{2 * reach, height - 2 * reach} : Interval{0, height};
        // Cells that were any lower would count one level edge several times.
        const int cells_down = std::clamp(rows.size() / (course.is_down ? 2 * probe_reach : 2), 1, most_cells_down);
        const auto part = [](Interval whole, int index, int count) {
            return Interval{whole.begin + whole.size() * index / count,
                            whole.begin + whole.size() * (index + 1) / count};
        };
        for (int cell = 0; columns.size() > 0 && rows.size() > 0 && cell < cells_down * cells_across; ++cell) {
            const int row = cell / cells_across;
            add_strongest(frames[static_cast<std::size_t>(row) % frames.size()],
                          part(columns, cell % cells_across, cells_across), part(rows, row, cells_down),
                          course.is_down);
        }
    }

    [[nodiscard]] std::span<const EdgeSite> sites() const { return sites_; }

    static constexpr int profile_width = 16; ///< The samples that a profile down the picture averages.

private:
    static constexpr int cells_across = 16;
    static constexpr int most_cells_down = 28;
    static constexpr int probe_spacing = 11; ///< Odd, so that it visits both fields.
    static constexpr int probe_reach = 6;

    void add_strongest(const FramePlanes& planes, Interval columns, Interval rows, bool is_down) {
        const std::ptrdiff_t step = probe_reach * (is_down ? planes[0].width : 1);
        int most = 0;
        EdgeSite site{&planes, 0, 0};
        for (int y = rows.begin; y < rows.end; y += probe_spacing) {
            for (int x = columns.begin; x < columns.end; x += probe_spacing) {
                const std::uint16_t* u = planes[1].row(y) + x;
                const std::uint16_t* v = planes[2].row(y) + x;
                const int change = std::abs(u[step] - u[-step]) + std::abs(v[step] - v[-step]);
                site = change > most ? EdgeSite{&planes, x, y} : site;
                most = std::max(most, change);
            }
        }
        if (most > 0) {
            sites_.push_back(site);
        }
    }

    std::vector<EdgeSite> sites_;
};

/// How well luma's edge matches chroma's at each site. A perfect match at every site sums to 1.
struct SiteScores {
    std::vector<float> each;
    double total = 0;

    /// By how many standard errors these beat `scale` times `other`. One site alone gives at most 1.
    [[nodiscard]] double lead_over(const SiteScores& other, double scale = 1) const {
        double squares = std::numeric_limits<float>::min();
        for (std::size_t k = 0; k < each.size(); ++k) {
            const double lead = each[k] - scale * other.each[k];
            squares += lead * lead;
        }
        return (total - scale * other.total) / std::sqrt(squares);
    }

    SiteScores& operator+=(const SiteScores& more) {
        kernel::add<float>(each.data(), more.each.data(), each);
        total += more.total;
        return *this;
    }
};

/// Luma and chroma on a course through each site, with a different site in each lane. It scores how well luma's
/// edges, after some filter, match chroma's.
class EdgeProfiles {
public:
    /// Chroma is read `aside` samples or rows away, at right angles to the course. With `averages_luma`, a course
    /// along rows takes luma through PAL's delay lines, since at a sloping edge they look like a blur along the row.
    void gather(std::span<const EdgeSite> sites, const ProfileCourse& course, int aside, bool averages_luma = false) {
        course_ = course;
        packs_ = (sites.size() + lanes - 1) / lanes;
        samples_.resize(packs_ * pack_size());
        const std::size_t luma_size = steps(course.luma_margin) * lanes;
        scratch_.resize(vertical_weights::flat_delay_line.size() * luma_size);
        LineFilter delay_lines(vertical_weights::flat_delay_line);
        perfect_ = one_faint_edge;
        LineFilter slope = LineFilter::gaussian(course.against_noise).slope();
        for (std::size_t pack = 0; pack < packs_; ++pack) {
            const std::span some = sites.subspan(pack * lanes, std::min(lanes, sites.size() - pack * lanes));
            if (averages_luma) {
                const auto line_at = [&](int lines) {
                    float* to = &scratch_[static_cast<std::size_t>(lines + 2) * luma_size];
                    read(some, 0, course.luma_margin, 2 * lines, to);
                    return to;
                };
                delay_lines.combine(line_at, {luma(pack), luma_size});
            } else {
                read(some, 0, course.luma_margin, 0, luma(pack));
            }
            for (std::size_t plane = 1; plane < 3; ++plane) {
                read(some, plane, course.chroma_margin, aside, scratch_.data());
                const std::span<float> slopes(chroma(pack, plane), steps(0) * lanes);
                slope.apply(scratch_.data() + course.chroma_margin * stride, slopes, stride);
                // Spare lanes get no edge.
                for (std::size_t k = 0; some.size() < lanes && k < slopes.size(); ++k) {
                    slopes[k] = k % lanes < some.size() ? slopes[k] : 0;
                }
            }
            const kernel::FloatPack power = kernel::centre_slopes(chroma(pack, 1), chroma(pack, 2), steps(0));
            kernel::store(chroma(pack, 3), power);
            perfect_ += kernel::sum_lanes(kernel::sqrt(power));
        }
    }

    /// Scores luma after `filter`, and then delayed by `-most` to `most` times `delay_step`.
    [[nodiscard]] std::vector<SiteScores> score(const LineFilter& filter, int most = 0, int delay_step = 1) {
        const int latest = most * delay_step;
        LineFilter slope = filter.within(course_.luma_margin - latest - 1).slope();
        std::vector<SiteScores> scores(static_cast<std::size_t>(2 * most + 1), {std::vector<float>(packs_ * lanes)});
        const std::span<float> slopes(scratch_.data(), steps(latest) * lanes);
        const float floor = faint_slope * faint_slope * static_cast<float>(course_.length);
        for (std::size_t pack = 0; pack < packs_; ++pack) {
            slope.apply(luma(pack) + (course_.luma_margin - latest) * stride, slopes, stride);
            for (int delay = -latest; SiteScores & delayed : scores) {
                const kernel::FloatPack match =
                    kernel::match_slopes({slopes.data() + (latest - delay) * stride, chroma(pack, 1), chroma(pack, 2)},
                                         kernel::load(chroma(pack, 3)), floor, steps(0));
                kernel::store(&delayed.each[pack * lanes], match * kernel::FloatPack(1 / perfect_));
                delay += delay_step;
            }
        }
        for (SiteScores& delayed : scores) {
            delayed.total = kernel::sum(delayed.each.data(), delayed.each.size());
        }
        return scores;
    }

private:
    static constexpr std::size_t lanes = kernel::lanes<float>;
    static constexpr auto stride = static_cast<std::ptrdiff_t>(lanes);
    static constexpr float one_faint_edge = 2000;    ///< In codes. It keeps a blank picture's scores near 0.
    static constexpr float faint_slope = 0.7F * 256; ///< In codes.

    [[nodiscard]] std::size_t steps(int margin) const { return static_cast<std::size_t>(course_.length + 2 * margin); }
    [[nodiscard]] std::size_t pack_size() const { return (steps(course_.luma_margin) + 2 * steps(0) + 1) * lanes; }
    float* luma(std::size_t pack) { return &samples_[pack * pack_size()]; }

    /// The slopes of plane 1 or 2. After them lies the sum of their squares.
    float* chroma(std::size_t pack, std::size_t plane) {
        return luma(pack) + (steps(course_.luma_margin) + (plane - 1) * steps(0)) * lanes;
    }

    void read(std::span<const EdgeSite> sites, std::size_t plane, int margin, int aside, float* out) const {
        using kernel::FloatPack;
        const int before = course_.length / 2 + margin;
        kernel::LaneCodes from{};
        for (std::size_t lane = 0; lane < lanes; ++lane) {
            const auto [planes, x, y] = sites[std::min(lane, sites.size() - 1)];
            const Plane& own = (*planes)[plane];
            from[lane] = course_.is_down ? own.row(y - 2 * before) + x + aside - EdgeSurvey::profile_width / 2
                                         : own.row(reflect(y + aside, own.height)) + x - before;
        }
        const std::ptrdiff_t line = 2 * (*sites[0].planes)[plane].width;
        for (std::ptrdiff_t step = 0; step < 2 * before; step += course_.is_down ? 1 : 8) {
            float* to = out + step * stride;
            if (course_.is_down) {
                FloatPack sum(0.0F);
                kernel::gather_row<2, 8>(from, step * line, [&](std::size_t, FloatPack code) { sum += code; });
                kernel::store(to, sum * FloatPack(1.0F / 8));
            } else {
                kernel::gather_row<1, 8>(from, step,
                                         [&](std::size_t x, FloatPack code) { kernel::store(to + x * lanes, code); });
            }
        }
    }

    ProfileCourse course_ = course_across;
    std::size_t packs_ = 0;
    float perfect_ = one_faint_edge;
    AlignedVector<float> samples_;
    AlignedVector<float> scratch_;
};

} // namespace chromacomb::restore::detail
