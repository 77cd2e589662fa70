# shellcheck shell=bash
# One tar on a loop, during which the loop initializes and the test loses frames. A drive is loaded.
export TAPE=$tape0
# st notices an earlier reset only at its next CHECK CONDITION, and then refuses commands until a rewind.
eventually mt rewind
mt eod
mt rewind
head -c 12M /dev/urandom >/tmp/archived
cat >/tmp/checkpoint <<'END'
#!/bin/bash
. /boot/profile
case $TAR_CHECKPOINT in
  200) echo 1 | tee /sys/class/fc_host/host*/issue_lip >/dev/null & ;;
  400) echo "asking for a neighbour." ;;
  1200) wait_for "done.a neighbour" 200 ;;
esac
END
chmod +x /tmp/checkpoint
lips=$(<"$(fc_host)/statistics/lip_count")
ask losses
tar -c --checkpoint=200 --checkpoint-action=exec=/tmp/checkpoint -C /tmp archived
# One each for issue_lip, the test's LIP, and the neighbour's coming and going.
(($(<"$(fc_host)/statistics/lip_count") >= lips + 4))
mt rewind
tar -d -C /tmp
mt eod
expect 'At block 1230\.' mt tell
