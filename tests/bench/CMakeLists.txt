# These peers need no library, and clang-tidy needs to know how they are compiled.
foreach(peer direct_method garvie_peer ricker_peer)
  add_executable(bench_${peer} EXCLUDE_FROM_ALL ${peer}.c)
  target_compile_options(bench_${peer} PRIVATE -O3 -march=native -ffp-contract=fast)
  target_link_libraries(bench_${peer} PRIVATE m)
endforeach()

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
  add_custom_target(bench DEPENDS predprey bench_direct_method bench_garvie_peer bench_ricker_peer bench_kernels bench_fixed_body)
endif()
