#pragma once

#include <chromacomb/decode/row_writer.hpp>
#include <chromacomb/restore/detail/decoder_wrapper.hpp>
#include <chromacomb/restore/detail/picture_store.hpp>
#include <chromacomb/restore/detail/row_chain.hpp>

namespace chromacomb::restore::detail {

/// Runs picture stages behind a decoder that gives Y'CbCr, or Y' alone. Only the first of them may span frames.
class CleaningDecoder final : public DecoderWrapper {
public:
    CleaningDecoder(std::unique_ptr<BandDecoder> planar, std::span<const RowChain::Recipe> recipes,
                    const DecoderSettings& settings)
        : DecoderWrapper(std::move(planar)), frame_(chromacomb::frame_format(format(), settings)),
          top_row_(format().active_rows.begin - format().rows_under(frame_.height).begin),
          height_(format().active_rows.size()), planes_(inner().frame_format().planes()),
          frames_around_(recipes.front().spans_frames ? frame_reach : 0),
          chain_(recipes, {format(), settings}, planes_), jobs_(list_jobs(recipes)),
          store_(std::make_shared<PictureStore>(inner().frame_format(), height_, recipes.size(),
                                                static_cast<int>(jobs_.size()))),
          last_row_(frame_.width, height_, planes_, 0),
          lines_(3, chromacomb::detail::round_up(frame_.width, line_granule)), writer_(frame_, settings, 1),
          listener_(settings.mend_listener) {}

    [[nodiscard]] const FrameFormat& frame_format() const override { return frame_; }
    [[nodiscard]] int field_reach() const override { return inner().field_reach() + 2 * frames_around_; }

    /// The newest frame's decoder needs the fields around that, and the scene the frame's own.
    [[nodiscard]] int spent_fields() const override { return std::min(4 * frames_around_, field_reach()); }

    void join(BandDecoder& first) override {
        DecoderWrapper::join(first);
        if (auto* other = dynamic_cast<CleaningDecoder*>(&first)) {
            store_ = other->store_;
            store_->add_band();
        }
    }

    void decode(Fields fields, Interval rows, Frame& frame) override {
        decode_new_frames(fields);
        own().following.help([this](int job) { follow(static_cast<std::size_t>(job)); });
        own().following.wait();
        const Scene scene = scene_of(fields);
        own().measuring.help([&](int job) {
            const auto [stage, plane] = jobs_[static_cast<std::size_t>(job)];
            own().measurements[stage][static_cast<std::size_t>(plane)] = chain_.stage(stage).measure(scene, plane);
        });
        own().measuring.wait();
        write(scene, rows, frame);
    }

private:
    struct MeasuringJob {
        std::size_t stage;
        int plane;
    };

    [[nodiscard]] std::vector<MeasuringJob> list_jobs(std::span<const RowChain::Recipe> recipes) const {
        std::vector<MeasuringJob> jobs;
        for (std::size_t stage = 0; stage < recipes.size(); ++stage) {
            for (int plane = 0; plane < (recipes[stage].measures_planes ? planes_ : 1); ++plane) {
                jobs.push_back({stage, plane});
            }
        }
        return jobs;
    }

    [[nodiscard]] Picture& own() const { return *window_[frame_reach]; }

    [[nodiscard]] Picture* neighbour(std::size_t index) const {
        return window_[static_cast<std::size_t>(frame_reach + PlaneSeries::offset_of(index))].get();
    }

    [[nodiscard]] Plane plane_of(const Picture& picture, int plane) const {
        return Plane::of(picture.frame, plane, {top_row_, top_row_ + height_});
    }

    [[nodiscard]] Scene scene_of(Fields fields) const {
        Scene scene{planes_, {}, {fields[fields.size() / 2 - 1], fields[fields.size() / 2]}};
        for (int plane = 0; plane < planes_; ++plane) {
            PlaneSeries& series = scene.series[static_cast<std::size_t>(plane)];
            series = {plane_of(own(), plane), plane > 0};
            for (std::size_t n = 0; n < series.neighbours.size(); ++n) {
                if (const Picture* other = neighbour(n)) {
                    series.neighbours[n] = {plane_of(*other, plane), &own().motion[n]};
                }
            }
        }
        return scene;
    }

    /// Takes a share in decoding the frames that are new. It does not wait for the other shares.
    void decode_new_frames(Fields fields) {
        const auto reach = static_cast<std::size_t>(inner().field_reach());
        const auto unused = static_cast<std::size_t>(frame_reach - frames_around_);
        const auto fields_for = [&](std::size_t place) { return fields.subspan(2 * (place - unused), 2 * reach + 2); };
        std::array<std::optional<std::int64_t>, PictureStore::window_size> indices;
        for (std::size_t place = unused; place + unused < indices.size(); ++place) {
            if (const Fields around = fields_for(place); around[reach] != nullptr && around[reach + 1] != nullptr) {
                indices[place] = around[reach]->index;
            }
        }
        store_->move(window_, indices);
        for (std::size_t place = 0; place < indices.size(); ++place) {
            if (Picture* picture = window_[place].get()) {
                picture->decoding.help([&](int strip) { decode_strip(fields_for(place), strip, *picture); });
            }
        }
    }

    void decode_strip(Fields fields, int strip, Picture& picture) {
        const auto start_of = [&](int index) {
            const int row = height_ * index / picture.decoding.count();
            return std::min(chromacomb::detail::round_up(row, SearchImage::reduction), height_);
        };
        const Interval rows{start_of(strip), start_of(strip + 1)};
        const int first = format().active_rows.begin;
        inner().decode(fields, {first + rows.begin, first + rows.end}, picture.frame);
        if (frames_around_ > 0) {
            picture.search.fill(plane_of(picture, 0), rows);
        }
    }

    void follow(std::size_t index) {
        own().decoding.wait();
        if (Picture* other = neighbour(index)) {
            other->decoding.wait();
            own().motion[index] = Motion(own().search, other->search);
        }
    }

    void write(const Scene& scene, Interval rows, Frame& frame) {
        const int first = format().active_rows.begin;
        chain_.start(scene, own().measurements, rows.begin - first, [&](std::string_view stage) {
            if (listener_ && is_top_band(rows)) {
                listener_->mended(scene.fields[0]->index, stage);
                listener_->mended(scene.fields[1]->index, stage);
            }
        });
        const Row codes = last_row_.slot(0);
        const std::array colour{ColourTerm{lines_[1].data(), lines_[2].data(), 1}};
        for (int row = rows.begin - first; row < rows.end - first; ++row) {
            chain_.take(row, codes);
            to_signal(codes[0].data(), Frame::luma_black, Frame::luma_range, lines_[0]);
            if (planes_ > 1) {
                to_signal(codes[1].data(), Frame::chroma_zero, Frame::chroma_range * colour::cb_per_u, lines_[1]);
                to_signal(codes[2].data(), Frame::chroma_zero, Frame::chroma_range * colour::cr_per_v, lines_[2]);
            }
            writer_.write(lines_[0].data(), colour, frame, top_row_ + row);
        }
    }

    static void to_signal(const float* codes, float zero, double range, std::span<float> out) {
        kernel::for_each_whole_pack<float>(out.size(), [=, gain = static_cast<float>(1 / range)](auto at) {
            at.store(out.data(), (at(codes) - kernel::FloatPack(zero)) * kernel::FloatPack(gain));
        });
    }

    FrameFormat frame_;
    int top_row_; ///< The frame's first row of picture.
    int height_;
    int planes_;
    int frames_around_; ///< To each side.
    RowChain chain_;
    std::vector<MeasuringJob> jobs_;
    std::shared_ptr<PictureStore> store_;
    PictureStore::Window window_;
    RowWindow last_row_;
    LineStore<float> lines_;
    RowWriter writer_;
    std::shared_ptr<MendListener> listener_;
};

} // namespace chromacomb::restore::detail
