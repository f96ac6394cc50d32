if(NOT TARGET SUNDIALS::cvode)
  return()
endif()

add_library(property_parts STATIC draw.c field.c field_draw.c network.c reference.c trial.c)
gark_set_warnings(property_parts)
target_link_libraries(property_parts PUBLIC gark_test_support SUNDIALS::cvode)
gark_add_tests(property_parts)
add_test(NAME property_splits_rosw4 COMMAND test_property_splits --method rosw4)
