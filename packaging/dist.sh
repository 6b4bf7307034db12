#!/bin/sh
# Usage: dist.sh DIR OS/ARCH...
#
# Writes to DIR an archive for each platform, a .deb for each Linux one, and
# SHA256SUMS. `make dist` runs it from the root of the source, with TAGS set.
set -eu
umask 022

nfpm=github.com/goreleaser/nfpm/v2/cmd/nfpm@v2.48.0

fail() {
	echo "make dist: $*" >&2
	exit 2
}

out=$1
shift
[ $# -gt 0 ] || fail "PLATFORMS is empty; give some, such as linux/amd64"
for platform; do
	go tool dist list | grep -qxF "$platform" || fail "$platform is not a platform; see go tool dist list"
done

# A commit after v1.2.0 is v1.2.0+3.g0123abc, which dpkg sorts after that release.
if commit=$(git rev-parse HEAD 2>/dev/null); then
	described=$(git describe --tags --match 'v[0-9]*' 2>/dev/null) ||
		described=v0.0.0-$(git rev-list --count HEAD)-g$(git rev-parse --short HEAD)
	git diff --quiet HEAD || described=$described+dirty
	: "${VERSION:=$(echo "$described" | sed -E 's/-([0-9]+)-g([0-9a-f]+)/+\1.g\2/')}"
	: "${SOURCE_DATE_EPOCH:=$(git log -1 --format=%ct)}"
fi
[ -n "${VERSION:-}" ] || fail "this is not a git checkout; give the version, such as VERSION=v1.2.0"
number=${VERSION#v}
echo "$number" | grep -qxE '[0-9][0-9A-Za-z.+-]*' || fail "VERSION=$VERSION is not a version such as v1.2.0"
export SOURCE_DATE_EPOCH="${SOURCE_DATE_EPOCH:-$(date +%s)}"

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
trap 'exit 1' INT TERM

# build OS/ARCH FILE
build() {
	CGO_ENABLED=0 GOOS=${1%/*} GOARCH=${1#*/} go build -trimpath -tags "$TAGS" \
		-ldflags "-s -w -X main.version=$VERSION -X main.commit=$commit" -o "$2" ./cmd/gateway
}

# What is the same on every platform. The completions come from a binary that runs here.
mkdir -p "$work/common/completions" "$work/out"
cp -R docs packaging/gateway.yaml "$work/common"
for file in README.md LICENSE; do
	[ ! -f $file ] || cp $file "$work/common"
done
build "$(go env GOHOSTOS)/$(go env GOHOSTARCH)" "$work/gateway"
for shell in bash zsh fish; do
	"$work/gateway" completion $shell >"$work/common/completions/gateway.$shell"
done

for platform; do
	os=${platform%/*} arch=${platform#*/}
	name=mibgate_${number}_${os}_$arch
	echo "building $name"
	cp -R "$work/common" "$work/$name"
	build "$platform" "$work/$name/"
	[ "$os" != linux ] || cp packaging/mibgate.service "$work/$name"
	chmod -R u=rwX,go=rX "$work/$name"
	# With a fixed order, owner and time, a commit always gives the same bytes.
	tar -C "$work" --sort=name --owner=0 --group=0 --numeric-owner --mtime="@$SOURCE_DATE_EPOCH" \
		--use-compress-program='gzip -n' -cf "$work/out/$name.tar.gz" "$name"
	if [ "$os" = linux ]; then
		# In Debian a tilde, not a hyphen, marks a version before a release.
		STAGE=$work/$name DEB_ARCH=$(echo "$arch" | sed 's/^arm$/arm7/') DEB_VERSION=$(echo "$number" | tr - '~') \
			go run $nfpm package --config packaging/nfpm.yaml --packager deb --target "$work/out" >/dev/null
	fi
done

(cd "$work/out" && sha256sum mibgate_* >SHA256SUMS)
mkdir -p "$out"
cp "$work"/out/* "$out"
echo "wrote to $out:"
ls "$work/out"
