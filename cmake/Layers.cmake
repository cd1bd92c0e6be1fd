# add_layer(NAME [HEADERS public...] [USES target...])
#
# Makes src/NAME, with its folders, the library predprey_NAME. It sees its own headers and those of
# what it uses, and no others, so an include that points the wrong way fails the build. To that end
# each layer's headers in include/predprey are linked into a folder of its own.
function(add_layer name)
  cmake_parse_arguments(LAYER "" "" "HEADERS;USES" ${ARGN})
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/${name}/*.c)
  list(FILTER sources EXCLUDE REGEX "/(main|generate/[a-z_]+)\\.c$")
  add_library(predprey_${name} STATIC ${sources})

  file(GLOB_RECURSE folders CONFIGURE_DEPENDS src/${name}/*.h)
  list(TRANSFORM folders REPLACE "/[^/]*$" "")
  list(REMOVE_DUPLICATES folders)

  set(staged ${PROJECT_BINARY_DIR}/layers/${name})
  file(MAKE_DIRECTORY ${staged}/predprey)
  foreach(header IN LISTS LAYER_HEADERS)
    file(CREATE_LINK ${PROJECT_SOURCE_DIR}/include/predprey/${header}.h
         ${staged}/predprey/${header}.h SYMBOLIC)
  endforeach()
  target_include_directories(predprey_${name} PUBLIC ${folders} ${staged})
  target_link_libraries(predprey_${name} PUBLIC ${LAYER_USES} PRIVATE predprey_warnings)
endfunction()
