#pragma once

#include <chromacomb/design/fit/graphics.hpp>
#include <chromacomb/design/fit/material.hpp>
#include <chromacomb/design/fit/scene.hpp>
#include <chromacomb/design/windowed.hpp>
#include <chromacomb/signal/standard.hpp>

namespace chromacomb::fit {

/// Films random scenes: one or two layers that stand, pan or zoom, at the cadence of video, film or animation.
class Camera {
public:
    /// It refers to `material`, which must outlive it.
    Camera(const Material& material, const Spec& spec, std::vector<int> row_reach, std::uint64_t seed)
        : material_(material), spec_(spec), row_reach_(std::move(row_reach)), random_(seed) {
        for (int phase = 0; phase <= phases; ++phase) {
            for (int k = 0; k < taps; ++k) {
                weights_(k, phase) = detail::lanczos(static_cast<float>(k - 2) - static_cast<float>(phase) / phases);
            }
            weights_.col(phase) /= weights_.col(phase).sum();
        }
    }

    Scene film() {
        constexpr int scenes_per_drawing = 48;
        if (count_++ % scenes_per_drawing == 0) {
            draw();
        }
        Scene scene(row_reach_);
        choose_lens();
        if (!material_.clips.empty() && random_.chance(material_.clip_share)) {
            copy_clip(random_.among(material_.clips), scene);
        } else {
            film_layers(scene);
        }
        return scene;
    }

private:
    static constexpr int taps = 6;
    static constexpr int phases = 64;
    static constexpr int filter_reach = 8;
    static constexpr int span = Scene::width + 2 * filter_reach;
    using Line = Eigen::Array<float, 4, span>;
    using Filter = Eigen::Array<float, 4, 2 * filter_reach + 1>;
    using Point = Eigen::Vector2f;

    /// A picture and its path. Distances are its pixels, and times are fields.
    struct Shot {
        const Picture* picture = nullptr;
        Point centre = Point::Zero();
        Point velocity = Point::Zero();
        Point acceleration = Point::Zero();
        float scale = 1;
        float zoom = 0;
        bool whole_pixels = false;
    };

    void draw() {
        const bool has_photographs = !material_.photographs.empty();
        constexpr float softened_share = 0.25F;
        card_ = Painter(random_).graphics(true);
        if (random_.chance(softened_share)) {
            card_ = resize(card_, card_.width, card_.height, random_.between(1.1F, 1.8F));
        }
        cloth_ = Painter(random_).weave();
        caption_ = Painter(random_).graphics(false);
        collage_ = has_photographs ? Painter(random_).collage(material_.photographs, true) : card_;
        cut_out_ = has_photographs ? Painter(random_).collage(material_.photographs, false) : caption_;
    }

    /// The encoder's low-pass filters for luma, U and V.
    void choose_lens() {
        constexpr double standard_band = 1.3e6; // In hertz (ITU-R BT.470-6).
        constexpr double q_band = 0.5e6;        // NTSC's narrow axis.
        constexpr double steep_cutoff = 1.2;    // From 3 dB down to 6 dB down.
        constexpr float band_limited_share = 0.25F;
        const double rate = spec_.sample_rate();
        const double wide = random_.chance(0.6F) ? standard_band : random_.log_between(0.6e6F, 2e6F);
        const double narrow = !spec_.has_v_switch && random_.chance(0.1F) ? q_band : wide;
        const bool steep = random_.chance(0.2F);
        const auto set = [&](int plane, const design::Taps& response) {
            std::copy(response.begin(), response.end(), lens_.row(plane).begin());
        };
        const std::size_t length = Filter::ColsAtCompileTime;
        lens_.setZero();
        lens_(0, filter_reach) = 1;
        if (random_.chance(band_limited_share)) {
            set(0, design::low_pass(length, random_.between(0.24F, 0.38F), 4));
        }
        set(1, steep ? design::low_pass(length, steep_cutoff * narrow / rate, 3)
                     : design::gaussian(length, narrow / rate));
        set(2, steep ? design::low_pass(length, steep_cutoff * wide / rate, 3) : design::gaussian(length, wide / rate));
    }

    /// The busier of two places, since flat ones teach little.
    Point find_detail(const Picture& picture) {
        Point best = Point::Zero();
        float most = -1;
        for (int attempt = 0; attempt < 2; ++attempt) {
            const Eigen::Vector2i place{random_.whole(picture.width / 8, picture.width * 7 / 8),
                                        random_.whole(0, picture.height)};
            float detail = 0;
            for (int k = -48; k < 48; ++k) {
                const int y = place.y() + k % 8 * 2;
                detail +=
                    (picture.reflected(place.x() + k, y) - picture.reflected(place.x() + k + 2, y + 1)).abs().sum();
            }
            if (detail > most) {
                most = detail;
                best = place.cast<float>();
            }
        }
        return best;
    }

    Shot frame_shot(const Picture& picture, bool drawn, bool moves) {
        Shot shot{&picture, find_detail(picture)};
        shot.whole_pixels = random_.chance(drawn ? 0.6F : 0.15F);
        if (!shot.whole_pixels) {
            shot.centre += Point{random_.between(0, 1), random_.between(0, 1)};
            shot.scale = random_.chance(0.6F) ? 1 : random_.between(0.6F, 1.1F);
        }
        if (moves) {
            // Shares of the shots that move.
            constexpr float along_an_axis = 0.3F;
            constexpr float in_whole_steps = 0.7F;
            constexpr float zooming = 0.4F;
            const float speed = random_.chance(0.75F) ? random_.log_between(0.6F, 7) : random_.log_between(0.04F, 16);
            const float angle = random_.angle();
            shot.velocity = speed * Point(std::cos(angle), std::sin(angle) * (random_.chance(0.5F) ? 1 : 0.4F));
            if (random_.chance(along_an_axis)) {
                shot.velocity =
                    random_.chance(0.75F) ? Point(speed * random_.sign(), 0) : Point(0, speed * random_.sign() / 2);
            }
            if (shot.whole_pixels && speed > 1 && random_.chance(in_whole_steps)) {
                shot.velocity = shot.velocity.array().round();
            } else if (!shot.whole_pixels && random_.chance(zooming)) {
                shot.zoom = random_.within(0.006F) * std::min(speed, 1.0F);
                shot.acceleration = 0.03F * speed * Point{random_.within(1), random_.within(1)};
            }
        }
        return shot;
    }

    static int nearest_phase(float distance) { return static_cast<int>(std::floor(distance * phases + 0.5F)); }

    /// Lays one row of a shot over `line`.
    void expose(const Shot& shot, float time, int row, Line& line) const {
        const Picture& picture = *shot.picture;
        const float scale = shot.scale * (1 + shot.zoom * time);
        Point start = shot.centre + time * (shot.velocity + time * shot.acceleration);
        start = shot.whole_pixels ? Point(start.array().round()) : start;
        start += scale * Point(-span / 2, row - Scene::lines);
        const Eigen::Vector2i corner = start.array().floor().cast<int>();
        start -= corner.cast<float>();

        std::array<const Pixel*, taps> rows{};
        for (int k = 0; k < taps; ++k) {
            rows[k] = &picture.at(0, Picture::reflect(corner.y() + k - 2, picture.height));
        }
        const auto vertical = weights_.col(nearest_phase(start.y()));
        Eigen::Array<float, 4, 2 * span> blended;
        for (int x = 0; x < static_cast<int>(scale * span) + taps + 1; ++x) {
            const int source = Picture::reflect(corner.x() + x - 2, picture.width);
            Pixel sum = Pixel::Zero();
            kernel::unroll<taps>([&](int k) { sum += vertical[k] * rows[k][source]; });
            blended.col(x) = sum;
        }
        for (int x = 0; x < span; ++x) {
            const auto place = nearest_phase(start.x() + scale * static_cast<float>(x));
            Pixel sum = Pixel::Zero();
            kernel::unroll<taps>([&](int k) { sum += weights_(k, place % phases) * blended.col(place / phases + k); });
            line.col(x) = sum + (1 - sum[3]) * line.col(x);
        }
    }

    void record(const Line& line, std::int16_t* out) const {
        for (int x = 0; x < Scene::width; ++x) {
            Pixel sum = lens_.col(filter_reach) * line.col(x + filter_reach);
            kernel::unroll<filter_reach>(
                [&](int k) { sum += lens_.col(k) * (line.col(x + k) + line.col(x + 2 * filter_reach - k)); });
            const Eigen::Array4i codes = (sum * Scene::unit).rint().cast<int>();
            kernel::unroll<3>(
                [&](int plane) { out[plane * Scene::width + x] = static_cast<std::int16_t>(codes[plane]); });
        }
    }

    void film_layers(Scene& scene) {
        const bool drawn = material_.photographs.empty() || random_.chance(0.33F);
        const bool still = random_.chance(drawn ? 0.12F : 0.25F);
        const Picture& background = drawn ? (random_.chance(0.2F) ? cloth_ : card_)
                                          : (random_.chance(0.25F) ? collage_ : random_.among(material_.photographs));
        const bool layered = random_.chance(drawn ? 0.5F : 0.2F);
        const bool captioned = layered && (drawn || random_.chance(0.3F));
        std::vector<Shot> shots{frame_shot(background, drawn, !still && (!layered || random_.chance(0.55F)))};
        if (layered) {
            const bool must_move = shots[0].velocity.isZero();
            shots.push_back(
                frame_shot(captioned ? caption_ : cut_out_, captioned, !still && (must_move || random_.chance(0.7F))));
        }
        if (drawn || captioned) {
            scene.subject = still ? Subject::still_graphics : Subject::moving_graphics;
        } else {
            scene.subject = still ? Subject::still_photograph : Subject::moving_photograph;
        }

        // Each picture lasts a field in video, 2 or 2.5 in film, and twice that in animation.
        const float film = spec_.lines_per_frame == 525 && random_.chance(0.35F) ? 2.5F : 2;
        const float hold = random_.chance(0.5F) ? 1 : film * (random_.chance(0.1F) ? 2.0F : 1.0F);
        const auto beat = static_cast<float>(random_.whole(20, 39));
        const float grain = !still && !drawn && random_.chance(0.2F) ? random_.log_between(0.003F, 0.02F) : 0;
        for (int field = -scene.field_reach(); field <= scene.field_reach(); ++field) {
            const float time = std::floor((static_cast<float>(field) + beat) / hold) * hold - beat;
            for (int number = 0; number < scene.lines_in(field); ++number) {
                Line line = Line::Zero();
                for (const Shot& shot : shots) {
                    expose(shot, time, scene.row_of(field, number), line);
                }
                for (int x = 1; grain > 0 && x < span; ++x) {
                    line.row(0).segment<2>(x - 1) += random_.within(grain);
                }
                record(line, scene.line(field, number));
            }
        }
    }

    void copy_clip(const Clip& clip, Scene& scene) {
        const int reach = fitted::Model::max_field_reach;
        const int now = random_.whole(reach, 2 * static_cast<int>(clip.frames.size()) - 1 - reach);
        const Eigen::Vector2i centre = find_detail(clip.frames[static_cast<std::size_t>(now / 2)]).cast<int>();
        const int parity = clip.interlaced ? (now + (clip.top_field_first ? 0 : 1)) % 2 : random_.whole(0, 1);
        const int top = (centre.y() - Scene::lines) / 2 * 2 + parity;
        for (int field = -scene.field_reach(); field <= scene.field_reach(); ++field) {
            const Picture& frame = clip.frames[static_cast<std::size_t>((now + field) / 2)];
            for (int number = 0; number < scene.lines_in(field); ++number) {
                Line line;
                for (int x = 0; x < span; ++x) {
                    line.col(x) = frame.reflected(centre.x() + x - span / 2, top + scene.row_of(field, number));
                }
                record(line, scene.line(field, number));
            }
        }
    }

    const Material& material_;
    const Spec& spec_;
    std::vector<int> row_reach_;
    Random random_;
    int count_ = 0;
    Eigen::Array<float, taps, phases + 1> weights_;
    Filter lens_;
    Picture card_;
    Picture cloth_;
    Picture caption_;
    Picture collage_;
    Picture cut_out_;
};

} // namespace chromacomb::fit
