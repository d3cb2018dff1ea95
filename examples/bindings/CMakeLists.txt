# What the C interface and the Python module share.
add_library(chromacomb_bindings STATIC video.cpp)
set_target_properties(chromacomb_bindings PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_include_directories(chromacomb_bindings PUBLIC .)
target_link_libraries(chromacomb_bindings PUBLIC chromacomb::io)
chromacomb_link_presets(chromacomb_bindings)
chromacomb_dispatch(chromacomb_bindings dispatched.cpp)

# Each exports its own entry points alone, so that it can share a process with any other build of the library.
function(chromacomb_link_bindings target)
    target_link_libraries(${target} PRIVATE chromacomb_bindings)
    target_compile_definitions(${target} PRIVATE CHROMACOMB_VERSION="${PROJECT_VERSION}")
    set_target_properties(${target} PROPERTIES CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
    target_link_options(${target} PRIVATE $<$<PLATFORM_ID:Linux>:LINKER:--exclude-libs,ALL>)
endfunction()

if(CHROMACOMB_BUILD_C)
    add_library(chromacomb_c SHARED c/chromacomb.cpp)
    add_library(chromacomb::c ALIAS chromacomb_c)
    target_include_directories(chromacomb_c PUBLIC
        $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/c> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
    set_target_properties(chromacomb_c PROPERTIES OUTPUT_NAME chromacomb EXPORT_NAME c SOVERSION 1
        PUBLIC_HEADER ${CMAKE_CURRENT_SOURCE_DIR}/c/chromacomb.h)
    chromacomb_link_bindings(chromacomb_c)
endif()

if(CHROMACOMB_BUILD_PYTHON)
    pybind11_add_module(chromacomb_python NO_EXTRAS python/module.cpp)
    set_target_properties(chromacomb_python PROPERTIES OUTPUT_NAME _core
        LIBRARY_OUTPUT_DIRECTORY $<1:${PROJECT_BINARY_DIR}/python>)
    # It only passes calls on, and pybind11 is slow to optimise.
    target_compile_options(chromacomb_python PRIVATE $<$<CXX_COMPILER_ID:GNU,Clang,AppleClang>:-O1>)
    chromacomb_link_bindings(chromacomb_python)
endif()
