include(${CMAKE_CURRENT_LIST_DIR}/chromacomb-c-targets.cmake OPTIONAL)
if("c" IN_LIST chromacomb_FIND_COMPONENTS AND NOT TARGET chromacomb::c)
    set(chromacomb_FOUND FALSE)
    set(chromacomb_NOT_FOUND_MESSAGE "chromacomb::c needs a chromacomb that was built with -DCHROMACOMB_BUILD_C=ON")
    return()
endif()
# A C program needs nothing that the headers do.
if("${chromacomb_FIND_COMPONENTS}" STREQUAL "c")
    return()
endif()

include(CMakeFindDependencyMacro)
find_dependency(xsimd)
find_dependency(Threads)

include(${CMAKE_CURRENT_LIST_DIR}/chromacomb-targets.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/dependencies.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/dispatch.cmake)

if("io" IN_LIST chromacomb_FIND_COMPONENTS AND NOT TARGET chromacomb::io)
    set(chromacomb_FOUND FALSE)
    list(JOIN CHROMACOMB_IO_LACKS ", " lacking)
    set(chromacomb_NOT_FOUND_MESSAGE "chromacomb::io needs ${lacking}")
endif()
