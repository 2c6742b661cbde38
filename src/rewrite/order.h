/*
 * order.h
 *	  Keeping the order that the built-in percentiles give to groups.
 */
#ifndef GK_REWRITE_ORDER_H
#define GK_REWRITE_ORDER_H

#include "nodes/parsenodes.h"

extern bool gk_needs_sorted_groups(Query *level);
extern void gk_keep_order_of_groups(Query *level);

#endif /* GK_REWRITE_ORDER_H */
