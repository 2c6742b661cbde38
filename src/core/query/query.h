/*
 * query.h
 *	  Quantiles, ranks, means and errors of a summary that is not empty.
 *
 * A value's "position" is the number of entries at or below it.
 */
#ifndef GK_QUERY_QUERY_H
#define GK_QUERY_QUERY_H

#include "core/query/cdf.h"

/* A range of values, with both ends included. */
typedef struct GkBounds
{
	GkValue low;
	GkValue high;
} GkBounds;

/* A range of ranks, as shares of W, with both ends included. */
typedef struct GkRankBounds
{
	double low;
	double high;
} GkRankBounds;

/* An entry as users see it, in gk_entries() and in jsonb. */
typedef struct GkEntryReport
{
	double weight; /* its own, and half of the gap on each side */
	GkRankBounds rank;
} GkEntryReport;

/* Converts a value to a double.  arg is the caller's own. */
typedef double (*GkToNumber)(const GkType *type, GkValue value, void *arg);

extern GkCdf gk_summary_cdf(const GkSummary *summary);
extern GkBounds gk_quantile_bounds(const GkSummary *summary, double phi);
extern void gk_add_fences(GkArena *arena, GkSummary *summary);
extern size_t gk_position(const GkSummary *summary, GkValue value);
extern double gk_weight_at(const GkSummary *summary, size_t position);
extern double gk_rank_at(const GkSummary *summary, size_t position);
extern GkRankBounds gk_rank_bounds_at(const GkSummary *summary,
									  size_t position);
extern GkEntryReport gk_describe_entry(const GkSummary *summary, size_t i);
extern double gk_trimmed_mean(const GkSummary *summary, double low_phi,
							  double high_phi, GkToNumber to_number, void *arg);
extern double gk_allowed_error_at(const GkSummary *summary, double phi);
extern double gk_error(const GkSummary *summary);
extern double gk_error_at(const GkSummary *summary, double phi);
extern bool gk_has_integral_weights(const GkSummary *summary);

#endif /* GK_QUERY_QUERY_H */
