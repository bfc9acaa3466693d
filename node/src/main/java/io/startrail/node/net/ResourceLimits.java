package io.startrail.node.net;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The limits that follow from the size of the heap and from the process's file descriptors. */
public final class ResourceLimits {
  private static final long HEAP = Runtime.getRuntime().maxMemory();

  /** Half of the descriptors are left for files, so peers cannot starve the stores. */
  public static final int SOCKETS = (int) Math.min(2048, Math.min(descriptors() / 2, HEAP >> 19));

  /** For unfinished messages and unread replies. The minimum fits two of the largest messages. */
  static final long STREAM_BYTES = Math.max(10 << 20, HEAP / 6);

  /** For the node's own blocks on their way to peers. */
  public static final long DELIVERY_BYTES = HEAP / 16;

  /** For the provider records of each DHT. A record takes about 0.5 kB, and at most 1.7 kB. */
  public static final long PROVIDER_BYTES = Math.min(64 << 20, HEAP / 16);

  /** For the values of each DHT. */
  public static final long VALUE_BYTES = Math.min(16 << 20, HEAP / 64);

  private ResourceLimits() {}

  private static long descriptors() {
    try {
      Matcher limit =
          Pattern.compile("Max open files +([0-9]{1,18}) ")
              .matcher(Files.readString(Path.of("/proc/self/limits")));
      return limit.find() ? Long.parseLong(limit.group(1)) : Long.MAX_VALUE;
    } catch (IOException notLinux) {
      return Long.MAX_VALUE;
    }
  }
}
