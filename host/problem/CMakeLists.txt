add_library(blastopt_problem STATIC
  evaluator.cpp
  external.cpp
  feasibility.cpp
  hardware.cpp
  objective_evaluator.cpp
  prepared_function.cpp
  problem.cpp
  splitting.cpp
  suites/bbob.cpp
  suites/bbob_instance.cpp
  suites/cec.cpp
  suites/cec2013.cpp
  suites/data_files.cpp
  suites/flow.cpp
  transforms.cpp)
target_link_libraries(blastopt_problem PUBLIC blastopt_files blastopt_formula)
blastopt_compile_quickly(blastopt_problem -O2)
