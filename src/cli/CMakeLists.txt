if(NOT TARGET gark_analysis_static OR NOT TARGET gark_jansson)
  return()
endif()

add_executable(gark-table main.c options.c method.c json.c catalogue.c findings.c report.c plot.c
                          plot_stability.c plot_monotonicity.c)
gark_set_warnings(gark-table)
target_compile_definitions(gark-table PRIVATE GARK_TABLE_VERSION="${PROJECT_VERSION}")
target_link_libraries(gark-table PRIVATE gark_analysis_static gark_gnuplot gark_jansson)
gark_install(gark-table)
