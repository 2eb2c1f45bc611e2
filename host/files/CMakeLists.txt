add_library(blastopt_files STATIC
  cells.cpp
  csv.cpp
  encoding.cpp
  file.cpp
  headings.cpp
  layout.cpp
  literal.cpp
  npy.cpp
  serializer.cpp
  table.cpp)
target_link_libraries(blastopt_files PUBLIC blastopt_support)
blastopt_compile_quickly(blastopt_files -O1)
