cmake_minimum_required(VERSION 3.22)
project(blastopt VERSION 0.2.0 LANGUAGES CXX)

option(BLASTOPT_CUDA "Build the CUDA back end" OFF)
option(BLASTOPT_COMMAND "Build the command" ${PROJECT_IS_TOP_LEVEL})
option(BLASTOPT_MPI "Let sweeps use MPI, if it is installed" ON)
option(BLASTOPT_PYTHON "Build the Python extension" OFF)
option(BLASTOPT_TESTS "Build the tests" OFF)
option(BLASTOPT_BENCHMARKS "Build the benchmarks" OFF)
option(BLASTOPT_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(BLASTOPT_WERROR "Treat warnings as errors" OFF)
option(BLASTOPT_UNITY "Compile each folder as one unit: faster from scratch, slower after a small change" ON)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  add_compile_options(-O2)  # A parent project without a build type still gets a fast library.
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

include(cmake/dependencies.cmake)
include(cmake/unity.cmake)

add_library(blastopt_settings INTERFACE)
target_include_directories(blastopt_settings INTERFACE ${PROJECT_SOURCE_DIR})
target_compile_definitions(blastopt_settings INTERFACE BLASTOPT_VERSION="${PROJECT_VERSION}")
# No fusing behind our backs: one seed must give one answer on every back end.
set(blastopt_cxx_flags -ffp-contract=off -fno-math-errno -Wall -Wextra -Wshadow -Wno-psabi)
if(BLASTOPT_WERROR)
  list(APPEND blastopt_cxx_flags -Werror)
endif()
if(BLASTOPT_SANITIZE)
  set(blastopt_sanitizers -fsanitize=address,undefined -fno-sanitize-recover=all)
  list(APPEND blastopt_cxx_flags ${blastopt_sanitizers})
  target_link_options(blastopt_settings INTERFACE ${blastopt_sanitizers})
endif()
target_compile_options(blastopt_settings INTERFACE "$<$<COMPILE_LANGUAGE:CXX>:${blastopt_cxx_flags}>")

include(cmake/instruction_sets.cmake)

add_library(blastopt_kernels STATIC
  functions/catalogue.cpp
  functions/suites.cpp
  kernels/backends.cpp
  kernels/covariance.cpp
  kernels/cpu/engine.cpp
  kernels/cpu/increments.cpp
  kernels/cpu/local_terms.cpp
  kernels/cpu/sparse_shrapnel.cpp
  kernels/cpu/workers.cpp
  ${blastopt_kernel_objects})
target_link_libraries(blastopt_kernels PUBLIC blastopt_settings PRIVATE TBB::tbb Eigen3::Eigen)
set_property(SOURCE functions/catalogue.cpp functions/suites.cpp PROPERTY COMPILE_OPTIONS $<$<CONFIG:Release>:-O1>)

include(cmake/cuda.cmake)

file(GLOB_RECURSE host_sources CONFIGURE_DEPENDS host/*.cpp)
list(FILTER host_sources EXCLUDE REGEX "/host/(api|cluster)/[^/]*$")
# Control code gains nothing from -O3, and code that only reads and writes files little from -O2: both cost build time.
set(cold_sources ${host_sources})
list(FILTER cold_sources INCLUDE REGEX "/host/((cec2013|files|formula|papers|study|sweep)/[^/]*|json|system|external)\\.cpp$")
list(REMOVE_ITEM host_sources ${cold_sources})
add_library(blastopt_cold OBJECT ${cold_sources})
add_library(blastopt_host STATIC ${host_sources} $<TARGET_OBJECTS:blastopt_cold>)
foreach(target blastopt_cold blastopt_host)
  target_link_libraries(${target} PUBLIC blastopt_kernels fmt::fmt nlohmann_json::nlohmann_json
                                  PRIVATE tomlplusplus::tomlplusplus)
  blastopt_compile_by_folder(${target})
endforeach()
target_compile_options(blastopt_cold PRIVATE $<$<CONFIG:Release>:-O1>)
target_compile_options(blastopt_host PRIVATE $<$<CONFIG:Release>:-O2>)

include(cmake/library.cmake)
if(BLASTOPT_PYTHON)
  find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
endif()
if(BLASTOPT_COMMAND)
  add_subdirectory(cli)
endif()
if(BLASTOPT_PYTHON)
  add_subdirectory(python)
endif()
if(BLASTOPT_TESTS)
  enable_testing()
  add_subdirectory(tests)
  add_subdirectory(examples)
endif()
if(BLASTOPT_BENCHMARKS)
  add_subdirectory(bench)
endif()
