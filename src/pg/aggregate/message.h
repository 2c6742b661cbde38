/*
 * message.h
 *	  The start of every serialized state.
 */
#ifndef GK_AGGREGATE_MESSAGE_H
#define GK_AGGREGATE_MESSAGE_H

#include "pg/aggregate/request.h"

extern void message_begin(StringInfo buffer, const Request *request);
extern Request message_open(StringInfo buffer, bytea *bytes);
extern void check_message(bool is_valid);
extern void check_state_fits(bool fits);

#endif /* GK_AGGREGATE_MESSAGE_H */
