#include <predprey/context.h>

pp_isa pp_isa_best(void) {
#if defined(__x86_64__)
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma") ||
      !__builtin_cpu_supports("bmi2"))
    return PP_ISA_PORTABLE;
  const bool wide = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
                    __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vl");
  return wide ? PP_ISA_AVX512 : PP_ISA_AVX2;
#else
  return PP_ISA_PORTABLE;
#endif
}

const char *pp_isa_name(pp_isa isa) {
  static const char *const NAMES[PP_ISA_COUNT] = {"portable", "avx2", "avx512"};
  return NAMES[isa];
}
