#pragma once

#include <chromacomb/design/fit/picture.hpp>
#include <chromacomb/design/fit/random.hpp>

#include <Eigen/Geometry>

#include <array>
#include <functional>
#include <string_view>

namespace chromacomb::fit {

/// Draws random graphics: saturated shapes, thin lines, hatching, gratings and lettering.
///
///     const Picture card = Painter(random).graphics(true);
class Painter {
public:
    explicit Painter(Random& random)
        : random_(random), canvas_(width, height), edge_(random.chance(0.5F) ? 0.01F : random.between(0.8F, 1.6F)) {}

    /// With no background, what is not drawn stays transparent.
    Picture graphics(bool background) {
        if (background) {
            const auto everywhere = [](const Point&) { return well_inside; };
            paint({0, 0}, {width, height}, everywhere, random_.chance(0.85F) ? plain_fill() : pattern_fill());
        }
        if (const bool is_ruled = random_.chance(0.2F); is_ruled) {
            rules();
        }
        for (int count = background ? random_.whole(6, 30) : random_.whole(5, 16); count > 0; --count) {
            const int kind = random_.whole(0, 9);
            if (kind < 5) {
                shape(random_.chance(0.65F) ? plain_fill() : pattern_fill());
            } else if (kind < 8) {
                lines();
            } else {
                lettering();
            }
        }
        return std::move(canvas_);
    }

    /// Cloth: a few gratings of luma near the carrier, on shapes of plain colour. It is the worst case for
    /// cross-colour.
    Picture weave() {
        const Pixel ground = 0.5F * (colour() + opaque(Rgb{0.5, 0.5, 0.5}));
        std::fill(canvas_.pixels.begin(), canvas_.pixels.end(),
                  random_.chance(0.5F) ? ground : Pixel(ground[0], 0, 0, 1));
        for (int count = random_.whole(0, 6); count > 0; --count) {
            shape(plain_fill());
        }
        for (int count = random_.whole(1, 3); count > 0; --count) {
            const Point wave{random_.between(0.9F, 2.2F), random_.within(random_.chance(0.6F) ? 1.3F : 3.1F)};
            const Point bend{random_.within(0.002F), random_.within(0.003F)};
            const float depth = random_.log_between(0.02F, 0.25F);
            for (int y = 0; y < height; ++y) {
                for (int x = 0; x < width; ++x) {
                    const Point p(x - width / 2, y - height / 2);
                    canvas_.at(x, y)[0] += depth * std::sin(p.dot(wave + bend.cwiseProduct(p)));
                }
            }
        }
        return std::move(canvas_);
    }

    /// Overlapping shapes cut from the photographs, which gives them more edges and more colours.
    Picture collage(const std::vector<Picture>& photographs, bool background) {
        edge_ = random_.between(1, 2.5F);
        if (background) {
            paint(
                {0, 0}, {width, height}, [](const Point&) { return well_inside; },
                photograph_fill(random_.among(photographs)));
        }
        for (int count = background ? random_.whole(20, 70) : random_.whole(5, 12); count > 0; --count) {
            shape(photograph_fill(random_.among(photographs)));
        }
        return std::move(canvas_);
    }

private:
    static constexpr float well_inside = -9; ///< A distance from an outline, in pixels.

    using Point = Eigen::Vector2f;
    using Fill = std::function<Pixel(const Point&)>;

    static constexpr int width = 384;
    static constexpr int height = 224;

    Point anywhere() { return {random_.whole(0, width), random_.whole(0, height)}; }

    Point direction(float upright_chance) {
        if (random_.chance(upright_chance)) {
            return random_.chance(0.5F) ? Point(1, 0) : Point(0, 1);
        }
        const float angle = random_.chance(0.25F) ? random_.sign() * std::numbers::pi_v<float> / 4 : random_.angle();
        return {std::cos(angle), std::sin(angle)};
    }

    Pixel colour() {
        // Running shares of all colours. The rest are any mixture.
        constexpr float greys = 0.3F;
        constexpr float greys_and_primaries = 0.55F;
        const float kind = random_.between(0, 1);
        if (kind < greys) {
            const double grey = std::clamp(random_.between(-0.4F, 1.5F), 0.0F, 1.0F);
            return opaque(Rgb{grey, grey, grey});
        }
        const float level = random_.chance(0.6F) ? random_.between(0.75F, 1) : random_.between(0.2F, 1);
        const auto primary = [&] {
            return level * (kind < greys_and_primaries ? random_.whole(0, 1) : random_.between(0, 1));
        };
        return opaque(Rgb{primary(), primary(), primary()});
    }

    Fill plain_fill() {
        const Pixel first = colour();
        const Pixel second = random_.chance(0.75F) ? first : colour();
        const Point origin = anywhere();
        const Point slope = direction(0.6F) / random_.between(40, 400);
        return [=](const Point& p) -> Pixel {
            return first + (second - first) * std::clamp(slope.dot(p - origin), 0.0F, 1.0F);
        };
    }

    /// Stripes, checks or a zone plate, as often in luma alone as in colour.
    Fill pattern_fill() {
        Pixel first = colour();
        Pixel second = colour();
        if (const bool is_luma_alone = random_.chance(0.55F); is_luma_alone) {
            first.segment<2>(1) *= random_.chance(0.7F) ? 0 : 0.5F;
            second.segment<2>(1) = first.segment<2>(1);
        }
        const float period = random_.log_between(2.5F, 20);
        const Point wave =
            direction(0.45F) * 2 * std::numbers::pi_v<float> / (edge_ < 0.5F ? std::round(period) : period);
        const float chirp = random_.chance(0.2F) ? random_.log_between(0.001F, 0.005F) : 0;
        const float hardness = random_.chance(0.35F) ? 1 : std::max(1.0F, period / (3 * edge_));
        const float bias = hardness > 1 && random_.chance(0.4F) ? random_.between(0, 0.8F) : 0;
        const bool checked = random_.chance(0.2F);
        const Point origin = anywhere() + Point(0.3F, 0.4F);
        return [=](Point p) -> Pixel {
            p -= origin;
            float level = std::sin(chirp > 0 ? chirp * p.squaredNorm() : wave.dot(p));
            level *= checked ? std::sin(wave.unitOrthogonal().dot(p) * wave.norm()) : 1;
            return first + (second - first) * (std::clamp((level - bias) * hardness, -1.0F, 1.0F) + 1) / 2;
        };
    }

    Fill photograph_fill(const Picture& photograph) {
        const Eigen::Vector2i corner{random_.whole(0, photograph.width), random_.whole(0, photograph.height)};
        const Pixel tint = random_.chance(0.5F) ? colour() : Pixel(1, 0, 0, 1);
        return [&photograph, corner, tint](const Point& p) -> Pixel {
            const Pixel& pixel =
                photograph.reflected(corner.x() + static_cast<int>(p.x()), corner.y() + static_cast<int>(p.y()));
            const float keep = 0.4F + 0.6F * tint[0];
            return {pixel[0] * keep, pixel[1] * keep + pixel[0] * tint[1], pixel[2] * keep + pixel[0] * tint[2], 1};
        };
    }

    /// Fills where `distance` is negative, within a box.
    template <class Distance>
    void paint(const Point& low, const Point& high, Distance distance, const Fill& fill) {
        const int right = std::min(static_cast<int>(high.x()) + 3, width);
        const int bottom = std::min(static_cast<int>(high.y()) + 3, height);
        for (int y = std::max(static_cast<int>(low.y()) - 2, 0); y < bottom; ++y) {
            for (int x = std::max(static_cast<int>(low.x()) - 2, 0); x < right; ++x) {
                const Point p(x, y);
                const float cover = std::min(0.5F - distance(p) / edge_, 1.0F);
                if (cover > 0) {
                    canvas_.at(x, y) += cover * (fill(p) - canvas_.at(x, y));
                }
            }
        }
    }

    /// A box or an ellipse, filled or in outline.
    void shape(const Fill& fill) {
        const Point centre = anywhere();
        const Point half{random_.log_between(6, 110), random_.log_between(6, 70)};
        const Point axis = direction(0.65F);
        const bool round = random_.chance(0.4F);
        const float outline = random_.chance(0.2F) ? static_cast<float>(random_.whole(1, 5)) : 1e3F;
        const auto distance = [&](const Point& p) {
            const Point q(axis.dot(p - centre), axis.x() * (p - centre).y() - axis.y() * (p - centre).x());
            const Point scaled = q.cwiseQuotient(half);
            const float outside =
                round ? (scaled.norm() - 1) * (scaled.norm() + 1e-6F) / (scaled.cwiseQuotient(half).norm() + 1e-7F)
                      : (q.cwiseAbs() - half).maxCoeff();
            return std::max(outside, -outside - outline);
        };
        paint(centre.array() - half.norm(), centre.array() + half.norm(), distance, fill);
    }

    void stroke(const Point& from, const Point& to, float thickness, const Fill& fill) {
        const Point along = to - from;
        const auto distance = [&](const Point& p) {
            const float share = std::clamp(along.dot(p - from) / (along.squaredNorm() + 1e-6F), 0.0F, 1.0F);
            return (p - from - share * along).norm() - thickness / 2;
        };
        paint(from.cwiseMin(to).array() - thickness, from.cwiseMax(to).array() + thickness, distance, fill);
    }

    /// One thin line, or several side by side.
    void lines() {
        const Point along = direction(0.6F);
        const Point length = along * random_.between(20, 200);
        const auto thickness = static_cast<float>(random_.chance(0.5F) ? 1 : random_.whole(2, 4));
        const Point gap = along.unitOrthogonal() * (thickness + std::round(random_.log_between(1, 24)));
        const bool one_colour = random_.chance(0.6F);
        Point centre = anywhere() + Point(0.25F, 0.25F);
        Fill fill = plain_fill();
        for (int count = random_.chance(0.5F) ? 1 : random_.whole(2, 9); count > 0; --count, centre += gap) {
            stroke(centre - length, centre + length, thickness, fill);
            fill = one_colour ? fill : plain_fill();
        }
    }

    /// Lines across the whole picture, as in a table. Some differ from what lies under them in colour alone.
    void rules() {
        const bool keeps_luma = random_.chance(0.4F);
        for (int y = 0; y < height; y += random_.whole(3, 30)) {
            const Pixel ink = colour();
            const int end = std::min(y + (random_.chance(0.6F) ? 1 : random_.whole(2, 6)), height);
            for (; y < end; ++y) {
                for (int x = 0; x < width; ++x) {
                    Pixel& pixel = canvas_.at(x, y);
                    pixel = {keeps_luma && pixel[3] > 0 ? pixel[0] : ink[0], ink[1], ink[2], 1};
                }
            }
        }
    }

    /// Rows of made-up letters, from the stems, bars, diagonals and bowls of real ones.
    void lettering() {
        // Each stroke is a path through a grid 5 wide and 9 high, as pairs of digits.
        static constexpr std::array<std::string_view, 24> glyphs{"0008",
                                                                 "000848",
                                                                 "40000848 0434",
                                                                 "0008 4048 0444",
                                                                 "082048 1535",
                                                                 "00084840",
                                                                 "0800244048",
                                                                 "0040 2028",
                                                                 "103041473818070110",
                                                                 "08003041433404 2448",
                                                                 "413010010314344547381807",
                                                                 "002840",
                                                                 "0048 4008",
                                                                 "133344473818070413",
                                                                 "0308 0413334448",
                                                                 "0008 04133344473808",
                                                                 "054544331304071848",
                                                                 "2328 2021",
                                                                 "13334448 451506071838",
                                                                 "0308 051333",
                                                                 "10172838 0333",
                                                                 "032843",
                                                                 "431304153546473808",
                                                                 "0307183847 4348"};
        const float size = random_.log_between(7, 44);
        const Point cell(size * random_.between(0.5F, 0.9F) / 4, size / 8);
        const float thickness = std::max(1.0F, size * random_.between(0.08F, 0.22F));
        const Fill fill = plain_fill();
        const Point origin = anywhere() - Point(100, 20);
        const int letters = random_.whole(5, 30);
        for (int index = letters * random_.whole(1, 3); index-- > 0;) {
            const int row = index / letters;
            const Point corner =
                origin + Point(index % letters * (5 * cell.x() + thickness), std::round(1.6F * size * row));
            const std::string_view path = random_.chance(0.15F) ? "" : random_.among(glyphs);
            const auto point = [&](std::size_t k) -> Point {
                return corner + cell.cwiseProduct(Point(path[k] - '0', path[k + 1] - '0'));
            };
            for (std::size_t k = 0; k + 3 < path.size(); k += 2) {
                if (path[k + 2] == ' ') {
                    ++k;
                } else {
                    stroke(point(k), point(k + 2), thickness, fill);
                }
            }
        }
    }

    Random& random_;
    Picture canvas_;
    float edge_; ///< How many pixels an edge is spread over.
};

} // namespace chromacomb::fit
