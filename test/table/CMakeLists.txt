add_compile_definitions(SAMPLE_FILE="${CMAKE_CURRENT_SOURCE_DIR}/file/version-1.gark")
gark_add_tests()
gark_watch_allocations(test_table_memory)
add_subdirectory(file)
