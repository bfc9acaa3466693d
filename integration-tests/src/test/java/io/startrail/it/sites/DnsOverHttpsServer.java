package io.startrail.it.sites;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import io.startrail.it.harness.Jdk;
import io.startrail.it.harness.Lab;
import io.startrail.testbed.internet.Internet;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import org.xbill.DNS.DClass;
import org.xbill.DNS.Flags;
import org.xbill.DNS.Message;
import org.xbill.DNS.Name;
import org.xbill.DNS.Section;
import org.xbill.DNS.TXTRecord;

/** Serves DNSLink records to the machines of the test's internet, with a certificate of its own. */
record DnsOverHttpsServer(String url, Path keyStore, Path certificate) {
  private static final String PASSWORD = "only-a-test";

  static DnsOverHttpsServer start(Lab lab, Map<String, List<String>> recordsByDomain)
      throws Exception {
    Path store = lab.directory().resolve("doh.p12");
    String keytool = Jdk.current().home().resolve("bin/keytool").toString();
    ProcessBuilder generate =
        new ProcessBuilder(
            keytool, "-genkeypair", "-keyalg", "EC", "-alias", "doh", "-dname", "CN=doh");
    generate.command().addAll(List.of("-ext", "san=ip:" + Internet.NAME_SERVER));
    generate.command().addAll(List.of("-keystore", store.toString(), "-storepass", PASSWORD));
    assertThat(lab.start("keytool", generate).awaitExit()).isZero();
    KeyStore keys = KeyStore.getInstance(store.toFile(), PASSWORD.toCharArray());
    KeyManagerFactory manager = KeyManagerFactory.getInstance("PKIX");
    manager.init(keys, PASSWORD.toCharArray());
    SSLContext tls = SSLContext.getInstance("TLS");
    tls.init(manager.getKeyManagers(), null, null);

    lab.internet();
    HttpsServer server = HttpsServer.create(new InetSocketAddress(Internet.NAME_SERVER, 0), 0);
    server.setHttpsConfigurator(new HttpsConfigurator(tls));
    server.createContext("/dns-query", exchange -> answer(exchange, recordsByDomain));
    server.start();
    lab.afterTest(() -> server.stop(0));

    String pem =
        "-----BEGIN CERTIFICATE-----\n%s\n-----END CERTIFICATE-----\n"
            .formatted(
                Base64.getMimeEncoder().encodeToString(keys.getCertificate("doh").getEncoded()));
    return new DnsOverHttpsServer(
        "https://%s:%d/dns-query".formatted(Internet.NAME_SERVER, server.getAddress().getPort()),
        store,
        Files.writeString(lab.directory().resolve("doh.pem"), pem));
  }

  /** Make a JVM trust this server. */
  String[] jvmFlags() {
    return new String[] {
      "-Djavax.net.ssl.trustStore=" + keyStore, "-Djavax.net.ssl.trustStorePassword=" + PASSWORD
    };
  }

  private static void answer(HttpExchange exchange, Map<String, List<String>> recordsByDomain)
      throws IOException {
    Message message = new Message(exchange.getRequestBody().readAllBytes());
    Name name = message.getQuestion().getName();
    message.getHeader().setFlag(Flags.QR);
    String domain = name.toString(true).substring("_dnslink.".length());
    for (String value : recordsByDomain.getOrDefault(domain, List.of())) {
      message.addRecord(new TXTRecord(name, DClass.IN, 60, value), Section.ANSWER);
    }
    byte[] reply = message.toWire();
    exchange.getResponseHeaders().add("Content-Type", "application/dns-message");
    exchange.sendResponseHeaders(200, reply.length);
    exchange.getResponseBody().write(reply);
    exchange.close();
  }
}
