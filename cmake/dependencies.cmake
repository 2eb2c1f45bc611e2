# Each dependency comes from the system if it is there, and otherwise from its pinned release.
include(FetchContent)

macro(blastopt_require package version repository tag)
  find_package(${package} QUIET)
  if(NOT ${package}_FOUND OR ${package}_VERSION VERSION_LESS ${version})
    message(STATUS "${package} ${version} or later is not installed: fetching ${tag}")
    FetchContent_Declare(${package} GIT_REPOSITORY https://github.com/${repository}.git GIT_TAG ${tag}
                         GIT_SHALLOW ON)
    FetchContent_MakeAvailable(${package})
  endif()
endmacro()

# Eigen is only headers, and its own build would add hundreds of targets.
macro(blastopt_require_eigen)
  find_package(Eigen3 QUIET NO_MODULE)
  if(NOT Eigen3_FOUND OR Eigen3_VERSION VERSION_LESS 3.4)
    message(STATUS "Eigen 3.4 or later is not installed: fetching 3.4.0")
    FetchContent_Declare(eigen GIT_REPOSITORY https://gitlab.com/libeigen/eigen.git GIT_TAG 3.4.0 GIT_SHALLOW ON
                         SOURCE_SUBDIR no-build)
    FetchContent_MakeAvailable(eigen)
    if(NOT TARGET Eigen3::Eigen)
      add_library(Eigen3::Eigen INTERFACE IMPORTED)
    endif()
    set_target_properties(Eigen3::Eigen PROPERTIES INTERFACE_INCLUDE_DIRECTORIES ${eigen_SOURCE_DIR})
  endif()
endmacro()

set(TBB_TEST OFF CACHE BOOL "")
set(TBB_STRICT OFF CACHE BOOL "")
set(BENCHMARK_ENABLE_TESTING OFF CACHE BOOL "")
set(INSTALL_GTEST OFF CACHE BOOL "")

blastopt_require(xsimd 8.1 xtensor-stack/xsimd 13.2.0)
blastopt_require(TBB 2021.5 uxlfoundation/oneTBB v2022.0.0)
blastopt_require_eigen()
blastopt_require(fmt 8.1 fmtlib/fmt 10.2.1)
blastopt_require(tomlplusplus 3.0 marzer/tomlplusplus v3.4.0)
blastopt_require(nlohmann_json 3.10 nlohmann/json v3.11.3)
