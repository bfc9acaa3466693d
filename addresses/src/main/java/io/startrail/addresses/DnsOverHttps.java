package io.startrail.addresses;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.HttpURLConnection;
import java.net.URI;
import java.security.GeneralSecurityException;
import java.time.Duration;
import javax.net.ssl.HttpsURLConnection;
import javax.net.ssl.SSLContext;
import org.xbill.DNS.Message;

/**
 * One exchange with a server of RFC 8484, on the caller's thread. dnsjava's own client would leave
 * threads in the host, and use its common pool.
 */
final class DnsOverHttps {
  private static final String MEDIA_TYPE = "application/dns-message";
  private static final Duration TIMEOUT = Duration.ofSeconds(8);

  private DnsOverHttps() {}

  static Message ask(URI server, Message query) throws IOException, GeneralSecurityException {
    long deadline = System.nanoTime() + TIMEOUT.toNanos();
    HttpURLConnection http = (HttpURLConnection) server.toURL().openConnection();
    if (http instanceof HttpsURLConnection https) {
      // Using the JVM's default context would fix its settings before the host has made them.
      SSLContext tls = SSLContext.getInstance("TLS");
      tls.init(null, null, null);
      https.setSSLSocketFactory(tls.getSocketFactory());
    }
    http.setConnectTimeout((int) TIMEOUT.toMillis());
    http.setReadTimeout((int) TIMEOUT.toMillis());
    http.setInstanceFollowRedirects(false);
    http.setUseCaches(false);
    http.setDoOutput(true);
    http.setRequestProperty("Content-Type", MEDIA_TYPE);
    http.setRequestProperty("Accept", MEDIA_TYPE);
    http.setRequestProperty("Connection", "close");
    try {
      try (OutputStream out = http.getOutputStream()) {
        out.write(query.toWire());
      }
      if (http.getResponseCode() != HttpURLConnection.HTTP_OK) {
        throw new IOException("it answered with status " + http.getResponseCode());
      }
      return new Message(read(http.getInputStream(), deadline));
    } catch (IOException e) {
      throw new IOException(
          "the resolver at " + server.getHost() + " failed: " + e.getMessage(), e);
    } finally {
      http.disconnect();
    }
  }

  private static byte[] read(InputStream in, long deadline) throws IOException {
    ByteArrayOutputStream reply = new ByteArrayOutputStream();
    byte[] piece = new byte[4096];
    for (int count = in.read(piece); count >= 0; count = in.read(piece)) {
      reply.write(piece, 0, count);
      if (reply.size() > Message.MAXLENGTH || System.nanoTime() - deadline > 0) {
        throw new IOException("its reply is too long, or too slow");
      }
    }
    return reply.toByteArray();
  }
}
