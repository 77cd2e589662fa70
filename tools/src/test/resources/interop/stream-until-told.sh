# shellcheck shell=bash
# Writes two files and reads them back, round after round, until the file "enough" appears. Any I/O error ends it.
mtx load 2 1
head -c 2M /dev/urandom >/tmp/block
echo streaming
until [[ -e enough ]]; do
  mt -f "$tape1" rewind
  for size in 256K 10240; do
    dd if=/tmp/block of="$tape1" bs=$size status=none
  done
  mt -f "$tape1" rewind
  for size in 256K 10240; do
    dd if="$tape1" bs=$size status=none | cmp - /tmp/block
  done
done
