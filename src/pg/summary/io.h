/*
 * io.h
 *	  The gk_summary type: a varlena that holds a sealed summary.
 */
#ifndef GK_SUMMARY_IO_H
#define GK_SUMMARY_IO_H

#include "fmgr.h"
#include "lib/stringinfo.h"

#include "core/summary/summary.h"

extern bytea *gk_summary_pack(const GkSummary *summary);
extern GkSummary *gk_summary_unpack(Datum datum);
extern GkSummary *gk_summary_receive(GkBytes sealed);

extern GkBytes gk_rest_of_message(StringInfo buffer);

#endif /* GK_SUMMARY_IO_H */
