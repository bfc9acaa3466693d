package io.startrail.config;

/** The keys outside the {@code Startrail} section that a variable can set for the embedded node. */
public enum NodeKey {
  SWARM("Addresses.Swarm", true),
  ANNOUNCE("Addresses.Announce", true),
  APPEND_ANNOUNCE("Addresses.AppendAnnounce", true),
  NO_ANNOUNCE("Addresses.NoAnnounce", true),
  BOOTSTRAP("Bootstrap", true),
  ROUTING_TYPE("Routing.Type", false),
  RELAY_CLIENT("Swarm.RelayClient.Enabled", false),
  MDNS("Discovery.MDNS.Enabled", false),

  /** No key of the file: it stands for "auto" in {@code Bootstrap}, and addresses to go with it. */
  PUBLIC("Public", false);

  public final String path;
  public final boolean isList;

  NodeKey(String path, boolean isList) {
    this.path = path;
    this.isList = isList;
  }
}
