package io.startrail.node;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import io.startrail.addresses.Multiaddr;
import io.startrail.node.secure.Identity;
import java.util.Base64;
import java.util.List;

/** Writes the config of a new repo. */
final class NewConfig {
  private NewConfig() {}

  /** Listens on loopback, and dials nobody. */
  static byte[] local(Identity identity) {
    return of(identity, RepoConfig.DEFAULT.swarm(), "\"Bootstrap\" : [ ]");
  }

  /** Spells out all that joining the public network does, for the operator to see and change. */
  static byte[] onPublicNetwork(Identity identity) {
    String routing =
        """
        "Bootstrap" : [ "auto" ],
          "Routing" : {
            "DelegatedRouters" : [ "%s" ]
          }"""
            .formatted(PublicNetwork.ROUTER);
    return of(identity, PublicNetwork.onEveryTransport(), routing);
  }

  private static byte[] of(Identity identity, List<Multiaddr> swarm, String routing) {
    return """
        {
          "Identity" : {
            "PeerID" : "%s",
            "PrivKey" : "%s"
          },
          "Addresses" : {
            "Swarm" : [
              %s
            ]
          },
          %s
        }
        """
        .formatted(
            identity.id(),
            Base64.getEncoder().encodeToString(identity.privateKey()),
            swarm.stream().map(address -> "\"" + address + "\"").collect(joining(",\n      ")),
            routing)
        .getBytes(UTF_8);
  }
}
