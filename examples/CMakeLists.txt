# This also works as a project of its own, against an installed blastopt.
cmake_minimum_required(VERSION 3.22)
if(NOT TARGET blastopt::blastopt)
  project(blastopt_examples LANGUAGES CXX)
  find_package(blastopt REQUIRED)
  enable_testing()
endif()

foreach(example pressure_vessel rastrigin)
  add_executable(${example} ${example}.cpp)
  target_link_libraries(${example} PRIVATE blastopt::blastopt $<TARGET_NAME_IF_EXISTS:blastopt_settings>)
  add_test(NAME example_${example} COMMAND ${example})
  set_tests_properties(example_${example} PROPERTIES TIMEOUT 300)
endforeach()
