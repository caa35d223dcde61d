cmake_minimum_required(VERSION 3.20)
project(tracecomp LANGUAGES CXX)

option(TRACECOMP_STRICT "Treat compiler warnings as errors" OFF)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(Threads REQUIRED)
find_package(nanobind CONFIG REQUIRED)

# The C++ files in PACKAGE/kernel/ become the extension module PACKAGE._kernel.
function(add_kernel folder)
  string(REGEX REPLACE "^plugins/" "" package ${folder})
  string(REPLACE "/" "_" target ${package})
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/kernel/*.cpp)
  nanobind_add_module(${target} NB_STATIC NOMINSIZE NB_SUPPRESS_WARNINGS NB_DOMAIN tracecomp
                      ${sources})
  set_target_properties(${target} PROPERTIES OUTPUT_NAME _kernel
                        LIBRARY_OUTPUT_DIRECTORY ${CMAKE_BINARY_DIR}/modules/${package})
  target_link_libraries(${target} PRIVATE Threads::Threads)
  target_include_directories(${target} PRIVATE tracecomp/include)
  # Contracting a*b+c would make results depend on the processor, and break outward rounding.
  target_compile_options(${target} PRIVATE -Wall -Wextra -ffp-contract=off)
  if(TRACECOMP_STRICT)
    target_compile_options(${target} PRIVATE -Werror)
  endif()
  install(TARGETS ${target} LIBRARY DESTINATION ${package})
endfunction()

file(GLOB_RECURSE modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_SOURCE_DIR}
     tracecomp/module.cpp plugins/module.cpp)
foreach(module ${modules})
  string(REGEX REPLACE "/kernel/module.cpp$" "" folder ${module})
  add_kernel(${folder})
endforeach()
