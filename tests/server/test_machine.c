#include "harness.h"

#include "machine.h"
#include "memory.h"

/* Half a CPU and 256 MiB, set on the parent group, in each version of control groups. */
static const char *const GROUPS[] = {
    "echo 0::/a/b >proc/self/cgroup; cd sys/fs/cgroup/a; echo 50000 100000 >cpu.max; "
    "echo 268435456 >memory.max; mkdir b; echo max >b/memory.max",
    /* A pod's paths are long, and there is one for each of a dozen controllers. */
    "for n in $(seq 6 18); do printf \"$n:other$n:/%0200d\\n\" 0; done >proc/self/cgroup; "
    "printf '5:cpuset:/\\n4:memory:/b\\n3:cpu,cpuacct:/b\\n' >>proc/self/cgroup; cd sys/fs/cgroup; "
    "echo 50 >cpu/cpu.cfs_quota_us; echo 100 >cpu/cpu.cfs_period_us; "
    "echo 268435456 >memory/memory.limit_in_bytes"};

START_TEST(a_control_group_limits_cpus_and_memory) {
  char root[] = "/tmp/predprey-machine-XXXXXX";
  ck_assert_ptr_nonnull(mkdtemp(root));
  const int unlimited = machine_cpus(root);
  ck_assert(isinf(machine_memory_limit(root)));
  ck_assert_int_eq(system(text_of("cd %s; mkdir -p proc/self sys/fs/cgroup/a sys/fs/cgroup/cpu "
                                  "sys/fs/cgroup/memory; %s",
                                  root, GROUPS[_i])),
                   0);
  ck_assert_int_eq(machine_cpus(root), 1);
  ck_assert_double_eq(machine_memory_limit(root), 256 << 20);
  ck_assert_int_eq(
      system(text_of("rm -r %s; test $(env -u OMP_NUM_THREADS nproc) -eq %d", root, unlimited)), 0);
}

START_TEST(the_default_memory_fits_a_container) {
  ck_assert_int_eq(memory_fit(512 << 20, INFINITY), 512 << 20);
  ck_assert_int_eq(memory_fit(512 << 20, 768 << 20), 512 << 20);
  ck_assert_int_eq(memory_fit(512 << 20, 256 << 20), 160 << 20);
  ck_assert_int_eq(memory_fit(512 << 20, 32 << 20), 4 << 20);
}

void add_tests(TCase *tests) {
  add_table_test(tests, a_control_group_limits_cpus_and_memory, GROUPS);
  tcase_add_test(tests, the_default_memory_fits_a_container);
}
