# Scrapes a Tapeloop on this machine. Run it as it is, with prometheus --config.file=prometheus.yml,
# or copy the rule file and the job into your own configuration. See docs/metrics.md.
global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files:
  - tapeloop.rules.yml

scrape_configs:
  # TapeloopDown and the dashboard's "Up" go by this name.
  - job_name: tapeloop
    static_configs:
      # One for each library.
      - targets: ["127.0.0.1:3302"]
    # For a library with a token, as any on another machine has, and with TLS (docs/security.md):
    # scheme: https
    # tls_config:
    #   ca_file: /etc/prometheus/tapeloop.crt
    # authorization:
    #   credentials_file: /etc/prometheus/tapeloop.token
