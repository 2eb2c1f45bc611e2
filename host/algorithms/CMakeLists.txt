add_library(blastopt_algorithms STATIC
  auto.cpp
  bbbc.cpp
  optimizer.cpp
  polish.cpp
  registry.cpp
  scan.cpp
  settings.cpp
  cmaes/cmaes.cpp
  cmaes/strategy.cpp
  gem/gem.cpp
  gem/sparse_gem.cpp
  gravity/gsa.cpp
  gravity/kgsa.cpp
  gravity/niching.cpp
  peaks/atlas.cpp
  peaks/descent.cpp
  peaks/neighbours.cpp
  peaks/search.cpp
  peaks/survey.cpp)
target_link_libraries(blastopt_algorithms PUBLIC blastopt_problem)
blastopt_compile_quickly(blastopt_algorithms -O2)
