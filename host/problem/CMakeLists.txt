add_library(blastopt_problem STATIC
  constraints/constraints.cpp
  constraints/feasibility.cpp
  constraints/polyhedron.cpp
  constraints/screen.cpp
  constraints/whole_moves.cpp
  evaluator.cpp
  external.cpp
  hardware.cpp
  prepared_function.cpp
  problem.cpp
  scales.cpp
  splitting.cpp
  suites/bbob.cpp
  suites/bbob_instance.cpp
  suites/cec.cpp
  suites/cec2013.cpp
  suites/data_files.cpp
  suites/flow.cpp
  transforms.cpp
  variables.cpp)
target_link_libraries(blastopt_problem PUBLIC blastopt_files blastopt_formula)
blastopt_compile_quickly(blastopt_problem -O2)
