/*
 * encode.c
 *	  Encoding the stored form that codec.h draws.
 */
#include "core/format/codec.h"

/* The most bytes that a varint, the header and an entry can take. */
#define MAX_VARINT 10
#define MAX_HEADER (13 + 4 * MAX_VARINT)
#define MAX_ENTRY (MAX_VARINT + 16) /* not counting a blob */

/* Encodes a varint at out.  Like all the put functions, returns its end. */
static uint8_t *
put_varint(uint8_t *out, uint64_t number)
{
	for (; number >= 0x80; number >>= 7)
		*out++ = (uint8_t) (number | 0x80);
	*out++ = (uint8_t) number;
	return out;
}

/*
 * Like put_varint(), but writes up to eight bytes at once, and needs room for
 * as many.  The lengths of keys vary too much to predict where a loop ends.
 */
static inline uint8_t *
put_long_varint(uint8_t *out, uint64_t number)
{
	int length = (gk_bit_length(number | 1) + 6) / 7;
	uint64_t word = number;

	if (length > 8)
		return put_varint(out, number);

	/* Spread the groups of 28 bits, then of 14, and then of 7. */
	word += (word & UINT64_C(0x00FFFFFFF0000000)) * 15;
	word += (word & UINT64_C(0x0FFFC0000FFFC000)) * 3;
	word += word & UINT64_C(0x3F803F803F803F80);

	/* Set the high bit of each byte but the last. */
	word |= UINT64_C(0x0080808080808080) >> 8 * (8 - length);

	GK_UNROLL
	for (size_t i = 0; i < sizeof(word); i++)
		out[i] = (uint8_t) (word >> 8 * i);
	return out + length;
}

/* Encodes a double in big-endian byte order. */
static uint8_t *
put_double(uint8_t *out, double number)
{
	uint64_t bits;

	memcpy(&bits, &number, sizeof(bits));
	GK_UNROLL
	for (int shift = 56; shift >= 0; shift -= 8)
		*out++ = (uint8_t) (bits >> shift);
	return out;
}

/* Encodes all that precedes the entries. */
static uint8_t *
put_header(uint8_t *out, const GkSummary *summary, int flags)
{
	*out++ = GK_MAGIC[0];
	*out++ = GK_MAGIC[1];
	*out++ = GK_FORMAT_VERSION;
	*out++ = (uint8_t) flags;
	*out++ = (uint8_t) summary->type->code;
	out = put_double(out, summary->eps);
	out = put_varint(out, summary->rows);
	out = put_varint(out, summary->streams);
	out = put_varint(out, summary->count);
	if (flags & GK_FLAG_ROUNDED)
		out = put_varint(out, summary->roundings);
	return out;
}

/* Encodes the key of entry i, relative to the key before it. */
static uint8_t *
put_key(uint8_t *out, const GkSummary *summary, size_t i)
{
	uint64_t key = (uint64_t) summary->entries[i].value.key;

	/*
	 * Never write what cannot be read.  PostgreSQL can round a timestamp to
	 * just beyond its own range.
	 */
	if (!gk_key_is_valid(summary->type->code, (int64_t) key))
		gk_host_fail(GK_VALUE_OUT_OF_RANGE);

	if (i > 0)
		return put_long_varint(
			out, key - (uint64_t) summary->entries[i - 1].value.key);
	return put_varint(out, key >> 63 ? ~(key << 1) : key << 1);
}

/* Encodes the bounds of entry i, in the form that flags call for. */
static uint8_t *
put_bounds(uint8_t *out, const GkSummary *summary, size_t i, int flags)
{
	const GkEntry *entry = &summary->entries[i];
	double previous = gk_least_weight(summary, i);

	if (flags & GK_FLAG_ROUNDED)
	{
		out = put_double(out, entry->upto);
		return flags & GK_FLAG_EXACT ? out : put_double(out, entry->below);
	}

	/* A conversion to a signed integer takes one instruction. */
	out = put_varint(out, (int64_t) (entry->upto - previous));
	if (flags & GK_FLAG_EXACT)
		return out;
	return put_varint(out, (int64_t) (entry->below - previous));
}

/*
 * Returns the stored form of a valid summary of a storable type, without the
 * checksum, in scratch memory.  Tails that serve only some values of phi are
 * not recorded.
 */
GkBytes
gk_encode(const GkSummary *summary)
{
	const GkType *type = summary->type;
	int flags = (summary->roundings > 0 ? GK_FLAG_ROUNDED : 0) |
				(gk_is_exact(summary) ? GK_FLAG_EXACT : 0) |
				(gk_has_tails(summary) ? GK_FLAG_TAILS : 0);
	size_t room = MAX_HEADER + summary->count * MAX_ENTRY;
	GkBytes *stored = NULL;
	uint8_t *start;
	uint8_t *out;

	GK_ASSERT(type->code != GK_UNSTORABLE);
	GK_ASSERT(gk_summary_validate(summary) == NULL);

	if (gk_has_blobs(type))
	{
		stored = gk_host_alloc(GK_SCRATCH, summary->count * sizeof(GkBytes));
		for (size_t i = 0; i < summary->count; i++)
		{
			gk_host_check_interrupts();
			stored[i] = type->to_stored(type, summary->entries[i].value.blob);
			if (!gk_stored_blob_is_valid(type->code, stored[i]))
				gk_host_fail(GK_VALUE_NOT_NORMALIZED);
			room += stored[i].size;
		}
	}

	start = gk_host_alloc(GK_SCRATCH, room);
	out = put_header(start, summary, flags);
	for (size_t i = 0; i < summary->count; i++)
	{
		gk_check_interrupts_at(i);
		if (stored != NULL)
		{
			out = put_varint(out, stored[i].size);
			memcpy(out, stored[i].data, stored[i].size);
			out += stored[i].size;
		}
		else
			out = put_key(out, summary, i);
		out = put_bounds(out, summary, i, flags);
	}
	return (GkBytes){start, (size_t) (out - start)};
}
