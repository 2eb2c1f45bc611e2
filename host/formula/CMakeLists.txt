add_library(blastopt_formula STATIC
  compile.cpp
  families.cpp
  graph.cpp
  parser.cpp
  separation.cpp
  tape.cpp)
target_link_libraries(blastopt_formula PUBLIC blastopt_support)
blastopt_compile_quickly(blastopt_formula -O1)
