#pragma once

#include <chromacomb/io/option_spelling.hpp>
#include <chromacomb/raw/settings.hpp>
#include <chromacomb/signal/caption.hpp>
#include <chromacomb/video/message.hpp>
#include <chromacomb/video/pixels.hpp>

#include <cstdint>
#include <functional>
#include <optional>
#include <string>

namespace chromacomb {

/// What to read, and how to make pictures of it. Whatever is left empty is detected, or takes its default.
/// `named_options` says what each does, and sets it by its name.
///
///     open_video("tape.s16", {.raw = RawFormat::s16, .rate = 40e6, .decoder = "restore"});
struct VideoOptions {
    std::optional<System> system{}; ///< Needed where no metadata says, unless the input is raw.

    /// @name For TBC and CVBS captures
    /// @{
    std::string input_metadata{};       ///< The metadata file, if it is not beside the input.
    std::string chroma{};               ///< The chroma file of a Y/C pair, likewise.
    bool ignore_chroma_file = false;    ///< Reads the input alone, though a chroma file lies beside it.
    std::string cvbs_encoding{};        ///< For CVBS with no metadata, such as "CVBS_U10_4FSC".
    bool reverse = false;               ///< Pairs each first field with the second field before it.
    bool dropouts = false;              ///< Conceals listed dropouts, and warns of no list. restore finds others too.
    bool dropouts_if_any = false;       ///< The same, with no warning.
    bool saved_settings = false;        ///< Takes what is left empty from ld-analyse's settings, and warns of none.
    bool saved_settings_if_any = false; ///< The same, with no warning.
    /// @}

    /// @name For raw samples
    /// @{
    std::optional<RawFormat> raw{}; ///< Says that the input is raw samples, and of which type.
    bool flac = false;              ///< Says that it is FLAC, which is recognised unaided except in a pipe.
    std::optional<double> rate{};   ///< In hertz. A FLAC or WAV header gives it.
    std::optional<System> levels{}; ///< As in `RawSettings`.
    std::optional<double> black{};  ///< As in `RawSettings`.
    std::optional<double> white{};  ///< As in `RawSettings`.
    /// @}

    /// Sets each field's saturation from its bursts. By default that is done for raw samples only.
    std::optional<bool> auto_colour{};

    /// @name The picture
    /// Most are members of `DecoderSettings` or `SeparatorSettings`, which give their units and defaults.
    /// @{
    std::string decoder{};                       ///< A preset's name. The default is "best".
    bool black_and_white = false;                ///< Filters the chroma out, and leaves it out.
    std::optional<double> chroma_gain{};         ///< Multiplies the colour.
    std::optional<double> chroma_phase{};        ///< Turns the carrier, in degrees.
    std::optional<int> chroma_shift_x{};         ///< Moves colour right, in samples.
    std::optional<int> chroma_shift_y{};         ///< Moves colour down, in rows.
    std::optional<double> luma_nr{};             ///< Luma noise reduction, in IRE.
    std::optional<double> chroma_nr{};           ///< Likewise for U and V.
    std::optional<int> pad{};                    ///< The width and height are raised to multiples of this.
    std::optional<int> first_row{};              ///< The first row of the whole frame that is kept, from 0.
    std::optional<int> end_row{};                ///< The row after the last that is kept.
    bool simple_pal = false;                     ///< PAL: does not average colour between lines.
    std::optional<double> adapt_threshold{};     ///< ntsc3d: higher is more 3D.
    std::optional<double> chroma_weight{};       ///< ntsc3d: higher is more 2D.
    bool show_map = false;                       ///< ntsc3d: shows which comb is in use.
    std::optional<double> transform_threshold{}; ///< Transform PAL: the likeness that counts as chroma.
    std::string transform_thresholds{};          ///< Transform PAL: a file with a threshold for each bin.
    bool show_spectra = false;                   ///< Transform PAL: draws spectra over the picture.
    std::string coefficients{};                  ///< best, best2d and restore: a file of fitted coefficients.
    std::optional<double> strength{};            ///< restore: scales the noise that it measures.
    std::string skip{};                          ///< restore: the stages to leave out, with commas between.
    bool noise_from_picture = false;             ///< restore: does not bound the noise by the blanking's.
    /// @}

    /// @name The frames
    /// @{
    Pixels pixels = Pixels::yuv444;       ///< Their layout.
    bool progressive = false;             ///< Makes a frame of each field, half as high.
    bool bt601 = false;                   ///< Resamples to 720 wide, at 13.5 MHz.
    std::int64_t start = 0;               ///< How many frames to leave out at the beginning.
    std::optional<std::int64_t> length{}; ///< The most frames to give.
    int threads = 0;                      ///< 0 uses every core. With 1, no thread is ever started.
    /// @}

    OptionSpelling spelling = spell_as_argument; ///< How a message or an error words an option.
    MessageListener listener{}; ///< Hears each message during opening, so that none is lost if opening then fails.
    /// For raw samples: hears the position of each field that is read, from 0, and its `Field::captured_at`. The call
    /// comes from the thread that reads, before the field's frame is given. Only the first reading of an input is
    /// heard.
    std::function<void(std::int64_t position, double seconds)> field_listener{};

    /// "4:3" or "16:9". By default it is 16:9 if the metadata or the widescreen signal says so.
    std::string aspect{};
    /// Hears the closed captions of each first field that has them, with its position, from 0. It is called as
    /// `field_listener` is, for every kind of input.
    std::function<void(std::int64_t position, CaptionBytes bytes)> caption_listener{};
    /// If the input is SECAM and `decoder` is not for that, "secam" takes its place, with a warning and no error.
    bool secam_if_needed = false;
    /// Seconds to leave out before `start` begins to count. Raw samples are not read before it, so their first fields
    /// may differ a little from those of a whole decode.
    double start_time = 0;
    bool wav = false; ///< As `flac`, for WAV.

    /// Whether any option says that the input is raw samples.
    [[nodiscard]] bool describes_raw() const { return raw || flac || wav || rate || levels || black || white; }

    /// For a `Receiver` or `Television` of your own.
    [[nodiscard]] RawSettings raw_settings() const {
        return {.format = raw.value_or(RawFormat::s16),
                .sample_rate = rate.value_or(0),
                .system = system,
                .levels = levels,
                .black = black,
                .white = white,
                .auto_colour = auto_colour.value_or(true)};
    }
};

} // namespace chromacomb
