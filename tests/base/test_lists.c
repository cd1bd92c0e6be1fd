/* Growing arrays, and lists that are joined and split. */
#include "harness.h"

#include "buffer.h"
#include "list.h"

START_TEST(a_growing_array_keeps_its_items_and_seldom_moves) {
  pp_context context;
  pp_context_init(&context);
  int *items = NULL;
  int moves = 0;
  for (int k = 0; k < 100000; k++) {
    const uintptr_t before = (uintptr_t)items;
    ck_assert(PP_GROW(&context, items, (size_t)k + 1) && items);
    moves += (uintptr_t)items != before;
    items[k] = k;
  }
  for (int k = 0; k < 100000; k += 997) ck_assert_int_eq(items[k], k);
  ck_assert_int_le(moves, 17);
  const int *kept = items;
  ck_assert(!PP_GROW(&context, items, SIZE_MAX / 2));
  ck_assert_ptr_eq(items, kept);
  ck_assert_int_eq(context.halt, PP_HALT_MEMORY);
  pp_context_release(&context);
}

START_TEST(a_list_is_split_and_joined) {
  pp_context context;
  pp_context_init(&context);
  pp_list list;
  const char *fault = NULL;
  ck_assert(pp_split(&context, "x", "[a, b c ,d]", ',', &list, &fault));
  pp_buffer joined = {.context = &context};
  for (size_t k = 0; k < list.count; k++) pp_append_item(&joined, " or ", "'%s'", list.items[k]);
  ck_assert_str_eq(pp_buffer_text(&joined), "'a' or 'b c' or 'd'");
  ck_assert(!pp_split(&context, "x", "a,,b", ',', &list, &fault));
  assert_contains(fault, "Item 2 of x is empty");
  pp_context_release(&context);
}

void add_tests(TCase *tests) {
  tcase_add_test(tests, a_growing_array_keeps_its_items_and_seldom_moves);
  tcase_add_test(tests, a_list_is_split_and_joined);
}
