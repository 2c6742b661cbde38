/*
 * message.h
 *	  The start of every serialized state.
 */
#ifndef GK_AGGREGATE_MESSAGE_H
#define GK_AGGREGATE_MESSAGE_H

#include "pg/aggregate/request.h"

extern void gk_message_begin(StringInfo buffer, const GkRequest *request);
extern GkRequest gk_message_open(StringInfo buffer, bytea *bytes);
extern void gk_check_message(bool is_valid);
extern void gk_check_state_fits(bool fits);

#endif /* GK_AGGREGATE_MESSAGE_H */
