#include "sampler.h"

double pp_sample_place(const pp_sampler *s, const double *place) {
  pp_kinetics_at(s->k, place, s->values);
  pp_spend(s->context, 1 + (int64_t)pp_spatial_work(s->k->place_cost));
  uint64_t hash = 0;
  for (size_t b = 0; b < s->k->borders.count; b++)
    hash = pp_add_side(hash, s->values[s->k->borders.nodes[b]]);
  return (double)(hash >> 11);
}

void pp_note_start_fault(const pp_sampler *s, size_t i, const double *place) {
  if (s->fault->why || isfinite(s->values[s->k->starts[i]])) return;
  const char *why = pp_tape_fault(&s->k->tape, s->values, s->k->starts[i]);
  *s->fault = (pp_spatial_fault){why ? why : "an overflow", i, {place[0], place[1]}};
}
