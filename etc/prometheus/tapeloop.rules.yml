# Alerts for Tapeloop. After a change: promtool test rules tapeloop.rules.test.yml
groups:
  - name: tapeloop
    rules:
      - alert: TapeloopDown
        expr: up{job="tapeloop"} == 0
        for: 1m
        labels:
          severity: critical
        annotations:
          summary: "{{ $labels.instance }} does not answer"

      # The wait leaves an operator time to open the door and close it again.
      - alert: TapeloopNotReady
        expr: tapeloop_ready == 0
        for: 5m
        labels:
          severity: critical
        annotations:
          summary: "Hosts cannot use {{ $labels.instance }}; /healthz says why"

      # Every port counts the same LIP, so this takes the busiest and not the sum.
      # A host that joins or leaves causes one, and so does each tapeloop host command.
      - alert: TapeloopLipStorm
        expr: |
          max without (port) (sum without (reason) (rate(tapeloop_fc_loop_initializations_total[2m]))) * 60 > 20
        for: 3m
        labels:
          severity: warning
        annotations:
          summary: 'The loop of {{ $labels.instance }} initializes {{ $value | printf "%.0f" }} times a minute'

      # Not rec, with which a host also polls a slow command, and not authentication, which follows every LIP.
      - alert: TapeloopRecoveriesRising
        expr: |
          sum without (kind) (increase(tapeloop_fc_recoveries_total{kind=~"srr_.+|abts"}[10m])) > 5
        labels:
          severity: warning
        annotations:
          summary: "Hosts keep retrying or aborting exchanges with {{ $labels.port }} of {{ $labels.instance }}"

      # The time that a device takes does not count here. The library gives up after 60 s for data, and 300 s for FCP_CONF.
      - alert: TapeloopExchangeStuck
        expr: tapeloop_fc_exchange_longest_wait_seconds > 30
        labels:
          severity: warning
        annotations:
          summary: "An exchange on {{ $labels.port }} of {{ $labels.instance }} is waiting for its host"

      # A command may run for hours while its drive works through a tape, or queue behind slow moves.
      - alert: TapeloopCommandStuck
        expr: |
          tapeloop_fc_exchange_oldest_age_seconds > 900
            unless on (job, instance, port)
              label_replace(increase(tapeloop_drive_medium_bytes_total[15m]), "port", "$1", "drive", "(.+)") > 0
            unless on (job, instance)
              increase(tapeloop_changer_moves_total{outcome="moved"}[15m]) > 0
        labels:
          severity: critical
        annotations:
          summary: "A command on {{ $labels.port }} of {{ $labels.instance }} makes no progress; check the disk"

      # Cartridges take space only as they are written, so they can promise more than the disk holds.
      - alert: TapeloopDiskLow
        expr: tapeloop_data_free_bytes / tapeloop_data_size_bytes < 0.10
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: "The data folder of {{ $labels.instance }} has {{ $value | humanizePercentage }} of its disk left"

      - alert: TapeloopDiskNearlyFull
        expr: tapeloop_data_free_bytes < 2 * 1024 ^ 3
        labels:
          severity: critical
        annotations:
          summary: "The data folder of {{ $labels.instance }} has {{ $value | humanize1024 }}B left"

      - alert: TapeloopNoRoom
        expr: tapeloop_disk_early_warning == 1
        labels:
          severity: critical
        annotations:
          summary: "Every tape of {{ $labels.instance }} ends early, for lack of room on the disk"

      - alert: TapeloopVaultFailing
        expr: tapeloop_vault_up == 0
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: "Nothing goes to the vault of {{ $labels.instance }}; tapeloop vault status says why"

      - alert: TapeloopVaultBehind
        expr: tapeloop_vault_backlog_age_seconds > 3600
        labels:
          severity: critical
        annotations:
          summary: "{{ $labels.instance }} has had data that is not in its vault for {{ $value | humanizeDuration }}"

      - alert: TapeloopVaultLostData
        expr: tapeloop_vault_missing_objects > 0
        labels:
          severity: critical
        annotations:
          summary: "The vault of {{ $labels.instance }} has lost data; tapeloop vault verify names the cartridges"

      - alert: TapeloopDriveErrors
        expr: increase(tapeloop_drive_errors_total[15m]) > 0
        labels:
          severity: critical
        annotations:
          summary: "{{ $labels.drive }} of {{ $labels.instance }} failed to {{ $labels.direction }} a cartridge"
