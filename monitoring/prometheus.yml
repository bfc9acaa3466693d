global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files: [alerts.yml]

scrape_configs:
  # The StartrailDown alert goes by this job name.
  - job_name: startrail
    static_configs:
      - targets: ["127.0.0.1:9464"]
