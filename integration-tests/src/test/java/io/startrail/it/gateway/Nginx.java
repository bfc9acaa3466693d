package io.startrail.it.gateway;

import static io.startrail.it.harness.Wait.await;

import io.startrail.it.harness.Checkout;
import io.startrail.it.harness.Lab;
import io.startrail.testbed.internet.Machine;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** nginx on the example config, with only the name and the certificate changed. */
public record Nginx(Machine machine, String name, Path directory) {
  private static final String AROUND_THE_EXAMPLE =
      """
      daemon off;
      master_process off;
      pid nginx.pid;
      events {}
      http {
        access_log off;
        client_body_temp_path temp;
        proxy_temp_path temp;
        fastcgi_temp_path temp;
        uwsgi_temp_path temp;
        scgi_temp_path temp;
        %s
      }
      """;

  public static Nginx start(Lab lab, Machine machine, String name) throws IOException {
    Path directory = Files.createDirectory(lab.directory().resolve("nginx"));
    machine.script(
        """
        cd '%1$s'
        openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=%2$s \
          -addext subjectAltName=DNS:%2$s \
          -keyout privkey.pem -out fullchain.pem
        """
            .formatted(directory, name));
    String example =
        Files.readString(Checkout.root().resolve("gateway/nginx.conf"))
            .replace("/etc/ssl/example.org", directory.toString())
            .replace("/var/log/nginx", directory.toString())
            .replace("example.org", name);
    Files.writeString(directory.resolve("nginx.conf"), AROUND_THE_EXAMPLE.formatted(example));
    List<String> command =
        List.of("nginx", "-p", directory.toString(), "-c", "nginx.conf", "-e", "stderr");
    lab.start("nginx", new ProcessBuilder(machine.command(command)));
    await("nginx listens").until(() -> Files.exists(directory.resolve("nginx.pid")));
    return new Nginx(machine, name, directory);
  }

  public Path certificate() {
    return directory.resolve("fullchain.pem");
  }

  /** The flags that make a JVM trust this certificate, and no other. */
  public String[] jvmFlags() throws IOException {
    Path store = directory.resolve("trust.p12");
    machine.script(
        "'%s/bin/keytool' -importcert -noprompt -file '%s' -keystore '%s' -storepass only-a-test"
            .formatted(System.getProperty("java.home"), certificate(), store));
    return new String[] {
      "-Djavax.net.ssl.trustStore=" + store, "-Djavax.net.ssl.trustStorePassword=only-a-test"
    };
  }

  /** The hash by which Chromium is told to trust this certificate's key, and no other. */
  String keyHash() throws IOException {
    return machine
        .script(
            "openssl pkey -in '%s/privkey.pem' -pubout -outform der | openssl dgst -sha256 -binary | base64"
                .formatted(directory))
        .strip();
  }

  /** Runs curl on another machine, with the certificate verified, and gives its output. */
  String curl(Machine client, String path, String flags) throws IOException {
    return client.script(
        "curl -sS -m 60 --noproxy '*' --cacert '%s' --resolve %s:443:%s 'https://%s%s' %s"
            .formatted(certificate(), name, machine.ip(), name, path, flags));
  }
}
