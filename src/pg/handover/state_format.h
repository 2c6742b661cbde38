/*
 * state_format.h
 *	  The serialized state of the aggregates over rows.
 *
 * It starts with the arguments that state_header.c describes.  Then come a byte
 * for the GkTypeCode of the values, a byte for the GkStateForm, and one of
 * these:
 *
 *	FORM_SUMMARY	a summary in its stored form, of gk_transit_type()
 *	FORM_ROWS		an int64 of roundings, and then for each row a float8 weight
 *					and an int64: the key, or else the length of the value's
 *					stored form, which follows
 *	FORM_FILE		an int64 of roundings, and a GkFileReference
 *
 * FORM_FILE is neither portable nor checked.  So it is written and accepted
 * only between the two halves of one aggregate on one server.  The pages of the
 * file hold raw keys, so the byte for this form has the type's key_version
 * added to it.
 *
 * A leader with an older library loaded starts workers with this one, and must
 * refuse what it would misread.  So whoever changes the key of a type raises
 * its key_version.  Whoever changes this layout, that of a page, or the paths
 * of the files raises STATE_VERSION.  sql_tests/states.sql and
 * server_tests/handover.py fail until then.
 */
#ifndef GK_HANDOVER_STATE_FORMAT_H
#define GK_HANDOVER_STATE_FORMAT_H

#include "pg/handover/worker_files.h"
#include "pg/value/type.h"

/* The forms of a serialized state.  These numbers are part of its layout. */
typedef enum GkStateForm
{
	FORM_SUMMARY = 0,
	FORM_ROWS = 1,
	FORM_FILE = 2 /* and all higher numbers */
} GkStateForm;

/* Where a group's exported rows are.  It is sent as its bytes in memory. */
typedef struct GkFileReference
{
	GkTempName name;
	GkExtent newest;
	uint64 rows;
	uint64 bytes;
} GkFileReference;

/*
 * Returns the type as which values are serialized.
 *
 * PostgreSQL can round or cast a date or a timestamp to just beyond its range.
 * Such a value cannot be stored, but must have the same quantiles in every
 * plan.  So these types travel as plain integers.
 */
static inline const GkType *
gk_transit_type(const GkType *type)
{
	GkTypeCode code = gk_value_type_of(type)->travels_as;

	return code != GK_UNSTORABLE ? gk_value_type_by_code(code) : type;
}

#endif /* GK_HANDOVER_STATE_FORMAT_H */
