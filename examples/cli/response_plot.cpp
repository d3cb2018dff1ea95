#include "response_plot.hpp"

namespace cli {
namespace {

using design::Axis;
using design::Frequency;
using Anchor = Canvas::Anchor;

constexpr Rgb grid_colour{0.85, 0.85, 0.85};
constexpr Rgb luma_colour{0.5, 0.5, 0.5};

/// An axis of a plot. Values run `from` and `to`, and are multiplied by `unit` for the labels.
struct Scale {
    std::string label;
    double from;
    double to;
    double unit;
    double tick_step; ///< In the labels' units.

    [[nodiscard]] Eigen::ArrayXd values(int pixels) const { return Eigen::ArrayXd::LinSpaced(pixels, from, to); }

    [[nodiscard]] int pixel_of(double value, int pixels) const {
        return static_cast<int>(std::lrint((value - from) / (to - from) * (pixels - 1)));
    }

    template <class Visit>
    void for_each_tick(int pixels, Visit visit) const {
        for (auto k = static_cast<int>(std::ceil(from * unit / tick_step)); k * tick_step <= to * unit; ++k) {
            visit(pixel_of(k * tick_step / unit, pixels), fixed(k * tick_step, tick_step < 1 ? 1 : 0));
        }
    }
};

struct Carrier {
    std::string name;
    Frequency frequency;
    Rgb colour;
};

class ResponsePlot {
public:
    ResponsePlot(const design::CombResponse& response, const Spec& spec) : response_(response), spec_(spec) {
        carriers_.push_back({spec.has_v_switch ? "U" : "UV", design::u_carrier(spec), {0.1, 0.35, 0.95}});
        if (spec.has_v_switch) {
            carriers_.push_back({"V", design::v_carrier(spec), {0.9, 0.15, 0.1}});
        }
        const Eigen::ArrayXd across = scale_of(design::horizontal).values(33);
        const Eigen::ArrayXd down = scale_of(design::vertical).values(65);
        double peak = 1;
        for (const double time : scale_of(design::temporal).values(33)) {
            peak = std::max(peak,
                            response.over({0, 0, time}, design::horizontal, across, design::vertical, down).maxCoeff());
        }
        top_gain_ = std::ceil(2 * peak - 0.1) / 2;
    }

    Canvas draw(const std::string& title) {
        canvas_.text(20, 14, title);
        const Frequency u = carriers_[0].frequency;
        draw_map({80, 110, 380, 380}, design::temporal, design::horizontal,
                 "At " + fixed(spec_.carrier_frequency() / 1e6, 2) + " MHz");
        draw_map({570, 110, 380, 380}, design::horizontal, design::temporal,
                 "At " + fixed(u[design::temporal] * scale_of(design::temporal).unit, 2) + " Hz");
        draw_key({1040, 110, 24, 380});
        for (const Axis axis : {design::horizontal, design::vertical, design::temporal}) {
            draw_cut({80 + 350 * axis, 630, 284, 160}, axis);
        }
        int x = 20;
        const auto add_to_legend = [&](const std::string& words, Rgb colour) {
            canvas_.text(x, 570, words, Anchor::left, colour);
            x += Canvas::width_of(words) + 24;
        };
        add_to_legend("Cuts through", Canvas::ink);
        for (const Carrier& carrier : carriers_) {
            add_to_legend("the " + carrier.name + " carrier", carrier.colour);
        }
        add_to_legend("zero frequency (flat, still luma)", luma_colour);
        return canvas_;
    }

private:
    [[nodiscard]] Scale scale_of(Axis axis) const {
        switch (axis) {
        case design::horizontal: return {"horizontal, MHz", 0, 0.5, spec_.sample_rate() / 1e6, 2};
        case design::vertical: return {"vertical, cycles/height", -0.5, 0.5, 1.0 * spec_.active_rows.size(), 100};
        case design::temporal: break;
        }
        return {"temporal, Hz", -0.5, 0.5, 2 * spec_.frame_rate.value(), 10};
    }

    [[nodiscard]] Scale gain_scale() const { return {"gain", 0, top_gain_, 1, top_gain_ / 2}; }

    static Rgb shade_of(double share) {
        // Few shades make contours that can be read against the key.
        const double level = 0.08 + 0.87 * std::round(16 * std::min(share, 1.0)) / 16;
        return {level, level, level};
    }

    void label_bottom(Rectangle box, const Scale& scale) {
        scale.for_each_tick(box.width, [&](int x, const std::string& number) {
            canvas_.fill({box.x + x, box.y + box.height, 1, 6}, Canvas::ink);
            canvas_.text(box.x + x, box.y + box.height + 10, number, Anchor::centre);
        });
        canvas_.text(box.x + box.width / 2, box.y + box.height + 10 + Canvas::line_height, scale.label, Anchor::centre);
    }

    void label_side(Rectangle box, const Scale& scale) {
        scale.for_each_tick(box.height, [&](int y, const std::string& number) {
            canvas_.fill({box.x - 6, box.y + box.height - 1 - y, 6, 1}, Canvas::ink);
            canvas_.text(box.x - 10, box.y + box.height - 8 - y, number, Anchor::right);
        });
        canvas_.text(box.x - 44, box.y - Canvas::line_height - 4, scale.label);
    }

    /// The plane through the U carrier in which `held` is constant.
    void draw_map(Rectangle box, Axis across, Axis held, const std::string& title) {
        const Scale x_scale = scale_of(across);
        const Scale y_scale = scale_of(design::vertical);
        const Frequency through = carriers_[0].frequency;
        const Eigen::ArrayXXd gains =
            response_.over(through, across, x_scale.values(box.width), design::vertical, y_scale.values(box.height));
        const int bottom = box.y + box.height - 1;
        for (int y = 0; y < box.height; ++y) {
            for (int x = 0; x < box.width; ++x) {
                canvas_.fill({box.x + x, bottom - y, 1, 1}, shade_of(gains(x, y) / top_gain_));
            }
        }
        canvas_.text(box.x - 44, box.y - 2 * Canvas::line_height - 4, title);
        label_bottom(box, x_scale);
        label_side(box, y_scale);

        for (const Carrier& carrier : carriers_) {
            for (const Frequency& place : {carrier.frequency, design::interlace_alias(carrier.frequency)}) {
                if (place[held] == through[held] || !response_.varies_along(held)) {
                    const int x = box.x + x_scale.pixel_of(place[across], box.width);
                    const int y = bottom - y_scale.pixel_of(place[design::vertical], box.height);
                    const int width = Canvas::width_of(carrier.name) + 8;
                    canvas_.fill({x - width / 2, y - 11, width, 22}, carrier.colour);
                    canvas_.text(x + 1, y - 7, carrier.name, Anchor::centre, Canvas::paper);
                }
            }
        }
    }

    void draw_key(Rectangle box) {
        for (int y = 0; y < box.height; ++y) {
            canvas_.fill({box.x, box.y + y, box.width, 1}, shade_of(1 - y / (box.height - 1.0)));
        }
        label_side(box, gain_scale());
    }

    void draw_cut(Rectangle box, Axis axis) {
        Scale scale = scale_of(axis);
        scale.tick_step *= axis == design::vertical ? 2 : 1;
        const int bottom = box.y + box.height - 1;
        scale.for_each_tick(box.width, [&](int x, const std::string&) {
            canvas_.fill({box.x + x, box.y, 1, box.height}, grid_colour);
        });
        gain_scale().for_each_tick(box.height, [&](int y, const std::string&) {
            canvas_.fill({box.x, bottom - y, box.width, 1}, grid_colour);
        });
        label_bottom(box, scale);
        label_side(box, gain_scale());

        // Each curve is thinner than the last, so that curves which coincide all show.
        int thickness = 2 * static_cast<int>(carriers_.size()) + 2;
        const auto draw_curve = [&](const Frequency& through, Rgb colour) {
            const Eigen::ArrayXd gains = response_.along(through, axis, scale.values(box.width));
            const auto row_of = [&](int x) { return bottom - gain_scale().pixel_of(gains[x], box.height); };
            for (int x = 1; x < box.width; ++x) {
                const int top = std::min(row_of(x - 1), row_of(x));
                canvas_.fill({box.x + x - thickness / 2, top - thickness / 2, thickness,
                              std::abs(row_of(x) - row_of(x - 1)) + thickness},
                             colour);
            }
            thickness -= 2;
        };
        draw_curve(Frequency::Zero(), luma_colour);
        for (const Carrier& carrier : carriers_) {
            draw_curve(carrier.frequency, carrier.colour);
        }
        for (const Carrier& carrier : carriers_) {
            const int x = box.x + scale.pixel_of(carrier.frequency[axis], box.width);
            const int y = bottom - gain_scale().pixel_of(std::abs(response_(carrier.frequency)), box.height);
            canvas_.fill({x - 6, y - 6, 12, 12}, carrier.colour);
        }
    }

    const design::CombResponse& response_;
    const Spec& spec_;
    std::vector<Carrier> carriers_;
    double top_gain_ = 1;
    Canvas canvas_{1100, 860};
};

} // namespace

Canvas plot_response(const design::CombResponse& response, const Spec& spec, const std::string& title) {
    return ResponsePlot(response, spec).draw(title);
}

} // namespace cli
