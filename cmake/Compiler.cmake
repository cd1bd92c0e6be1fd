set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
# -DCMAKE_BUILD_TYPE=Checked is quick to build and to run under the sanitizers.
set(CMAKE_C_FLAGS_CHECKED "-O1 -g1")
add_compile_definitions(_GNU_SOURCE PREDPREY_VERSION="${PROJECT_VERSION}")

# Results must not depend on the instruction set, so a * b + c is never fused. The other two flags
# change no value; they let loops with comparisons and square roots vectorise.
add_compile_options(-ffp-contract=off -fno-math-errno -fno-trapping-math -fstack-protector-strong)

# Vectors pass only to functions that are always inlined, so their calling convention is moot.
add_compile_options(-Wno-psabi)

include(CheckCCompilerFlag)
check_c_compiler_flag(-mprefer-vector-width=512 HAVE_VECTOR_WIDTH)
if(HAVE_VECTOR_WIDTH)
  add_compile_options(-mprefer-vector-width=512)
endif()

if(PREDPREY_SANITIZE)
  add_compile_options(-fsanitize=${PREDPREY_SANITIZE} -fno-sanitize-recover=all
                      -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${PREDPREY_SANITIZE})
  add_compile_definitions(PREDPREY_SANITIZED)
endif()

add_library(predprey_warnings INTERFACE)
target_compile_options(predprey_warnings INTERFACE
  -Wall -Wextra -Wconversion -Wshadow -Wformat=2 -Wcast-qual -Wstrict-prototypes
  -Wmissing-prototypes -Wundef -Wvla -Wwrite-strings $<$<BOOL:${PREDPREY_WERROR}>:-Werror>)
