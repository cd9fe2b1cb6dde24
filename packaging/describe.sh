#!/bin/sh
# Prints the source's version, commit, and date in Unix seconds. The version is
# valid for Debian, and rises with each commit:
#
#   1.2.0, 1.2.0+5.g85dbf25    at the tag v1.2.0, and 5 commits later
#   0.0.142+g85dbf25           commit number 142, with no tag yet
#   0.0.0+1797875403.g85dbf25  with no history to count: the commit's date
#   0.0.0+1797875403           with no commit either: the newest file's date
set -eu
cd "$(dirname "$0")/.."

# git archive fills these in.
commit='$Format:%h$' date='$Format:%ct$'

if [ -e .git ] && head=$(git log -1 --no-show-signature --abbrev=7 --format='%h %ct' 2>/dev/null); then
	commit=${head% *} date=${head#* }
	if tag=$(git describe --tags --abbrev=0 --match 'v[0-9]*' 2>/dev/null); then
		version=$(printf %s "${tag#v}" | tr -c 'A-Za-z0-9.+' '~')
		since=$(git rev-list --count "$tag..HEAD")
		[ "$since" = 0 ] || version=$version+$since.g$commit
	elif [ "$(git rev-parse --is-shallow-repository)" = true ]; then
		version=0.0.0+$date.g$commit
	else
		version=0.0.$(git rev-list --count HEAD)+g$commit
	fi
	[ -z "$(git --no-optional-locks status --porcelain --untracked-files=no)" ] || version=$version+dirty
elif [ "${commit#?Format}" = "$commit" ]; then
	version=0.0.0+$date.g$commit
else
	newest=$(find . -name '*.go' -exec ls -t {} + | sed -n 1p)
	commit=unknown date=$(date -r "$newest" +%s)
	version=0.0.0+$date
fi
echo "$version $commit $date"
