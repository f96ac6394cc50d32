add_subdirectory(ilu)
add_subdirectory(lines)
add_subdirectory(split)
