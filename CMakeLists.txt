cmake_minimum_required(VERSION 3.20)
project(tracecomp LANGUAGES CXX)

option(TRACECOMP_STRICT "Treat compiler warnings as errors" OFF)
option(TRACECOMP_SANITIZE "Build under the address and undefined-behaviour sanitizers" OFF)

# Compiling each kernel as one unit shortens the build, but makes some searches a fifth slower.
if(TRACECOMP_SANITIZE)
  set(CMAKE_UNITY_BUILD ON)
endif()

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(Threads REQUIRED)
find_package(nanobind CONFIG REQUIRED)

# Tuned for a short build. _GLIBCXX_ASSERTIONS catches an index that leaves its span but not the
# allocation, as with the arrays of a loaded file. Run Python through .ci/sanitized.
function(sanitize target)
  # The checks left out cost a branch at every dereference, and the address sanitizer sees most.
  set(sanitizers -fsanitize=address,undefined,float-cast-overflow
                 -fno-sanitize=vptr,null,alignment,pointer-overflow,object-size)
  target_compile_options(${target} PRIVATE ${sanitizers} -fno-sanitize-recover=all -O0 -g1 -UNDEBUG)
  target_compile_definitions(${target} PRIVATE _GLIBCXX_ASSERTIONS)
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
    target_compile_options(${target} PRIVATE --param=asan-instrumentation-with-call-threshold=0)
  endif()
  target_link_options(${target} PRIVATE ${sanitizers})
endfunction()

# The C++ files in PACKAGE/kernel/ become the extension module PACKAGE._kernel.
function(add_kernel folder)
  string(REGEX REPLACE "^plugins/" "" package ${folder})
  string(REPLACE "/" "_" target ${package})
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/kernel/*.cpp)
  nanobind_add_module(${target} NB_STATIC NOMINSIZE NB_SUPPRESS_WARNINGS NB_DOMAIN tracecomp
                      ${keep_symbols} ${sources})
  set_target_properties(${target} PROPERTIES OUTPUT_NAME _kernel UNITY_BUILD_BATCH_SIZE 0
                        LIBRARY_OUTPUT_DIRECTORY ${CMAKE_BINARY_DIR}/modules/${package})
  target_link_libraries(${target} PRIVATE Threads::Threads)
  # It says `using namespace` at the top level, which must not reach the other files.
  set_source_files_properties(${folder}/kernel/module.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  target_include_directories(${target} PRIVATE tracecomp/include)
  # Contracting a*b+c would make results depend on the processor, and break outward rounding.
  target_compile_options(${target} PRIVATE -Wall -Wextra -ffp-contract=off)
  if(TRACECOMP_STRICT)
    target_compile_options(${target} PRIVATE -Werror)
  endif()
  if(TRACECOMP_SANITIZE)
    sanitize(${target})
  endif()
  install(TARGETS ${target} LIBRARY DESTINATION ${package})
endfunction()

if(TRACECOMP_SANITIZE)
  set(keep_symbols NOSTRIP)
endif()
file(GLOB_RECURSE modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_SOURCE_DIR}
     tracecomp/module.cpp plugins/module.cpp)
foreach(module ${modules})
  string(REGEX REPLACE "/kernel/module.cpp$" "" folder ${module})
  add_kernel(${folder})
endforeach()
set_target_properties(nanobind-static PROPERTIES UNITY_BUILD OFF)
if(TRACECOMP_SANITIZE)
  target_compile_options(nanobind-static PRIVATE -O0)
endif()
