# shellcheck shell=bash
set -Eeuo pipefail
trap 'echo "line $LINENO failed: $BASH_COMMAND"; dmesg | tail -n 20' ERR

# The tape device of the drive in a bay. Linux numbers drives as they log in, so go by serial number.
# It asks the generic device, since st refuses every ioctl after a reset.
drive_in_bay() {
  for device in /sys/class/scsi_tape/nst?; do
    wait_for "$device/device/generic" >&2
    echo "$(sg_inq -p 0x80 "/dev/$(ls "$device/device/scsi_generic")" | tail -n 1) /dev/${device##*/}"
  done | sort | awk -v line=$(($1 + 1)) 'NR == line {print $NF}'
}

find_library() {
  wait_for_library 2
  tape0=$(drive_in_bay 0) tape1=$(drive_in_bay 1)
}

# expect TEXT COMMAND...: the command's output holds the text, whatever its exit status.
expect() {
  local output
  output=$("${@:2}" 2>&1) || true
  grep -qE -- "$1" <<<"$output" || { echo "no '$1' in: $output"; return 1; }
}

# Runs a function for each drive at once.
on_both() {
  "$1" "$tape0" 0 &
  local first=$!
  "$1" "$tape1" 1
  wait $first
}

names() {
  grep -l 'FCP Target' /sys/class/fc_remote_ports/*/roles | while read -r roles; do
    cat "${roles%roles}port_name" "${roles%roles}node_name" | xargs
  done | sort
}

# What mtx status says, but for the changer's device name, which depends on the order of the logins.
inventory() {
  mtx status | sed '1s,/dev/sg[0-9]*,,'
}

archives=(share/doc/mtx share/doc/sg3-utils bin/bash)
block_sizes=(1 2 3 511 2047 2049 10240 65537 262145 1048576)

compare_archives() {
  for file in 2 0 1; do
    mt -f "$1" rewind
    ((file == 0)) || mt -f "$1" fsf $file
    tar -df "$1" -C /usr "${archives[file]}"
  done
}

compare_blocks() {
  mt -f "$1" rewind
  mt -f "$1" fsf ${#archives[@]}
  for size in "${block_sizes[@]}"; do
    dd if="$1" bs="$size" status=none | cmp - <(head -c $((3 * size)) "random$2")
  done
}
