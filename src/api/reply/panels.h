/* A picture that is a column of charts. */
#ifndef PREDPREY_PANELS_H
#define PREDPREY_PANELS_H

#include "output.h"

enum { API_MOST_PANELS = 6 };

/* The species that a picture has a panel for. */
typedef struct {
  size_t species[API_MOST_PANELS];
  size_t count;
} api_shown;

/* Reads `show`. By default they are the first few. */
void api_read_shown(api_call *call, const api_output *output, api_shown *shown);

/* Begins chart k in the panel's size, and draws its marks. */
typedef void api_panel_drawer(api_call *call, const void *data, size_t k, const api_output *panel,
                              pp_chart *chart);

/* The first panel has room for a title, and the last has the warnings. An output with no height
 * gets one that suits the count. */
void api_reply_with_panels(api_call *call, const api_output *output, size_t count,
                           api_panel_drawer *draw, const void *data);

#endif
