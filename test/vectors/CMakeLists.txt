add_library(gark_test_sheet STATIC sealed.c sheet.c pairings.c)
gark_set_warnings(gark_test_sheet)
target_link_libraries(gark_test_sheet PUBLIC gark_test_support)

# The tests leave out a kind of vector that SUNDIALS was built without.
foreach(vector nvecopenmp nvecpthreads)
  if(TARGET SUNDIALS::${vector})
    target_link_libraries(gark_test_sheet PUBLIC SUNDIALS::${vector})
  endif()
endforeach()
if(OpenMP_C_FOUND)
  target_link_libraries(gark_test_sheet PUBLIC OpenMP::OpenMP_C)
endif()

gark_add_tests(gark_test_sheet)
gark_add_mpi_test(mpi_vectors_ranks_1 1 mpi_vectors_ranks)
gark_add_mpi_test(mpi_vectors_ranks_4 4 mpi_vectors_ranks)
gark_add_mpi_test(mpi_vectors_faults_4 4 mpi_vectors_faults)
gark_add_mpi_test(mpi_vectors_merging_3 3 mpi_vectors_merging)
