add_subdirectory(lines)
