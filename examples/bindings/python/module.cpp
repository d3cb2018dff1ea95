// chromacomb._core. The package's Python is its public face, and lets one thread at a time use a video.
#include "common.hpp"

#include <chromacomb/io/messages.hpp>

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#ifdef _WIN32
#include <process.h>
#else
#include <unistd.h>
#endif

namespace py = pybind11;
using namespace bindings;
using namespace py::literals;

namespace {

/// Deleting can wait for a video's thread, so other Python threads run meanwhile. The child of a fork has no such
/// thread and would wait for ever, so it leaves what it inherited alone.
struct DeleteUnlessInherited {
    int process = getpid();

    template <class T>
    void operator()(T* object) const {
        if (process == getpid()) {
            const py::gil_scoped_release released;
            delete object;
        }
    }
};

template <class T>
using Held = std::unique_ptr<T, DeleteUnlessInherited>;

/// Memory that Python sees as a buffer, for as long as `owner` keeps it.
struct Memory {
    std::shared_ptr<void> owner;
    std::span<std::byte> bytes;
};

/// The memory of a contiguous array, which stays put while the caller keeps the array.
template <class T>
std::span<const T> memory_of(const py::buffer& array) {
    const py::buffer_info memory = array.request();
    return {static_cast<const T*>(memory.ptr), static_cast<std::size_t>(memory.size * memory.itemsize) / sizeof(T)};
}

template <class Work>
auto without_gil(Work work) {
    const py::gil_scoped_release released;
    return work();
}

/// A message can quote a file's name, which need not be UTF-8.
py::object as_str(const std::string& message) { return py::bytes(message).attr("decode")("utf-8", "backslashreplace"); }

void register_error(py::module_& module) {
    static const py::handle type = py::exception<Error>(module, "Error").release();
    py::register_local_exception_translator([](std::exception_ptr thrown) {
        try {
            std::rethrow_exception(std::move(thrown));
        } catch (const Error& error) {
            PyErr_SetObject(type.ptr(), as_str(error.what()).ptr());
        }
    });
}

template <Message::Kind Kind>
py::list said_of(Video& video) {
    py::list lines;
    for (const std::string& text : without_gil([&] { return all_texts(video, Kind); })) {
        lines.append(as_str(text));
    }
    return lines;
}

const NamedOption& option_called(const std::string& name) {
    const NamedOption* option = find_option(name);
    if (option == nullptr) {
        throw py::type_error("there is no setting called " + messages::excerpt(name));
    }
    return *option;
}

using Settings = std::map<std::string, std::string>;

Held<Video> opened(VideoInput input, const Settings& settings) {
    VideoOptions options = default_options();
    for (const auto& [name, text] : settings) {
        set_option(options, option_called(name).name, text);
    }
    return Held<Video>(without_gil([&] { return new Video(open_video(std::move(input), std::move(options))); }));
}

py::dict describe_video(const Video& video) {
    const Fraction rate = video.presentation().frame_rate;
    return py::dict("system"_a = video.format().spec().name, "width"_a = video.width(), "height"_a = video.height(),
                    "pixels"_a = name_of(video.pixels()), "rate"_a = std::pair(rate.numerator, rate.denominator),
                    "progressive"_a = video.options().progressive, "can_repeat"_a = video.can_repeat(),
                    "is_raw"_a = video.source().raw_status() != nullptr);
}

Held<Memory> frame_of(Video& video, std::int64_t number) {
    const std::shared_ptr<VideoFrame> frame = video.frame(number);
    return Held<Memory>(frame ? new Memory{frame, frame->writable_bytes()} : nullptr);
}

py::object separation_of(Video& video, std::int64_t number) {
    std::optional<SeparatedFrame> separated = without_gil([&] { return video.separated(number); });
    if (!separated) {
        return py::none();
    }
    const auto planes = std::make_shared<SeparatedFrame>(std::move(*separated));
    const auto held = [&](std::span<float> plane) {
        return Held<Memory>(new Memory{planes, std::as_writable_bytes(plane)});
    };
    return py::make_tuple(planes->width, held(planes->luma), held(planes->chroma));
}

py::object report_on(Video& video, std::int64_t number) {
    const std::optional<FieldReport> report = without_gil([&] { return video.measure_field(number); });
    if (!report) {
        return py::none();
    }
    py::list tones;
    for (const MeasuredTone& tone : report->tones) {
        tones.append(py::make_tuple(tone.frequency, tone.amplitude, tone.is_in_chroma));
    }
    py::list dropouts;
    for (const Dropout& dropout : report->dropouts) {
        dropouts.append(py::make_tuple(dropout.line, dropout.samples.begin, dropout.samples.end));
    }
    return py::dict("stored_index"_a = report->stored_index, "is_first"_a = report->is_first, "noise"_a = report->noise,
                    "chroma_noise"_a = report->chroma_noise, "tones"_a = tones, "has_colour"_a = report->has_colour,
                    "burst_level"_a = report->burst_level, "burst_phase"_a = report->burst_phase,
                    "dropouts"_a = dropouts);
}

/// Each item's name, and the line that describes it.
template <class Items, class Description>
py::dict described(const Items& items, Description description) {
    py::dict lines;
    for (const auto& item : items) {
        lines[py::cast(item.name)] = item.*description;
    }
    return lines;
}

} // namespace

PYBIND11_MODULE(_core, module) {
    using Unlocked = py::call_guard<py::gil_scoped_release>;
    module.attr("version") = CHROMACOMB_VERSION;
    register_error(module);

    py::class_<Memory, Held<Memory>>(module, "Memory", py::buffer_protocol()).def_buffer([](Memory& memory) {
        return py::buffer_info(reinterpret_cast<std::uint8_t*>(memory.bytes.data()), std::ssize(memory.bytes));
    });

    py::class_<Video, Held<Video>>(module, "Video")
        .def("describe", &describe_video)
        .def("frame_count", &count_frames, Unlocked())
        .def("notes", &said_of<Message::Kind::note>)
        .def("warnings", &said_of<Message::Kind::warning>)
        .def("frame", &frame_of, Unlocked())
        .def("separated", &separation_of)
        .def("measure_field", &report_on);

    module.def("open_file", [](const std::string& path, const Settings& settings) { return opened(path, settings); });
    module.def(
        "open_fields",
        [](const py::buffer& samples, const py::buffer& chroma, const Settings& settings) {
            return opened(VideoInput::fields(memory_of<std::uint16_t>(samples), memory_of<std::uint16_t>(chroma)),
                          settings);
        },
        py::keep_alive<0, 1>(), py::keep_alive<0, 2>());
    module.def(
        "open_samples",
        [](const py::buffer& samples, const Settings& settings) {
            return opened(memory_of<std::byte>(samples), settings);
        },
        py::keep_alive<0, 1>());

    module.def("field_size", [](const std::string& system) {
        const VideoFormat format = VideoFormat::of(parse_system(system));
        return std::pair(format.height, format.width);
    });
    module.def("takes_a_path", [](const std::string& name) { return option_called(name).value_name == "FILE"; });
    module.def("decoders", [] { return described(default_engine().list_presets(), &PresetInfo::summary); });
    module.def("options", [] { return described(named_options(), &NamedOption::help); });
}
