add_library(blastopt_support STATIC
  errors.cpp
  memory.cpp
  guardian.cpp
  process.cpp
  suggestions.cpp
  text.cpp)
target_link_libraries(blastopt_support PUBLIC blastopt_kernels fmt::fmt nlohmann_json::nlohmann_json)
blastopt_compile_quickly(blastopt_support -O2)
