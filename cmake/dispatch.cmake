# Run-time choice of instruction set. See docs/architecture.md.

# The compile flags for one variant: scalar, baseline, avx2 or avx512.
function(chromacomb_variant_flags variant result)
    set(scalar -DCHROMACOMB_SCALAR -fno-tree-vectorize -fno-tree-slp-vectorize)
    set(baseline "")
    set(avx2 -mavx2 -mfma)
    if(MINGW AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
        # GCC does not align the stack for AVX on Windows, yet stores to it as if it did (GCC bug 54412).
        list(APPEND avx2 -Wa,-muse-unaligned-vector-move)
    endif()
    set(avx512 ${avx2} -mavx512f -mavx512cd -mavx512dq -mavx512bw -mavx512vl)
    set(${result} ${${variant}} -DCHROMACOMB_VARIANT=${variant} PARENT_SCOPE)
endfunction()

# Whether this toolchain can keep variants apart, which takes GNU-style tools, and ELF objects or MinGW's.
function(chromacomb_can_isolate result)
    if((CMAKE_EXECUTABLE_FORMAT STREQUAL "ELF" AND CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang"
        OR (MINGW AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU"))
       AND CMAKE_LINKER AND CMAKE_NM AND CMAKE_OBJCOPY)
        set(${result} TRUE PARENT_SCOPE)
    else()
        set(${result} FALSE PARENT_SCOPE)
    endif()
endfunction()

# The variants beyond the baseline that this build has.
function(chromacomb_wide_variants result)
    chromacomb_can_isolate(can_isolate)
    set(${result} "" PARENT_SCOPE)
    if(can_isolate AND CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64|amd64"
       AND (CHROMACOMB_WIDE_VARIANTS OR NOT DEFINED CHROMACOMB_WIDE_VARIANTS))
        if(WIN32)
            set(${result} avx2 PARENT_SCOPE)
        else()
            set(${result} avx2 avx512 PARENT_SCOPE)
        endif()
    endif()
endfunction()

# Adds one variant of some sources to `target`, compiled with that target's own settings.
function(chromacomb_add_variant target variant)
    string(MD5 hash "${ARGN}")
    string(SUBSTRING ${hash} 0 6 hash)
    set(name ${target}_${variant}_${hash})
    chromacomb_variant_flags(${variant} flags)

    add_library(${name} OBJECT ${ARGN})
    target_link_libraries(${name} PRIVATE chromacomb::chromacomb)
    target_include_directories(${name} PRIVATE $<TARGET_PROPERTY:${target},INCLUDE_DIRECTORIES>)
    target_compile_definitions(${name} PRIVATE $<TARGET_PROPERTY:${target},COMPILE_DEFINITIONS>)
    target_compile_options(${name} PRIVATE $<TARGET_PROPERTY:${target},COMPILE_OPTIONS> ${flags}
        $<$<CXX_COMPILER_ID:GNU>:-fno-gnu-unique>)
    get_target_property(type ${target} TYPE)
    get_target_property(independent ${target} POSITION_INDEPENDENT_CODE)
    if(independent OR type MATCHES "SHARED|MODULE")
        set_target_properties(${name} PROPERTIES POSITION_INDEPENDENT_CODE ON)
    endif()
    set_target_properties(${name} PROPERTIES INTERPROCEDURAL_OPTIMIZATION OFF EXPORT_COMPILE_COMMANDS OFF)

    set(object ${CMAKE_CURRENT_BINARY_DIR}/${name}.o)
    set(script ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/isolate.cmake)
    add_custom_command(OUTPUT ${object}
        COMMAND ${CMAKE_COMMAND} -DLINKER=${CMAKE_LINKER} -DNM=${CMAKE_NM} -DOBJCOPY=${CMAKE_OBJCOPY}
            "-DOBJECTS=$<TARGET_OBJECTS:${name}>" -DVARIANT=${variant} -DFOR_WINDOWS=${WIN32} -DOUTPUT=${object} -P ${script}
        DEPENDS ${name} $<TARGET_OBJECTS:${name}> ${script}
        COMMENT "Isolating the ${variant} variant of ${target}"
        VERBATIM)
    target_sources(${target} PRIVATE ${object})
endfunction()

# chromacomb_dispatch(<target> <source>...)
# Compiles the sources once for each instruction set, for chromacomb::dispatch() to choose from.
function(chromacomb_dispatch target)
    target_sources(${target} PRIVATE ${ARGN})
    # A caller that could see an entry point's definition would make every variant of it from baseline code.
    set_source_files_properties(${ARGN} TARGET_DIRECTORY ${target} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
    chromacomb_wide_variants(variants)
    foreach(variant IN LISTS variants)
        chromacomb_add_variant(${target} ${variant} ${ARGN})
    endforeach()
    if(variants)
        target_compile_definitions(${target} PUBLIC CHROMACOMB_WIDE_VARIANTS)
    endif()
endfunction()

# chromacomb_link_presets(<target>)
# Provides <chromacomb/presets/dispatched.hpp>, and has open_video() use it. The presets are compiled once, however
# many targets use them.
function(chromacomb_link_presets target)
    if(NOT TARGET chromacomb_presets)
        add_library(chromacomb_presets STATIC)
        set_target_properties(chromacomb_presets PROPERTIES POSITION_INDEPENDENT_CODE ON)
        target_link_libraries(chromacomb_presets PUBLIC chromacomb::chromacomb)
        target_compile_definitions(chromacomb_presets INTERFACE CHROMACOMB_LINKED_PRESETS)
        # Apart, so that a program links only what it calls.
        chromacomb_dispatch(chromacomb_presets ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/presets.cpp)
        chromacomb_dispatch(chromacomb_presets ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/video.cpp)
    endif()
    target_link_libraries(${target} PRIVATE chromacomb_presets)
endfunction()
