/*
 * envelope.c
 *	  The checksum and the text form around an encoded summary.
 *
 * A "sealed" summary is the core's encoding followed by its CRC-32C, and the
 * text form is that in base64.  This file needs nothing from the backend, only
 * libpgcommon and libpgport, so the fuzzer links it too.
 */
#include "c.h"

#include "common/base64.h"
#include "port/pg_bswap.h"
#include "port/pg_crc32c.h"

#include "pg/summary/envelope.h"

/* The bytes between checks for interrupts.  A multiple of 12 suits base64. */
#define STRIDE ((size_t) 12 * GK_INTERRUPT_INTERVAL)

/* Returns the CRC-32C of some bytes, in big-endian byte order. */
static uint32
checksum_of(GkBytes bytes)
{
	pg_crc32c crc;

	INIT_CRC32C(crc);
	for (size_t done = 0; done < bytes.size; done += STRIDE)
	{
		gk_host_check_interrupts();
		COMP_CRC32C(crc, bytes.data + done, Min(STRIDE, bytes.size - done));
	}
	FIN_CRC32C(crc);
	return pg_hton32(crc);
}

/*
 * Copies an encoded summary to sealed, and appends its checksum.  sealed must
 * have room for GK_ENVELOPE_CHECKSUM_SIZE more bytes.
 */
void
gk_envelope_seal(GkBytes encoded, uint8_t *sealed)
{
	uint32 checksum = checksum_of(encoded);

	gk_copy(sealed, encoded.data, encoded.size);
	memcpy(sealed + encoded.size, &checksum, GK_ENVELOPE_CHECKSUM_SIZE);
}

/*
 * Like gk_decode(), for a sealed summary.  The checksum is verified last, since
 * any other problem makes for a more useful message.
 */
GkSummary *
gk_envelope_open(GkBytes sealed, GkFindType find_type,
				 char problem[GK_PROBLEM_SIZE])
{
	GkBytes encoded = {
		sealed.data, sealed.size - Min(sealed.size, GK_ENVELOPE_CHECKSUM_SIZE)};
	GkSummary *summary = gk_decode(encoded, find_type, problem);
	uint32 checksum;

	if (summary == NULL)
		return NULL;
	checksum = checksum_of(encoded);
	if (memcmp(&checksum, encoded.data + encoded.size, sizeof(checksum)) == 0)
		return summary;
	strlcpy(problem, "its checksum does not match its contents",
			GK_PROBLEM_SIZE);
	return NULL;
}

/* Returns a sealed summary in base64, in scratch memory. */
char *
gk_envelope_to_text(GkBytes sealed)
{
	char *text = gk_host_alloc(GK_SCRATCH, (sealed.size + 2) / 3 * 4 + 1);
	char *out = text;

	for (size_t done = 0; done < sealed.size; done += STRIDE)
	{
		int size = (int) Min(STRIDE, sealed.size - done);

		gk_host_check_interrupts();
		out += pg_b64_encode((const void *) (sealed.data + done), size, out,
							 pg_b64_enc_len(size));
	}
	*out = '\0';
	return text;
}

/*
 * Decodes base64 into *sealed, in scratch memory.  Returns false if the text is
 * not base64.  White space is ignored, as encode() and others break lines.
 */
bool
gk_envelope_from_text(const char *text, GkBytes *sealed)
{
	size_t length = strlen(text);
	char *piece = gk_host_alloc(GK_SCRATCH, Min(STRIDE, length) + 1);
	uint8_t *bytes = gk_host_alloc(GK_SCRATCH, length / 4 * 3 + 3);
	size_t size = 0;

	while (*text != '\0')
	{
		int filled = 0;
		int decoded;

		for (size_t seen = 0; *text != '\0' && filled < (int) STRIDE; text++)
		{
			gk_check_interrupts_at(seen++);
			if (*text != ' ' && (*text < '\t' || *text > '\r'))
				piece[filled++] = *text;
		}
		decoded = pg_b64_decode(piece, filled, (void *) (bytes + size),
								pg_b64_dec_len(filled));
		if (decoded < 0)
			return false;
		size += decoded;
	}
	gk_host_free(piece);
	*sealed = (GkBytes){bytes, size};
	return true;
}
