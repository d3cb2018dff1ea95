add_subdirectory(cli)
add_subdirectory(fit)
add_subdirectory(systems)
