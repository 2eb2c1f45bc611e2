add_library(blastopt_kernels STATIC
  backends.cpp
  covariance.cpp
  ranking.cpp
  cpu/engine.cpp
  cpu/fusion.cpp
  cpu/increments.cpp
  cpu/local_terms.cpp
  cpu/sparse_shrapnel.cpp
  cpu/split_engine.cpp
  cpu/workers.cpp
  ${blastopt_kernel_objects})
target_link_libraries(blastopt_kernels PUBLIC blastopt_functions PRIVATE TBB::tbb)

if(BLASTOPT_CUDA)
  target_sources(blastopt_kernels PRIVATE $<TARGET_OBJECTS:blastopt_cuda>)
  # The static runtime loads the driver only when asked, so the program starts without one.
  target_link_libraries(blastopt_kernels PRIVATE CUDA::cudart_static)
endif()
if(BLASTOPT_CUDA_HOST)
  target_sources(blastopt_kernels PRIVATE $<TARGET_OBJECTS:blastopt_cuda_host>)
endif()
# On this file alone, so that turning CUDA on or off rebuilds little.
set_property(SOURCE backends.cpp PROPERTY COMPILE_DEFINITIONS ${blastopt_cuda_definitions})
