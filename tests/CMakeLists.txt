include(CheckCXXSourceRuns)

if(WIN32)
    add_subdirectory(windows)
    return()
endif()

# Tests spend far longer compiling than running, and -O1 halves that. The presets that they link stay as released.
add_library(chromacomb_test_support INTERFACE)
target_include_directories(chromacomb_test_support INTERFACE .)
target_link_libraries(chromacomb_test_support INTERFACE chromacomb::chromacomb Catch2::Catch2WithMain)
target_compile_options(chromacomb_test_support INTERFACE "$<$<AND:$<CONFIG:Release>,$<CXX_COMPILER_ID:GNU,Clang>>:-O1>")

# One program from the tests in some folders.
function(add_test_program name)
    list(TRANSFORM ARGN APPEND /*_test.cpp OUTPUT_VARIABLE patterns)
    file(GLOB sources CONFIGURE_DEPENDS ${patterns})
    add_executable(test-${name} ${sources})
    chromacomb_build_as_one(test-${name})
    set_target_properties(test-${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
    target_link_libraries(test-${name} PRIVATE chromacomb_test_support)
endfunction()

# The kernels, on every instruction set that this processor has.
add_test_program(kernel-baseline kernel)
add_test(NAME kernel-baseline COMMAND test-kernel-baseline)
chromacomb_wide_variants(variants)
foreach(variant IN LISTS variants)
    set(CMAKE_REQUIRED_INCLUDES ${PROJECT_SOURCE_DIR}/include)
    set(CMAKE_REQUIRED_FLAGS -std=c++20)
    check_cxx_source_runs("#include <chromacomb/kernel/isa.hpp>
        int main() { return chromacomb::widest_isa() < chromacomb::Isa::${variant}; }" CHROMACOMB_RUNS_${variant})
    add_test_program(kernel-${variant} kernel)
    add_test(NAME kernel-${variant} COMMAND test-kernel-${variant})
    chromacomb_variant_flags(${variant} flags)
    target_compile_options(test-kernel-${variant} PRIVATE ${flags})
    set_target_properties(test-kernel-${variant} PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
    if(NOT CHROMACOMB_RUNS_${variant})
        set_tests_properties(kernel-${variant} PROPERTIES DISABLED ON)
    endif()
endforeach()

# ThreadSanitizer needs only this small program.
add_test_program(threads threads)
add_test(NAME threads COMMAND test-threads)

# The other areas share most of their templates, so they compile in half the time as one program. Each file is a test.
add_test_program(library stream decode classic fitted restore sync raw released tape io video system)
chromacomb_link_presets(test-library)
target_sources(test-library PRIVATE support/allocations.cpp)
set_source_files_properties(support/allocations.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_link_libraries(test-library PRIVATE $<TARGET_NAME_IF_EXISTS:chromacomb::io>)
get_target_property(sources test-library SOURCES)
list(FILTER sources INCLUDE REGEX _test.cpp$)
foreach(source IN LISTS sources)
    string(REGEX MATCH "([^/]+)/([^/]+)_test.cpp$" found ${source})
    set(name ${CMAKE_MATCH_1}-${CMAKE_MATCH_2})
    add_test(NAME ${name} COMMAND test-library --filenames-as-tags "[#${CMAKE_MATCH_2}_test]")
    set_tests_properties(${name} PROPERTIES FAIL_REGULAR_EXPRESSION "No test cases matched")
endforeach()

# Each of these must fail to compile, briefly, with the message on its first line.
file(GLOB wrong_programs CONFIGURE_DEPENDS compile_fail/*.cpp)
foreach(source IN LISTS wrong_programs)
    cmake_path(GET source STEM name)
    add_test(NAME compile-fail-${name} COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/compile_fail/check ${source}
        ${CMAKE_CXX_COMPILER} "-I$<JOIN:$<TARGET_PROPERTY:test-library,INCLUDE_DIRECTORIES>,;-I>" COMMAND_EXPAND_LISTS)
endforeach()

if(CHROMACOMB_BUILD_TOOLS)
    # .ci/windows compares its output on the two systems.
    add_executable(integer-presets windows/integer_presets.cpp)
    target_link_libraries(integer-presets PRIVATE chromacomb::io)
    target_compile_options(integer-presets PRIVATE -O1)

    add_test(NAME example-emulator COMMAND example-emulator)
    set_tests_properties(example-emulator PROPERTIES PASS_REGULAR_EXPRESSION "^(760 x 244 at 60.10 Hz\n)+$")

    file(GLOB scripts CONFIGURE_DEPENDS cli/*.sh)
    foreach(script IN LISTS scripts)
        cmake_path(GET script STEM name)
        add_test(NAME cli-${name} COMMAND bash ${script} ${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/chromacomb)
        set_tests_properties(cli-${name} PROPERTIES SKIP_RETURN_CODE 77)
    endforeach()
endif()
