# shellcheck shell=bash
# For the tests that need more than pg_regress: other programs, or other servers.
set -euo pipefail

sql() {
	psql -qAtX -v ON_ERROR_STOP=1 -v VERBOSITY=verbose "$@"
}

# expect NAME GOT PATTERN
expect() {
	# shellcheck disable=SC2053
	if [[ $2 == $3 ]]; then
		echo "ok $1"
	else
		printf 'FAILED %s\n  got: %s\n  wanted: %s\n' "$1" "$2" "$3"
		exit 1
	fi
}
