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

set(TBB_TEST OFF CACHE BOOL "")
set(TBB_STRICT OFF CACHE BOOL "")
set(BENCHMARK_ENABLE_TESTING OFF CACHE BOOL "")
set(INSTALL_GTEST OFF CACHE BOOL "")

blastopt_require(xsimd 8.1 xtensor-stack/xsimd 13.2.0)
blastopt_require(TBB 2021.5 uxlfoundation/oneTBB v2022.0.0)
blastopt_require(fmt 8.1 fmtlib/fmt 10.2.1)
blastopt_require(tomlplusplus 3.0 marzer/tomlplusplus v3.4.0)
blastopt_require(nlohmann_json 3.10 nlohmann/json v3.11.3)
