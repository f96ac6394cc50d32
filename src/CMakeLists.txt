file(GLOB_RECURSE sources CONFIGURE_DEPENDS base/*.c table/*.c vector/*.c linsol/*.c pattern/*.c
     problem/*.c backend/*.c jacobian/*.c solve/*.c scheme/*.c control/*.c merge/*.c output/*.c
     drive/*.c options/*.c api/*.c adapt/*.c)

add_library(gark_objects OBJECT ${sources})
gark_set_warnings(gark_objects)
set_target_properties(gark_objects PROPERTIES POSITION_INDEPENDENT_CODE ON
                                              C_VISIBILITY_PRESET hidden)
target_include_directories(gark_objects PRIVATE .)
if(NOT OpenMP_C_FOUND AND CMAKE_C_COMPILER_ID MATCHES "GNU|Clang")
  # The kernels' SIMD directives need no run-time library.
  target_compile_options(gark_objects PRIVATE -fopenmp-simd -Wno-unknown-pragmas)
endif()
if(MPI_C_FOUND)
  # The headers alone, to find the local part of an MPI vector; no MPI function is called.
  target_include_directories(gark_objects SYSTEM PRIVATE ${MPI_C_INCLUDE_DIRS})
  target_compile_definitions(gark_objects PRIVATE GARK_HAVE_MPI_HEADERS)
endif()

add_library(gark SHARED $<TARGET_OBJECTS:gark_objects>)
add_library(gark_static STATIC $<TARGET_OBJECTS:gark_objects>)
set_target_properties(gark_static PROPERTIES OUTPUT_NAME gark)
gark_install(gark gark)
gark_install(gark_static gark_static)

foreach(target gark_objects gark gark_static)
  target_include_directories(${target} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                                              $<BUILD_INTERFACE:${PROJECT_BINARY_DIR}/include>)
  target_link_libraries(${target} PUBLIC ${GARK_SUNDIALS_TARGETS} m)
  if(OpenMP_C_FOUND)
    target_link_libraries(${target} PRIVATE OpenMP::OpenMP_C)
  endif()
endforeach()

include(${PROJECT_SOURCE_DIR}/cmake/ArkstepCompat.cmake)
gark_generate_arkstep_layer()
target_include_directories(gark_objects PRIVATE ${CMAKE_CURRENT_BINARY_DIR})

add_library(gark_arkstep_compat INTERFACE)
target_link_libraries(gark_arkstep_compat INTERFACE gark)
target_compile_options(gark_arkstep_compat INTERFACE
                       "$<$<COMPILE_LANGUAGE:C,CXX>:SHELL:-include gark/arkstep_compat.h>")
gark_install(gark_arkstep_compat arkstep_compat)
