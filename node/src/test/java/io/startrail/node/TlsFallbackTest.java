package io.startrail.node;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.startrail.addresses.Multiaddr;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.security.GeneralSecurityException;
import java.util.List;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocket;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** All diallers here share one IP address, as the peers behind a NAT do. */
class TlsFallbackTest {
  private static final String HEADER = "/multistream/1.0.0";
  private static final String TLS = "/tls/1.0.0";
  private static final String NOISE = "/noise";

  @RegisterExtension final Nodes nodes = new Nodes();
  private int port;

  @BeforeEach
  void start() throws IOException {
    Node node = nodes.start();
    port = Multiaddr.parse(node.switchboard().listening().get(0)).socket().getPort();
  }

  @Test
  void oneAbortedHandshakeCostsTheNextPeerNothing() throws IOException {
    assertThat(dial(TlsFallbackTest::hangUp)).isEqualTo(TLS);

    assertThat(dial(TlsFallbackTest::hangUp)).isEqualTo(TLS);
  }

  @Test
  void aPeerThatCannotAgreeGetsNoiseAndItsNeighboursGetTlsAgain() throws IOException {
    assertThat(dial(TlsFallbackTest::insistOnOldTls)).isEqualTo(TLS);

    assertThat(dial(TlsFallbackTest::insistOnOldTls)).isEqualTo(NOISE);
    assertThat(dial(TlsFallbackTest::hangUp)).isEqualTo(TLS);
  }

  @Test
  void aPeerThatAlwaysHangsUpOnTlsGetsNoise() throws IOException {
    assertThat(dial(TlsFallbackTest::hangUp)).isEqualTo(TLS);

    assertThat(List.of(dial(TlsFallbackTest::hangUp), dial(TlsFallbackTest::hangUp)))
        .contains(NOISE);
  }

  private interface Handshake {
    void fail(Socket socket) throws IOException;
  }

  /** Proposes TLS and then Noise, as Kubo does, and gives the one that was agreed. */
  private String dial(Handshake tls) throws IOException {
    try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
      socket.setSoTimeout(60_000);
      assertThat(propose(socket, HEADER)).isEqualTo(HEADER);
      if (!propose(socket, TLS).equals(TLS)) {
        return propose(socket, NOISE);
      }
      tls.fail(socket);
      // Once the node has closed its end, it has dealt with the failure.
      socket.shutdownOutput();
      socket.getInputStream().readAllBytes();
      return TLS;
    }
  }

  private static String propose(Socket socket, String protocol) throws IOException {
    socket.getOutputStream().write(protocol.length() + 1);
    socket.getOutputStream().write((protocol + "\n").getBytes(US_ASCII));
    int length = socket.getInputStream().read();
    return new String(socket.getInputStream().readNBytes(length), US_ASCII).strip();
  }

  /** Sends the start of a record, and no more. */
  private static void hangUp(Socket socket) throws IOException {
    socket.getOutputStream().write(new byte[] {22, 3, 1, 1, 0});
  }

  private static void insistOnOldTls(Socket socket) throws IOException {
    try {
      SSLSocket tls =
          (SSLSocket)
              SSLContext.getDefault().getSocketFactory().createSocket(socket, null, 0, false);
      tls.setEnabledProtocols(new String[] {"TLSv1.2"});
      assertThatThrownBy(tls::startHandshake).hasMessageContaining("protocol_version");
    } catch (GeneralSecurityException e) {
      throw new IOException(e);
    }
  }
}
