add_test(NAME ci_include_circles COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/check_include_circles.sh
                                         ${PROJECT_SOURCE_DIR}/.ci/include-circles.sh)
