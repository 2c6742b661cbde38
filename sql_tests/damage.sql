-- Damaged and dishonest summaries.
\pset format unaligned
\pset tuples_only on

-- Appends the CRC-32C and spells the result in base64, as docs/format.md says.
CREATE FUNCTION pg_temp.sealed(bytes bytea) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
  crc bigint := 4294967295;
BEGIN
  FOR i IN 0..length(bytes) - 1 LOOP
    crc := crc # get_byte(bytes, i);
    FOR bit IN 1..8 LOOP
      crc := (crc >> 1) # (crc & 1) * 2197175160;
    END LOOP;
  END LOOP;
  RETURN encode(bytes || substr(int8send(crc # 4294967295), 5), 'base64');
END $$;

-- A summary that is written by hand is read as docs/format.md describes.
-- It has the integers 1, 2 and 3, with upto = 1, 3, 4 and below = 0, 2, 3, at eps 0.125.
SELECT same(gk_ranks(s, '{1, 2, 3}'::integer[]), '{0.375, 0.75, 1}'), same(gk_error(s), 0.125)
FROM CAST(pg_temp.sealed('\x474b010002 3fc0000000000000 040103 020100 010201 010100') AS gk_summary) s;

-- Gaps of 2 are accepted where the tail guarantee allows 2.5.  Gaps of 3 are refused below.
SELECT gk_has_tails(pg_temp.sealed('\x474b010402 3fc0000000000000 640103 020100 010502 015e00')::gk_summary),
       gk_has_tails(pg_temp.sealed('\x474b010402 3fc0000000000000 640103 025f00 010200 010302')::gk_summary);

-- Each fault in a summary is refused, with a message that names the fault.
SELECT fails(format('SELECT %L::gk_summary', pg_temp.sealed(decode(hex, 'hex'))), '22P02',
             'invalid input syntax for type gk_summary: %' || problem)
FROM (VALUES
  ('474c010002 3fc0000000000000 040103 020100 010201 010100', 'does not start like a summary'),
  ('474b020002 3fc0000000000000 040103 020100 010201 010100', 'format version 2 is unknown'),
  ('474b010802 3fc0000000000000 040103 020100 010201 010100', 'flags 0x08 are unknown'),
  ('474b010402 3fc0000000000000 640103 020100 010503 015e00', 'gap wider than its tail guarantee allows'),
  ('474b010402 3fc0000000000000 640103 025e00 010200 010403', 'gap wider than its tail guarantee allows'),
  ('474b01000c 3fc0000000000000 040103 020100 010201 010100', 'value type 12 is unknown'),
  ('474b010000 3fc0000000000000 040103 020100 010201 010100', 'value type 0 is unknown'),
  ('474b010002 3ff0000000000000 040103 020100 010201 010100', 'eps is not in the range'),
  ('474b010002 7ff8000000000000 040103 020100 010201 010100', 'eps is not in the range'),
  ('474b010002 3fbfffffffffffff 040103 020100 010201 010100', 'gap wider than its eps allows'),
  ('474b010002 3fc0000000000000 020103 020100 010201 010100', 'more entries than rows'),
  ('474b010002 3fc0000000000000 ffffffffffffffff7f0103 020100 010201 010100', 'row count is too large'),
  ('474b010002 3fc0000000000000 ffffffffffffffffff020103 020100 010201 010100', 'more than 64 bits'),
  ('474b010002 3fc0000000000000 84000103 020100 010201 010100', 'padded with zeros'),
  ('474b010002 3fc0000000000000 040503 020100 010201 010100', 'stream count'),
  ('474b010002 3fc0000000000000 0401ffffffff0f 020100 010201 010100', 'more entries than a summary can have'),
  ('474b010002 3fc0000000000000 0401ffffff07 020100 010201 010100', 'too short for the entries'),
  ('474b010002 3fc0000000000000 040100', 'no entries'),
  ('474b010002 3fc0000000000000 040103 020100 010201 0101', 'ends too early'),
  ('474b010002 3fc0000000000000 040103 020100 010201 010100 00', 'bytes after its last entry'),
  ('474b010002 3fc0000000000000 040103 020100 000201 010100', 'not in ascending order'),
  ('474b010002 3fc0000000000000 040103 020100 010201 ffffffff0f0100', 'out of range for its type'),
  ('474b010002 3fc0000000000000 040103 020000 010201 010100', 'weight is zero'),
  ('474b010002 3fc0000000000000 040103 020101 010201 010100', 'weight below its minimum'),
  ('474b010002 3fc0000000000000 040103 020100 010203 010100', 'bounds contradict'),
  ('474b010002 3fc0000000000000 040103 020100 010200 010100', 'not flagged as exact'),
  ('474b010202 0000000000000000 010101 02 8080808080808010', 'too large for integer weights'),
  ('474b010302 0000000000000000 01010100 02 3ff0000000000000', 'rounding count contradicts'),
  ('474b010302 0000000000000000 010101ffffffffff7f 02 3ff0000000000000', 'rounding count is too large'),
  ('474b010302 0000000000000000 01010101 02 7ff8000000000000', 'not finite'),
  ('474b010302 0000000000000000 01010101 02 bff0000000000000', 'negative'),
  ('474b010302 0000000000000000 02010201 02 4000000000000000 01 3ff0000000000000', 'negative'),
  ('474b010206 0000000000000000 010101 0a 0001000000000000 2710 01', 'not valid for its type'),
  ('474b010206 0000000000000000 010101 0a 0001ffff00000001 04d2 01', 'not valid for its type'),
  ('474b01020b 0000000000000000 010101 ffffffff0f 0000', 'ends too early')
) t (hex, problem) GROUP BY 1;

-- Text that is not base64, or that has the wrong checksum, is refused.
SELECT gk_summary(v, w, 0) AS good FROM four \gset
SELECT fails(format('SELECT %L::gk_summary', text), '22P02', '%' || problem)
FROM (VALUES ('', 'ends too early'), ('{1, 2}', 'not base64'), (left(:'good', -1), 'not base64'), ('é' || :'good', 'not base64'),
             (encode(set_byte(gk_summary_send(:'good'), 13, 5), 'base64'), 'checksum does not match')) t (text, problem);

-- White space around the text is ignored.
SELECT (E' \n' || encode(gk_summary_send(:'good'), 'base64') || E'\r\n')::gk_summary = :'good';

-- Two summaries with the same size and checksum are not confused in the cache.
-- They differ only in their eps.
SELECT count(DISTINCT substr(s::bytea, 14)) = 1, count(DISTINCT gk_eps(s)) = 2
FROM generate_series(1, 5), unnest('{3fc0000000000000, 3fc000f176ec0501}'::text[]) eps,
     CAST(pg_temp.sealed(decode('474b010202' || eps || '140114' || repeat('0201', 20), 'hex')) AS gk_summary) s;

-- Damage on disk is an error in a merge of any size, even in one that only passes its input on.
CREATE FUNCTION pg_temp.unchecked(bytea) RETURNS gk_summary LANGUAGE internal STRICT AS 'byteasend';
CREATE TEMP TABLE damaged AS
SELECT pg_temp.unchecked(bytes) AS s, problem FROM (VALUES
  (set_byte(gk_summary_send(:'good'), 13, 5), 'checksum does not match'),
  (decode(pg_temp.sealed('\x474b010002 3fc0000000000000 040103 020100 010202 010100'), 'base64'), 'gap wider')
) t (bytes, problem);
SELECT always(fails(format('SELECT gk_merge(s) FROM damaged, generate_series(1, %s) WHERE problem = %L', copies, problem),
                    'XX001', 'could not read stored gk_summary value: %' || problem) = 't', copies || ' ' || problem)
FROM damaged, unnest('{1, 2, 5000}'::integer[]) copies;

-- A lone input that has more entries than a plain summary needs, as a partial result does, is still compressed.
-- This one has 2 streams and 20 integers, at eps 0.125.
SELECT jsonb_array_length(gk_merge(s)::jsonb -> 'entries') < 20
FROM CAST(pg_temp.sealed(decode('474b0102023fc0000000000000140214' || repeat('0201', 20), 'hex')) AS gk_summary) s;

-- Bytes are checked like binary input.
CREATE TEMP TABLE assigned (s gk_summary);
INSERT INTO assigned VALUES (gk_summary_send(:'good'));
SELECT s = :'good', s::bytea = decode(:'good', 'base64') FROM assigned;
SELECT fails('SELECT set_byte(s::bytea, 13, 5)::gk_summary FROM assigned', '22P03', '%checksum does not match');

-- Change each byte of a summary of each type in a few ways, and mend the
-- checksum.  The result is refused, or else is sound in every use.
CREATE FUNCTION pg_temp.is_accepted(text text) RETURNS boolean LANGUAGE plpgsql AS $$
DECLARE
  s gk_summary;
  json jsonb;
BEGIN
  BEGIN
    s := text;
  EXCEPTION WHEN invalid_text_representation THEN
    RETURN false;
  END;
  json := s::jsonb;
  ASSERT gk_compress(s, gk_eps(s)) = s OR jsonb_array_length(json -> 'entries') * gk_eps(s) > 1, text;
  ASSERT gk_error((s || s)::text::gk_summary) <= gk_eps(s), text;
  ASSERT result_of(format($q$SELECT q[1] <= q[2] AND q[2] <= q[3] AND gk_rank(%L, q[3]) = 1 AND length(array_send(q)) > 0
                             FROM gk_quantiles(%1$L, '{0, 0.5, 1}', NULL::%s) q$q$, s, json ->> 'type'))::boolean, text;
  RETURN true;
END $$;
SELECT count(*) FILTER (WHERE accepted) > 300, count(*) FILTER (WHERE NOT accepted) > 300
FROM unnest(ARRAY['v::smallint', 'v::integer', 'v::bigint', 'v::real', 'v', 'v::numeric / 8 - 2', $$date '2000-01-01' + w$$,
                  $$time '01:00' + v * interval '1 s'$$, 'to_timestamp(v)', $$to_timestamp(v) AT TIME ZONE 'UTC'$$,
                  $$v * interval '1 day'$$]) value,
     gk_summary_send(result_of(format('SELECT gk_summary(%s, w, 0.125) FROM four', value))::gk_summary) bytes,
     generate_series(0, length(bytes) - 5) place, unnest('{1, 16, 128, 255}'::integer[]) bits,
     pg_temp.is_accepted(pg_temp.sealed(set_byte(substr(bytes, 1, length(bytes) - 4), place,
                                                 get_byte(bytes, place) # bits))) accepted;
