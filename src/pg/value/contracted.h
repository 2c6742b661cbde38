/*
 * contracted.h
 *	  Arithmetic that must be rounded as the server's own is.
 */
#ifndef GK_CONTRACTED_H
#define GK_CONTRACTED_H

extern double gk_fraction_between_rows(double phi, double last_row, double row);
extern double gk_value_between_rows(double low, double high, double fraction);

#endif /* GK_CONTRACTED_H */
