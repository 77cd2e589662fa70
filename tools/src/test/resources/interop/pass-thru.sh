# shellcheck shell=bash disable=SC2154
# Two L700e frames of 216 cells, each with a drive. The operator has put NEW001L4 into the first frame's CAP.
find_library
wait_for /dev/sch1
wait_for /dev/sg3
for changer in $(lsscsi -g | awk '/mediumx/ {print $NF}'); do
  for _ in 1 2 3; do sg_turs "$changer" >/dev/null 2>&1 || true; done
  if [[ $(mtx -f "$changer" status) == *NEW001* ]]; then first=$changer; else second=$changer; fi
done

# Slots 217 and 218 are the pass-thru port.
expect 'Storage Element 219 IMPORT/EXPORT:Full :VolumeTag=NEW001' mtx -f "$first" status
mtx -f "$first" load 219 0
tar -cf "$tape0" -C /usr share/doc/mtx
mtx -f "$first" eepos 3 unload 217 0
expect 'Storage Element 217 IMPORT/EXPORT:Full :VolumeTag=NEW001' mtx -f "$second" status
mtx -f "$second" load 217 0
expect 'Storage Element 217 IMPORT/EXPORT:Empty' mtx -f "$first" status
tar -df "$tape1" -C /usr
