add_library(blastopt_run STATIC
  ask_tell.cpp
  checkpoint.cpp
  json.cpp
  legacy.cpp
  options.cpp
  presets.cpp
  run.cpp
  search.cpp
  solver.cpp
  summary.cpp
  trace.cpp
  trial.cpp)
target_link_libraries(blastopt_run PUBLIC blastopt_algorithms)
blastopt_compile_quickly(blastopt_run -O2)
