# shellcheck shell=bash
# What software FCoE cannot do, and the resets. Both drives are loaded.
find_library
export TAPE=$tape1
generic=/dev/$(ls "/sys/class/scsi_tape/${TAPE#/dev/}/device/scsi_generic")
expect 'QLE2560' cat "$(fc_host)/symbolic_name"
expect '8 Gbit' cat "$(fc_host)/speed"

echo "a short block"
mt rewind
printf 'short' | dd of="$TAPE" status=none
mt stsetoptions sili
mt rewind
[[ $(dd if="$TAPE" bs=4096 count=1 status=none | wc -c) == 5 ]]
mt stclearoptions sili

echo "a long block"
head -c 2M /dev/urandom >/tmp/long
mt rewind
dd if=/tmp/long of="$TAPE" bs=2M status=none
mt rewind
dd if="$TAPE" bs=2M status=none | cmp - /tmp/long

echo "a persistent reservation"
sg_persist -n --out --register --param-sark=0xbeef "$generic"
sg_persist -n --out --reserve --param-rk=0xbeef --prout-type=3 "$generic"
expect 'type: Exclusive Access' sg_persist -n --read-reservation "$generic"
expect '21 00 52 54 00 fc 00 01' sg_persist -n --read-full-status "$generic"

echo "resets"
for scope in device target; do
  sg_reset --no-esc "--$scope" "$generic"
  expect 'Unit Attention' sg_turs -v "$generic"
  eventually sg_turs "$generic"
done
ask "a count of logins"
sg_reset --no-esc --host "$generic"
eventually sg_turs "$generic"
ask "a new login"
sg_persist -n --out --clear --param-rk=0xbeef "$generic"
(($(<"$(fc_host)/statistics/rx_frames") > 0))
