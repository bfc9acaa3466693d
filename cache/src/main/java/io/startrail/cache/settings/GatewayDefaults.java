package io.startrail.cache.settings;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The gateway's automatic limits. The heap and the descriptors are the host's, so it gets a share.
 */
final class GatewayDefaults {
  private static final long HEAP = Runtime.getRuntime().maxMemory();
  private static final long HEAP_PER_CONNECTION = 64 << 10;
  private static final long HEAP_PER_REQUEST = 2 << 20;

  static final int CONNECTIONS = connections(HEAP, descriptors());
  static final int REQUESTS = (int) Math.max(32, Math.min(1024, HEAP / HEAP_PER_REQUEST));

  private GatewayDefaults() {}

  static int connections(long heapBytes, long descriptors) {
    long most = Math.min(heapBytes / HEAP_PER_CONNECTION, descriptors / 4);
    return (int) Math.max(2, Math.min(4096, most));
  }

  static int connectionsPerAddress(Settings settings) {
    return Math.max(1, settings.get(Options.GATEWAY_CONNECTIONS) / 2);
  }

  /** Never all the connections, as a response under way does not give way to another address. */
  static int requestsPerAddress(Settings settings) {
    int all =
        Math.min(settings.get(Options.GATEWAY_REQUESTS), settings.get(Options.GATEWAY_CONNECTIONS));
    return Math.max(1, Math.min(64, all / 4));
  }

  private static long descriptors() {
    try {
      String limits = Files.readString(Path.of("/proc/self/limits"));
      Matcher openFiles = Pattern.compile("Max open files +(\\d{1,18}) ").matcher(limits);
      return openFiles.find() ? Long.parseLong(openFiles.group(1)) : Long.MAX_VALUE;
    } catch (IOException notLinux) {
      return Long.MAX_VALUE;
    }
  }
}
