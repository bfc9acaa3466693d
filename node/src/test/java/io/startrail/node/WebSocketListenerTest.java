package io.startrail.node;

import static io.startrail.node.Nodes.done;
import static io.startrail.node.Nodes.link;
import static io.startrail.node.Nodes.until;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.startrail.addresses.Multiaddr;
import io.startrail.node.secure.Identity;
import io.startrail.node.secure.TlsIdentity;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.cert.Certificate;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.TrustManager;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class WebSocketListenerTest {
  private static final TlsIdentity FIRST = Identity.generate(new Random(1)).tls();
  private static final TlsIdentity SECOND = Identity.generate(new Random(2)).tls();
  private static final String OPENING =
      """
      GET / HTTP/1.1\r
      Host: a\r
      Connection: Upgrade\r
      Upgrade: websocket\r
      Sec-WebSocket-Version: 13\r
      Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r
      \r
      """;

  @RegisterExtension final Nodes nodes = new Nodes();
  @TempDir Path repo;

  private static int portOf(Node node) {
    return Multiaddr.parse(node.addresses().get(0)).port();
  }

  private Node startPlain() throws IOException {
    return nodes.start(builder -> builder.listen(List.of("/ip4/127.0.0.1/tcp/0/ws")));
  }

  /** All that the node sends until it closes the socket. */
  private static String answerTo(Node node, String request, String framesInHex) throws IOException {
    try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), portOf(node))) {
      socket.setSoTimeout(10_000);
      socket.getOutputStream().write(request.getBytes(ISO_8859_1));
      int first = socket.getInputStream().read();
      if (!framesInHex.isEmpty()) {
        socket.getOutputStream().write(HexFormat.of().parseHex(framesInHex));
      }
      return (char) first + new String(socket.getInputStream().readAllBytes(), ISO_8859_1);
    }
  }

  @Test
  void anOrdinaryRequestIsToldWhatThePortIsFor() throws IOException {
    assertThat(answerTo(startPlain(), "GET / HTTP/1.1\r\nHost: a\r\n\r\n", ""))
        .startsWith("HTTP/1.1 426")
        .contains("upgrade: websocket");
  }

  @Test
  void aPingIsAnswered() throws IOException {
    String pingThenClose = "8982000000006869" + "888000000000";

    assertThat(answerTo(startPlain(), OPENING, pingThenClose)).endsWith("\u008a\u0002hi");
  }

  @ParameterizedTest(name = "a huge frame, an unmasked one, or no libp2p: {0}")
  @ValueSource(strings = {"82ff000000004000000000000000", "820100", "82830000000002580a"})
  void aBadFrameCostsOnlyItsOwnSocket(String frame) throws Exception {
    Node node = startPlain();

    assertThat(answerTo(node, OPENING, frame)).startsWith("HTTP/1.1 101");
    link(nodes.start(), node);
  }

  private Node startSecure() throws IOException {
    Files.writeString(
        repo.resolve("config"),
        """
        {"Addresses": {"Swarm": ["/ip4/127.0.0.1/tcp/0/tls/ws"]},
         "Swarm": {"WebSocketTLS": {"Certificate": "chain.pem", "Key": "key.pem"}}}""");
    return nodes.start(builder -> builder.repo(repo).timeScale(600));
  }

  private void install(TlsIdentity certificate, TlsIdentity key) throws Exception {
    writePem("chain.pem", "CERTIFICATE", certificate.certificate().getEncoded());
    writePem("key.pem", "PRIVATE KEY", key.key().getEncoded());
  }

  private void writePem(String name, String label, byte[] content) throws IOException {
    String base64 = Base64.getMimeEncoder().encodeToString(content);
    Files.writeString(
        repo.resolve(name),
        "-----BEGIN " + label + "-----\n" + base64 + "\n-----END " + label + "-----\n");
  }

  private static Certificate shownBy(Node node) throws Exception {
    SSLContext tls = SSLContext.getInstance("TLS");
    tls.init(null, new TrustManager[] {TlsIdentity.trustManager()}, null);
    try (SSLSocket socket =
        (SSLSocket)
            tls.getSocketFactory().createSocket(InetAddress.getLoopbackAddress(), portOf(node))) {
      socket.startHandshake();
      return socket.getSession().getPeerCertificates()[0];
    }
  }

  @Test
  void aRenewedCertificateIsTakenUpWithoutARestart() throws Exception {
    install(FIRST, FIRST);
    Node node = startSecure();
    assertThat(shownBy(node)).isEqualTo(FIRST.certificate());

    install(SECOND, SECOND);

    until(() -> shownBy(node).equals(SECOND.certificate()));
  }

  @Test
  void aCertificateThatCannotBeUsedIsNamedUntilItIsMended() throws Exception {
    Switchboard board = startSecure().switchboard();
    assertThat(board.bindFailures().toString()).contains("chain.pem is no file");

    install(FIRST, SECOND);
    until(() -> board.bindFailures().toString().contains("key.pem is not the key of"));

    install(FIRST, FIRST);
    until(() -> board.bindFailures().isEmpty());
  }

  @Test
  void aServerThatNoAuthorityVouchesForIsNotDialled() throws Exception {
    install(FIRST, FIRST);
    Node node = startSecure();

    assertThatThrownBy(() -> done(nodes.start().connect(node.addresses().get(0))))
        .hasMessageContaining("its certificate is not trusted");
  }
}
