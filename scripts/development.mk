# Targets for trying, testing and packaging.  The ones that people type first
# install what they need, and then run make again so that it finds PGXS.

.PHONY: demo psql test core-check fuzz-check sql-check server-check executor-check random-plans \
	random-rewrites versions cross processors fuzz valgrind load bench bench-core lint dist deb package-check

NEED = scripts/install-packages
WITH_SERVER = scripts/with-server
AGAIN = $(MAKE) --no-print-directory
CALLGRIND = valgrind --quiet --tool=callgrind --dump-before=pgsql_version \
	--callgrind-out-file="$$SERVER_HOME/counts.%p"

FUZZERS = build/fuzz_decode build/fuzz_operations build/fuzz_seeds
FUZZ_SECONDS = 600
PLAN_SECONDS = 30
PLAN_SEED = 1
REWRITE_QUERIES = 200
VERSIONS = 14 18
PROCESSORS = i386 arm64

demo:
	@$(NEED) server
	@$(WITH_SERVER) -c shared_buffers=512MB psql -qX -v ON_ERROR_STOP=1 -f scripts/demo.sql

psql:
	@$(NEED) server
	@$(WITH_SERVER) psql

test:
	@$(NEED) server python clients clang valgrind tdigest
	+@$(AGAIN) -j2 --output-sync server-check core-check fuzz-check

random-plans:
	@$(NEED) server python
	$(WITH_SERVER) python3 server_tests/random_plans.py $(PLAN_SECONDS) $(PLAN_SEED)

random-rewrites:
	@$(NEED) server python
	$(WITH_SERVER) python3 server_tests/random_rewrites.py $(REWRITE_QUERIES) $(PLAN_SEED)

versions:
	@$(NEED) python
	server_tests/versions $(PLAN_SECONDS) $(PLAN_SEED) $(VERSIONS)

cross:
	@$(NEED) cross
	core_tests/cross $(CROSS_TESTS)

processors:
	@$(NEED) server cross processors
	server_tests/processors $(PROCESSORS)

fuzz:
	@$(NEED) server clang
	+@$(AGAIN) $(FUZZERS)
	core_tests/fuzz $(FUZZ_SECONDS)

valgrind:
	@$(NEED) server valgrind
	server_tests/valgrind

load:
	@$(NEED) server
	$(WITH_SERVER) server_tests/load 60

bench:
	@$(NEED) server python tdigest
	$(WITH_SERVER) -c shared_buffers=6GB -c autovacuum=off python3 bench/run.py $(BENCH)

bench-core:
	@$(NEED) compiler
	+@$(AGAIN) build/bench_core
	build/bench_core

lint:
	@$(NEED) server python clang linters
	scripts/lint

dist:
	@$(NEED) zip
	scripts/package zip

deb:
	@$(NEED) server debian
	scripts/package deb

# "make test" has run the regression suite already.  Debian runs it on files that
# are not installed yet, which matters only to the tests of the extension's scripts.
package-check: export REGRESS_TESTS = catalog upgrade
package-check: dist deb
	server_tests/packages

# CORE_TESTS picks some of the tests that core_tests/main.c lists.
core-check: build/core_tests
	build/core_tests $(CORE_TESTS)

fuzz-check: $(FUZZERS)
	core_tests/fuzz replay

# REGRESS_TESTS picks some of sql_tests/.
sql-check:
	@$(NEED) server
	GK_ASSERTIONS=1 $(WITH_SERVER) server_tests/regress

server-check: sql-check
	$(WITH_SERVER) server_tests/dump
	$(WITH_SERVER) server_tests/load 5
	$(WITH_SERVER) server_tests/clients
	$(WITH_SERVER) server_tests/limits
	$(WITH_SERVER) server_tests/preload
	$(WITH_SERVER) python3 server_tests/handover.py
	$(WITH_SERVER) -c autovacuum=off -w '$(CALLGRIND)' python3 server_tests/passes.py
	+@$(AGAIN) executor-check
	$(WITH_SERVER) python3 server_tests/untidy.py
	$(WITH_SERVER) -n 3 server_tests/shards
	$(WITH_SERVER) python3 server_tests/examples.py README.md $(filter-out docs/sharding.md,$(wildcard docs/*.md))

# The tests that depend most on the version of PostgreSQL.
executor-check:
	$(WITH_SERVER) -c max_prepared_transactions=1 server_tests/files
	$(WITH_SERVER) -w 'env MALLOC_MMAP_THRESHOLD_=0' server_tests/cursors
	$(WITH_SERVER) -c shared_preload_libraries=gkquant_rewrite,pg_stat_statements,auto_explain server_tests/hooks
	$(WITH_SERVER) -c shared_preload_libraries=auto_explain,pg_stat_statements,gkquant_rewrite server_tests/hooks
	+@$(AGAIN) random-plans random-rewrites

# The core, built without PostgreSQL.

CORE = $(wildcard src/core/*/*.c) core_tests/host.c core_tests/inputs.c $(wildcard core_tests/model*.c)
CORE_HEADERS = $(wildcard src/*/*.h src/*/*/*.h core_tests/*.h)
CORE_FLAGS = -std=gnu11 -g -O2 -ffp-contract=off -Wall -Wextra -Isrc -Icore_tests
CHECKED_FLAGS = $(CORE_FLAGS) -DGK_INTERRUPT_INTERVAL=64 -DGK_MIN_SCRATCH=8192 -DGK_ASSERTIONS \
	-fno-sanitize-recover=all -fsanitize=address,undefined,float-cast-overflow
FUZZ_CC = clang

build/core_tests: $(CORE) core_tests/main.c $(wildcard core_tests/test_*.c) $(CORE_HEADERS)
	@mkdir -p build
	$(CC) $(CHECKED_FLAGS) $(filter %.c,$^) -lm -o $@

build/bench_core: $(CORE) bench/core.c $(CORE_HEADERS)
	@mkdir -p build
	$(CC) $(CORE_FLAGS) $(filter %.c,$^) -lm -o $@

# Tracing comparisons helps to get past the decoder's checks, but makes the
# model's sorting several times slower.
build/fuzz_decode: FUZZ_FLAGS = -fsanitize=fuzzer
build/fuzz_operations: FUZZ_FLAGS = -fsanitize=fuzzer -fno-sanitize-coverage=trace-cmp

# The envelope takes base64 and CRC-32C from PostgreSQL's static libraries.
build/fuzz_%: $(CORE) src/pg/summary/envelope.c core_tests/fuzz_%.c $(CORE_HEADERS)
	@mkdir -p build
	$(FUZZ_CC) $(CHECKED_FLAGS) $(FUZZ_FLAGS) \
		-isystem $(includedir_server) $(filter %.c,$^) \
		-L$(pkglibdir) -L$(libdir) -lpgcommon -lpgport -lm -o $@
