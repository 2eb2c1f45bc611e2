# Compiles kernels/cpu/kernels.cpp once for each instruction set of the target's architecture.
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  set(blastopt_instruction_sets portable scalar avx2 avx512)
elseif(CMAKE_SYSTEM_PROCESSOR MATCHES "aarch64|arm64")
  set(blastopt_instruction_sets portable neon)
else()
  set(blastopt_instruction_sets portable)
endif()

set(blastopt_flags_portable -fno-tree-vectorize -fno-tree-slp-vectorize)
set(blastopt_flags_scalar -mfma ${blastopt_flags_portable})
set(blastopt_flags_avx2 -mavx2 -mfma)
set(blastopt_flags_avx512 -mavx512f -mavx512cd -mavx512dq -mavx512bw -mfma)
set(blastopt_flags_neon "")
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  # Interleaves independent chains, which makes the generators about 5% faster.
  list(APPEND blastopt_flags_avx2 -fschedule-insns -fsched-pressure)
endif()
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  # These releases warn about the deliberately undefined values in their own AVX-512 header.
  list(APPEND blastopt_flags_avx512 -Wno-maybe-uninitialized -Wno-uninitialized)
endif()

foreach(isa IN LISTS blastopt_instruction_sets)
  add_library(blastopt_${isa} OBJECT kernels/cpu/kernels.cpp)
  target_link_libraries(blastopt_${isa} PRIVATE blastopt_settings)
  # Optimised in every kind of build: unoptimised code calls shared inline functions, which the linker would mix up.
  target_compile_options(blastopt_${isa} PRIVATE -O2 -fno-exceptions ${blastopt_flags_${isa}})
  target_compile_definitions(blastopt_${isa} PRIVATE BLASTOPT_TABLE=${isa}_kernels)
  if(NOT isa MATCHES "portable|scalar")
    target_compile_definitions(blastopt_${isa} PRIVATE BLASTOPT_ISA=${isa})
    if(BLASTOPT_SANITIZE)
      # Instrumenting every temporary vector takes ten minutes to compile. Loads and stores are still checked here, and
      # the scalar builds of the same loops have every check.
      set_property(TARGET blastopt_${isa} PROPERTY LINK_LIBRARIES "")
      target_include_directories(blastopt_${isa} PRIVATE ${PROJECT_SOURCE_DIR})
      target_compile_options(blastopt_${isa} PRIVATE ${blastopt_cxx_flags} -fno-sanitize=undefined
                                                     -fno-sanitize-address-use-after-scope)
    endif()
    target_include_directories(blastopt_${isa} SYSTEM PRIVATE $<TARGET_PROPERTY:xsimd,INTERFACE_INCLUDE_DIRECTORIES>)
  endif()
  list(APPEND blastopt_kernel_objects $<TARGET_OBJECTS:blastopt_${isa}>)
endforeach()
