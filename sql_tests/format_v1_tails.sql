-- Frozen summaries with the tails flag.  Every release must read them: never edit one.
--
-- But for the flag and the checksum, each is one of those in format_v1.sql.
\pset format unaligned
\pset tuples_only on
SET client_min_messages = error;  -- warnings.sql has the messages

CREATE TEMP TABLE fixtures (type text, unit float8, exact boolean, text text);
INSERT INTO fixtures VALUES
  ('smallint', 1, true, 'R0sBBgE/yZmZmZmZmgQBBP//AwH//wECCAP4/wEEhIcc+w=='),
  ('integer', 1, false, 'R0sBBAI/yZmZmZmZmgoBBP////8PAQD/////BwMCCAMB+P///wcDAstDTSY='),
  ('bigint', 0.125, true, 'R0sBBwM/yZmZmZmZmgQBBAP///////////8BP8AAAAAAAAD+/4+7utat8I0BP9gAAAAAAAABP+gAAAAAAACAgPDExanSj3I/9AAAAAAAACNCa0g='),
  ('real', 0.125, false, 'R0sBBQQ/yZmZmZmZmgoBBAP////3Dz/AAAAAAAAAAAAAAAAAAACAgID+Az/gAAAAAAAAP9gAAAAAAADNmbPsBz/sAAAAAAAAP+QAAAAAAAC05syNBD/0AAAAAAAAP/IAAAAAAAAJAW1t'),
  ('double precision', 1, true, 'R0sBBgU/yZmZmZmZmgQBBP/////////v/wEBgICAgICAgPw/Apqz5syZs+bYfwPnzJmz5syZm0AE1ro6QA=='),
  ('numeric', 1, false, 'R0sBBAY/yZmZmZmZmgoBBAgAAAAA8AAAAAEADgADAAFAAAACAAEJKRdwAwIIAAAAAAAAAAIDAQgAAAAAwAAAAAMCV7Mz+A=='),
  ('date', 0.125, true, 'R0sBBwc/yZmZmZmZmgQBBAP/////Dz/AAAAAAAAA/////wc/2AAAAAAAAMU5P+gAAAAAAAC7xv//Bz/0AAAAAAAAB3Pq1A=='),
  ('time', 0.125, false, 'R0sBBQg/yZmZmZmZmgoBBAMAP8AAAAAAAAAAAAAAAAAAAAE/4AAAAAAAAD/YAAAAAAAA/7fo3qgBP+wAAAAAAAA/5AAAAAAAAICI9Y+ZAT/0AAAAAAAAP/IAAAAAAAA7Zx+U'),
  ('timestamp', 1, true, 'R0sBBgk/yZmZmZmZmgQBBP///////////wEB//////////9/AoG4/pnP1pABA//Hgeawqe/+fwTFiraQ'),
  ('timestamptz', 1, false, 'R0sBBAo/yZmZmZmZmgoBBP///////////wEBAP//////////fwMCgbj+mc/WkAEDAf/Hgeawqe/+fwMCxWnZAA=='),
  ('interval', 0.125, true, 'R0sBBws/yZmZmZmZmgQBBAMQ///////wvcAAAAAAAAAAAD/AAAAAAAAAEAAAAAAAAAAAAAAAHQAAAAA/2AAAAAAAABAAAAAAAAAAAAAAAAAAAAABP+gAAAAAAAAQAAAAAoO67AD////+AAAADD/0AAAAAAAA8BIv/w==');

SELECT count(*) = 11, always(
  s::text = text AND gk_has_tails(s) AND s::jsonb -> 'tails' = 'true' AND s::jsonb ->> 'type' = type::regtype::text
  AND gk_eps(s) = 0.2 AND gk_total_weight(s) = 10 * unit AND gk_has_tails(s || s)
  AND jsonb_path_query_array(s::jsonb, '$.entries.rank_low') = CASE WHEN exact THEN jsonb '[0.1, 0.3, 0.6, 1]'
    ELSE '[0.1, 0.4, 0.7, 1]' END
  AND jsonb_path_query_array(s::jsonb, '$.entries.rank_high') = CASE WHEN exact THEN jsonb '[0.1, 0.3, 0.6, 1]'
    ELSE '[0.3, 0.5, 0.9, 1]' END, concat_ws(' ', type, unit))
FROM fixtures, CAST(text AS gk_summary) s;

SELECT same(gk_tail_summary(v, i, 0.2)::text, (SELECT text FROM fixtures WHERE type = 'smallint'))
FROM unnest('{-32768, -1, 7, 32767}'::smallint[]) WITH ORDINALITY u (v, i);
