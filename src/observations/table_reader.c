#include "table_reader.h"

static void report_fault(pp_table_reader *reader, const char *subject, bool past_limit,
                         const char *message) {
  reader->faults_found++;
  reader->listener.fault(reader->listener.data, subject, past_limit, message);
}

void pp_reject(pp_table_reader *reader, const char *subject, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  report_fault(reader, subject, false, pp_vformat(reader->context, format, arguments));
  va_end(arguments);
}

void pp_reject_size(pp_table_reader *reader, const char *subject, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  report_fault(reader, subject, true, pp_vformat(reader->context, format, arguments));
  va_end(arguments);
}

void pp_warn(pp_table_reader *reader, const char *code, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  reader->listener.warning(reader->listener.data, code,
                           pp_vformat(reader->context, format, arguments));
  va_end(arguments);
}

bool pp_split_choice(pp_table_reader *reader, const char *subject, const char *text,
                     pp_list *list) {
  const char *fault = NULL;
  if (pp_split(reader->context, subject, text, ',', list, &fault)) return true;
  if (fault) report_fault(reader, subject, false, fault);
  return false;
}
