# shellcheck shell=bash
# What linux-host takes from Debian: the tools that it installs, and the kernels and the QEMU that it only unpacks.

# The release whose backports have a QEMU with vfio-user (10.1 or later), and the newest kernels.
newer_release=trixie

install_packages() {
  local packages=(qemu-system-x86 busybox-static cpio kmod iproute2 mawk mtx mt-st sg3-utils lsscsi xz-utils) sudo=()
  command -v dpkg >/dev/null || fail "this needs Debian, whose kernel and tape tools it boots"
  [[ $(dpkg-query -W -f '${db:Status-Status}\n' "${packages[@]}" 2>/dev/null | grep -cx installed) == "${#packages[@]}" ]] && return
  echo "linux-host: installing ${packages[*]}"
  [[ $EUID == 0 ]] || sudo=(sudo)
  "${sudo[@]}" apt-get update -qq
  "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${packages[@]}" >/dev/null
}

# Runs a command that depends on this machine's package lists. If it fails, root updates them and tries once more.
with_fresh_lists() {
  "$@" 2>/dev/null || { [[ $EUID == 0 ]] && apt-get update -qq && "$@"; }
}

# Shows a command's output only if it fails.
quietly() {
  "$@" >"$job/output" 2>&1 || { cat "$job/output" >&2; return 1; }
}

# unpack_debs FROM TO
unpack_debs() {
  local deb
  for deb in "$1"/*.deb; do dpkg -x "$deb" "$2" && rm "$deb" || return; done
}

# download FOLDER PACKAGE... unpacks the packages there.
download() {
  (cd "$job" && quietly apt-get "${apt_options[@]}" download "${@:2}") && unpack_debs "$job" "$1"
}

# Points apt_options at the newer release, on this machine's own mirror. Nothing of this machine's apt is changed.
use_newer_release() {
  local apt=$job/apt mirror suite
  if [[ ! -d $apt ]]; then
    mkdir -p "$apt"/{lists/partial,archives/partial,none}
    : >"$apt/status"
    # The installed keyring may be older than that release's key.
    with_fresh_lists download "$apt" debian-archive-keyring || fail "cannot download Debian's keyring; run apt-get update"
    # shellcheck disable=SC2016
    mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | sed -n 1p)
    [[ -n $mirror ]] || fail "apt's sources name no Debian mirror"
    for suite in "$newer_release" "$newer_release-backports"; do
      echo "deb [arch=amd64 signed-by=$apt/usr/share/keyrings/debian-archive-keyring.gpg] $mirror $suite main"
    done >"$apt/sources.list"
    # apt checks signatures as its own user, who must be able to reach the keyring.
    chmod go+x "$job"
  fi
  apt_options=(-o "Dir::Etc::sourcelist=$apt/sources.list" -o "Dir::Etc::sourceparts=$apt/none"
    -o "Dir::Etc::preferences=$apt/none/preferences" -o "Dir::Etc::preferencesparts=$apt/none"
    -o "Dir::State::lists=$apt/lists" -o "Dir::State::status=$apt/status" -o "Dir::Cache=$apt"
    -o "APT::Default-Release=$newer_release-backports")
  quietly apt-get "${apt_options[@]}" update --error-on=any || fail "cannot read the package lists of Debian $newer_release"
}

# Prints the package of the latest kernel whose version starts as given. "newest" matches all.
kernel_package() {
  if [[ $1 == default ]]; then
    apt-cache depends linux-image-amd64 | grep -Eo 'linux-image-[0-9].*'
  else
    local start="${1//[.+]/[.+]}[.+-]"
    apt-cache "${apt_options[@]}" pkgnames linux-image- |
      grep -Ex 'linux-image-[0-9]+\.[0-9]+\.[0-9]+(-[0-9]+|\+deb[0-9+]+)-amd64' |
      grep "^linux-image-${start#newest\[.+-\]}" | sort -V | tail -1
  fi
}

# download_kernel VERSION FOLDER
download_kernel() {
  local image pieces
  image=$(kernel_package "$1") || return
  # In later releases the image's package is empty, and depends on one with the kernel and one with its modules.
  mapfile -t pieces < <(apt-cache "${apt_options[@]}" depends "$image" | grep -Po 'Depends: \Klinux-(base|binary|modules)-[0-9].*')
  download "$2" "$image" "${pieces[@]}"
}

# fetch_kernel VERSION FOLDER looks in this machine's own release first.
fetch_kernel() {
  local apt_options=()
  echo "linux-host: fetching the $1 kernel, once"
  if [[ $1 == default ]] || { [[ $1 != newest ]] && kernel_package "$1" >/dev/null; }; then
    with_fresh_lists download_kernel "$@" || fail "cannot download Debian's $1 kernel; run apt-get update"
  else
    use_newer_release
    kernel_package "$1" >/dev/null || fail "Debian has no kernel $1" 2
    download_kernel "$@" || fail "cannot download Debian's $1 kernel"
  fi
}

# Sets qemu to a command that has the vfio-user device. A fetched one runs on its own release's C library.
find_qemu_with_vfio_user() {
  [[ $(qemu-system-x86_64 -device help) != *vfio-user-pci* ]] || return 0
  local root=$cache/qemu apt_options=()
  if [[ ! -d $root ]]; then
    echo "linux-host: fetching a QEMU that has vfio-user, once"
    use_newer_release
    quietly apt-get "${apt_options[@]}" install -y --download-only --no-install-recommends qemu-system-x86 ||
      fail "cannot download QEMU from $newer_release-backports"
    rm -rf "$root.new"
    unpack_debs "$job/apt/archives" "$root.new"
    mv "$root.new" "$root"
  fi
  local lib=$root/usr/lib/x86_64-linux-gnu
  qemu=(env "QEMU_MODULE_DIR=$lib/qemu" "$lib/ld-linux-x86-64.so.2" --library-path "$lib"
    "$root/usr/bin/qemu-system-x86_64" -L "$root/usr/share/qemu" -L "$root/usr/share/seabios")
}
