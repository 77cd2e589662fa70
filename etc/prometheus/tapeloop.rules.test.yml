# promtool test rules tapeloop.rules.test.yml
# There is a sample a minute. In each test, instance "bad" must fire and the others must not.
rule_files:
  - tapeloop.rules.yml

tests:
  - name: down, but not for a restart or another job
    interval: 1m
    input_series:
      - {series: 'up{job="tapeloop", instance="bad"}', values: 1 0 0 0}
      - {series: 'up{job="tapeloop", instance="restarted"}', values: 1 1 0 1}
      - {series: 'up{job="node", instance="other"}', values: 0 0 0 0}
    alert_rule_test:
      - {alertname: TapeloopDown, eval_time: 1m, exp_alerts: []}
      - alertname: TapeloopDown
        eval_time: 2m
        exp_alerts:
          - exp_labels: {severity: critical, job: tapeloop, instance: bad}
            exp_annotations: {summary: bad does not answer}

  - name: not ready, but not for a short visit through the door
    interval: 1m
    input_series:
      - {series: 'tapeloop_ready{instance="bad"}', values: 1 0x10}
      - {series: 'tapeloop_ready{instance="visited"}', values: 1 1 1 0 0 0 0 1}
    alert_rule_test:
      - {alertname: TapeloopNotReady, eval_time: 5m, exp_alerts: []}
      - alertname: TapeloopNotReady
        eval_time: 6m
        exp_alerts:
          - exp_labels: {severity: critical, instance: bad}
            exp_annotations: {summary: Hosts cannot use bad; /healthz says why}

  - name: a LIP storm, but not a burst, and not a few LIPs that many ports see
    interval: 1m
    input_series:
      - {series: 'tapeloop_fc_loop_initializations_total{instance="bad", port="changer", reason="loop_failure"}', values: 0+15x10}
      - {series: 'tapeloop_fc_loop_initializations_total{instance="bad", port="changer", reason="new_port"}', values: 0+15x10}
      - {series: 'tapeloop_fc_loop_initializations_total{instance="burst", port="changer", reason="new_port"}', values: 0x4 126x5}
      - {series: 'tapeloop_fc_loop_initializations_total{instance="busy", port="changer", reason="new_port"}', values: 0+15x10}
      - {series: 'tapeloop_fc_loop_initializations_total{instance="busy", port="drive0", reason="new_port"}', values: 0+15x10}
    alert_rule_test:
      - {alertname: TapeloopLipStorm, eval_time: 3m, exp_alerts: []}
      - alertname: TapeloopLipStorm
        eval_time: 6m
        exp_alerts:
          - exp_labels: {severity: warning, instance: bad}
            exp_annotations: {summary: The loop of bad initializes 30 times a minute}

  - name: rising recoveries, but not one lost frame, polling or an old count
    interval: 1m
    input_series:
      - {series: 'tapeloop_fc_recoveries_total{instance="bad", port="drive0", kind="srr_data"}', values: 0x10 1 2 3 4x20}
      - {series: 'tapeloop_fc_recoveries_total{instance="bad", port="drive0", kind="abts"}', values: 0x10 1 2 3 4x20}
      - {series: 'tapeloop_fc_recoveries_total{instance="once", port="drive0", kind="srr_status"}', values: 0x10 1x20}
      - {series: 'tapeloop_fc_recoveries_total{instance="polled", port="changer", kind="rec"}', values: 0+30x30}
      - {series: 'tapeloop_fc_recoveries_total{instance="old", port="drive0", kind="srr_data"}', values: 900x30}
    alert_rule_test:
      - {alertname: TapeloopRecoveriesRising, eval_time: 10m, exp_alerts: []}
      - alertname: TapeloopRecoveriesRising
        eval_time: 15m
        exp_alerts:
          - exp_labels: {severity: warning, instance: bad, port: drive0}
            exp_annotations: {summary: Hosts keep retrying or aborting exchanges with drive0 of bad}
      - {alertname: TapeloopRecoveriesRising, eval_time: 30m, exp_alerts: []}

  - name: an exchange that waits for its host, but not a move of ten minutes
    interval: 1m
    input_series:
      - {series: 'tapeloop_fc_exchange_longest_wait_seconds{instance="bad", port="drive0"}', values: 0 3 63 123 0}
      - {series: 'tapeloop_fc_exchange_longest_wait_seconds{instance="slow", port="changer"}', values: 0x10}
      - {series: 'tapeloop_fc_exchange_oldest_age_seconds{instance="slow", port="changer"}', values: 0+60x10}
    alert_rule_test:
      - {alertname: TapeloopExchangeStuck, eval_time: 1m, exp_alerts: []}
      - alertname: TapeloopExchangeStuck
        eval_time: 2m
        exp_alerts:
          - exp_labels: {severity: warning, instance: bad, port: drive0}
            exp_annotations: {summary: An exchange on drive0 of bad is waiting for its host}
      - {alertname: TapeloopExchangeStuck, eval_time: 10m, exp_alerts: []}
      - {alertname: TapeloopCommandStuck, eval_time: 10m, exp_alerts: []}

  - name: a command without progress, but not a long VERIFY or a queue of slow moves
    interval: 1m
    input_series:
      - {series: 'tapeloop_fc_exchange_oldest_age_seconds{instance="bad", port="drive0"}', values: 0+60x30}
      - {series: 'tapeloop_drive_medium_bytes_total{instance="bad", drive="drive0", direction="write"}', values: 5000x30}
      - {series: 'tapeloop_drive_medium_bytes_total{instance="bad", drive="drive1", direction="write"}', values: 0+5000x30}
      - {series: 'tapeloop_fc_exchange_oldest_age_seconds{instance="verifying", port="drive0"}', values: 0+60x30}
      - {series: 'tapeloop_drive_medium_bytes_total{instance="verifying", drive="drive0", direction="read"}', values: 0+5000x30}
      - {series: 'tapeloop_fc_exchange_oldest_age_seconds{instance="queued", port="changer"}', values: 0+60x30}
      - {series: 'tapeloop_changer_moves_total{instance="queued", outcome="moved"}', values: 0x9 1x9 2x10}
    alert_rule_test:
      - {alertname: TapeloopCommandStuck, eval_time: 15m, exp_alerts: []}
      - alertname: TapeloopCommandStuck
        eval_time: 25m
        exp_alerts:
          - exp_labels: {severity: critical, instance: bad, port: drive0}
            exp_annotations: {summary: A command on drive0 of bad makes no progress; check the disk}

  - name: a disk that fills
    interval: 1m
    input_series:
      - {series: 'tapeloop_data_size_bytes{instance="bad"}', values: 100000000000x10}
      - {series: 'tapeloop_data_free_bytes{instance="bad"}', values: 50000000000 5000000000x7 1073741824}
      - {series: 'tapeloop_data_size_bytes{instance="roomy"}', values: 100000000000x10}
      - {series: 'tapeloop_data_free_bytes{instance="roomy"}', values: 11000000000x10}
    alert_rule_test:
      - {alertname: TapeloopDiskLow, eval_time: 5m, exp_alerts: []}
      - alertname: TapeloopDiskLow
        eval_time: 6m
        exp_alerts:
          - exp_labels: {severity: warning, instance: bad}
            exp_annotations: {summary: The data folder of bad has 5% of its disk left}
      - {alertname: TapeloopDiskNearlyFull, eval_time: 8m, exp_alerts: []}
      - alertname: TapeloopDiskNearlyFull
        eval_time: 9m
        exp_alerts:
          - exp_labels: {severity: critical, instance: bad}
            exp_annotations: {summary: The data folder of bad has 1GiB left}

  - name: cartridges that reach their limit
    interval: 1m
    input_series:
      - {series: 'tapeloop_disk_early_warning{instance="bad"}', values: 0 0 1}
    alert_rule_test:
      - {alertname: TapeloopNoRoom, eval_time: 1m, exp_alerts: []}
      - alertname: TapeloopNoRoom
        eval_time: 2m
        exp_alerts:
          - exp_labels: {severity: critical, instance: bad}
            exp_annotations: {summary: "Every tape of bad ends early, for lack of room on the disk"}

  - name: a vault that is down, but not one that fails once
    interval: 1m
    input_series:
      - {series: 'tapeloop_vault_up{instance="bad"}', values: 0x70}
      - {series: 'tapeloop_vault_backlog_age_seconds{instance="bad"}', values: 0+60x70}
      - {series: 'tapeloop_vault_up{instance="busy"}', values: 1 0 1x68}
      - {series: 'tapeloop_vault_backlog_age_seconds{instance="busy"}', values: 300x70}
    alert_rule_test:
      - {alertname: TapeloopVaultFailing, eval_time: 4m, exp_alerts: []}
      - alertname: TapeloopVaultFailing
        eval_time: 6m
        exp_alerts:
          - exp_labels: {severity: warning, instance: bad}
            exp_annotations: {summary: Nothing goes to the vault of bad; tapeloop vault status says why}
      - {alertname: TapeloopVaultBehind, eval_time: 60m, exp_alerts: []}
      - alertname: TapeloopVaultBehind
        eval_time: 61m
        exp_alerts:
          - exp_labels: {severity: critical, instance: bad}
            exp_annotations: {summary: bad has had data that is not in its vault for 1h 1m 0s}

  - name: a vault that has lost an object
    interval: 1m
    input_series:
      - {series: 'tapeloop_vault_missing_objects{instance="bad"}', values: 0 1 1}
      - {series: 'tapeloop_vault_missing_objects{instance="good"}', values: 0x2}
    alert_rule_test:
      - {alertname: TapeloopVaultLostData, eval_time: 0m, exp_alerts: []}
      - alertname: TapeloopVaultLostData
        eval_time: 2m
        exp_alerts:
          - exp_labels: {severity: critical, instance: bad}
            exp_annotations: {summary: The vault of bad has lost data; tapeloop vault verify names the cartridges}

  - name: a new drive error, but not an old one
    interval: 1m
    input_series:
      - {series: 'tapeloop_drive_errors_total{instance="bad", drive="drive1", direction="write"}', values: 0 0 1x20}
      - {series: 'tapeloop_drive_errors_total{instance="old", drive="drive0", direction="read"}', values: 3x22}
    alert_rule_test:
      - alertname: TapeloopDriveErrors
        eval_time: 2m
        exp_alerts:
          - exp_labels: {severity: critical, instance: bad, drive: drive1, direction: write}
            exp_annotations: {summary: drive1 of bad failed to write a cartridge}
      - {alertname: TapeloopDriveErrors, eval_time: 20m, exp_alerts: []}
