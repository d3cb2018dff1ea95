#include "material.hpp"

#include <chromacomb/io/png.hpp>
#include <chromacomb/io/y4m_reader.hpp>
#include <chromacomb/signal/pixel.hpp>

#define STB_IMAGE_IMPLEMENTATION
#define STBI_ONLY_JPEG
#define STBI_NO_STDIO
#define STBI_NO_LINEAR
#define STBI_MAX_DIMENSIONS 16384
#include <stb_image.h>

#include <memory>

namespace {

using namespace chromacomb;

/// Averages squares of pixels, so that a large photograph takes little memory and time.
template <class PixelAt>
fit::Picture reduce(int width, int height, int factor, PixelAt pixel_at) {
    fit::Picture picture(std::max(width / factor, 1), std::max(height / factor, 1));
    const float share = 1.0F / static_cast<float>(factor * factor);
    for (int y = 0; y < picture.height * factor; ++y) {
        for (int x = 0; x < picture.width * factor; ++x) {
            picture.at(x / factor, y / factor) += share * pixel_at(std::min(x, width - 1), std::min(y, height - 1));
        }
    }
    return picture;
}

int reduction_for(int width, int height) {
    constexpr int enough = 1250;
    return std::max(std::max(width, height) / enough, 1);
}

fit::Picture to_picture(const Frame& frame, int factor) {
    return reduce(frame.format().width, frame.format().height, factor,
                  [&](int x, int y) { return fit::opaque(pixel_at(frame, x, y)); });
}

fit::Picture read_jpeg(InputFile& file) {
    constexpr std::size_t most_bytes = 256 << 20;
    const std::string_view bytes = file.peek(most_bytes);
    int width = 0;
    int height = 0;
    const std::unique_ptr<stbi_uc, void (*)(void*)> codes(
        stbi_load_from_memory(reinterpret_cast<const stbi_uc*>(bytes.data()), static_cast<int>(bytes.size()), &width,
                              &height, nullptr, 3),
        stbi_image_free);
    if (!codes) {
        throw Error(file.name() + " cannot be read as a JPEG: " + stbi_failure_reason());
    }
    return reduce(width, height, reduction_for(width, height), [&](int x, int y) {
        const stbi_uc* rgb = codes.get() + 3 * (static_cast<std::size_t>(y) * width + x);
        return fit::opaque(Rgb{rgb[0] / 255.0, rgb[1] / 255.0, rgb[2] / 255.0});
    });
}

fit::Clip read_clip(InputFile file) {
    constexpr std::size_t most_pixels = 64'000'000;
    const std::string name = file.name();
    Y4mReader reader(std::move(file));
    fit::Clip clip{{}, reader.is_interlaced(), reader.format().top_field_first};
    for (Frame frame; reader.read(frame);) {
        clip.frames.push_back(to_picture(frame, 1));
        if (clip.frames.size() * clip.frames.back().pixels.size() > most_pixels) {
            throw Error(name + " has more than 64 million pixels; give several short clips, at the decoder's size");
        }
    }
    if (clip.frames.size() < fit::Clip::least_frames) {
        throw Error(name + " has fewer than " + std::to_string(fit::Clip::least_frames) + " frames");
    }
    return clip;
}

} // namespace

fit::Material read_material(const std::vector<std::string>& paths, std::uint64_t seed) {
    fit::Material material;
    fit::Random random(seed);
    for (const std::string& path : paths) {
        InputFile file(path);
        if (is_y4m(file)) {
            material.clips.push_back(read_clip(std::move(file)));
        } else if (is_png(file)) {
            const Frame frame = read_png(std::move(file));
            material.add_photograph(to_picture(frame, reduction_for(frame.format().width, frame.format().height)),
                                    random);
        } else if (file.peek(2) == "\xFF\xD8") {
            material.add_photograph(read_jpeg(file), random);
        } else {
            throw Error(file.name() + " is not a JPEG, a PNG or y4m");
        }
    }
    return material;
}
