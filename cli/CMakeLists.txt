blastopt_require(CLI11 2.1 CLIUtils/CLI11 v2.4.2)

# Only the command uses MPI, so the library and the Python extension never load it.
add_library(blastopt_cluster OBJECT ${PROJECT_SOURCE_DIR}/host/cluster/cluster.cpp)
target_link_libraries(blastopt_cluster PRIVATE blastopt_host)
if(BLASTOPT_MPI)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI QUIET COMPONENTS CXX)
endif()
if(MPI_CXX_FOUND)
  target_link_libraries(blastopt_cluster PRIVATE MPI::MPI_CXX)
  target_compile_definitions(blastopt_cluster PRIVATE BLASTOPT_HAS_MPI)
endif()

file(GLOB cli_sources CONFIGURE_DEPENDS *.cpp)
add_executable(blastopt_cli ${cli_sources})
# Apart from the rest, so that the first report, which turns Python on, rebuilds only this.
set_source_files_properties(report.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
if(BLASTOPT_PYTHON AND NOT SKBUILD)
  set_source_files_properties(report.cpp PROPERTIES COMPILE_DEFINITIONS BLASTOPT_BUILD_PYTHON="${Python_EXECUTABLE}")
endif()
target_link_libraries(blastopt_cli PRIVATE blastopt_host blastopt_cluster CLI11::CLI11)
blastopt_compile_by_folder(blastopt_cli)
# Nothing here is hot, and the parser is slow to optimise.
target_compile_options(blastopt_cli PRIVATE $<$<CONFIG:Release>:-O1>)
set_target_properties(blastopt_cli PROPERTIES OUTPUT_NAME blastopt RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
if(NOT SKBUILD)
  install(TARGETS blastopt_cli)
endif()
