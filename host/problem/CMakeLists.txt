add_library(blastopt_problem STATIC
  composition.cpp
  external.cpp
  feasibility.cpp
  hardware.cpp
  problem.cpp
  transforms.cpp)
target_link_libraries(blastopt_problem PUBLIC blastopt_files blastopt_formula)
blastopt_compile_quickly(blastopt_problem -O2)
