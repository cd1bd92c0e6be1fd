/* The equilibria of a sweep, as marks on the chart of one species. */
#ifndef PREDPREY_DIAGRAM_PLOT_H
#define PREDPREY_DIAGRAM_PLOT_H

#include "sweep_reply.h"

/* Before the chart begins: widens its y axis, and adds up to two entries to its legend. */
void api_frame_branches(const pp_diagram *diagram, size_t species, pp_chart *chart,
                        pp_legend_entry *legend);
void api_draw_branches(const pp_diagram *diagram, size_t species, pp_chart *chart);
/* Of many, marks only those of stable branches. */
void api_mark_bifurcations(api_call *call, const pp_diagram *diagram, size_t species,
                           pp_chart *chart);

#endif
