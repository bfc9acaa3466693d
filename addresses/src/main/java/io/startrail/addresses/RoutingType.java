package io.startrail.addresses;

import io.startrail.bitswap.MalformedException;
import java.util.Locale;

/** What Kubo's {@code Routing.Type} means for a node that routes by the DHT alone. */
public enum RoutingType {
  /** Serves the public DHT while peers can dial in. */
  AUTO,
  SERVER,
  CLIENT,
  NONE;

  /** Throws {@link MalformedException}. */
  public static RoutingType parse(String text) {
    return switch (text.strip().toLowerCase(Locale.ROOT)) {
      case "", "default", "auto", "dht" -> AUTO;
      case "dhtserver" -> SERVER;
      case "autoclient", "dhtclient" -> CLIENT;
      case "none" -> NONE;
      default ->
          throw new MalformedException(
              "Routing.Type must be auto, autoclient, dht, dhtclient, dhtserver or none");
    };
  }
}
