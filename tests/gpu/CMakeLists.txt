# The tests of the CUDA back end. Those that any GPU can run are linked twice: with the real runtime, and with a stand-in
# that interprets the kernels' PTX. Its functions come first in a link, so nothing is taken from the real one.
add_library(stand_in OBJECT stand_in/arithmetic.cpp stand_in/interpreter.cpp stand_in/machine.cpp stand_in/parser.cpp
                            stand_in/runtime.cpp)
target_link_libraries(stand_in PUBLIC blastopt_settings CUDA::toolkit)
target_compile_options(stand_in PRIVATE -march=native)  # For FMA and bit counts. It runs only where it is built.
blastopt_compile_quickly(stand_in -O2)

add_library(any_gpu_tests OBJECT device_arrays_test.cpp kernels_test.cpp runs_test.cpp)
target_link_libraries(any_gpu_tests PUBLIC blastopt_experiments CUDA::toolkit GTest::gtest_main)
blastopt_compile_quickly(any_gpu_tests -O1)

add_executable(gpu_tests)
target_link_libraries(gpu_tests PRIVATE any_gpu_tests)

blastopt_add_kernels(planted_faults planted_faults.cu)
add_executable(stand_in_tests counts_test.cpp failures_test.cpp stand_in_test.cpp)
target_link_libraries(stand_in_tests PRIVATE any_gpu_tests stand_in planted_faults)
blastopt_compile_quickly(stand_in_tests -O1)

foreach(runtime gpu stand_in)
  gtest_discover_tests(${runtime}_tests TEST_PREFIX ${runtime}. DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60
                       PROPERTIES TIMEOUT ${time_limit})
endforeach()

if(BLASTOPT_PYTHON)
  add_library(core_on_stand_in MODULE stand_in/peek.cpp $<TARGET_OBJECTS:_core>)
  target_link_libraries(core_on_stand_in PRIVATE stand_in $<TARGET_PROPERTY:_core,LINK_LIBRARIES>)
  set_target_properties(core_on_stand_in PROPERTIES PREFIX "")
endif()

if(BLASTOPT_COMMAND)
  add_executable(blastopt-on-stand-in)
  target_link_libraries(blastopt-on-stand-in PRIVATE stand_in blastopt_command)
endif()
