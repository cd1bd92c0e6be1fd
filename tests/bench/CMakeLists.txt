# This peer needs no library, and clang-tidy needs to know how it is compiled.
add_executable(bench_direct_method EXCLUDE_FROM_ALL direct_method.c)
target_compile_options(bench_direct_method PRIVATE -O3 -march=native -ffp-contract=fast)
target_link_libraries(bench_direct_method PRIVATE m)

# The other peers are needed only here: scripts/bench installs them and turns this on.
if(PREDPREY_BENCH)
  enable_language(CXX)
  find_package(dragonbox REQUIRED)
  add_executable(bench_kernels kernels.cpp)
  target_compile_features(bench_kernels PRIVATE cxx_std_17)
  target_compile_options(bench_kernels PRIVATE -O3 -march=native -ffp-contract=fast)
  target_link_libraries(bench_kernels PRIVATE predprey_study predprey_format gsl gslcblas
                        dragonbox::dragonbox_to_chars)
  add_executable(bench_fixed_body fixed_body.cpp)
  target_link_libraries(bench_fixed_body PRIVATE PkgConfig::MICROHTTPD)
  add_custom_target(bench DEPENDS predprey bench_direct_method bench_kernels bench_fixed_body)
endif()
