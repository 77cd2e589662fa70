# shellcheck shell=bash
find_library
names | diff ports -
[[ $(wc -l <ports) == "${targets:-3}" ]]
inventory | diff elements -
# The cartridges changed drives.
tape=$tape0 tape0=$tape1 tape1=$tape
on_both compare_archives
on_both compare_blocks
