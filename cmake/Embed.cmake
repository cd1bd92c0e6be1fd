# A script: writes the FILES into OUTPUT as the array api_files. A file of src/web is named by its
# path within that folder, and any other by its name alone.
set(arrays "")
set(entries "")
foreach(path IN LISTS FILES)
  if(path MATCHES ".*/src/web/(.*)")
    set(name ${CMAKE_MATCH_1})
  else()
    get_filename_component(name ${path} NAME)
  endif()
  string(MAKE_C_IDENTIFIER "file_${name}" symbol)
  file(READ ${path} hex HEX)
  string(REGEX REPLACE "(..)" "0x\\1," bytes "${hex}")
  string(APPEND arrays "static const unsigned char ${symbol}[] = {${bytes}};\n")
  string(APPEND entries "  {\"${name}\", ${symbol}, sizeof ${symbol}},\n")
endforeach()
file(WRITE ${OUTPUT}
     "#include \"embedded.h\"\n${arrays}const api_file api_files[] = {\n${entries}  {0}};\n")
