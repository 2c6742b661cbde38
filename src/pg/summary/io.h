/*
 * io.h
 *	  The gk_summary type: a varlena that holds a sealed summary.
 */
#ifndef GK_SUMMARY_IO_H
#define GK_SUMMARY_IO_H

#include "fmgr.h"
#include "lib/stringinfo.h"

#include "core/summary/summary.h"

/* These three allocate in the current memory context. */
extern bytea *summary_pack(const GkSummary *summary);
extern GkSummary *summary_unpack(Datum datum);
extern GkSummary *summary_receive(GkBytes sealed);

extern GkBytes rest_of_message(StringInfo buffer);

#endif /* GK_SUMMARY_IO_H */
