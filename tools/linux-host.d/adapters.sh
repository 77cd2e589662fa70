# shellcheck shell=bash
# The guest's Fibre Channel adapters. Each is a `tapeloop adapter` process, which QEMU reaches over a socket.

adapter_pids=()

# Starts an adapter for each --adapter value that is not a socket already, and adds them all to qemu.
plug_in_adapters() {
  local address socket n=0
  for address; do
    if [[ $address == unix:* ]]; then
      socket=${address#unix:}
      [[ -S $socket ]] || fail "nothing listens on $address; start tapeloop adapter first"
    else
      socket=$job/adapter$n.sock
      : >"$log.adapter$n.log"
      "$tapeloop" adapter --socket "$socket" --attach "$address" --port-name "$(printf '21:%02x:%s' $n "$mac")" \
        </dev/null >>"$log.adapter$n.log" 2>&1 &
      adapter_pids[n]=$!
    fi
    socket=${socket//\\/\\\\}
    # Only a device behind a root port has a PCI Express link for its driver to report.
    qemu+=(-device "pcie-root-port,id=slot$n,chassis=$((n + 1))" -device "$(printf \
      '{"driver":"vfio-user-pci","bus":"slot%d","socket":{"type":"unix","path":"%s"},"x-msg-timeout":60000}' \
      $n "${socket//\"/\\\"}")")
    n=$((n + 1))
  done
  for n in "${!adapter_pids[@]}"; do await_adapter "$n"; done
}

await_adapter() {
  local file=$log.adapter$1.log deadline=$((SECONDS + ${limit:-300}))
  until grep -qF Ready. "$file"; do
    kill -0 "${adapter_pids[$1]}" 2>/dev/null || fail "the adapter did not start: $(tail -1 "$file")"
    [[ $limit == 0 ]] || ((SECONDS < deadline)) || fail "the adapter is still not ready; see $file" 124
    sleep 0.1
  done
}

stop_adapters() {
  local pid
  for pid in "${adapter_pids[@]}"; do
    kill "$pid" 2>/dev/null || true
    wait "$pid" || true
  done
}
