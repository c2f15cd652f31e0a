-- Text
SELECT a::inet FROM unnest('{10.1.2.3,10.1.2.3/8,10/8,10.1/20,010.1.2.3,1.2.3.4.,0.0.0.0/0,::,::1,::2,1::,::ffff:1.2.3.4,::1.2.3.4/100,::ffff:1.2,2001:DB8:0:0:1:0:0:1/64,1:0:2:3:4:5:6:7,1:2:3:4:5:6:1.2.3.4,1:2:3:4:5:6:7::}'::text[]) a;
--> a inet
--> 0.0.0.0/0
--> 1.2.3.4
--> 10.0.0.0/8
--> 10.1.0.0/20
--> 10.1.2.3
--> 10.1.2.3
--> 10.1.2.3/8
--> 1:0:2:3:4:5:6:7
--> 1:2:3:4:5:6:102:304
--> 1:2:3:4:5:6:7:0
--> 1::
--> 2001:db8::1:0:0:1/64
--> ::
--> ::1
--> ::1.2.3.4/100
--> ::2
--> ::ffff:1.2.0.0
--> ::ffff:1.2.3.4
SELECT a::cidr, abbrev(a::cidr) FROM unnest('{10,10.1,128,192.168,224,225,240,10.1.2.3,10/16,0/0,0x0a01,0xa,10.128/9,::/0,::1,2001:db8::/32,2001::/16,2001:db8::/64,2001:0:0:1::/96,::ffff:1.2.3.0/120,::ffff:1.2.3.4,1:0:2:3:4:5:6:7}'::text[]) a;
--> a cidr | abbrev text
--> 0.0.0.0/0 | 0/0
--> 10.0.0.0/16 | 10.0/16
--> 10.0.0.0/8 | 10/8
--> 10.1.0.0/16 | 10.1/16
--> 10.1.0.0/16 | 10.1/16
--> 10.1.2.3/32 | 10.1.2.3/32
--> 10.128.0.0/9 | 10.128/9
--> 128.0.0.0/16 | 128.0/16
--> 160.0.0.0/16 | 160.0/16
--> 192.168.0.0/24 | 192.168.0/24
--> 1:0:2:3:4:5:6:7/128 | 1::2:3:4:5:6:7/128
--> 2001:0:0:1::/96 | 2001::1:0:0/96
--> 2001::/16 | 2001::/16
--> 2001:db8::/32 | 2001:db8/32
--> 2001:db8::/64 | 2001:db8::/64
--> 224.0.0.0/4 | 224/4
--> 225.0.0.0/8 | 225/8
--> 240.0.0.0/32 | 240.0.0.0/32
--> ::/0 | ::/0
--> ::1/128 | ::1/128
--> ::ffff:1.2.3.0/120 | ::ffff:1.2.3/120
--> ::ffff:1.2.3.4/128 | ::ffff:1.2.3.4/128
SELECT '10.1.2'::inet;
--> error 22P02
SELECT '10/16'::inet;
--> error 22P02
SELECT '10.1.2.256'::inet;
--> error 22P02
SELECT '10.1.2.3/33'::inet;
--> error 22P02
SELECT ' 10.1.2.3'::inet;
--> error 22P02
SELECT ''::inet;
--> error 22P02
SELECT '1::2::3'::inet;
--> error 22P02
SELECT '1:2:3:4:5:6:7'::inet;
--> error 22P02
SELECT '1:2:3:4:5:6:7::8'::inet;
--> error 22P02
SELECT '::12345'::inet;
--> error 22P02
SELECT '::1/129'::inet;
--> error 22P02
SELECT 'fe80::1%eth0'::inet;
--> error 22P02
SELECT '10.1.2.3/8'::cidr;
--> error 22P02
SELECT '10.1.2.3'::inet::text, '::1'::inet::varchar, text('10.1.2.3'::inet), '10.1.2.3/8'::inet::cidr, '10.1.2.3'::cidr::inet, inet('1.2.3.4'), cidr('1.2.3.4/8'::inet);
--> text text | varchar character varying | text text | cidr cidr | inet inet | inet inet | cidr cidr
--> 10.1.2.3/32 | ::1/128 | 10.1.2.3/32 | 10.0.0.0/8 | 10.1.2.3 | 1.2.3.4 | 1.0.0.0/8
SELECT to_jsonb('10.1.2.3'::inet), concat('10.1.2.3'::inet), '10.1.2.3'::inet || '!'::text, ARRAY['::1'::inet, '10/8'::cidr];
--> to_jsonb jsonb | concat text | ?column? text | array inet[]
--> "\"10.1.2.3\"" | 10.1.2.3 | 10.1.2.3/32! | {::1,10.0.0.0/8}

-- Operators and functions
CREATE TABLE visit (ip inet PRIMARY KEY, net cidr);
--> CREATE TABLE
INSERT INTO visit SELECT a, a FROM unnest('{10.1.2.3,10.1.2.3/8,10.0.0.0/8,10.0.0.1/9,10.200.0.0/7,9.255.255.255,10.1.0.0/16,0.0.0.0/0,::/0,::1,2001:db8::1/64,2001:db8::/32,2001:db8:0:1::/64}'::inet[]) a;
--> INSERT 13
INSERT INTO visit VALUES ('10.1.2.3/32');
--> error 23505
SELECT ip, net, host(ip), abbrev(ip), family(ip), masklen(ip), network(ip), broadcast(ip), netmask(ip), hostmask(ip), ~ip FROM visit ORDER BY ip;
--> ip inet | net cidr | host text | abbrev text | family integer | masklen integer | network cidr | broadcast inet | netmask inet | hostmask inet | ?column? inet
--> 0.0.0.0/0 | 0.0.0.0/0 | 0.0.0.0 | 0.0.0.0/0 | 4 | 0 | 0.0.0.0/0 | 255.255.255.255/0 | 0.0.0.0 | 255.255.255.255 | 255.255.255.255/0
--> 9.255.255.255 | 9.255.255.255/32 | 9.255.255.255 | 9.255.255.255 | 4 | 32 | 9.255.255.255/32 | 9.255.255.255 | 255.255.255.255 | 0.0.0.0 | 246.0.0.0
--> 10.200.0.0/7 | 10.0.0.0/7 | 10.200.0.0 | 10.200.0.0/7 | 4 | 7 | 10.0.0.0/7 | 11.255.255.255/7 | 254.0.0.0 | 1.255.255.255 | 245.55.255.255/7
--> 10.0.0.0/8 | 10.0.0.0/8 | 10.0.0.0 | 10.0.0.0/8 | 4 | 8 | 10.0.0.0/8 | 10.255.255.255/8 | 255.0.0.0 | 0.255.255.255 | 245.255.255.255/8
--> 10.1.2.3/8 | 10.0.0.0/8 | 10.1.2.3 | 10.1.2.3/8 | 4 | 8 | 10.0.0.0/8 | 10.255.255.255/8 | 255.0.0.0 | 0.255.255.255 | 245.254.253.252/8
--> 10.0.0.1/9 | 10.0.0.0/9 | 10.0.0.1 | 10.0.0.1/9 | 4 | 9 | 10.0.0.0/9 | 10.127.255.255/9 | 255.128.0.0 | 0.127.255.255 | 245.255.255.254/9
--> 10.1.0.0/16 | 10.1.0.0/16 | 10.1.0.0 | 10.1.0.0/16 | 4 | 16 | 10.1.0.0/16 | 10.1.255.255/16 | 255.255.0.0 | 0.0.255.255 | 245.254.255.255/16
--> 10.1.2.3 | 10.1.2.3/32 | 10.1.2.3 | 10.1.2.3 | 4 | 32 | 10.1.2.3/32 | 10.1.2.3 | 255.255.255.255 | 0.0.0.0 | 245.254.253.252
--> ::/0 | ::/0 | :: | ::/0 | 6 | 0 | ::/0 | ffff:ffff:ffff:ffff:ffff:ffff:ffff:ffff/0 | :: | ffff:ffff:ffff:ffff:ffff:ffff:ffff:ffff | ffff:ffff:ffff:ffff:ffff:ffff:ffff:ffff/0
--> ::1 | ::1/128 | ::1 | ::1 | 6 | 128 | ::1/128 | ::1 | ffff:ffff:ffff:ffff:ffff:ffff:ffff:ffff | :: | ffff:ffff:ffff:ffff:ffff:ffff:ffff:fffe
--> 2001:db8::/32 | 2001:db8::/32 | 2001:db8:: | 2001:db8::/32 | 6 | 32 | 2001:db8::/32 | 2001:db8:ffff:ffff:ffff:ffff:ffff:ffff/32 | ffff:ffff:: | ::ffff:ffff:ffff:ffff:ffff:ffff | dffe:f247:ffff:ffff:ffff:ffff:ffff:ffff/32
--> 2001:db8::1/64 | 2001:db8::/64 | 2001:db8::1 | 2001:db8::1/64 | 6 | 64 | 2001:db8::/64 | 2001:db8::ffff:ffff:ffff:ffff/64 | ffff:ffff:ffff:ffff:: | ::ffff:ffff:ffff:ffff | dffe:f247:ffff:ffff:ffff:ffff:ffff:fffe/64
--> 2001:db8:0:1::/64 | 2001:db8:0:1::/64 | 2001:db8:0:1:: | 2001:db8:0:1::/64 | 6 | 64 | 2001:db8:0:1::/64 | 2001:db8:0:1:ffff:ffff:ffff:ffff/64 | ffff:ffff:ffff:ffff:: | ::ffff:ffff:ffff:ffff | dffe:f247:ffff:fffe:ffff:ffff:ffff:ffff/64
SELECT ip, ip << '10/8', ip <<= '10/8', ip >> '10.1/16', ip >>= '10.1/16', ip && '10.1/16' FROM visit ORDER BY ip DESC;
--> ip inet | ?column? boolean | ?column? boolean | ?column? boolean | ?column? boolean | ?column? boolean
--> 2001:db8:0:1::/64 | f | f | f | f | f
--> 2001:db8::1/64 | f | f | f | f | f
--> 2001:db8::/32 | f | f | f | f | f
--> ::1 | f | f | f | f | f
--> ::/0 | f | f | f | f | f
--> 10.1.2.3 | t | t | f | f | t
--> 10.1.0.0/16 | t | t | f | t | t
--> 10.0.0.1/9 | t | t | t | t | t
--> 10.1.2.3/8 | f | t | t | t | t
--> 10.0.0.0/8 | f | t | t | t | t
--> 10.200.0.0/7 | f | f | t | t | t
--> 9.255.255.255 | f | f | f | f | f
--> 0.0.0.0/0 | f | f | t | t | t
SELECT ip FROM visit WHERE ip > '10/8'::cidr AND ip < '::1' ORDER BY ip;
--> ip inet
--> 10.1.2.3/8
--> 10.0.0.1/9
--> 10.1.0.0/16
--> 10.1.2.3
--> ::/0
SELECT min(ip), max(ip), min(net), count(DISTINCT net) FROM visit;
--> min inet | max inet | min inet | count bigint
--> 0.0.0.0/0 | 2001:db8:0:1::/64 | 0.0.0.0/0 | 12
SELECT a.ip, count(*) FROM visit a JOIN visit b ON a.ip = b.net GROUP BY 1 ORDER BY 1;
--> ip inet | count bigint
--> 0.0.0.0/0 | 1
--> 9.255.255.255 | 1
--> 10.0.0.0/8 | 2
--> 10.1.0.0/16 | 1
--> 10.1.2.3 | 1
--> ::/0 | 1
--> ::1 | 1
--> 2001:db8::/32 | 1
--> 2001:db8:0:1::/64 | 1
SELECT inet '192.168.1.6/24' & inet '0.0.0.255/8', inet '192.168.1.6' | '0.0.0.255', inet '192.168.1.6/24' + 250, 200 + inet '::ffff:fff0:1', inet '192.168.1.43' - 36;
--> ?column? inet | ?column? inet | ?column? inet | ?column? inet | ?column? inet
--> 0.0.0.6/24 | 192.168.1.255 | 192.168.2.0/24 | ::ffff:255.240.0.201 | 192.168.1.7
SELECT inet '192.168.1.43' - inet '192.168.1.19', inet '::1' - inet '::ffff:1', inet '0.0.0.0' - inet '255.255.255.255';
--> ?column? bigint | ?column? bigint | ?column? bigint
--> 24 | -4294901760 | -4294967295
SELECT inet '255.255.255.255' + 1;
--> error 22003
SELECT inet '::' - 1;
--> error 22003
SELECT inet '1::' - inet '::';
--> error 22003
SELECT inet '::' - inet '1.2.3.4';
--> error 22023
SELECT inet '::' & inet '1.2.3.4';
--> error 22023
SELECT set_masklen(inet '192.168.1.5/24', 16), set_masklen(cidr '192.168.1.0/24', 16), set_masklen(inet '::1/3', -1);
--> set_masklen inet | set_masklen cidr | set_masklen inet
--> 192.168.1.5/16 | 192.168.0.0/16 | ::1
SELECT set_masklen(inet '1.2.3.4', 33);
--> error 22023
SELECT inet_merge('192.168.1.5/24', '192.168.2.5/24'), inet_merge('::1', '::1'), inet_same_family('1.2.3.4', '::1');
--> inet_merge cidr | inet_merge cidr | inet_same_family boolean
--> 192.168.0.0/22 | ::1/128 | f
SELECT inet_merge('1.2.3.4', '::1');
--> error 22023
SELECT ip FROM visit WHERE ip = '10.1.2.3'::text;
--> error 42883

-- Keys
CREATE INDEX ON visit (net);
--> CREATE INDEX
CREATE TABLE ban (net cidr REFERENCES visit);
--> CREATE TABLE
INSERT INTO ban VALUES ('10/8');
--> INSERT 1
INSERT INTO ban VALUES ('11/8');
--> error 23503
DELETE FROM visit WHERE net = '10/8';
--> error 23503
