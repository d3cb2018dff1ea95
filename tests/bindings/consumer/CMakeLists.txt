# An outside project in C alone, which builds SOURCE against the installed library. .ci/bindings builds it.
cmake_minimum_required(VERSION 3.21)
project(consumer LANGUAGES C)

find_package(chromacomb REQUIRED COMPONENTS c)
add_executable(consumer ${SOURCE})
target_link_libraries(consumer PRIVATE chromacomb::c)
