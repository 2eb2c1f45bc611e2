blastopt_require(benchmark 1.6 google/benchmark v1.8.5)

add_executable(blastopt_benchmarks evaluation.cpp generation.cpp runs.cpp plain_runs.cpp)
target_link_libraries(blastopt_benchmarks PRIVATE blastopt_host benchmark::benchmark_main)
set_target_properties(blastopt_benchmarks PROPERTIES OUTPUT_NAME benchmarks RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

# The peers: one file of plain loops, built as a careful user would, and as a bold one would for each instruction set.
function(add_plain_loops name)
  add_library(plain_${name} OBJECT plain_loops.cpp)
  target_include_directories(plain_${name} PRIVATE ${PROJECT_SOURCE_DIR})
  target_compile_definitions(plain_${name} PRIVATE PLAIN_LOOPS=${name}_loops)
  target_compile_options(plain_${name} PRIVATE -Wall -Wextra ${ARGN})
  target_link_libraries(blastopt_benchmarks PRIVATE plain_${name})
endfunction()

add_plain_loops(libm -O3)
if("avx2" IN_LIST blastopt_instruction_sets)
  add_plain_loops(avx2 -Ofast -march=x86-64-v3)
  add_plain_loops(avx512 -Ofast -march=x86-64-v4 -mprefer-vector-width=512)
else()
  add_plain_loops(neon -Ofast)
endif()
