/*
 * numeric.h
 *	  Keys for numerics, and the conversion to and from their stored form.
 */
#ifndef GK_NUMERIC_H
#define GK_NUMERIC_H

#include "core/format/codec.h"
#include "pg/value/type.h"

extern int64 gk_numeric_key(const GkValueType *type, Datum datum);
extern GkBytes gk_numeric_to_stored(const GkType *type, const GkBlob *blob);
extern GkValue gk_numeric_from_stored(const GkType *type, GkBytes stored);

#endif /* GK_NUMERIC_H */
