/*
 * compiler.h
 *	  Compiler builtins with fallbacks in plain C, and arithmetic on sizes.
 *
 * The cross tests define GK_PLAIN_C, so that the fallbacks are run too.
 */
#ifndef GK_COMPILER_H
#define GK_COMPILER_H

#include <stdint.h>

#if defined(__GNUC__) && !defined(GK_PLAIN_C)

#define GK_ALWAYS_INLINE inline __attribute__((always_inline))
#define GK_EXPORT __attribute__((visibility("default")))
#define GK_UNROLL _Pragma("GCC unroll 32")

/* Returns the position of the highest set bit, from 1.  number is not 0. */
static inline int
gk_bit_length(uint64_t number)
{
	return 64 - __builtin_clzll(number);
}

#else

#define GK_ALWAYS_INLINE inline
#define GK_EXPORT
#define GK_UNROLL

/* Returns the position of the highest set bit, from 1. */
static inline int
gk_bit_length(uint64_t number)
{
	int length = 0;

	for (; number > 0; number >>= 1)
		length++;
	return length;
}

#endif

/* Returns the smaller of two numbers. */
static inline uint64_t
gk_min(uint64_t a, uint64_t b)
{
	return a < b ? a : b;
}

/* Returns the larger of two numbers. */
static inline uint64_t
gk_max(uint64_t a, uint64_t b)
{
	return a > b ? a : b;
}

/* Returns the least power of two that is at least number, and at least 2. */
static inline uint64_t
gk_round_up_to_power(uint64_t number)
{
	return UINT64_C(1) << gk_bit_length((number - 1) | 1);
}

#endif /* GK_COMPILER_H */
