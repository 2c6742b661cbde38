/*
 * serial.h
 *	  The start of every serialized state: the aggregate and its arguments.
 */
#ifndef GK_AGGREGATE_SERIAL_H
#define GK_AGGREGATE_SERIAL_H

#include "pg/aggregate/agg_args.h"

extern void gk_serial_begin(StringInfo buffer, const GkAggArgs *args);
extern GkAggArgs gk_serial_open(StringInfo buffer, bytea *bytes);
extern void gk_check_serialized(bool is_valid);
extern void gk_check_state_matches(bool fits);

#endif /* GK_AGGREGATE_SERIAL_H */
