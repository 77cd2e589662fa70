# shellcheck shell=bash
# Logs in to every target at 10.0.0.1 with mutual CHAP and both digests.
ip address add 10.0.0.2/24 dev eth0
mkdir -p /etc/iscsi /run/lock/iscsi /var/lib/iscsi
echo InitiatorName=iqn.2026-12.test:linux >/etc/iscsi/initiatorname.iscsi
for session in discovery.sendtargets node.session; do
  printf "$session.auth.%s\n" 'authmethod = CHAP' 'username = linux' 'password = the-hosts-secret' \
    'username_in = tapeloop' 'password_in = the-librarys-secret'
done >/etc/iscsi/iscsid.conf
printf 'node.conn[0].iscsi.%s = CRC32C\n' HeaderDigest DataDigest >>/etc/iscsi/iscsid.conf
iscsid --foreground >iscsid.log 2>&1 &
disown
iscsiadm -m discovery -t sendtargets -p 10.0.0.1
iscsiadm -m node --login
[[ $(cat /sys/class/iscsi_connection/*/{header,data}_digest | sort -u) == 1 ]]

# What stays the same when the library restarts.
names() { sort /sys/class/iscsi_session/*/targetname; }
