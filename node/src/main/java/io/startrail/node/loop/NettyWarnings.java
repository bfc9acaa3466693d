package io.startrail.node.loop;

/** Silences Netty's start-up warnings. Only a main method should, as it sets system properties. */
public final class NettyWarnings {
  private NettyWarnings() {}

  public static void avoid() {
    // Netty names its channels after a MAC address, and warns in a container that has none.
    System.getProperties().putIfAbsent("io.netty.machineId", "02:00:00:00:00:00");
    // From JDK 24 on, its use of Unsafe prints four lines of warning.
    if (Runtime.version().feature() >= 24) {
      System.getProperties().putIfAbsent("io.netty.noUnsafe", "true");
    }
  }
}
