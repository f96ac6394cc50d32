# Compiles each block of C in the manual. A block with a main function is run as well.
file(GLOB_RECURSE pages CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/docs/*.md)
list(APPEND pages ${PROJECT_SOURCE_DIR}/README.md)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${pages})
set(directory ${CMAKE_CURRENT_BINARY_DIR}/blocks)
file(REMOVE_RECURSE ${directory})
file(MAKE_DIRECTORY ${directory})
execute_process(COMMAND awk -v directory=${directory} -f ${CMAKE_CURRENT_SOURCE_DIR}/extract.awk
                        ${pages} RESULT_VARIABLE status)
if(NOT status EQUAL 0)
  message(FATAL_ERROR "Could not extract the code from the manual")
endif()

add_library(docs_fragments OBJECT ${directory}/fragments.c)
target_include_directories(docs_fragments PRIVATE .)
target_link_libraries(docs_fragments PRIVATE GARK::gark ${GARK_MPI_TARGETS})
target_compile_options(docs_fragments PRIVATE -Werror)

file(GLOB programs ${directory}/*_program.c)
foreach(program ${programs})
  get_filename_component(name ${program} NAME_WE)
  add_executable(docs_${name} ${program})
  set_target_properties(docs_${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
  target_link_libraries(docs_${name} PRIVATE GARK::gark)
  add_test(NAME docs_${name} COMMAND docs_${name})
endforeach()
# The Fourier series of the tutorial's problem gives 0.22514.
set_tests_properties(docs_tutorial_1_program PROPERTIES PASS_REGULAR_EXPRESSION "u = 0\\.2251 ")

add_test(NAME docs_references COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/check_references.sh
         WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
