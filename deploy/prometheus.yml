# Scrapes Remora probes through snmp_exporter.
scrape_configs:
  - job_name: remora
    scrape_interval: 30s
    metrics_path: /snmp
    params:
      module: [remora]
      # snmp_exporter before 0.23 ignores this.
      auth: [remora]
    static_configs:
      - targets: [probe-a.example:161, probe-b.example:161]
    relabel_configs:
      - source_labels: [__address__]
        target_label: __param_target
      - source_labels: [__address__]
        target_label: instance
      # Where snmp_exporter listens.
      - target_label: __address__
        replacement: 127.0.0.1:9116
