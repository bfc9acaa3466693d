groups:
  - name: startrail
    rules:
      - alert: StartrailDown
        expr: up{job="startrail"} == 0
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: The agent does not answer. The node may be down, or the port taken.

      - alert: StartrailNotAttached
        expr: max without (hook) (startrail_hook_attached) == 0
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: No hook is attached. This version of the host is not supported.

      - alert: StartrailProblem
        expr: >-
          startrail_problems > 0 unless (startrail_disk_paused == 1 or startrail_config_valid == 0
          or max without (cause) (startrail_unreachable) == 1
          or max without (site) (startrail_site_problems) > 0)
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: The node reports a problem. Run startrail status to read it.

      - alert: StartrailBadConfig
        expr: startrail_config_valid == 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: The config is bad, so a restart would leave the cache off. Run startrail check-config.

      - alert: StartrailDiskPaused
        expr: startrail_disk_paused == 1
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: Caching is paused because the disk is full or failing.

      - alert: StartrailPinsAtWatermark
        expr: startrail_pinned_bytes / startrail_pin_watermark_bytes > 0.98
        for: 1h
        labels: {severity: info}
        annotations:
          summary: Popular blocks fill the cache. A larger StorageMax would hold more of them.

      - alert: StartrailFallingBehind
        expr: sum without (reason) (rate(startrail_drops_total{reason=~"inbox_full|reply_queue_full"}[5m])) > 1
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: The cache drops requests because it cannot keep up.

      - alert: StartrailGatewayRefuses
        expr: rate(startrail_gateway_refusals_total[5m]) > 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: The gateway turns clients away. Name your proxies in Gateway.TrustedProxies, or raise its limits.

      - alert: StartrailCorruptBlocks
        expr: increase(startrail_evictions_total{reason="corrupt"}[1h]) > 0
        labels: {severity: warning}
        annotations:
          summary: Cached blocks failed their hash check. Check the disk.

      - alert: StartrailErrors
        expr: increase(startrail_errors_total[15m]) + increase(startrail_hook_errors_total[15m]) > 0
        labels: {severity: warning}
        annotations:
          summary: The agent survived an unexpected exception. The node's standard error has it.

      - alert: StartrailUnreachable
        expr: startrail_unreachable == 1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: Peers cannot reach the node. Run startrail status for the line of config that fixes it.

      - alert: StartrailNobodyDialsIn
        expr: increase(startrail_inbound_connections_total[1h]) == 0 and max without (scope) (startrail_announced_addresses{scope="public"}) > 0
        for: 1h
        labels: {severity: info}
        annotations:
          summary: The node announces a public address, and nobody has dialled it for two hours. Check the firewall.

      - alert: StartrailSiteProblem
        expr: startrail_site_problems > 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: A followed site or an upload has a problem. Run startrail sites to read it.

      - alert: StartrailSiteNotFindable
        expr: >-
          max without (answer) (startrail_site_findable{answer=~"no|undialable|root_only"}
          or (startrail_site_findable{answer="lan_only"}
          and ignoring (site, answer, scope) startrail_announced_addresses{scope="public"} > 0)) == 1
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: A stranger's lookup does not find a followed site. Run startrail sites and startrail status.
