# The CUDA back end. nvcc compiles only the kernels; the code that packs and launches them is plain C++.
set(blastopt_gpu_architectures 75 80 86 89 90 100 120)

# The standard goes as a flag, which older CMake cannot derive for nvcc.
set(blastopt_cuda_flags -std=c++20 --fmad=false --threads=0 -Xcompiler=-fvisibility=hidden,-Wall,-Wextra
                        -Xptxas=--warn-on-spills)
if(BLASTOPT_WERROR)
  list(APPEND blastopt_cuda_flags -Werror=all-warnings)
endif()
if(BLASTOPT_TESTS)
  list(APPEND blastopt_cuda_flags -Xfatbin=-compress=false)  # The tests' stand-in for the runtime reads the PTX.
endif()

function(blastopt_add_kernels target)
  add_library(${target} OBJECT ${ARGN})
  set_property(TARGET ${target} PROPERTY CUDA_STANDARD)
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR})
  target_compile_options(${target} PRIVATE ${blastopt_cuda_flags})
endfunction()

if(BLASTOPT_CUDA)
  find_package(CUDAToolkit 12 REQUIRED)
  if(NOT DEFINED CMAKE_CUDA_ARCHITECTURES AND NOT DEFINED ENV{CUDAARCHS})
    # Those that this toolkit can target, and the last of them also as PTX, for newer GPUs.
    execute_process(COMMAND ${CUDAToolkit_NVCC_EXECUTABLE} --list-gpu-arch OUTPUT_VARIABLE known)
    foreach(architecture IN LISTS blastopt_gpu_architectures)
      if(known MATCHES "compute_${architecture}\n")
        list(APPEND CMAKE_CUDA_ARCHITECTURES ${architecture}-real)
      endif()
    endforeach()
    string(REGEX REPLACE "-real$" "" CMAKE_CUDA_ARCHITECTURES "${CMAKE_CUDA_ARCHITECTURES}")
  endif()
  enable_language(CUDA)
  set(kernels stint.cu batch.cu move.cu split.cu)
  list(TRANSFORM kernels PREPEND ${PROJECT_SOURCE_DIR}/kernels/cuda/device/)
  blastopt_add_kernels(blastopt_cuda ${kernels})
endif()
