# Keeps the build short. Most of its time goes to headers and their templates, so the target's files share one unit.
# `level` replaces a release's -O3: control code gains nothing beyond -O2, and code that only handles text and files
# little beyond -O1.
function(blastopt_compile_quickly target level)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${BLASTOPT_UNITY} UNITY_BUILD_BATCH_SIZE 0)
  target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:${level}>)
  if(BLASTOPT_SANITIZE AND level STREQUAL "-O1")
    target_compile_options(${target} PRIVATE -Og)  # On instrumented code, -O1 takes longer than it saves.
  endif()
endfunction()
