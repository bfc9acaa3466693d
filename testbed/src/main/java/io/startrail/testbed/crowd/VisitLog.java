package io.startrail.testbed.crowd;

import io.startrail.testbed.wide.Cost;
import io.startrail.testbed.wide.DelayedTraffic;
import java.time.Instant;
import java.util.Comparator;

/** Says in a few lines where one reader's time went, and whom its bytes came from. */
final class VisitLog {
  private VisitLog() {}

  static String of(String reader, Visit.Result visit, Cost cost, DelayedTraffic traffic) {
    long start = visit.startMillis();
    Long lookup = cost.firstMillis().get("GET_PROVIDERS");
    StringBuilder text =
        new StringBuilder(
            "%s at %s: %s, first byte +%.0f ms, %s +%.0f ms\n"
                .formatted(
                    reader,
                    Instant.ofEpochMilli(start),
                    lookup == null ? "no lookup" : "lookup heard +" + (lookup - start) + " ms",
                    visit.firstByteMillis(),
                    visit.failed() ? "failed" : "last byte",
                    visit.lastByteMillis()));
    traffic.flows().stream()
        .filter(flow -> flow.to().equals(reader))
        .sorted(Comparator.comparingLong(DelayedTraffic.Flow::firstMillis))
        .forEach(
            flow ->
                text.append(
                    "  %-24s round trip %3d ms, first packet %+6d ms, %8d bytes over %s\n"
                        .formatted(
                            flow.from(),
                            flow.roundTripMillis(),
                            flow.firstMillis() - start,
                            flow.bytes(),
                            flow.isQuic() ? "QUIC" : "TCP")));
    return text.toString();
  }
}
