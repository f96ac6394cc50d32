add_subdirectory(lines)
add_subdirectory(split)
