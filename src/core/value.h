/*
 * value.h
 *	  The values that a summary orders.
 *
 * Every value has a 64-bit key, and a smaller key means a smaller value.  For
 * fixed-width types the key is the whole value.  Other types also have a blob,
 * bytes that only the host understands; their key is an abbreviation, or a
 * constant, and the host's comparator decides between equal keys.  So search
 * and sort work on keys for all types, and turn to blobs only to break ties.
 */
#ifndef GK_VALUE_H
#define GK_VALUE_H

#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

/* The bytes of a value that does not fit into a key. */
typedef struct GkBlob
{
	size_t size;
	double weight; /* of the row in a spool, whose GkRow has no room for it */
	char data[];
} GkBlob;

/* A value of any type. */
typedef struct GkValue
{
	int64_t key;
	const GkBlob *blob; /* NULL for a fixed-width type */
} GkValue;

/* The types that a summary can store.  These numbers are part of the format. */
typedef enum GkTypeCode
{
	GK_UNSTORABLE = 0,
	GK_INT16 = 1,
	GK_INT32 = 2,
	GK_INT64 = 3,
	GK_FLOAT32 = 4,
	GK_FLOAT64 = 5,
	GK_NUMERIC = 6,
	GK_DATE = 7,
	GK_TIME = 8,
	GK_TIMESTAMP = 9,
	GK_TIMESTAMPTZ = 10,
	GK_INTERVAL = 11
} GkTypeCode;

#define GK_LAST_TYPE_CODE GK_INTERVAL

/* A run of bytes that belongs to someone else. */
typedef struct GkBytes
{
	const uint8_t *data;
	size_t size;
} GkBytes;

/* The host's description of a type.  Fixed-width types need only the code. */
typedef struct GkType GkType;
struct GkType
{
	GkTypeCode code;

	/* Three-way comparison.  It checks for interrupts if it can be slow. */
	int (*compare)(const GkType *type, const GkBlob *a, const GkBlob *b);

	/*
	 * Convert a value to and from its stored form of docs/format.md, in scratch
	 * memory.  from_stored is only given bytes that have been validated.
	 */
	GkBytes (*to_stored)(const GkType *type, const GkBlob *blob);
	GkValue (*from_stored)(const GkType *type, GkBytes stored);
};

/* Do the values of this type have blobs, and not only keys? */
static inline bool
gk_has_blobs(const GkType *type)
{
	return type->compare != NULL;
}

/* Returns the bytes that a blob with size bytes of data takes, with padding. */
static inline size_t
gk_blob_bytes(size_t size)
{
	return sizeof(GkBlob) + ((size + 7) & ~(size_t) 7);
}

/* Makes a blob with a copy of data, in gk_blob_bytes(size) bytes at space. */
static inline GkBlob *
gk_blob_init(void *space, const void *data, size_t size)
{
	GkBlob *blob = space;

	blob->size = size;
	memcpy(blob->data, data, size);
	return blob;
}

/* Returns a negative number, zero or a positive one, as a <, = or > b. */
static inline int
gk_compare(const GkType *type, GkValue a, GkValue b)
{
	if (a.blob != NULL && a.key == b.key)
		return type->compare(type, a.blob, b.blob);
	return (a.key > b.key) - (a.key < b.key);
}

/* Returns the mean of two doubles, without overflowing. */
static inline double
gk_mean(double a, double b)
{
	return isfinite(a + b) ? (a + b) / 2 : a / 2 + b / 2;
}

/*
 * The key of a float is the bits of its magnitude, negated if it is negative.
 * So -0 and 0 have one key.  All NaNs share the key just above infinity's.
 */
#define GK_FLOAT64_INFINITY INT64_C(0x7FF0000000000000)
#define GK_FLOAT32_INFINITY INT32_C(0x7F800000)

/* Returns the key of a double. */
static inline int64_t
gk_double_to_key(double value)
{
	int64_t bits;
	int64_t magnitude;

	memcpy(&bits, &value, sizeof(bits));
	magnitude = bits & INT64_MAX;
	if (magnitude > GK_FLOAT64_INFINITY)
		return GK_FLOAT64_INFINITY + 1;
	return bits < 0 ? -magnitude : magnitude;
}

/* Returns the double that has this key. */
static inline double
gk_key_to_double(int64_t key)
{
	int64_t magnitude = key < 0 ? -key : key;
	double value;

	if (magnitude > GK_FLOAT64_INFINITY)
		return NAN;
	memcpy(&value, &magnitude, sizeof(value));
	return key < 0 ? -value : value;
}

/* Returns the key of a float. */
static inline int64_t
gk_float_to_key(float value)
{
	int32_t bits;
	int32_t magnitude;

	memcpy(&bits, &value, sizeof(bits));
	magnitude = bits & INT32_MAX;
	if (magnitude > GK_FLOAT32_INFINITY)
		return GK_FLOAT32_INFINITY + 1;
	return bits < 0 ? -magnitude : magnitude;
}

/* Returns the float that has this key. */
static inline float
gk_key_to_float(int64_t key)
{
	int32_t magnitude = (int32_t) (key < 0 ? -key : key);
	float value;

	if (magnitude > GK_FLOAT32_INFINITY)
		return NAN;
	memcpy(&value, &magnitude, sizeof(value));
	return key < 0 ? -value : value;
}

#endif /* GK_VALUE_H */
