option(CHROMACOMB_FIT_NATIVE "Build chromacomb-fit for this processor alone, which makes it several times faster" OFF)

find_package(CLI11 REQUIRED)
find_path(CHROMACOMB_STB_DIR stb_image.h PATH_SUFFIXES stb REQUIRED)

add_executable(chromacomb-fit main.cpp material.cpp)
target_include_directories(chromacomb-fit SYSTEM PRIVATE ${CHROMACOMB_STB_DIR})
target_link_libraries(chromacomb-fit PRIVATE chromacomb::chromacomb chromacomb::io CLI11::CLI11)
# GCC notes a change that it made in 2009 to the passing of std::complex.
target_compile_options(chromacomb-fit PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-psabi>)
if(CHROMACOMB_FIT_NATIVE)
    target_compile_options(chromacomb-fit PRIVATE -march=native -mtune=generic
        $<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>) # GCC 12 warns of its own AVX-512 header.
else()
    # The kernels unroll themselves, so -O3 would spend its time on Eigen and CLI11.
    target_compile_options(chromacomb-fit PRIVATE $<$<CONFIG:Release>:-O2>)
endif()

if(CHROMACOMB_INSTALL)
    install(TARGETS chromacomb-fit)
endif()
