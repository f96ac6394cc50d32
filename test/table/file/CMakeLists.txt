gark_add_tests()

# Few machines have a locale with a decimal comma installed, so one is compiled for the test.
set(locale ${CMAKE_CURRENT_BINARY_DIR}/de_DE)
if(NOT EXISTS ${locale})
  execute_process(COMMAND localedef -i de_DE -f ISO-8859-1 ${locale} OUTPUT_QUIET ERROR_QUIET)
endif()
set_tests_properties(file_accepted PROPERTIES ENVIRONMENT LOCPATH=${CMAKE_CURRENT_BINARY_DIR})
