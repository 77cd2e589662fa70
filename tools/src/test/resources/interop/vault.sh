# shellcheck shell=bash
# Two drives write 64 MiB through a cache of 16 MiB. The guest keeps the data and the devices' names for the restore.
find_library
kept=/tmp/vault-test

identity() {
  identities 2
  inventory
}

write_files() {
  tar -cf "$1" -C /usr share/doc/mtx
  dd if="$kept/data$2" of="$1" bs=256k status=none
  mt -f "$1" offline
}

read_files() {
  mt -f "$1" fsf 1
  dd if="$1" bs=256k status=none | cmp - "$kept/data$2"
  mt -f "$1" rewind
  tar -df "$1" -C /usr share/doc/mtx
}

back_up() {
  mkdir -p $kept
  for bay in 0 1; do
    head -c 32M /dev/urandom >$kept/data$bay
    mtx load $((bay + 1)) $bay
  done
  on_both write_files
  mtx unload 21 0
  mtx unload 22 1
  identity >$kept/identity
}

restore() {
  identity | diff $kept/identity -
  mtx load 21 0
  mtx load 22 1
  on_both read_files
  rm -r $kept
}
