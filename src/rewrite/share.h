/*
 * share.h
 *	  Making calls that differ only in their fraction collect the rows once.
 */
#ifndef GK_REWRITE_SHARE_H
#define GK_REWRITE_SHARE_H

#include "rewrite/call.h"

extern List *gk_share_rows(List *calls);
extern Expr *gk_replacement_of(const GkCall *call);

#endif /* GK_REWRITE_SHARE_H */
