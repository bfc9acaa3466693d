package io.startrail.it.uploads;

import static io.startrail.it.harness.Wait.PATIENCE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.Socket;
import java.net.SocketException;
import java.net.URI;

/** The request of {@code ipfs dag import}, on a bare socket so that a test can stop anywhere. */
final class DagImport implements AutoCloseable {
  private static final String BOUNDARY = "0f3c9a7be1d84256";

  private final Socket socket;

  DagImport(URI endpoint, String token) throws IOException {
    socket = new Socket(endpoint.getHost(), endpoint.getPort());
    socket.setTcpNoDelay(true);
    socket.setSoTimeout((int) PATIENCE.toMillis());
    write(
        """
        POST /api/v0/dag/import HTTP/1.1\r
        Host: %s\r
        Authorization: Bearer %s\r
        Content-Type: multipart/form-data; boundary=%s\r
        Transfer-Encoding: chunked\r
        Connection: close\r
        \r
        """
            .formatted(endpoint.getAuthority(), token, BOUNDARY));
    send(
        ("--" + BOUNDARY + "\r\nContent-Disposition: form-data; name=\"file\"\r\n\r\n")
            .getBytes(UTF_8));
  }

  /** The next part of the CAR, which must not be empty. */
  DagImport send(byte[] part) throws IOException {
    write(Integer.toHexString(part.length) + "\r\n");
    socket.getOutputStream().write(part);
    write("\r\n");
    return this;
  }

  DagImport end() throws IOException {
    send(("\r\n--" + BOUNDARY + "--\r\n").getBytes(UTF_8));
    write("0\r\n\r\n");
    return this;
  }

  /** All that came before the connection ended, from the status line on. */
  String reply() throws IOException {
    ByteArrayOutputStream reply = new ByteArrayOutputStream();
    try {
      socket.getInputStream().transferTo(reply);
    } catch (SocketException reset) {
      // The node was killed.
    }
    return reply.toString(UTF_8);
  }

  static boolean acknowledges(String reply, String root) {
    return reply.startsWith("HTTP/1.1 200") && reply.contains(root + "\"},\"PinErrorMsg\":\"\"");
  }

  @Override
  public void close() throws IOException {
    socket.close();
  }

  private void write(String text) throws IOException {
    socket.getOutputStream().write(text.getBytes(UTF_8));
  }
}
