package io.startrail.retrieval;

import io.startrail.addresses.Multiaddr;
import io.startrail.bitswap.MalformedException;
import io.startrail.retrieval.client.ScopedUrl;

/** A router's answer is refused with a cause, or each gateway in it has a URL that reads back. */
public final class ProviderRecordsFuzzer {
  private ProviderRecordsFuzzer() {}

  public static void fuzzerTestOneInput(byte[] json) {
    boolean unused = accepts(json);
  }

  static boolean accepts(byte[] json) {
    try {
      ProviderRecords.read(json, ProviderRecordsFuzzer::check);
      return true;
    } catch (MalformedException expected) {
      return false;
    }
  }

  private static void check(ProviderRecords.Entry record) {
    if (record.addresses().size() > ProviderRecords.MOST_IN_A_LIST) {
      throw new AssertionError("more addresses than the limit");
    }
    ScopedUrl gateway = Gateways.among(record.addresses(), Multiaddr::scope);
    try {
      if (gateway != null && !ScopedUrl.parse(gateway.toString()).path().equals(gateway.path())) {
        throw new AssertionError(gateway + " reads back as another URL");
      }
    } catch (MalformedException e) {
      throw new AssertionError(gateway + " does not read back", e);
    }
  }
}
