# shellcheck shell=bash
# What linux-host boots: a kernel folder, which holds `image` and lib/modules/RELEASE, and an initrd made for each run.

# Sets kernel to the folder for a --kernel value, and release to what `uname -r` will say.
find_kernel() {
  if [[ $1 == *.deb ]]; then
    [[ -r $1 ]] || fail "cannot read $1" 2
    kernel=$cache/kernels/$(sha256sum <"$1" | cut -c1-12)
    [[ -d $kernel ]] || { dpkg -x "$1" "$job/package" && keep_package "$1"; }
  elif [[ $1 =~ ^(default|newest|[0-9][0-9a-z.+-]*)$ ]]; then
    kernel=$cache/kernels/$1
    [[ -d $kernel ]] || { fetch_kernel "$1" "$job/package" && keep_package "Debian's kernel package"; }
  elif [[ -d $1 ]]; then
    kernel=$job/kernel
    copy_build "$1"
  else
    fail "--kernel is a Debian version, newest, a .deb or a built kernel tree, not $1" 2
  fi
  release=$(ls "$kernel/lib/modules")
}

# A tree is copied for each run, so that a module that has just been rebuilt is the one that loads.
copy_build() {
  local file modules
  for file in arch/x86/boot/bzImage include/config/kernel.release modules.order modules.builtin; do
    [[ -e $1/$file ]] || fail "$1 has no $file; build the kernel and its modules with make" 2
  done
  release=$(<"$1/include/config/kernel.release")
  modules=$kernel/lib/modules/$release
  mkdir -p "$modules/kernel"
  cp "$1/arch/x86/boot/bzImage" "$kernel/image"
  cp "$1"/modules.{order,builtin*} "$modules"
  # Since Linux 6.2 the list names each module's .o file.
  (cd "$1" && sed 's/\.o$/.ko/' modules.order | xargs -r cp --parents -t "$modules/kernel")
  depmod -b "$kernel" "$release"
}

# Moves the package that is unpacked in $job/package to the cache.
keep_package() {
  local package=$job/package new=$kernel.new modules image
  modules=$(find "$package" -type d -regex '.*/lib/modules/[^/]*/kernel' -printf %h)
  image=$(find "$package" -type f -name 'vmlinuz*' -print -quit)
  [[ -n $modules && -n $image ]] || fail "$1 does not hold both a kernel and its modules" 2
  rm -rf "$new"
  mkdir -p "$new/lib/modules"
  # QEMU can boot an unpacked kernel only through its PVH entry point.
  { grep -qsx CONFIG_PVH=y "$package"/boot/config-* "$modules/config" && unpack_image "$image" >"$new/image" 2>/dev/null; } ||
    cp "$image" "$new/image"
  mv "$modules" "$new/lib/modules/"
  depmod -b "$new" "${modules##*/}"
  mv "$new" "$kernel"
}

# Unpacking itself would cost the emulated kernel 4 s at each boot. The fields are those of the x86 boot protocol.
unpack_image() {
  local setup_sects payload_offset
  setup_sects=$(od -An -tu1 -j0x1f1 -N1 "$1")
  payload_offset=$(od -An -tu4 -j0x248 -N4 "$1")
  xz -dc --single-stream < <(tail -c +$(((setup_sects + 1) * 512 + payload_offset + 1)) "$1")
}

# Prints the files of these modules and of those that they need, in the order of loading. One that is built in has none.
module_files() {
  modprobe -C /dev/null -d "$kernel" -S "$release" --show-depends -a "$@" |
    sed -n 's/^insmod \(.*\.ko[.a-z]*\).*/\1/p' | awk '!seen[$0]++' || fail "kernel $release needs these drivers: $*"
}

# Prints an initrd that mounts this machine's folders, and then loads the given drivers from the kernel folder.
make_initrd() {
  local root=$job/root dir files module
  mkdir -p "$root"/{boot/modules,dev,proc,sys,usr,mnt,run,tmp,etc,var/tmp,opt/bin,opt/kernel}
  install /bin/busybox "$root/boot/"
  install "$parts/init" "$root/"
  cp "$parts/profile" "$root/boot/"
  echo "$@" >"$root/boot/drivers"
  files=$(module_files virtio_pci virtio_console 9pnet_virtio 9p)
  while read -r module; do
    [[ -z $module ]] || { cp "$module" "$root/boot/modules/" && basename "$module"; }
  done <<<"$files" >"$root/boot/order"
  for dir in bin sbin lib lib64; do ln -s "usr/$dir" "$root/$dir"; done
  ln -s /usr/bin/mt-st "$root/opt/bin/mt"
  ln -s /usr/bin/mawk "$root/opt/bin/awk"
  # The guest's /lib/modules is this machine's, so these two are told where its own modules are.
  printf '#!/boot/busybox sh\nexec /sbin/modprobe -d /opt/kernel "$@"\n' >"$root/opt/bin/modprobe"
  printf '#!/boot/busybox sh\nexec /sbin/modinfo -b /opt/kernel "$@"\n' >"$root/opt/bin/modinfo"
  chmod +x "$root"/opt/bin/mod*
  echo 'root:x:0:0::/:/bin/bash' >"$root/etc/passwd"
  (cd "$root" && find . | cpio -o -H newc -R 0:0 --quiet)
}
