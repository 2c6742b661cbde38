-- Frozen summaries of format version 1.  Every release must read them: never edit one.
--
-- Each has four values and eps 0.2.  In units of weight, the exact ones have
-- upto = 1, 3, 6, 10; the others have upto = 1, 4, 7, 10 and below = 0, 3, 5, 9.
\pset format unaligned
\pset tuples_only on
SET client_min_messages = error;  -- warnings.sql has the messages

CREATE TEMP TABLE fixture_values (type text, four_values text);
CREATE TEMP TABLE fixtures (type text, unit float8, exact boolean, text text);
INSERT INTO fixture_values VALUES
  ('smallint', '{-32768, -1, 7, 32767}'),
  ('integer', '{-2147483648, -1, 7, 2147483647}'),
  ('bigint', '{-9223372036854775808, 999999999999999998, 999999999999999999, 9223372036854775807}'),
  ('real', '{-Infinity, -1.5, 0.1, NaN}'),
  ('double precision', '{-Infinity, -1.5, 0.1, NaN}'),
  ('numeric', '{-Infinity, -12345.60, 0.00, NaN}'),
  ('date', '{-infinity, 1999-12-31, 2020-02-29, infinity}'),
  ('time', '{00:00, 00:00:00.000001, 12:34:56, 24:00}'),
  ('timestamp', '{-infinity, 1999-12-31 23:59:59.999999, 2020-02-29 12:34:56, infinity}'),
  ('timestamptz', '{-infinity, 1999-12-31 23:59:59.999999+00, 2020-02-29 12:34:56+00, infinity}'),
  ('interval', '{PT-1S, P29D, P1M, P1Y-2DT3H}');
INSERT INTO fixtures VALUES
  ('smallint', 1, true, 'R0sBAgE/yZmZmZmZmgQBBP//AwH//wECCAP4/wEE+ZEgig=='),
  ('smallint', 1, false, 'R0sBAAE/yZmZmZmZmgoBBP//AwEA//8BAwIIAwH4/wEDAlG0U3M='),
  ('smallint', 0.125, true, 'R0sBAwE/yZmZmZmZmgQBBAP//wM/wAAAAAAAAP//AT/YAAAAAAAACD/oAAAAAAAA+P8BP/QAAAAAAABdKPhE'),
  ('smallint', 0.125, false, 'R0sBAQE/yZmZmZmZmgoBBAP//wM/wAAAAAAAAAAAAAAAAAAA//8BP+AAAAAAAAA/2AAAAAAAAAg/7AAAAAAAAD/kAAAAAAAA+P8BP/QAAAAAAAA/8gAAAAAAANwPuNg='),
  ('integer', 1, true, 'R0sBAgI/yZmZmZmZmgQBBP////8PAf////8HAggD+P///wcEUNkq4A=='),
  ('integer', 1, false, 'R0sBAAI/yZmZmZmZmgoBBP////8PAQD/////BwMCCAMB+P///wcDAjjiEL0='),
  ('integer', 0.125, true, 'R0sBAwI/yZmZmZmZmgQBBAP/////Dz/AAAAAAAAA/////wc/2AAAAAAAAAg/6AAAAAAAAPj///8HP/QAAAAAAAAaoQe1'),
  ('integer', 0.125, false, 'R0sBAQI/yZmZmZmZmgoBBAP/////Dz/AAAAAAAAAAAAAAAAAAAD/////Bz/gAAAAAAAAP9gAAAAAAAAIP+wAAAAAAAA/5AAAAAAAAPj///8HP/QAAAAAAAA/8gAAAAAAANFKrvQ='),
  ('bigint', 1, true, 'R0sBAgM/yZmZmZmZmgQBBP///////////wEB/v+Pu7rWrfCNAQIBA4CA8MTFqdKPcgRC24yR'),
  ('bigint', 1, false, 'R0sBAAM/yZmZmZmZmgoBBP///////////wEBAP7/j7u61q3wjQEDAgEDAYCA8MTFqdKPcgMCdyBjow=='),
  ('bigint', 0.125, true, 'R0sBAwM/yZmZmZmZmgQBBAP///////////8BP8AAAAAAAAD+/4+7utat8I0BP9gAAAAAAAABP+gAAAAAAACAgPDExanSj3I/9AAAAAAAAJCO5Vk='),
  ('bigint', 0.125, false, 'R0sBAQM/yZmZmZmZmgoBBAP///////////8BP8AAAAAAAAAAAAAAAAAAAP7/j7u61q3wjQE/4AAAAAAAAD/YAAAAAAAAAT/sAAAAAAAAP+QAAAAAAACAgPDExanSj3I/9AAAAAAAAD/yAAAAAAAAzID8YQ=='),
  ('real', 1, true, 'R0sBAgQ/yZmZmZmZmgQBBP////cPAYCAgP4DAs2Zs+wHA7TmzI0EBIWa4aI='),
  ('real', 1, false, 'R0sBAAQ/yZmZmZmZmgoBBP////cPAQCAgID+AwMCzZmz7AcDAbTmzI0EAwJqdF0h'),
  ('real', 0.125, true, 'R0sBAwQ/yZmZmZmZmgQBBAP////3Dz/AAAAAAAAAgICA/gM/2AAAAAAAAM2Zs+wHP+gAAAAAAAC05syNBD/0AAAAAAAA29VfDA=='),
  ('real', 0.125, false, 'R0sBAQQ/yZmZmZmZmgoBBAP////3Dz/AAAAAAAAAAAAAAAAAAACAgID+Az/gAAAAAAAAP9gAAAAAAADNmbPsBz/sAAAAAAAAP+QAAAAAAAC05syNBD/0AAAAAAAAP/IAAAAAAACRUdNu'),
  ('double precision', 1, true, 'R0sBAgU/yZmZmZmZmgQBBP/////////v/wEBgICAgICAgPw/Apqz5syZs+bYfwPnzJmz5syZm0AE/Qzg5A=='),
  ('double precision', 1, false, 'R0sBAAU/yZmZmZmZmgoBBP/////////v/wEBAICAgICAgID8PwMCmrPmzJmz5th/AwHnzJmz5syZm0ADAq9ER7M='),
  ('double precision', 0.125, true, 'R0sBAwU/yZmZmZmZmgQBBAP/////////7/8BP8AAAAAAAACAgICAgICA/D8/2AAAAAAAAJqz5syZs+bYfz/oAAAAAAAA58yZs+bMmZtAP/QAAAAAAAA4DJb/'),
  ('double precision', 0.125, false, 'R0sBAQU/yZmZmZmZmgoBBAP/////////7/8BP8AAAAAAAAAAAAAAAAAAAICAgICAgID8Pz/gAAAAAAAAP9gAAAAAAACas+bMmbPm2H8/7AAAAAAAAD/kAAAAAAAA58yZs+bMmZtAP/QAAAAAAAA/8gAAAAAAAMBzX+Y='),
  ('numeric', 1, true, 'R0sBAgY/yZmZmZmZmgQBBAgAAAAA8AAAAAEOAAMAAUAAAAIAAQkpF3ACCAAAAAAAAAACAwgAAAAAwAAAAAT3pYJp'),
  ('numeric', 1, false, 'R0sBAAY/yZmZmZmZmgoBBAgAAAAA8AAAAAEADgADAAFAAAACAAEJKRdwAwIIAAAAAAAAAAIDAQgAAAAAwAAAAAMCT/FXDg=='),
  ('numeric', 0.125, true, 'R0sBAwY/yZmZmZmZmgQBBAMIAAAAAPAAAAA/wAAAAAAAAA4AAwABQAAAAgABCSkXcD/YAAAAAAAACAAAAAAAAAACP+gAAAAAAAAIAAAAAMAAAAA/9AAAAAAAALR3LFc='),
  ('numeric', 0.125, false, 'R0sBAQY/yZmZmZmZmgoBBAMIAAAAAPAAAAA/wAAAAAAAAAAAAAAAAAAADgADAAFAAAACAAEJKRdwP+AAAAAAAAA/2AAAAAAAAAgAAAAAAAAAAj/sAAAAAAAAP+QAAAAAAAAIAAAAAMAAAAA/9AAAAAAAAD/yAAAAAAAAnulP0g=='),
  ('date', 1, true, 'R0sBAgc/yZmZmZmZmgQBBP////8PAf////8HAsU5A7vG//8HBCFFz8w='),
  ('date', 1, false, 'R0sBAAc/yZmZmZmZmgoBBP////8PAQD/////BwMCxTkDAbvG//8HAwLli/n9'),
  ('date', 0.125, true, 'R0sBAwc/yZmZmZmZmgQBBAP/////Dz/AAAAAAAAA/////wc/2AAAAAAAAMU5P+gAAAAAAAC7xv//Bz/0AAAAAAAAHzGOIg=='),
  ('date', 0.125, false, 'R0sBAQc/yZmZmZmZmgoBBAP/////Dz/AAAAAAAAAAAAAAAAAAAD/////Bz/gAAAAAAAAP9gAAAAAAADFOT/sAAAAAAAAP+QAAAAAAAC7xv//Bz/0AAAAAAAAP/IAAAAAAAAxHvB3'),
  ('time', 1, true, 'R0sBAgg/yZmZmZmZmgQBBAABAQL/t+jeqAEDgIj1j5kBBCLpGxc='),
  ('time', 1, false, 'R0sBAAg/yZmZmZmZmgoBBAABAAEDAv+36N6oAQMBgIj1j5kBAwJlQ+6D'),
  ('time', 0.125, true, 'R0sBAwg/yZmZmZmZmgQBBAMAP8AAAAAAAAABP9gAAAAAAAD/t+jeqAE/6AAAAAAAAICI9Y+ZAT/0AAAAAAAACUH76Q=='),
  ('time', 0.125, false, 'R0sBAQg/yZmZmZmZmgoBBAMAP8AAAAAAAAAAAAAAAAAAAAE/4AAAAAAAAD/YAAAAAAAA/7fo3qgBP+wAAAAAAAA/5AAAAAAAAICI9Y+ZAT/0AAAAAAAAP/IAAAAAAAD28848'),
  ('timestamp', 1, true, 'R0sBAgk/yZmZmZmZmgQBBP///////////wEB//////////9/AoG4/pnP1pABA//Hgeawqe/+fwTvieAr'),
  ('timestamp', 1, false, 'R0sBAAk/yZmZmZmZmgoBBP///////////wEBAP//////////fwMCgbj+mc/WkAEDAf/Hgeawqe/+fwMCgxNKlA=='),
  ('timestamp', 0.125, true, 'R0sBAwk/yZmZmZmZmgQBBAP///////////8BP8AAAAAAAAD//////////38/2AAAAAAAAIG4/pnP1pABP+gAAAAAAAD/x4HmsKnv/n8/9AAAAAAAAN4iQQo='),
  ('timestamp', 0.125, false, 'R0sBAQk/yZmZmZmZmgoBBAP///////////8BP8AAAAAAAAAAAAAAAAAAAP//////////fz/gAAAAAAAAP9gAAAAAAACBuP6Zz9aQAT/sAAAAAAAAP+QAAAAAAAD/x4HmsKnv/n8/9AAAAAAAAD/yAAAAAAAATcJqcg=='),
  ('timestamptz', 1, true, 'R0sBAgo/yZmZmZmZmgQBBP///////////wEB//////////9/AoG4/pnP1pABA//Hgeawqe/+fwQG1osk'),
  ('timestamptz', 1, false, 'R0sBAAo/yZmZmZmZmgoBBP///////////wEBAP//////////fwMCgbj+mc/WkAEDAf/Hgeawqe/+fwMCJCBabQ=='),
  ('timestamptz', 0.125, true, 'R0sBAwo/yZmZmZmZmgQBBAP///////////8BP8AAAAAAAAD//////////38/2AAAAAAAAIG4/pnP1pABP+gAAAAAAAD/x4HmsKnv/n8/9AAAAAAAAClD0Rc='),
  ('timestamptz', 0.125, false, 'R0sBAQo/yZmZmZmZmgoBBAP///////////8BP8AAAAAAAAAAAAAAAAAAAP//////////fz/gAAAAAAAAP9gAAAAAAACBuP6Zz9aQAT/sAAAAAAAAP+QAAAAAAAD/x4HmsKnv/n8/9AAAAAAAAD/yAAAAAAAAHJjbhQ=='),
  ('interval', 1, true, 'R0sBAgs/yZmZmZmZmgQBBBD///////C9wAAAAAAAAAAAARAAAAAAAAAAAAAAAB0AAAAAAhAAAAAAAAAAAAAAAAAAAAABAxAAAAACg7rsAP////4AAAAMBF10beA='),
  ('interval', 1, false, 'R0sBAAs/yZmZmZmZmgoBBBD///////C9wAAAAAAAAAAAAQAQAAAAAAAAAAAAAAAdAAAAAAMCEAAAAAAAAAAAAAAAAAAAAAEDARAAAAACg7rsAP////4AAAAMAwLQ04dc'),
  ('interval', 0.125, true, 'R0sBAws/yZmZmZmZmgQBBAMQ///////wvcAAAAAAAAAAAD/AAAAAAAAAEAAAAAAAAAAAAAAAHQAAAAA/2AAAAAAAABAAAAAAAAAAAAAAAAAAAAABP+gAAAAAAAAQAAAAAoO67AD////+AAAADD/0AAAAAAAAhV7saw=='),
  ('interval', 0.125, false, 'R0sBAQs/yZmZmZmZmgoBBAMQ///////wvcAAAAAAAAAAAD/AAAAAAAAAAAAAAAAAAAAQAAAAAAAAAAAAAAAdAAAAAD/gAAAAAAAAP9gAAAAAAAAQAAAAAAAAAAAAAAAAAAAAAT/sAAAAAAAAP+QAAAAAAAAQAAAAAoO67AD////+AAAADD/0AAAAAAAAP/IAAAAAAACu9JWF');

SELECT same(array_agg(text), NULL) FROM fixtures JOIN fixture_values USING (type), CAST(text AS gk_summary) s
WHERE (s::text = text
  AND gk_eps(s) = 0.2 AND gk_total_weight(s) = 10 * unit
  AND gk_count(s) = CASE WHEN exact THEN 4 ELSE 10 END
  AND gk_error(s) = CASE WHEN exact THEN 0 ELSE 0.1 END
  AND result_of(format($$SELECT gk_quantiles(%L, '{0, 0.25, 0.5, 0.9}', NULL::%s)::text = %L::%2$s[]::text$$, s, type,
                       four_values))::boolean
  AND result_of(format('SELECT gk_ranks(%L, %L::%s[])', s, four_values, type)) = CASE WHEN exact THEN '{0.1,0.3,0.6,1}'
    ELSE '{0.2,0.45,0.8,1}' END
  AND gk_total_weight(s || s) = 20 * unit) IS NOT TRUE;
SELECT count(*) = 44 FROM fixtures JOIN fixture_values USING (type);

-- For as long as version 1 is what is written, the same rows give the same bytes.
SELECT always(text = result_of(format('SELECT gk_summary(v, i * %s, 0.2) FROM unnest(%L::%s[]) WITH ORDINALITY u (v, i)',
                                      unit, four_values, type)), concat_ws(' ', type, unit))
FROM fixtures JOIN fixture_values USING (type) WHERE exact;
