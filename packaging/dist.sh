#!/bin/sh
# Builds dist/. Run it as `make dist`, which sets GO, LDFLAGS, VERSION, TARGETS,
# MAINTAINER and SOURCE_DATE_EPOCH.
set -eu
cd "$(dirname "$0")/.."
umask 022

case $VERSION in
[!0-9]* | *[!A-Za-z0-9.+~]* | '')
	echo "VERSION=$VERSION will not do for Debian: start with a digit, and use only letters, digits and . + ~" >&2
	exit 2
	;;
esac
stage=dist/stage # nfpm.yaml names it too
rm -rf dist
mkdir -p $stage/docs

CGO_ENABLED=0 $GO run -trimpath -ldflags "$LDFLAGS" . manual >$stage/fieldgauge.1
gzip -9n $stage/fieldgauge.1
cp docs/*.md $stage/docs
chmod 644 $stage/docs/*
date=$(date -uR -d "@$SOURCE_DATE_EPOCH" 2>/dev/null || date -uR -r "$SOURCE_DATE_EPOCH") # GNU, or BSD
printf 'fieldgauge (%s) unstable; urgency=medium\n\n  * Built from the source; its history is in git.\n\n -- %s  %s\n' \
	"$VERSION" "$MAINTAINER" "$date" | gzip -9n >$stage/changelog.gz

# The libraries are linked in, so their notices go wherever the binaries do.
notices() {
	echo "fieldgauge itself states no licence. It contains the Go libraries below, each under its own terms."
	{
		echo "go $($GO env GOROOT)"
		for target in $TARGETS; do
			GOOS=${target%-*} CGO_ENABLED=0 $GO list -deps -f '{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{end}}' .
		done
	} | sort -u | while read -r module folder; do
		for file in "$folder"/LICEN[CS]E* "$folder"/COPYING* "$folder"/NOTICE*; do
			if [ -f "$file" ]; then
				printf '\n======== %s: %s\n\n' "$module" "${file##*/}"
				cat "$file"
			fi
		done
	done
}
notices >dist/NOTICES
gzip -9n <dist/NOTICES >$stage/NOTICES.gz

for target in $TARGETS; do
	os=${target%-*} cpu=${target#*-}
	binary=dist/fieldgauge_${VERSION}_${os}_$cpu
	[ "$os" != windows ] || binary=$binary.exe
	echo "$binary"
	GOOS=$os GOARCH=${cpu%v6} GOARM=6 CGO_ENABLED=0 $GO build -trimpath -ldflags "$LDFLAGS" -o "$binary" .
	if [ "$os" = linux ]; then
		# Raspberry Pi OS calls its ARMv6 port armhf.
		[ "$cpu" = armv6 ] && arch=armhf || arch=$cpu
		ARCH=$arch BINARY=$binary $GO tool -modfile=packaging/tools/go.mod nfpm package \
			--config packaging/nfpm.yaml --packager deb --target "dist/fieldgauge_${VERSION}_$arch.deb" >/dev/null
		echo "dist/fieldgauge_${VERSION}_$arch.deb"
	fi
done

rm -r $stage
cd dist
if command -v sha256sum >/dev/null; then sha256sum fieldgauge_* NOTICES; else shasum -a 256 fieldgauge_* NOTICES; fi >SHA256SUMS
