# shellcheck shell=bash
# For an L700 with its default options, unless the test has set these.
: "${identity:=STK +L700}" "${cells:=678}" "${slots:=698}" "${cartridges:=20}" "${refusal:=Drive needs offline before move}"
find_library
expect "2 Drives, $slots Slots \( $((slots - cells)) Import/Export \)" mtx status
expect "Storage Element $cartridges:Full :VolumeTag=.?TL0*$cartridges" mtx status
expect "$identity" lsscsi
mtx transfer "$cartridges" "$cells"
mtx load 1 0
mtx load 2 1

write_tape() {
  for archive in "${archives[@]}"; do
    mt -f "$1" rewind
    mt -f "$1" eod
    tar -cf "$1" -C /usr "$archive"
  done
  head -c 3M /dev/urandom >"random$2"
  for size in "${block_sizes[@]}"; do
    dd if="random$2" of="$1" bs="$size" count=3 iflag=fullblock status=none
  done
}
on_both write_tape
on_both compare_archives
on_both compare_blocks

# The robot cannot take a tape that the drive has not let go of.
expect "$refusal" mtx unload 1 0
mt -f "$tape0" offline
mt -f "$tape1" offline
mtx unload 1 0
mtx unload 2 1
mtx load 2 0
mtx load 1 1
inventory >elements
names >ports
