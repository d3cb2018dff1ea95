# What a build for Windows tests. The filters are covered by .ci/windows, which compares the tool's frames with Linux's.
add_executable(test-windows main.cpp)
target_include_directories(test-windows PRIVATE ..)
target_include_directories(test-windows SYSTEM PRIVATE ${CHROMACOMB_CATCH_DIR})
target_link_libraries(test-windows PRIVATE chromacomb::io)
# Without inlining there are so many sections that MinGW's linker takes minutes.
target_compile_options(test-windows PRIVATE $<$<CXX_COMPILER_ID:GNU,Clang>:-O1>)
target_compile_definitions(test-windows PRIVATE CHROMACOMB_TOOL="$<TARGET_FILE:chromacomb-cli>")
add_dependencies(test-windows chromacomb-cli)
add_test(NAME windows COMMAND test-windows)

add_executable(integer-presets integer_presets.cpp)
target_link_libraries(integer-presets PRIVATE chromacomb::io)
target_compile_options(integer-presets PRIVATE $<$<CXX_COMPILER_ID:GNU,Clang>:-O1>)

# It stands in for ffmpeg.
add_executable(copy-arguments copy_arguments.cpp)
target_link_libraries(copy-arguments PRIVATE chromacomb::io)
target_include_directories(copy-arguments PRIVATE ${PROJECT_SOURCE_DIR}/examples/cli)
target_sources(copy-arguments PRIVATE ${PROJECT_SOURCE_DIR}/examples/cli/windows/platform.cpp)
