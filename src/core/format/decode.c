/*
 * decode.c
 *	  Decoding the stored form that codec.h draws.
 *
 * The bytes may come from anyone.  This file checks their syntax, and
 * gk_summary_validate() checks their meaning.  A function that finds a problem
 * notes it and returns zero.  Only the first problem is kept, so a caller can
 * check once after many calls.
 */
#include "core/format/codec.h"

#include <stdio.h>

#define TRUNCATED "it ends too early"

/* The fewest bytes of an entry: one for its value, and one for its weight. */
#define MIN_ENTRY 2

/* The bytes that are left to decode, and the first problem found, or NULL. */
typedef struct Reader
{
	const uint8_t *next;
	const uint8_t *end;
	const char *problem;
} Reader;

/* Notes a problem, unless there is one already.  Returns 0. */
static uint64_t
refuse(Reader *reader, const char *problem)
{
	if (reader->problem == NULL)
		reader->problem = problem;
	return 0;
}

/* Returns the number of bytes that have not been decoded. */
static size_t
bytes_left(const Reader *reader)
{
	return (size_t) (reader->end - reader->next);
}

/* Decodes any varint a byte at a time.  It must be as short as possible. */
static inline uint64_t
get_varint(Reader *reader)
{
	uint64_t number = 0;

	if (reader->next < reader->end && *reader->next < 0x80)
		return *reader->next++;
	for (int shift = 0; reader->next < reader->end; shift += 7)
	{
		uint64_t byte = *reader->next++;

		if (shift == 63 && byte > 1)
			return refuse(reader, "a number has more than 64 bits");
		number |= (byte & 0x7F) << shift;
		if (byte == 0 && shift > 0)
			return refuse(reader, "a number is padded with zeros");
		if (byte < 0x80)
			return number;
	}
	return refuse(reader, TRUNCATED);
}

/*
 * Like get_varint(), but takes up to eight bytes at once.  The lengths of keys
 * vary too much for the processor to predict where the loop ends.
 */
static GK_ALWAYS_INLINE uint64_t
get_long_varint(Reader *reader)
{
	uint64_t word = 0;
	uint64_t ends;
	int length;

	if (bytes_left(reader) < sizeof(word))
		return get_varint(reader);
	GK_UNROLL
	for (size_t i = 0; i < sizeof(word); i++)
		word |= (uint64_t) reader->next[i] << 8 * i;

	/* Keep the bytes up to the first that lacks the high bit. */
	ends = ~word & UINT64_C(0x8080808080808080);
	length = gk_bit_length(ends ^ (ends - 1)) / 8;
	if (ends == 0 || reader->next[length - 1] == 0)
		return get_varint(reader);
	reader->next += length;
	word &= (ends ^ (ends - 1)) & UINT64_C(0x7F7F7F7F7F7F7F7F);

	/* Close up the groups of 7 bits, then of 14, and then of 28. */
	word -= (word & UINT64_C(0x7F007F007F007F00)) / 2;
	word -= (word & UINT64_C(0x3FFF00003FFF0000)) / 4 * 3;
	return word - (word & UINT64_C(0x0FFFFFFF00000000)) / 16 * 15;
}

/* Decodes a big-endian double. */
static inline double
get_double(Reader *reader)
{
	uint64_t bits = 0;
	double number;

	if (bytes_left(reader) < sizeof(bits))
		return (double) refuse(reader, TRUNCATED);
	GK_UNROLL
	for (size_t i = 0; i < sizeof(bits); i++)
		bits = bits << 8 | reader->next[i];
	reader->next += sizeof(bits);
	memcpy(&number, &bits, sizeof(number));
	return number;
}

/*
 * Decodes the key of entry i, given the key before it.  If it wraps around, it
 * fails the check on order.
 */
static GK_ALWAYS_INLINE int64_t
get_key(Reader *reader, GkTypeCode code, size_t i, int64_t previous)
{
	uint64_t key = get_long_varint(reader);

	if (i > 0)
		key += (uint64_t) previous;
	else
		key = key & 1 ? ~(key >> 1) : key >> 1;

	if (!gk_key_is_valid(code, (int64_t) key))
		refuse(reader, "a value is out of range for its type");
	return (int64_t) key;
}

/* Decodes a value that has a blob, into scratch memory. */
static GkValue
get_blob(Reader *reader, const GkType *type)
{
	uint64_t size = get_varint(reader);
	GkBytes stored = {reader->next, (size_t) size};

	if (size > bytes_left(reader))
		refuse(reader, TRUNCATED);
	else if (!gk_stored_blob_is_valid(type->code, stored))
		refuse(reader, "a value is not valid for its type");
	if (reader->problem != NULL)
		return (GkValue){0, NULL};

	gk_host_check_interrupts();
	reader->next += size;
	return type->from_stored(type, stored);
}

/*
 * Decodes summary->count entries, or stops at the first problem.  Inlining lets
 * the compiler make a copy of the loop that keeps the reader in registers.
 */
static GK_ALWAYS_INLINE Reader
get_entries(Reader reader, GkSummary *summary, int flags, bool has_blobs)
{
	const GkType *type = summary->type;
	GkTypeCode code = type->code;
	bool exact = flags & GK_FLAG_EXACT;
	size_t count = summary->count;
	GkEntry entry = {0};

	for (size_t i = 0; i < count && reader.problem == NULL; i++)
	{
		double previous = entry.upto;

		gk_check_interrupts_at(i);
		if (has_blobs)
			entry.value = get_blob(&reader, type);
		else
			entry.value.key = get_key(&reader, code, i, entry.value.key);
		if (flags & GK_FLAG_ROUNDED)
		{
			entry.upto = get_double(&reader);
			entry.below = exact ? previous : get_double(&reader);
		}
		else
		{
			entry.upto = previous + (double) get_varint(&reader);
			entry.below = previous + (exact ? 0 : (double) get_varint(&reader));
		}
		summary->entries[i] = entry;
	}
	return reader;
}

/*
 * Decodes and validates all that follows the type code.  Returns NULL if bad.
 */
static GkSummary *
get_summary(Reader *reader, const GkType *type, int flags)
{
	double eps = get_double(reader);
	uint64_t rows = get_varint(reader);
	uint64_t streams = get_varint(reader);
	uint64_t count = get_varint(reader);
	uint64_t roundings = flags & GK_FLAG_ROUNDED ? get_varint(reader) : 0;
	GkSummary *summary;

	if ((flags & GK_FLAG_ROUNDED) && roundings == 0)
		refuse(reader, "its rounding count contradicts its flags");
	if (count > GK_MAX_ENTRIES)
		refuse(reader, "it claims more entries than a summary can have");
	if (count > bytes_left(reader) / MIN_ENTRY)
		refuse(reader, "it is too short for the entries that it claims");
	if (reader->problem != NULL)
		return NULL;

	summary = gk_summary_create(
		GK_SCRATCH, type, eps,
		flags & GK_FLAG_TAILS ? GK_FULL_TAILS : GK_NO_TAILS, count);
	summary->rows = rows;
	summary->streams = streams;
	summary->roundings = roundings;
	summary->count = count;

	/*
	 * The everyday summary has keys, whole weights and gaps.  Passing constants
	 * gives it a copy of the loop without the tests for the others.
	 */
	if (!gk_has_blobs(type) && !(flags & (GK_FLAG_ROUNDED | GK_FLAG_EXACT)))
		*reader = get_entries(*reader, summary, 0, false);
	else
		*reader = get_entries(*reader, summary, flags, gk_has_blobs(type));

	if (bytes_left(reader) > 0)
		refuse(reader, "it has bytes after its last entry");
	if (reader->problem == NULL)
		reader->problem = gk_summary_validate(summary);
	if (reader->problem == NULL && !(flags & GK_FLAG_EXACT) &&
		gk_is_exact(summary))
		refuse(reader, "it has no gaps, but is not flagged as exact");
	return reader->problem == NULL ? summary : NULL;
}

/*
 * Returns the summary that bytes encode, as a draft in scratch memory.  If they
 * are not valid, returns NULL and puts a clause in problem that says why.  The
 * draft does not point into bytes.
 */
GkSummary *
gk_decode(GkBytes bytes, GkFindType find_type, char problem[GK_PROBLEM_SIZE])
{
	const uint8_t *header = bytes.data;

	if (bytes.size < 5)
		snprintf(problem, GK_PROBLEM_SIZE, TRUNCATED);
	else if (memcmp(header, GK_MAGIC, 2) != 0)
		snprintf(problem, GK_PROBLEM_SIZE, "it does not start like a summary");
	else if (header[2] != GK_FORMAT_VERSION)
		snprintf(problem, GK_PROBLEM_SIZE,
				 "its format version %d is unknown to this release", header[2]);
	else if (header[3] & ~(GK_FLAG_ROUNDED | GK_FLAG_EXACT | GK_FLAG_TAILS))
		snprintf(problem, GK_PROBLEM_SIZE,
				 "its flags 0x%02X are unknown to this release", header[3]);
	else if (header[4] == GK_UNSTORABLE || header[4] > GK_LAST_TYPE_CODE)
		snprintf(problem, GK_PROBLEM_SIZE,
				 "its value type %d is unknown to this release", header[4]);
	else
	{
		Reader reader = {header + 5, header + bytes.size, NULL};
		GkSummary *summary =
			get_summary(&reader, find_type(header[4]), header[3]);

		if (summary != NULL)
			return summary;
		snprintf(problem, GK_PROBLEM_SIZE, "%s", reader.problem);
	}
	return NULL;
}
