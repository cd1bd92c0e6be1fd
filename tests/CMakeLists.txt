# The folders mirror src/, and each test_*.c is a program of its own. Most of those in api/ and
# server/ run the real binary; the others call their layer directly.
pkg_check_modules(CHECK REQUIRED IMPORTED_TARGET check)
pkg_check_modules(CURL REQUIRED IMPORTED_TARGET libcurl)
pkg_check_modules(XML REQUIRED IMPORTED_TARGET libxml-2.0)

set(PREDPREY_OUTSIDE_DATA ${PROJECT_SOURCE_DIR}/../shared/data CACHE PATH
    "Other people's data files. The tests that need them are skipped when they are absent")

file(GLOB support_sources CONFIGURE_DEPENDS support/*.c)
add_library(test_support STATIC ${support_sources})
target_include_directories(test_support PUBLIC support)
target_link_libraries(test_support PUBLIC predprey_server PkgConfig::CHECK PkgConfig::CURL
                      PkgConfig::XML)
target_compile_options(test_support PUBLIC -O1 -Wall $<$<BOOL:${PREDPREY_WERROR}>:-Werror>)
target_compile_definitions(test_support PUBLIC
  PREDPREY_BINARY="$<TARGET_FILE:predprey>" SOURCE_DIR="${PROJECT_SOURCE_DIR}"
  OUTSIDE_DATA="${PREDPREY_OUTSIDE_DATA}")

file(GLOB_RECURSE test_sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}
     test_*.c)
foreach(source IN LISTS test_sources)
  string(REGEX REPLACE "test_(.*)\\.c$" "\\1" name ${source})
  string(REPLACE "/" "_" name ${name})
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE test_support)
  add_dependencies(${name} predprey)
  add_test(NAME ${name} COMMAND ${name})
endforeach()

# This one mostly waits, so it begins first and does not hold up the end.
set_tests_properties(server_crowds PROPERTIES COST 1000)

# Fuzzers, benchmarks and the like bring their own rules.
file(GLOB extras CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(extra IN LISTS extras)
  get_filename_component(folder ${extra} DIRECTORY)
  add_subdirectory(${folder})
endforeach()

add_library(early_thread MODULE preload/early_thread.c)
set_target_properties(early_thread PROPERTIES COMPILE_OPTIONS "" LINK_OPTIONS "")
add_dependencies(server_operations early_thread)
target_compile_definitions(server_operations PRIVATE EARLY_THREAD="$<TARGET_FILE:early_thread>")

# A locale with a decimal comma, compiled here so that the machine's own settings stay as they are.
set(locales ${CMAKE_CURRENT_BINARY_DIR}/locales)
file(MAKE_DIRECTORY ${locales})
add_custom_command(OUTPUT ${locales}/de_DE.UTF-8/LC_NUMERIC
                   COMMAND localedef -i de_DE -f UTF-8 ${locales}/de_DE.UTF-8)
target_sources(format_number PRIVATE ${locales}/de_DE.UTF-8/LC_NUMERIC)
target_compile_definitions(format_number PRIVATE LOCALE_DIR="${locales}")
