/*
 * envelope.h
 *	  The checksum and the text form around an encoded summary.
 */
#ifndef GK_ENVELOPE_H
#define GK_ENVELOPE_H

#include "core/format/codec.h"

/* The bytes of the CRC-32C that follows an encoded summary. */
#define GK_ENVELOPE_CHECKSUM_SIZE 4

extern void gk_envelope_seal(GkBytes encoded, uint8_t *sealed);
extern GkSummary *gk_envelope_open(GkBytes sealed, GkFindType find_type,
								   char problem[GK_PROBLEM_SIZE]);
extern char *gk_envelope_to_text(GkBytes sealed);
extern bool gk_envelope_from_text(const char *text, GkBytes *sealed);

#endif /* GK_ENVELOPE_H */
