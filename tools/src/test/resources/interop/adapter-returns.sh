# shellcheck shell=bash
# Nothing here helps Linux to find its devices again. A drive is loaded.
head -c 1M /dev/urandom >/tmp/kept
eventually mt -f "$tape0" rewind
tar -cf "$tape0" -C /tmp kept

restores() {
  find_library && mtx status && mt -f "$tape0" rewind && tar -df "$tape0" -C /tmp
}

for loss in "a pulled fibre" "a stopped library"; do
  ask "$loss"
  eventually targets_online 0
  ask "the end of $loss"
  eventually targets_online 3
  eventually restores
done

if [[ $(<"$(fc_host)/port_type") == *oop* ]]; then
  addresses=$(cat /sys/class/fc_remote_ports/*/port_id)
  has_moved() { [[ $(cat /sys/class/fc_remote_ports/*/port_id) != "$addresses" ]] && targets_online 3; }
  ask "another address"
  eventually has_moved
  eventually restores
fi

# The changer's driver holds on to the adapter's.
rmmod ch qla2xxx
[[ ! -e /dev/nst0 ]]
modprobe -a ch qla2xxx
eventually restores
