blastopt_require(CLI11 2.1 CLIUtils/CLI11 v2.4.2)

file(GLOB cli_sources CONFIGURE_DEPENDS *.cpp)
add_executable(blastopt_cli ${cli_sources})
target_link_libraries(blastopt_cli PRIVATE blastopt_host CLI11::CLI11)
# Nothing here is hot, and the parser is slow to optimise.
target_compile_options(blastopt_cli PRIVATE $<$<CONFIG:Release>:-O1>)
set_target_properties(blastopt_cli PROPERTIES OUTPUT_NAME blastopt RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
if(NOT SKBUILD)
  install(TARGETS blastopt_cli)
endif()
