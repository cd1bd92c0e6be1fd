#include "harness.h"

#include "cpus.h"

/* Half a CPU, set on the parent group, in each version of control groups. */
START_TEST(a_quota_limits_the_cpus) {
  char root[] = "/tmp/predprey-cpus-XXXXXX";
  ck_assert_ptr_nonnull(mkdtemp(root));
  const char *files =
      _i ? "echo 0::/a/b >proc/self/cgroup; echo 50000 100000 >sys/fs/cgroup/a/cpu.max"
         : "echo 3:cpu,cpuacct:/b >proc/self/cgroup; cd sys/fs/cgroup/cpu; echo 50 "
           ">cpu.cfs_quota_us; echo 100 >cpu.cfs_period_us";
  const int unlimited = cpus_available(root);
  ck_assert_int_eq(system(text_of("cd %s; mkdir -p proc/self sys/fs/cgroup/a sys/fs/cgroup/cpu; %s",
                                  root, files)),
                   0);
  ck_assert_int_eq(cpus_available(root), 1);
  ck_assert_int_eq(
      system(text_of("rm -r %s; test $(env -u OMP_NUM_THREADS nproc) -eq %d", root, unlimited)), 0);
}

void add_tests(TCase *tests) { tcase_add_loop_test(tests, a_quota_limits_the_cpus, 0, 2); }
