# shellcheck shell=bash
# The shared guest: runs each job's script with an FCoE controller of its own, and removes the controller afterwards.
fcoe=/sys/bus/fcoe
for ((job = 1; ; job++)); do
  echo "waiting for job $job"
  until [[ -e job$job/mode ]]; do sleep 0.2; done
  until [[ $(</sys/class/net/eth0/carrier) == 1 ]]; do sleep 0.2; done
  echo eth0 >$fcoe/ctlr_create
  controller=$(echo $fcoe/devices/ctlr_*)
  cat "job$job/mode" >"$controller/mode"
  echo 1 >"$controller/enabled"
  dmesg -C
  (cd "job$job" && timeout 500 bash -c '. /boot/profile; . ./script' >output 2>&1 && touch passed)
  echo eth0 >$fcoe/ctlr_destroy
  while compgen -G '/sys/class/scsi_host/host*' >/dev/null || [[ -e $controller ]]; do sleep 0.2; done
done
