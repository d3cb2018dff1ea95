# One short program for each classic system. They need only the core library.
foreach(name IN ITEMS direction field_freeze nine_tap hanging_dots colour_under)
    add_executable(example-${name} ${name}.cpp)
    target_link_libraries(example-${name} PRIVATE chromacomb::chromacomb)
endforeach()
