package io.startrail.node;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import io.startrail.addresses.Multiaddr;
import io.startrail.node.secure.Identity;
import java.util.Base64;
import java.util.List;
import java.util.stream.Stream;

/** Writes the config of a new repo. */
final class NewConfig {
  private NewConfig() {}

  /** Listens on loopback, and dials nobody. */
  static byte[] local(Identity identity, List<String> sections) {
    return of(identity, RepoConfig.DEFAULT.swarm(), "\"Bootstrap\" : [ ]", sections);
  }

  /** Spells out all that joining the public network does, for the operator to see and change. */
  static byte[] onPublicNetwork(Identity identity, List<String> sections) {
    String routing =
        """
        "Bootstrap" : [ "auto" ],
          "Routing" : {
            "DelegatedRouters" : [ "%s" ]
          }"""
            .formatted(PublicNetwork.ROUTER);
    return of(identity, PublicNetwork.onEveryTransport(), routing, sections);
  }

  private static byte[] of(
      Identity identity, List<Multiaddr> swarm, String routing, List<String> sections) {
    return """
        {
          "Identity" : {
            "PeerID" : "%s",
            "PrivKey" : "%s"
          },
          "Addresses" : {
            "Swarm" : [
              %s
            ],
            "Announce" : [ ]
          },
          %s
        }
        """
        .formatted(
            identity.id(),
            Base64.getEncoder().encodeToString(identity.privateKey()),
            swarm.stream().map(address -> "\"" + address + "\"").collect(joining(",\n      ")),
            Stream.concat(Stream.of(routing), sections.stream()).collect(joining(",\n  ")))
        .getBytes(UTF_8);
  }
}
