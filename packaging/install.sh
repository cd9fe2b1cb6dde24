#!/bin/sh
# Installs bin/fieldgauge and what goes with it under $DESTDIR$PREFIX, or with
# the argument "remove" takes them away. Run it as `make install` or `make uninstall`.
set -eu
cd "$(dirname "$0")/.."
umask 022

case $PREFIX in
'~' | '~/'*) PREFIX=$HOME${PREFIX#?} ;; # not every shell expands it after PREFIX=
/* | '') ;;
*) PREFIX=$PWD/$PREFIX ;; # the unit needs a whole path
esac
PREFIX=${PREFIX%/}
action=${1:-install}
if [ "$action" = install ] && [ ! -x bin/fieldgauge ]; then
	echo "bin/fieldgauge is not built, and Go is not on this PATH; run make build first" >&2
	exit 1
fi

# put MODE PATH COMMAND... installs what the command prints. It renames, so that
# a station that runs from the old binary goes on undisturbed.
put() {
	mode=$1 path=$DESTDIR$PREFIX/$2
	shift 2
	if [ "$action" = remove ]; then
		rm -f "$path"
	else
		mkdir -p "${path%/*}"
		"$@" >"$path.new"
		chmod "$mode" "$path.new"
		mv -f "$path.new" "$path"
	fi
}

unit() {
	program=$(printf %s "$PREFIX/bin/fieldgauge" | sed 's/%/%%/g; s/[&|\\]/\\&/g')
	case $program in *' '*) program=\"$program\" ;; esac
	sed "s|^ExecStart=/usr/bin/fieldgauge|ExecStart=$program|" packaging/fieldgauge@.service
}

put 755 bin/fieldgauge cat bin/fieldgauge
put 644 share/man/man1/fieldgauge.1 bin/fieldgauge manual
put 644 share/bash-completion/completions/fieldgauge cat packaging/completions/fieldgauge.bash
put 644 share/zsh/site-functions/_fieldgauge cat packaging/completions/fieldgauge.zsh
put 644 share/fish/vendor_completions.d/fieldgauge.fish cat packaging/completions/fieldgauge.fish
put 644 lib/systemd/system/fieldgauge@.service unit
[ "$action" = remove ] || echo "installed $DESTDIR$PREFIX/bin/fieldgauge"
