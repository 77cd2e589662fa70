#!/usr/bin/env bash
# Fills a small file system under a library. Run it in a mount namespace of its own, with the tapeloop command as its argument.
set -euo pipefail
tapeloop=$1
export JAVA_OPTS=-XX:TieredStopAtLevel=1

mkdir disk
mount -t tmpfs -o size=16m tmpfs disk
head -c 3000000 /dev/urandom >backup

serve() {
  rm -f serve.log
  "$tapeloop" serve --data disk/data --cartridges 4 --topology private-loop --fibre 127.0.0.1:0 --http 127.0.0.1:0 >serve.log 2>&1 &
  server=$!
  until grep -qs '^HTTP' serve.log; do kill -0 "$server" && sleep 0.2; done
  http=$(sed -n 's,^HTTP *http://\([0-9.:]*\).*,\1,p' serve.log)
  hub=$(sed -n 's/^Loop *\([0-9.:]*\).*/\1/p' serve.log)
}
host() { "$tapeloop" host --attach "loop:$hub" "$@"; }
health() {
  exec 3<>"/dev/tcp/${http/://}"
  printf 'GET /healthz HTTP/1.1\r\nHost: %s\r\nConnection: close\r\n\r\n' "$http" >&3
  echo "$1: $(tr -d '\r' <&3 | sed -n '1s/^HTTP\S* \([0-9]*\).*/\1/p;$p' | paste -sd ' ')"
}
fill() { if cat /dev/zero >>disk/filler 2>/dev/null; then exit 1; fi; }
trap 'kill "$server"' EXIT

serve
host write backup --cartridge TL0001L4
host write backup --cartridge TL0002L4
host move drive:0 home
host move drive:1 home

# A batch that is too large, and one that meets a shortage which free bytes do not show.
if "$tapeloop" cartridge create --count 5000 --http "$http" 2>&1; then exit 1; fi
mount -o "remount,nr_inodes=$(($(df --output=iused disk | tail -1) + 50))" disk
if "$tapeloop" cartridge create --count 100 --http "$http" 2>&1; then exit 1; fi
test ! -e disk/data/scratch

fill
health full
host move slot:3 slot:9
if "$tapeloop" library create NEW001L4 --http "$http" 2>&1; then exit 1; fi
echo "folders: $(cd disk/data/cartridges && echo *)"
host read - --cartridge TL0001L4 --file 0 | cmp - backup
"$tapeloop" cartridge delete TL0004L4 --yes --data disk/data

# As in a folder of the first release, or when another program has taken the reserve's room.
kill "$server" && wait "$server"
rm disk/data/reserve
fill
serve
if host move slot:9 slot:3 2>&1; then exit 1; fi
health 'no reserve'
"$tapeloop" cartridge delete TL0002L4 --yes --http "$http"
host move slot:9 slot:3
rm disk/filler
health freed
