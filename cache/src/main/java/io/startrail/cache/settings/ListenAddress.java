package io.startrail.cache.settings;

/** Where the HTTP endpoint binds. Port 0 takes any free port. An IPv6 host has no brackets. */
public record ListenAddress(String host, int port) {
  public static final ListenAddress OFF = new ListenAddress("", -1);

  @Override
  public String toString() {
    return equals(OFF) ? "off" : (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
  }
}
