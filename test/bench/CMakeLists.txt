if(NOT TARGET gark-bench)
  return()
endif()

gark_add_tests(gark_bench_parts)

# add_bench_test(NAME PATTERN ARGUMENT...) passes if the output matches, or with "" on status 0.
function(add_bench_test name pattern)
  add_test(NAME bench_${name} COMMAND gark-bench ${ARGN})
  set_tests_properties(bench_${name} PROPERTIES TIMEOUT 300
                       ENVIRONMENT XDG_CACHE_HOME=${CMAKE_CURRENT_BINARY_DIR})
  if(pattern)
    set_tests_properties(bench_${name} PROPERTIES PASS_REGULAR_EXPRESSION ${pattern})
  endif()
endfunction()

add_bench_test(accuracy "" accuracy --quick)
add_bench_test(list "\"name\": \"heston\"" list --format json)
add_bench_test(compare "\nbruss2d,8,cvode-klu,[-0-9.e]+,[0-9]+,,[-0-9.e]+,[-0-9.e]+,3,\n"
               compare bruss2d --n 8 --error 1e-4 --peer cvode-klu --format csv)
add_bench_test(time_limit "stopped after 0.001 s" run heat3d --n 24 --rtol 1e-9 --limit 0.001)
add_bench_test(order "\nzero,imim2.lines,[-0-9.e]+,[-0-9.e]+,(1\\.9|2\\.0)"
               order --n 8 --method imim2 --format csv)
add_bench_test(overhead "Newton,1000,.*e-[0-9]+\n" overhead --steps 1000 --format csv)
add_bench_test(scaling "bruss2d,71,10082," scaling --unknowns 1e4 --format csv)
add_bench_test(bandwidth "varying lines along y,1000,40," bandwidth --unknowns 1e3 --format csv)
add_bench_test(merging_off "" run moving-walls --n 8 --linsol lines+nomerge)
add_bench_test(bad_number "--rtol needs a number" run bruss2d --rtol nan)
add_bench_test(bad_problem "there is no problem \"bruss\"" run bruss)
add_bench_test(bad_setting "cannot take \"ilu\"" run bruss2d --peer cvode-klu+ilu)
add_bench_test(bad_one_function "takes no solver" run plume --method one-f --linsol klu)
add_bench_test(bad_peer "^gark-bench: [^|]*list. names them" compare bruss2d --peer arkstep-kul)
add_bench_test(bad_method "imim4[^4]" run bruss2d --n 8 --method imim44)

# The ranks sum their norms in another order, so their steps differ: agreement to rtol / 10.
gark_add_mpi_test(mpi_bench_ranks 2 gark-bench-ranks --n 16 --repeats 1 --format csv)
set_tests_properties(mpi_bench_ranks PROPERTIES PASS_REGULAR_EXPRESSION
                                                "ranks,512,.*,(0|[0-9.]+e-(0[7-9]|1[0-9]))\n")
