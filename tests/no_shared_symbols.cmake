# An object built for one instruction set must offer the linker nothing but its table.
foreach(object IN LISTS OBJECTS)
  execute_process(COMMAND ${NM} --extern-only --defined-only --demangle ${object} OUTPUT_VARIABLE symbols
                  COMMAND_ERROR_IS_FATAL ANY)
  if(NOT symbols MATCHES "^[0-9a-f]+ [DRS] blastopt::detail::[a-z0-9]+_kernels\n$")
    message(FATAL_ERROR "${object} defines:\n${symbols}")
  endif()
endforeach()
