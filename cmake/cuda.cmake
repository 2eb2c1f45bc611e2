# The CUDA back end, and the same sources built as C++ on Thrust's TBB system.
set(blastopt_cuda_sources ${PROJECT_SOURCE_DIR}/kernels/cuda/engine.cu
                          ${PROJECT_SOURCE_DIR}/kernels/cuda/base_functions.cu)

if(BLASTOPT_CUDA)
  if(NOT DEFINED CMAKE_CUDA_ARCHITECTURES)
    # The last also as PTX, for newer GPUs.
    set(CMAKE_CUDA_ARCHITECTURES 75-real 80-real 86-real 89-real 90-real 100-real 120)
  endif()
  enable_language(CUDA)
  find_package(CUDAToolkit 12 REQUIRED)

  # The standard goes as a flag, which older CMake cannot derive for nvcc. Without minnctapersm, ptxas spills the
  # formula interpreter's registers on sm_80, 90 and 100 to fit more threads.
  set(blastopt_cuda_flags -std=c++20 --fmad=false -Xcompiler=-ffp-contract=off,-fvisibility=hidden,-Wall,-Wextra
                          -Xptxas=--warn-on-spills,--minnctapersm=1)
  if(BLASTOPT_WERROR)
    list(APPEND blastopt_cuda_flags -Werror=all-warnings)
  endif()
  add_library(blastopt_cuda OBJECT ${blastopt_cuda_sources})
  set_property(TARGET blastopt_cuda PROPERTY CUDA_STANDARD)
  target_include_directories(blastopt_cuda PRIVATE ${PROJECT_SOURCE_DIR})
  target_compile_options(blastopt_cuda PRIVATE ${blastopt_cuda_flags})
  target_compile_definitions(blastopt_cuda PRIVATE BLASTOPT_DEVICE=on_gpu BLASTOPT_TABLE=cuda_device)
  list(APPEND blastopt_cuda_definitions BLASTOPT_HAS_CUDA)
endif()

if(BLASTOPT_CUDA_HOST)
  find_package(CUDAToolkit 12 QUIET)
  find_path(THRUST_INCLUDE_DIR thrust/for_each.h HINTS ${CUDAToolkit_INCLUDE_DIRS} PATH_SUFFIXES cccl REQUIRED)
  add_library(blastopt_cuda_host OBJECT)
  foreach(source IN LISTS blastopt_cuda_sources)
    cmake_path(GET source STEM name)
    set(wrapper ${PROJECT_BINARY_DIR}/cuda_host/${name}.cpp)
    file(CONFIGURE OUTPUT ${wrapper} CONTENT "#include \"${source}\"  // NOLINT(bugprone-suspicious-include)\n")
    target_sources(blastopt_cuda_host PRIVATE ${wrapper})
  endforeach()
  set_property(SOURCE ${PROJECT_BINARY_DIR}/cuda_host/base_functions.cpp
               PROPERTY COMPILE_OPTIONS ${blastopt_light_sanitizing})
  target_include_directories(blastopt_cuda_host SYSTEM PRIVATE ${THRUST_INCLUDE_DIR})
  target_link_libraries(blastopt_cuda_host PRIVATE blastopt_settings TBB::tbb)
  target_compile_options(blastopt_cuda_host PRIVATE -O1)
  target_compile_definitions(blastopt_cuda_host PRIVATE BLASTOPT_DEVICE=on_host BLASTOPT_TABLE=cuda_host_device
                             THRUST_DEVICE_SYSTEM=THRUST_DEVICE_SYSTEM_TBB THRUST_WRAPPED_NAMESPACE=thrust_on_host)
  list(APPEND blastopt_cuda_definitions BLASTOPT_HAS_CUDA_HOST)
endif()
