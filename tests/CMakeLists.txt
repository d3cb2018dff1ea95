find_package(Catch2 REQUIRED)
include(CheckCXXSourceRuns)

# Tests spend far longer compiling than running, and -O1 halves that. The presets that they link stay as released.
add_library(chromacomb_test_support INTERFACE)
target_include_directories(chromacomb_test_support INTERFACE .)
target_link_libraries(chromacomb_test_support INTERFACE chromacomb::chromacomb Catch2::Catch2WithMain)
target_compile_options(chromacomb_test_support INTERFACE "$<$<AND:$<CONFIG:Release>,$<CXX_COMPILER_ID:GNU,Clang>>:-O1>")

# One program from a folder's tests.
function(add_test_program name folder)
    file(GLOB sources CONFIGURE_DEPENDS ${folder}/*_test.cpp)
    add_executable(test-${name} ${sources})
    chromacomb_build_as_one(test-${name})
    set_target_properties(test-${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
    target_link_libraries(test-${name} PRIVATE chromacomb_test_support)
    add_test(NAME ${name} COMMAND test-${name})
endfunction()

# The kernels, on every instruction set that this processor has.
add_test_program(kernel-baseline kernel)
chromacomb_wide_variants(variants)
foreach(variant IN LISTS variants)
    set(CMAKE_REQUIRED_INCLUDES ${PROJECT_SOURCE_DIR}/include)
    set(CMAKE_REQUIRED_FLAGS -std=c++20)
    check_cxx_source_runs("#include <chromacomb/kernel/isa.hpp>
        int main() { return chromacomb::widest_isa() < chromacomb::Isa::${variant}; }" CHROMACOMB_RUNS_${variant})
    add_test_program(kernel-${variant} kernel)
    chromacomb_variant_flags(${variant} flags)
    target_compile_options(test-kernel-${variant} PRIVATE ${flags})
    set_target_properties(test-kernel-${variant} PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
    if(NOT CHROMACOMB_RUNS_${variant})
        set_tests_properties(kernel-${variant} PROPERTIES DISABLED ON)
    endif()
endforeach()

add_test_program(threads threads)

foreach(area IN ITEMS stream decode classic fitted raw tape io)
    file(GLOB found ${area}/*_test.cpp)
    if(found)
        add_test_program(${area} ${area})
        chromacomb_link_presets(test-${area})
        if(TARGET chromacomb::io)
            target_link_libraries(test-${area} PRIVATE chromacomb::io)
        endif()
    endif()
endforeach()

# Each of these must fail to compile, briefly, with the message on its first line.
file(GLOB wrong_programs CONFIGURE_DEPENDS compile_fail/*.cpp)
foreach(source IN LISTS wrong_programs)
    cmake_path(GET source STEM name)
    add_test(NAME compile-fail-${name} COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/compile_fail/check ${source}
        ${CMAKE_CXX_COMPILER} "-I$<JOIN:$<TARGET_PROPERTY:test-stream,INCLUDE_DIRECTORIES>,;-I>" COMMAND_EXPAND_LISTS)
endforeach()

if(CHROMACOMB_BUILD_TOOLS)
    file(GLOB scripts CONFIGURE_DEPENDS cli/*.sh)
    foreach(script IN LISTS scripts)
        cmake_path(GET script STEM name)
        add_test(NAME cli-${name} COMMAND bash ${script} ${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/chromacomb)
        set_tests_properties(cli-${name} PROPERTIES SKIP_RETURN_CODE 77)
    endforeach()
endif()
