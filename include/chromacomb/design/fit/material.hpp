#pragma once

#include <chromacomb/design/fit/picture.hpp>
#include <chromacomb/design/fit/random.hpp>
#include <chromacomb/signal/error.hpp>

namespace chromacomb::fit {

/// Consecutive frames of real video, at about the size that a decoder gives.
struct Clip {
    static constexpr std::size_t least_frames = 5; ///< A clip needs this many.

    std::vector<Picture> frames; ///< In time order.
    bool interlaced = false;     ///< Whether each frame holds two moments.
    bool top_field_first = true; ///< If so, their order.
};

/// What scenes are made from, beside generated graphics. Either list may be empty.
struct Material {
    std::vector<Picture> photographs;
    std::vector<Clip> clips;
    float clip_share = 0.5F; ///< Of the scenes, if there are any clips.

    /// Adds a picture of any size, at several scales and degrees of sharpness.
    void add_photograph(const Picture& picture, Random& random) {
        chromacomb::detail::require(picture.width > 0 && picture.height > 0, "a photograph cannot be empty");
        constexpr std::array longer_sides{480.0F, 800.0F, 1250.0F}; // In pixels.
        constexpr float most_enlargement = 1.8F;
        for (const float size : longer_sides) {
            const float scale = std::min(size * random.between(0.85F, 1.15F) / std::max(picture.width, picture.height),
                                         most_enlargement);
            const float stretch = random.between(0.95F, 1.25F);
            const float softness = random.chance(0.6F) ? 1 : random.between(1, 1.6F);
            photographs.push_back(resize(picture, std::max(1, static_cast<int>(picture.width * scale * stretch)),
                                         std::max(1, static_cast<int>(picture.height * scale)), softness));
        }
    }
};

} // namespace chromacomb::fit
