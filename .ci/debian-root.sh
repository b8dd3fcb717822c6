# shellcheck shell=bash
# A minimal Debian 12 in $ROOT, from the mirror that this machine's apt uses. It needs root.
source .ci/common.sh

ROOT=$WORK/root

# Runs a command in mount and process namespaces of its own. Its mounts are never visible outside and
# end with it, so removing $ROOT cannot reach through one.
isolated() {
    unshare --mount --propagation private --pid --kill-child --mount-proc "$@"
}

# in_root COMMAND...: runs it in $ROOT, with none of our environment but the proxies. Unlike chroot,
# pivot_root lets it make user namespaces, which a test needs.
in_root() {
    # shellcheck disable=SC2016
    isolated env --ignore-environment PATH=/usr/sbin:/usr/bin HOME=/root \
        http_proxy="${http_proxy-}" https_proxy="${https_proxy-}" no_proxy="${no_proxy-}" sh -ec '
        mount --bind "$0" "$0"
        cd "$0"
        mount --rbind /dev dev
        mount --rbind /sys sys
        mount -t proc proc proc
        pivot_root . mnt
        umount --lazy /mnt
        cd /
        exec "$@"' "$ROOT" "$@"
}

# make_root PACKAGE...: installs the base system and these, without what they only recommend.
make_root() {
    local mirror
    quietly apt-get update || echo "Going on with the package lists that there are"
    # shellcheck disable=SC2016
    mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' 'Codename: bookworm' | sed -n 1p)
    : "${mirror:?apt has no source for Debian 12}"
    eval "$(apt-config shell http_proxy Acquire::http::Proxy https_proxy Acquire::https::Proxy)"
    export http_proxy https_proxy

    quietly isolated debootstrap --variant=minbase bookworm "$ROOT" "$mirror"
    cp /etc/hosts "$ROOT/etc/hosts"
    apt-config dump Acquire::{http,https,Check-Date,Check-Valid-Until,Languages} \
        >"$ROOT/etc/apt/apt.conf.d/99host"
    echo force-unsafe-io >"$ROOT/etc/dpkg/dpkg.cfg.d/unsafe-io" # nothing here must survive a crash
    quietly in_root apt-get update
    quietly in_root env DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends "$@"
}
