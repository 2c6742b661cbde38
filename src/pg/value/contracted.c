/*
 * contracted.c
 *	  Arithmetic that must be rounded as the server's own is.
 *
 * On processors such as ARM, a compiler may contract a multiplication and an
 * addition into one instruction, which rounds only once.  The Makefile forbids
 * that in all our other files, but the server allows it.  So this file has the
 * server's flags, and leaves the compiler the same choices as the server does.
 *
 * On such a processor, percentile_cont() can round differently for one fraction
 * and for an array.  We follow the form for one fraction.
 */
#include "postgres.h"

#include "pg/value/contracted.h"

/*
 * Returns how far percentile_cont(phi) lies from a row towards the next one.
 * The rows count from 0 to last_row.
 */
double
gk_fraction_between_rows(double phi, double last_row, double row)
{
	return phi * last_row - row;
}

/* Returns the double that percentile_cont() gives between two rows' values. */
double
gk_value_between_rows(double low, double high, double fraction)
{
	return low + fraction * (high - low);
}
