/*
 * numeric.c
 *	  Keys for numerics, and the conversion to and from their stored form.
 *
 * The server has functions for all three.  But with them, a parallel median of
 * numerics takes a fifth longer, and is slower than a sort.  So this file reads
 * and writes a numeric's on-disk layout, which cannot change, as pg_upgrade
 * relies on it.  The top two bits of the first word tell the three kinds apart:
 *
 *     short     10, sign (1 bit), scale (6), exponent (7); then the digits
 *     long      sign (2), scale (14); a word of exponent; then the digits
 *     special   11, and which of NaN and the two infinities it is
 *
 * Words and digits have 16 bits, in the machine's byte order.  Digits are in
 * base 10000, and the exponent is the power of 10000 of the first digit.
 *
 * pg_upgrade also carries along what no server writes today: a NaN with a word
 * of exponent, a long numeric that could be short, and a zero with any
 * exponent.
 */
#include "postgres.h"

#include "port/pg_bswap.h"

#include "pg/compat.h"
#include "pg/value/numeric.h"

/* The bits of the first word, as drawn above. */
#define KIND_MASK 0xC000
#define KIND_SHORT 0x8000
#define KIND_SPECIAL 0xC000

#define SHORT_NEGATIVE 0x2000
#define SHORT_SCALE_SHIFT 7
#define SHORT_MAX 63 /* of the scale, and of the exponent */
#define SHORT_EXPONENT_MASK 0x7F

/*
 * A key holds an exponent of 7 bits, and four digits of 14 bits each.  With
 * this bias, keys tell apart magnitudes from 1e-176 to 1e336.
 */
#define KEY_DIGITS 4
#define KEY_DIGIT_BITS 14
#define KEY_EXPONENT_BIAS 44

/* The words that precede the digits in the stored form, in their order. */
typedef struct GkNumericHead
{
	uint16 digit_count;
	int16 exponent;
	uint16 sign;
	uint16 scale;
} GkNumericHead;

/* Returns word i of an array that need not be aligned. */
static inline uint16
word_at(const void *words, size_t i)
{
	uint16 word;

	memcpy(&word, (const char *) words + i * sizeof(word), sizeof(word));
	return word;
}

/* Copies words between the machine's byte order and big-endian, either way. */
static inline void
copy_swapped(void *to, const void *from, size_t count)
{
	for (size_t i = 0; i < count; i++)
		memcpy((char *) to + 2 * i, &(uint16){pg_hton16(word_at(from, i))}, 2);
}

/* Reads the head of a detoasted numeric, and returns where its digits start. */
static inline const char *
parse(const void *numeric, GkNumericHead *head)
{
	const char *words = VARDATA_ANY(numeric);
	uint16 first = word_at(words, 0);
	size_t head_words = 1;

	if ((first & KIND_MASK) == KIND_SPECIAL)
	{
		*head = (GkNumericHead){.sign = first};
		return words;
	}
	if ((first & KIND_MASK) == KIND_SHORT)
		*head = (GkNumericHead){
			.exponent =
				(int16) ((first & SHORT_MAX) - (first & (SHORT_MAX + 1))),
			.sign = first & SHORT_NEGATIVE ? GK_NUMERIC_NEGATIVE
										   : GK_NUMERIC_POSITIVE,
			.scale = first >> SHORT_SCALE_SHIFT & SHORT_MAX};
	else
		*head =
			(GkNumericHead){.exponent = (int16) word_at(words, head_words++),
							.sign = first & KIND_MASK,
							.scale = first & ~KIND_MASK};
	head->digit_count = VARSIZE_ANY_EXHDR(numeric) / 2 - head_words;
	return words + 2 * head_words;
}

/*
 * Returns a key that never decreases as the detoasted numeric grows.  type is
 * not used.  Any change to these keys needs a new key_version.
 */
int64
gk_numeric_key(const GkValueType *type, Datum datum)
{
	GkNumericHead head;
	const char *digits = parse(DatumGetPointer(datum), &head);
	int64 key = head.exponent + KEY_EXPONENT_BIAS;

	if ((head.sign & KIND_MASK) == KIND_SPECIAL)
		return head.sign == GK_NUMERIC_MINUS_INFINITY ? -PG_INT64_MAX
													  : PG_INT64_MAX;
	if (head.digit_count == 0 || key < 0)
		return 0;

	if (key > PG_INT8_MAX)
		key = PG_INT64_MAX;
	else
		for (int i = 0; i < KEY_DIGITS; i++)
			key = key << KEY_DIGIT_BITS |
				  (i < head.digit_count ? word_at(digits, i) : 0);
	return head.sign == GK_NUMERIC_NEGATIVE ? -key : key;
}

/* Returns the stored form of a numeric, in the current memory context. */
GkBytes
gk_numeric_to_stored(const GkType *type, const GkBlob *blob)
{
	GkNumericHead head;
	const char *digits = parse(blob->data, &head);
	size_t size = sizeof(head) + (size_t) 2 * head.digit_count;
	uint8_t *stored = palloc(size);

	/* The stored form has one spelling of zero for each scale. */
	if (head.digit_count == 0 && (head.sign & KIND_MASK) != KIND_SPECIAL)
		head = (GkNumericHead){.scale = head.scale};
	copy_swapped(stored, &head, sizeof(head) / 2);
	copy_swapped(stored + sizeof(head), digits, head.digit_count);
	return (GkBytes){stored, size};
}

/* Returns the numeric with this valid stored form, as numeric_recv() does. */
GkValue
gk_numeric_from_stored(const GkType *type, GkBytes stored)
{
	GkBlob *blob = palloc(gk_blob_bytes(VARHDRSZ + stored.size));
	GkNumericHead head;
	uint16 words[2];
	size_t head_size = sizeof(uint16);
	size_t size;

	copy_swapped(&head, stored.data, sizeof(head) / 2);
	words[0] = head.sign | head.scale;
	words[1] = head.exponent;
	if (head.scale > SHORT_MAX || head.exponent > SHORT_MAX ||
		head.exponent < -SHORT_MAX - 1)
		head_size = sizeof(words);
	else if ((head.sign & KIND_MASK) != KIND_SPECIAL)
		words[0] = KIND_SHORT |
				   (head.sign == GK_NUMERIC_NEGATIVE ? SHORT_NEGATIVE : 0) |
				   head.scale << SHORT_SCALE_SHIFT |
				   (head.exponent & SHORT_EXPONENT_MASK);

	size = head_size + (size_t) 2 * head.digit_count;
	if (VARHDRSZ_SHORT + size <= VARATT_SHORT_MAX)
		SET_VARSIZE_SHORT(blob->data, VARHDRSZ_SHORT + size);
	else
		SET_VARSIZE(blob->data, VARHDRSZ + size);
	blob->size = VARSIZE_ANY(blob->data);
	memcpy(VARDATA_ANY(blob->data), words, head_size);
	copy_swapped(VARDATA_ANY(blob->data) + head_size,
				 stored.data + sizeof(head), head.digit_count);
	return (GkValue){gk_numeric_key(NULL, PointerGetDatum(blob->data)), blob};
}
