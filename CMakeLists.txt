cmake_minimum_required(VERSION 3.18)
project(predprey VERSION 1.0.0 LANGUAGES C
        DESCRIPTION "Predator-prey trajectories over HTTP, with a measured error")

option(PREDPREY_TESTS "Build the tests" OFF)
option(PREDPREY_WERROR "Treat warnings as errors" OFF)
set(PREDPREY_SANITIZE "" CACHE STRING "Sanitizers, such as address,undefined")

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

include(cmake/Compiler.cmake)
include(cmake/Layers.cmake)

find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(MICROHTTPD REQUIRED IMPORTED_TARGET libmicrohttpd>=0.9.73)
pkg_check_modules(CJSON REQUIRED IMPORTED_TARGET libcjson>=1.7.13)
pkg_check_modules(LAPACKE REQUIRED IMPORTED_TARGET lapacke)
pkg_check_modules(CMINPACK REQUIRED IMPORTED_TARGET cminpack)
pkg_check_modules(YAML REQUIRED IMPORTED_TARGET yaml-0.1)
pkg_check_modules(SPNG REQUIRED IMPORTED_TARGET spng)
find_library(CSV_LIBRARY csv REQUIRED)
find_path(RANDOM123_HEADERS Random123/threefry.h REQUIRED)

add_layer(base HEADERS context USES m)
add_layer(equations HEADERS equations USES predprey_base)
add_layer(linear USES predprey_base PkgConfig::LAPACKE)
add_layer(model HEADERS model USES predprey_equations predprey_linear)
add_layer(solve HEADERS solve trajectory USES predprey_model)
add_layer(study HEADERS analysis phase_plane sweep fit spatial stochastic
          USES predprey_solve PkgConfig::LAPACKE PkgConfig::CMINPACK)
target_include_directories(predprey_study SYSTEM PUBLIC ${RANDOM123_HEADERS})
add_layer(format USES predprey_base PkgConfig::CJSON PkgConfig::SPNG ${CSV_LIBRARY})
add_layer(observations USES predprey_study predprey_format)
add_layer(api USES predprey_observations)
add_layer(server USES predprey_api PkgConfig::MICROHTTPD Threads::Threads)
include(cmake/Generated.cmake)

add_executable(predprey src/server/main.c)
target_link_libraries(predprey PRIVATE predprey_server predprey_warnings)

include(cmake/Package.cmake)

if(PREDPREY_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
