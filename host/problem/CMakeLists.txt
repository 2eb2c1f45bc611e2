add_library(blastopt_problem STATIC
  composition.cpp
  evaluator.cpp
  external.cpp
  feasibility.cpp
  hardware.cpp
  objective_evaluator.cpp
  problem.cpp
  splitting.cpp
  transforms.cpp)
target_link_libraries(blastopt_problem PUBLIC blastopt_files blastopt_formula)
blastopt_compile_quickly(blastopt_problem -O2)
