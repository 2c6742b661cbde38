# shellcheck shell=bash
# For the tests that build gkquant for several servers at once.

# The server may run as another user.
work=$(mktemp -d -t gkquant-servers.XXXXXX)
trap 'rm -rf "$work"' EXIT
chmod a+rx "$work"

# side_by_side PREFIX NAME...
# Runs "try NAME" for all the names at once, each in its own copy of the source.
# Then prints their output, and fails if any of them did.
side_by_side() {
	local prefix=$1 name status=0
	local -A jobs
	shift

	for name; do
		mkdir "$work/tree-$name"
		find Makefile gkquant.control docs expected scripts server_tests sql sql_tests src -type f ! -name '*.o' ! -name '*.pyc*' |
			tar -cT - | tar -xC "$work/tree-$name"
		(
			cd "$work/tree-$name" || exit
			MAKEFLAGS='' try "$name"
		) &>"$work/$name.log" &
		jobs[$name]=$!
	done

	for name; do
		wait "${jobs[$name]}" || status=1
		sed "s/^/$prefix$name: /" "$work/$name.log"
	done
	return $status
}
