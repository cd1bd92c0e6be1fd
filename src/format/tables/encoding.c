#include "encoding.h"

#include <iconv.h>
#include <string.h>

/* NULL unless all of `data` is text in the encoding. */
static char *convert(pp_context *context, const char *encoding, char *data, size_t size) {
  enum { CONVERTER_BYTES = 40 << 10 }; /* glibc's has a buffer of 32 KiB between its two steps */
  size_t room = 3 * size;
  char *text = pp_alloc_zeroed(context, room + 1, 1);
  if (!text || !pp_reserve(context, CONVERTER_BYTES)) return NULL;
  iconv_t converter = iconv_open("UTF-8", encoding);
  char *end = text;
  bool whole = (intptr_t)converter != -1;
  if (whole) {
    whole = iconv(converter, &data, &size, &end, &room) != (size_t)-1;
    iconv_close(converter);
  }
  pp_unreserve(context, CONVERTER_BYTES);
  if (whole && end == text + strlen(text)) return text;
  pp_free(context, text);
  return NULL;
}

static bool is_letter(unsigned char c) { return (c | 0x20) >= 'a' && (c | 0x20) <= 'z'; }

/* Kana and common kanji begin with bytes that Windows-1252 has for rare marks and Mac Roman for
 * accents. But accents stand among Latin letters, and Japanese characters do not. */
static bool looks_japanese(const unsigned char *text) {
  ptrdiff_t votes = 0;
  for (bool after_letter = false; *text; text++) {
    const bool common = *text > 0x80 && *text < 0xa0;
    if (text[1] && (common || *text >= 0xe0)) {
      text++;
      votes += after_letter || is_letter(text[1]) ? -1 : common;
      after_letter = false;
    } else {
      after_letter = is_letter(*text);
    }
  }
  return votes > 0;
}

/* These bytes are lower-case accented letters in Mac Roman. In Windows-1252 they are symbols or
 * capitals, which are unlikely between two letters. */
static bool looks_mac_roman(const unsigned char *text) {
  for (; *text; text++)
    if (is_letter(*text) && text[1] && strchr("\x87\x88\x8a\x8b\x8c\x8e\x9f", text[1]) &&
        is_letter(text[2]))
      return true;
  return false;
}

static char *convert_legacy(pp_context *context, char *data, size_t size) {
  const unsigned char *bytes = (const unsigned char *)data;
  char *text = looks_japanese(bytes) ? convert(context, "CP932", data, size) : NULL;
  if (!text && !looks_mac_roman(bytes)) text = convert(context, "WINDOWS-1252", data, size);
  /* Any bytes are Mac Roman, so only control characters tell a binary file from it. */
  for (size_t k = 0; !text && k < size; k++)
    if (bytes[k] < '\t' || (bytes[k] > '\r' && bytes[k] < ' ' && bytes[k] != 0x1a)) return NULL;
  return text ? text : convert(context, "MACINTOSH", data, size);
}

char *pp_decode_text(pp_context *context, const char *data, size_t size) {
  char *copy = pp_copy_text(context, data, size);
  if (!copy || size < 2) return copy;
  char *text = NULL;
  if (memcmp(data, "\xff\xfe", 2) == 0 || !data[1]) {
    text = convert(context, "UTF-16LE", copy, size);
  } else if (memcmp(data, "\xfe\xff", 2) == 0 || !data[0]) {
    text = convert(context, "UTF-16BE", copy, size);
  } else if (strlen(copy) == size) {
    pp_utf8_repair(copy);
    if (memcmp(copy, data, size) == 0) return copy;
    text = convert_legacy(context, memcpy(copy, data, size), size);
  }
  pp_free(context, copy);
  return text;
}
