# Each exports its own entry points alone, so that it can share a process with any other build of the library.
function(chromacomb_link_bindings target)
    target_include_directories(${target} PRIVATE .)
    target_link_libraries(${target} PRIVATE chromacomb::io)
    chromacomb_link_presets(${target})
    target_compile_definitions(${target} PRIVATE CHROMACOMB_VERSION="${PROJECT_VERSION}")
    set_target_properties(${target} PROPERTIES CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
    target_link_options(${target} PRIVATE $<$<PLATFORM_ID:Linux>:LINKER:--exclude-libs,ALL>)
endfunction()

if(CHROMACOMB_BUILD_C)
    # Apart, since a dispatched target passes its definitions on to whatever links it.
    add_library(chromacomb_tuner STATIC)
    set_target_properties(chromacomb_tuner PROPERTIES POSITION_INDEPENDENT_CODE ON)
    target_link_libraries(chromacomb_tuner PUBLIC chromacomb::chromacomb)
    chromacomb_dispatch(chromacomb_tuner c/tuner.cpp)

    add_library(chromacomb_c SHARED c/video.cpp c/receiver.cpp)
    add_library(chromacomb::c ALIAS chromacomb_c)
    chromacomb_build_as_one(chromacomb_c)
    target_include_directories(chromacomb_c PUBLIC
        $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/c> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
    set_target_properties(chromacomb_c PROPERTIES OUTPUT_NAME chromacomb EXPORT_NAME c SOVERSION 1
        PUBLIC_HEADER ${CMAKE_CURRENT_SOURCE_DIR}/c/chromacomb.h)
    target_link_libraries(chromacomb_c PRIVATE chromacomb_tuner)
    chromacomb_link_bindings(chromacomb_c)
endif()

if(CHROMACOMB_BUILD_PYTHON)
    pybind11_add_module(chromacomb_python NO_EXTRAS python/module.cpp)
    set_target_properties(chromacomb_python PROPERTIES OUTPUT_NAME _core
        LIBRARY_OUTPUT_DIRECTORY $<1:${PROJECT_BINARY_DIR}/python>)
    chromacomb_link_bindings(chromacomb_python)
endif()
