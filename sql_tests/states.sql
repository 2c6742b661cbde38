-- Serialized states, as Citus passes them: any bytes, to any aggregate, from any user.
\pset format unaligned
\pset tuples_only on

SET client_min_messages = error;
CALL use_workers(0);

-- The support functions again, with a type for internal that SQL can pass.
CREATE SCHEMA citus;
SET search_path = citus, public;
CREATE TYPE pointer;
CREATE FUNCTION pointer_in(cstring) RETURNS pointer AS 'int4in' LANGUAGE internal STRICT;
CREATE FUNCTION pointer_out(pointer) RETURNS cstring AS 'int4out' LANGUAGE internal STRICT;
CREATE TYPE pointer (INPUT = pointer_in, OUTPUT = pointer_out, LIKE = internal);
CREATE FUNCTION deserialize(bytea) RETURNS pointer AS 'gkquant', 'gk_deserialfn' LANGUAGE c STRICT;
CREATE FUNCTION combinefn(pointer, pointer) RETURNS pointer AS 'gkquant', 'gk_combinefn' LANGUAGE c;
CREATE AGGREGATE combine(pointer) (SFUNC = combinefn, STYPE = pointer);
CREATE FUNCTION bucket_deserialize(bytea) RETURNS pointer AS 'gkquant', 'gk_bucket_deserialfn' LANGUAGE c STRICT;
CREATE FUNCTION bucket_combinefn(pointer, pointer) RETURNS pointer AS 'gkquant', 'gk_bucket_combinefn' LANGUAGE c;
CREATE AGGREGATE bucket_combine(pointer) (SFUNC = bucket_combinefn, STYPE = pointer);

-- For some aggregates: a state of so many rows, and how to finish any state as that aggregate would.
CREATE TABLE states (id serial, aggregate text, finish text, state bytea, answer text);
CREATE PROCEDURE add_state(name text, types text, arguments text, rows integer) LANGUAGE plpgsql AS $$
DECLARE
  signature text := format('%s(%s)', name, types);
  id integer := (SELECT count(*) FROM states);
  source text := format('(%s) FROM generate_series(1, %s) i', arguments, rows);
  family text := substring(name FROM '^bucket_');
  a record;
BEGIN
  SELECT aggtransfn, prosrc, prorettype::regtype INTO a FROM pg_aggregate JOIN pg_proc ON oid = aggfinalfn
  WHERE aggfnoid = signature::regprocedure;
  EXECUTE format('CREATE AGGREGATE state_%s(%s) (SFUNC = %s, STYPE = internal, FINALFUNC = gk_%sserialfn)',
                 id, types, (SELECT proname FROM pg_proc WHERE oid = a.aggtransfn), family);
  EXECUTE format('CREATE FUNCTION final_%s(pointer, %s) RETURNS %s AS %L, %L LANGUAGE c', id, types, a.prorettype, 'gkquant',
                 a.prosrc);
  INSERT INTO states (aggregate, finish, state, answer)
  VALUES (signature, format('SELECT final_%s(%scombine(%2$sdeserialize(state)), NULL::%s)::text FROM unnest($1) state',
                            id, family, replace(types, ', ', ', NULL::')),
          result_of(format('SELECT state_%s%s', id, source))::bytea, result_of(format('SELECT %s%s', name, source)));
END $$;
CALL add_state('weighted_quantile', 'bigint, float8, float8, float8', 'i, 1, 0.5, 0', 5);
CALL add_state('weighted_quantile', 'float8, float8, float8, float8', 'i % 3, 1, 0.999, 0.5', 2000);
CALL add_state('weighted_quantile', 'numeric, float8, float8, float8', 'i / 4.0, 1, 0.5, 0', 3);
CALL add_state('weighted_quantile', 'date, float8, float8, float8', $$date '2000-01-01' + i, 1, NULL, 0.1$$, 2);
CALL add_state('weighted_quantiles', 'interval, float8, float8[], float8',
               $$i * interval '1 day', 0.5, '{{0.5, NULL}}', 0.1$$, 2);
CALL add_state('weighted_quantile_cont', 'float8, float8, float8, float8', 'i, 2, 0.3, 0', 3);
CALL add_state('weighted_quantiles_cont', 'timestamptz, float8, float8[], float8', $$to_timestamp(i), 1, '{0.3}', 0$$, 3);
CALL add_state('weighted_median', 'numeric, float8', 'i, 1', 2);
CALL add_state('weighted_median', 'date, float8, float8', $$date '2000-01-01' + i, 1, 0.1$$, 2);
CALL add_state('gk_summary', 'bigint, float8, float8', 'i::bigint, 1, 0.1', 3);
CALL add_state('gk_summary', 'numeric, float8, float8', 'i::numeric, 1, 0.1', 3);
CALL add_state('gk_tail_summary', 'bigint, float8, float8', 'i::bigint, 1, 0.1', 3);
CALL add_state('bucket_quantile', 'float8, float8, float8, float8', 'i, 2 * i, 1, 0.5', 3);
CALL add_state('bucket_quantiles', 'float8, float8, float8, float8[]', $$i, NULL, 0.5, '{0.5}'$$, 2);
CALL add_state('bucket_rank', 'float8, float8, float8, float8', '0, i, 1, 1.5', 2);

CREATE FUNCTION outcome(finish text, VARIADIC states bytea[]) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
  answer text;
BEGIN
  EXECUTE finish INTO answer USING states;
  RETURN answer;
EXCEPTION WHEN OTHERS THEN
  RETURN 'error ' || SQLSTATE || ' ' || SQLERRM;
END $$;

-- Each gives its own aggregate's answer, and no other takes it, first or second.
SELECT always(outcome(finish, state, NULL) IS NOT DISTINCT FROM answer, aggregate), count(answer) = 14 FROM states;
SELECT always(outcome(a.finish, b.state) LIKE 'error 42804 aggregate state was made by another aggregate%', pair),
       always(outcome(a.finish, a.state, b.state) LIKE 'error 42804%', pair)
FROM states a JOIN states b ON a.id <> b.id, concat(a.aggregate, ' with ', b.aggregate) pair;

-- A state needs an aggregate to live in.
SELECT fails('SELECT combinefn(NULL, deserialize(state)) IS NULL FROM states', '0A000',
             'aggregate support function called outside an aggregate');

-- The same states as release 0.3.0 wrote them.  Never edit these: a leader that has that library loaded starts workers with
-- this one.
CREATE TABLE frozen (id integer, state bytea);
INSERT INTO frozen VALUES
  (1, '\x0502003fe00000000000000000000000000000030100000000000000003ff000000000000000000000000000013ff000000000000000000000000000023ff000000000000000000000000000033ff000000000000000000000000000043ff00000000000000000000000000005'),
  (2, '\x0502003feff7ced916872b3fe00000000000000500474b0102053fe0000000000000d00f0103009a0580808080808080f83f9b0580808080808080089b054f4eac2e'),
  (3, '\x0502003fe00000000000000000000000000000060100000000000000003ff0000000000000000000000000000a0001ffff0000001409c43ff0000000000000000000000000000a0001ffff0000001413883ff0000000000000000000000000000a0001ffff000000141d4c'),
  (4, '\x0502013fb999999999999a070100000000000000003ff000000000000000000000000000013ff00000000000000000000000000002'),
  (5, '\x05030000000002000000010000000100000002000000013fe00000000000007ff80000000000003fb999999999999a0b0100000000000000003fe00000000000000000000000000010000000000000000000000001000000003fe0000000000000000000000000001000000000000000000000000200000000'),
  (6, '\x0506003fd333333333333300000000000000000501000000000000000040000000000000003ff00000000000004000000000000000400000000000000040000000000000004008000000000000'),
  (7, '\x0507000000000100000001000000013fd333333333333300000000000000000a0100000000000000003ff0000000000000fffca2fec4d762403ff0000000000000fffca2fec4e6a4803ff0000000000000fffca2fec4f5e6c0'),
  (8, '\x050500060100000000000000003ff0000000000000000000000000000a000100000000000000013ff0000000000000000000000000000a00010000000000000002'),
  (9, '\x0504003fb999999999999a070100000000000000003ff000000000000000000000000000013ff00000000000000000000000000002'),
  (10, '\x0500003fb999999999999a0300474b0102033fb999999999999a030103020101010101f6905825'),
  (11, '\x0500003fb999999999999a0600474b0102063fb999999999999a0301030a00010000000000000001010a00010000000000000002010a00010000000000000003012dad2a74'),
  (12, '\x0501003fb999999999999a0300474b0106033fb999999999999a03010302010101010119a5865b'),
  (13, '\x0508003fe0000000000000003ff000000000000040000000000000003ff0000000000000400000000000000040100000000000003ff0000000000000400800000000000040180000000000003ff0000000000000'),
  (14, '\x0509000000000100000001000000013fe0000000000000013ff00000000000007ff00000000000003fe000000000000040000000000000007ff00000000000003fe0000000000000'),
  (15, '\x050a003ff80000000000000000000000000000003ff00000000000003ff0000000000000000000000000000040000000000000003ff0000000000000');
SELECT same(array_agg(id) FILTER (WHERE outcome(finish, frozen.state) IS DISTINCT FROM answer), NULL) AS is_still_read,
       same(array_agg(id) FILTER (WHERE frozen.state <> states.state), NULL) AS is_still_written, count(*) = 15
FROM states JOIN frozen USING (id);

-- A final function of the older scripts serves several aggregates, but returns only its own type.
CREATE FUNCTION old_final(pointer, numeric, float8, float8, float8) RETURNS numeric AS 'gkquant', 'gk_quantile_finalfn'
LANGUAGE c;
CREATE FUNCTION old_summary_final(pointer) RETURNS gk_summary AS 'gkquant', 'gk_summary_finalfn' LANGUAGE c STRICT;
SELECT always((outcome('SELECT old_final(combine(deserialize($1[1])), NULL, NULL, NULL, NULL)', state) LIKE 'error 42804%')
                = (aggregate NOT LIKE 'weighted%(numeric%'), aggregate),
       always((outcome('SELECT old_summary_final(combine(deserialize($1[1])))', state) LIKE 'error 42804%')
                = (aggregate NOT LIKE 'gk%'), aggregate)
FROM states;

-- Another release's state is named as such.  A file is never taken from here.
SELECT always(outcome(finish, set_byte(state, 0, version)) = 'error 22P03 aggregate state was made by another release of gkquant',
              concat(aggregate, ' in version ', version))
FROM states, unnest('{0, 2, 4, 6}'::integer[]) version;
SELECT same(outcome(finish, substr(set_byte(state, 20, 2), 1, 29) || decode(repeat('01', 48), 'hex')),
            'error 22P03 invalid serialized aggregate state')
FROM states WHERE id = 1;

-- So is a file whose keys are not this release's: 0.3.0 and 0.4.0 named a file of numerics with the form 2.
SELECT same(outcome(finish, set_byte(state, 20, form)), 'error 22P03 aggregate state was made by another release of gkquant')
FROM states JOIN (VALUES (1, 3), (3, 2), (3, 4)) forms (id, form) USING (id);

-- Rows that went to a file are sent themselves.
SET work_mem = '64kB';
SELECT length(state) > 16 * 20000, same(outcome(finish, state, state), '10000')
FROM (SELECT state_0(i, 1, 0.5, 0) AS state FROM generate_series(1, 20000) i) t, (SELECT finish FROM states WHERE id = 1) f;

-- So they are if the serial function is the final function of a parallel plan.
CREATE AGGREGATE shipped(bigint, float8, float8, float8) (
  SFUNC = gk_quantile_transfn, STYPE = internal, FINALFUNC = gk_serialfn, PARALLEL = SAFE,
  COMBINEFUNC = gk_combinefn, SERIALFUNC = gk_serialfn, DESERIALFUNC = gk_deserialfn);
CALL use_workers(2);
SELECT same(outcome(finish, result_of('SELECT shipped(v::bigint, 1, 0.5, 0) FROM rising', 'Finalize')::bytea), '30000')
FROM states WHERE id = 1;
CALL use_workers(0);
RESET work_mem;

-- A state with any byte changed, or cut short, gives an answer or a user's error.
SELECT count(*) > 5000, always(coalesce(result, '') !~ '^error (XX|5[38])', concat_ws(' ', aggregate, mutant, result)),
       count(*) FILTER (WHERE result !~ '^error') > 500
FROM states, generate_series(0, length(state) - 1) place,
     LATERAL (SELECT set_byte(state, place, get_byte(state, place) # flip)
              FROM unnest('{1, 2, 4, 8, 64, 128, 255}'::integer[]) flip
              UNION ALL SELECT substr(state, 1, place)) mutants (mutant),
     LATERAL (VALUES (outcome(finish, mutant)), (outcome(finish, state, mutant))) results (result);

DROP SCHEMA citus CASCADE;
