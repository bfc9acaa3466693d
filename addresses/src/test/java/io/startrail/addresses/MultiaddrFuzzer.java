package io.startrail.addresses;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.PeerId;
import java.util.function.Supplier;

/** Text or bytes are refused with a cause, or give an address that reads back from both forms. */
public final class MultiaddrFuzzer {
  private MultiaddrFuzzer() {}

  public static void fuzzerTestOneInput(byte[] input) {
    acceptsText(input);
    acceptsBytes(input);
  }

  static boolean acceptsText(byte[] input) {
    return accepts(() -> Multiaddr.parse(new String(input, UTF_8)));
  }

  static boolean acceptsBytes(byte[] input) {
    boolean accepted = accepts(() -> Multiaddr.decode(input));
    if (accepted) {
      assertThat(Multiaddr.decode(input).toBytes()).isEqualTo(input);
    }
    return accepted;
  }

  private static boolean accepts(Supplier<Multiaddr> parser) {
    Multiaddr address;
    try {
      address = parser.get();
    } catch (MalformedException e) {
      assertThat(e.getMessage()).isNotBlank();
      return false;
    }
    assertThat(Multiaddr.parse(address.toString())).isEqualTo(address);
    assertThat(Multiaddr.decode(address.toBytes())).isEqualTo(address);
    PeerId peer = address.peer();
    if (peer != null) {
      assertThat(address.withoutPeer() + "/p2p/" + peer).isEqualTo(address.toString());
    }
    if (address.socket() != null) {
      assertThat(address.toString())
          .matches("/ip[46]/[^/]+/tcp/" + address.socket().getPort() + "(/p2p/[^/]+)?");
    }
    return true;
  }
}
