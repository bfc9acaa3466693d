package io.startrail.node.transport.quic;

import io.netty.handler.codec.quic.Quic;
import io.startrail.common.LogLines;

/** Loads QUIC's native library when it is first needed, and says once if that fails. */
public final class QuicLibrary {
  static final String MISSING = "QUIC's native library did not load";

  private static final boolean LOADED = load();

  private QuicLibrary() {}

  public static boolean isLoaded() {
    return LOADED;
  }

  private static boolean load() {
    Throwable failure = Quic.unavailabilityCause();
    if (failure != null) {
      LogLines.print("node: going without QUIC, as its native library did not load: " + failure);
    }
    return failure == null;
  }
}
