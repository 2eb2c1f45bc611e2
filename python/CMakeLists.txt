execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir OUTPUT_VARIABLE nanobind_ROOT
                OUTPUT_STRIP_TRAILING_WHITESPACE)
find_package(nanobind CONFIG REQUIRED)

nanobind_add_module(_core NB_SUPPRESS_WARNINGS core.cpp)
target_link_libraries(_core PRIVATE blastopt_experiments)

if(SKBUILD)
  # The wheel carries the command, and the shared libraries that both need.
  set_target_properties(_core blastopt_cli PROPERTIES INSTALL_RPATH "$ORIGIN")
  foreach(library TBB::tbb fmt::fmt)
    get_target_property(type ${library} TYPE)
    if(type STREQUAL "SHARED_LIBRARY")
      install(CODE "file(REAL_PATH \"$<TARGET_FILE:${library}>\" real)
                    file(INSTALL \${real} DESTINATION \${CMAKE_INSTALL_PREFIX}/blastopt
                         RENAME \"$<TARGET_SONAME_FILE_NAME:${library}>\")" COMPONENT wheel)
    endif()
  endforeach()
  install(TARGETS _core blastopt_cli DESTINATION blastopt COMPONENT wheel)
else()
  # The same layout in the build folder, made of links, for the tests.
  set(package ${PROJECT_BINARY_DIR}/package/blastopt)
  set_target_properties(_core PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${package})
  file(MAKE_DIRECTORY ${package})
  file(GLOB modules CONFIGURE_DEPENDS LIST_DIRECTORIES ON blastopt/*)
  foreach(module IN LISTS modules ITEMS ${PROJECT_BINARY_DIR}/blastopt)
    cmake_path(GET module FILENAME name)
    if(NOT name STREQUAL "__pycache__")
      file(CREATE_LINK ${module} ${package}/${name} SYMBOLIC)
    endif()
  endforeach()
endif()
