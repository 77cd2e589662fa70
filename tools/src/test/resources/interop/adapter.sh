# shellcheck shell=bash
# What the scripts for a guest with the adapter share.

fc_host() { echo /sys/class/fc_host/host*; }

# ask NAME: has the test do something, and waits until it has.
ask() {
  echo "asking for $1."
  wait_for "done.$1" 200
}

# eventually COMMAND...: it succeeds within two minutes.
eventually() {
  for _ in $(seq 240); do
    "$@" >/dev/null 2>&1 && return
    sleep 0.5
  done
  "$@"
}

targets_online() {
  [[ $(grep -l 'FCP Target' /sys/class/fc_remote_ports/*/roles | sed 's/roles$/port_state/' | xargs -r cat | grep -c Online) == "$1" ]]
}
