# The C++ side of test_same_everywhere.py. .ci/bindings builds it.
add_executable(dump-cpp EXCLUDE_FROM_ALL dump.cpp)
target_link_libraries(dump-cpp PRIVATE chromacomb::io)
target_compile_options(dump-cpp PRIVATE $<$<CXX_COMPILER_ID:GNU,Clang>:-O0>)
chromacomb_link_presets(dump-cpp)
