# Run with: promtool test rules alerts.test.yml
# Each alert is checked once where it must be quiet and once where it must fire.
rule_files: [alerts.yml]

tests:
  - interval: 1m
    input_series:
      - {series: 'up{job="startrail"}', values: 1x9 0x20}
    alert_rule_test:
      - {alertname: StartrailDown, eval_time: 12m}
      - alertname: StartrailDown
        eval_time: 16m
        exp_alerts:
          - exp_labels: {job: startrail, severity: critical}
            exp_annotations:
              summary: The agent does not answer. The node may be down, or the port taken.

  - interval: 1m
    input_series:
      - {series: 'startrail_hook_attached{job="startrail", hook="dht"}', values: 1x9 0x20}
      - {series: 'startrail_hook_attached{job="startrail", hook="bitswap"}', values: 0x30}
    alert_rule_test:
      - {alertname: StartrailNotAttached, eval_time: 9m}
      - alertname: StartrailNotAttached
        eval_time: 16m
        exp_alerts:
          - exp_labels: {job: startrail, severity: critical}
            exp_annotations:
              summary: No hook is attached. This version of the host is not supported.

  - interval: 1m
    input_series:
      - {series: 'startrail_problems{job="startrail"}', values: 1x50}
      - {series: 'startrail_config_valid{job="startrail"}', values: 0x19 1x30}
    alert_rule_test:
      - {alertname: StartrailProblem, eval_time: 19m}
      - alertname: StartrailProblem
        eval_time: 36m
        exp_alerts:
          - exp_labels: {job: startrail, severity: warning}
            exp_annotations:
              summary: The node reports a problem. Run startrail status to read it.

  - interval: 1m
    input_series:
      - {series: 'startrail_config_valid{job="startrail"}', values: 1x9 0x20}
    alert_rule_test:
      - {alertname: StartrailBadConfig, eval_time: 12m}
      - alertname: StartrailBadConfig
        eval_time: 16m
        exp_alerts:
          - exp_labels: {job: startrail, severity: warning}
            exp_annotations:
              summary: The config is bad, so a restart would leave the cache off. Run startrail check-config.

  - interval: 1m
    input_series:
      - {series: 'startrail_disk_paused{job="startrail"}', values: 1x4 0x4 1x20}
    alert_rule_test:
      - {alertname: StartrailDiskPaused, eval_time: 15m}
      - alertname: StartrailDiskPaused
        eval_time: 21m
        exp_alerts:
          - exp_labels: {job: startrail, severity: warning}
            exp_annotations:
              summary: Caching is paused because the disk is full or failing.

  - interval: 1m
    input_series:
      - {series: 'startrail_pinned_bytes{job="startrail"}', values: 800x69 895x70}
      - {series: 'startrail_pin_watermark_bytes{job="startrail"}', values: 900x140}
    alert_rule_test:
      - {alertname: StartrailPinsAtWatermark, eval_time: 69m}
      - alertname: StartrailPinsAtWatermark
        eval_time: 135m
        exp_alerts:
          - exp_labels: {job: startrail, severity: info}
            exp_annotations:
              summary: Popular blocks fill the cache. A larger StorageMax would hold more of them.

  - interval: 1m
    input_series:
      - {series: 'startrail_drops_total{job="startrail", reason="wrong_block"}', values: 0+600x40}
      - {series: 'startrail_drops_total{job="startrail", reason="inbox_full"}', values: 0x19 600+600x20}
    alert_rule_test:
      - {alertname: StartrailFallingBehind, eval_time: 19m}
      - alertname: StartrailFallingBehind
        eval_time: 35m
        exp_alerts:
          - exp_labels: {job: startrail, severity: warning}
            exp_annotations:
              summary: The cache drops requests because it cannot keep up.

  - interval: 1m
    input_series:
      - {series: 'startrail_evictions_total{job="startrail", reason="room"}', values: 0+5x20}
      - {series: 'startrail_evictions_total{job="startrail", reason="corrupt"}', values: 0x9 1x10}
    alert_rule_test:
      - {alertname: StartrailCorruptBlocks, eval_time: 9m}
      - alertname: StartrailCorruptBlocks
        eval_time: 12m
        exp_alerts:
          - exp_labels: {job: startrail, severity: warning, reason: corrupt}
            exp_annotations:
              summary: Cached blocks failed their hash check. Check the disk.

  - interval: 1m
    input_series:
      - {series: 'startrail_errors_total{job="startrail"}', values: 0x20}
      - {series: 'startrail_hook_errors_total{job="startrail"}', values: 0x9 1x10}
    alert_rule_test:
      - {alertname: StartrailErrors, eval_time: 9m}
      - alertname: StartrailErrors
        eval_time: 12m
        exp_alerts:
          - exp_labels: {job: startrail, severity: warning}
            exp_annotations:
              summary: The agent survived an unexpected exception. The node's standard error has it.

  - interval: 1m
    input_series:
      - {series: 'startrail_unreachable{job="startrail", cause="alone"}', values: 0x9 1x30}
      - {series: 'startrail_problems{job="startrail"}', values: 0x9 1x30}
    alert_rule_test:
      - {alertname: StartrailUnreachable, eval_time: 12m}
      - alertname: StartrailUnreachable
        eval_time: 16m
        exp_alerts:
          - exp_labels: {job: startrail, cause: alone, severity: warning}
            exp_annotations:
              summary: Peers cannot reach the node. Run startrail status for the line of config that fixes it.
      - {alertname: StartrailProblem, eval_time: 35m}

  - interval: 1m
    input_series:
      - {series: 'startrail_inbound_connections_total{job="startrail"}', values: 0+1x100 100x200}
      - {series: 'startrail_announced_addresses{job="startrail", scope="public"}', values: 1x300}
    alert_rule_test:
      - {alertname: StartrailNobodyDialsIn, eval_time: 150m}
      - alertname: StartrailNobodyDialsIn
        eval_time: 230m
        exp_alerts:
          - exp_labels: {job: startrail, severity: info}
            exp_annotations:
              summary: The node announces a public address, and nobody has dialled it for two hours. Check the firewall.

  - interval: 1m
    input_series:
      - {series: 'startrail_site_problems{job="startrail", site="/ipns/a.test"}', values: 0x9 1x30}
    alert_rule_test:
      - {alertname: StartrailSiteProblem, eval_time: 20m}
      - alertname: StartrailSiteProblem
        eval_time: 26m
        exp_alerts:
          - exp_labels: {job: startrail, site: /ipns/a.test, severity: warning}
            exp_annotations:
              summary: A followed site or an upload has a problem. Run startrail sites to read it.

  # A pin has a series only from the moment that it is damaged.
  - interval: 1m
    input_series:
      - {series: 'startrail_site_problems{job="startrail", site="/ipfs/bafy"}', values: _x10 1x30}
    alert_rule_test:
      - alertname: StartrailSiteProblem
        eval_time: 26m
        exp_alerts:
          - exp_labels: {job: startrail, site: /ipfs/bafy, severity: warning}
            exp_annotations:
              summary: A followed site or an upload has a problem. Run startrail sites to read it.

  - interval: 1m
    input_series:
      - {series: 'startrail_site_findable{job="startrail", instance="lost", site="a", answer="no"}', values: 0x9 1x30}
      - {series: 'startrail_site_findable{job="startrail", instance="cut", site="a", answer="lan_only"}', values: 0x9 1x30}
      - {series: 'startrail_announced_addresses{job="startrail", instance="cut", scope="public"}', values: 1x40}
      - {series: 'startrail_site_findable{job="startrail", instance="office", site="a", answer="lan_only"}', values: 1x40}
      - {series: 'startrail_announced_addresses{job="startrail", instance="office", scope="public"}', values: 0x40}
      - {series: 'startrail_site_findable{job="startrail", instance="well", site="a", answer="yes"}', values: 1x40}
    alert_rule_test:
      - {alertname: StartrailSiteNotFindable, eval_time: 20m}
      - alertname: StartrailSiteNotFindable
        eval_time: 26m
        exp_alerts:
          - exp_labels: {job: startrail, instance: lost, site: a, severity: warning}
            exp_annotations:
              summary: A stranger's lookup does not find a followed site. Run startrail sites and startrail status.
          - exp_labels: {job: startrail, instance: cut, site: a, severity: warning}
            exp_annotations:
              summary: A stranger's lookup does not find a followed site. Run startrail sites and startrail status.

  - interval: 1m
    input_series:
      - {series: 'startrail_gateway_refusals_total{job="startrail", reason="address_limit"}', values: 0x9 1+1x30}
      - {series: 'startrail_gateway_refusals_total{job="startrail", reason="wait_limit"}', values: 0x9 50x30}
    alert_rule_test:
      - {alertname: StartrailGatewayRefuses, eval_time: 20m}
      - alertname: StartrailGatewayRefuses
        eval_time: 27m
        exp_alerts:
          - exp_labels: {job: startrail, reason: address_limit, severity: warning}
            exp_annotations:
              summary: The gateway turns clients away. Name your proxies in Gateway.TrustedProxies, or raise its limits.
