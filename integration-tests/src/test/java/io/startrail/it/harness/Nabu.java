package io.startrail.it.harness;

import static io.startrail.it.harness.Wait.await;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.startrail.testbed.crowd.NabuConfig;
import java.io.IOException;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** The Nabu named by NABU_JAR, and a config that keeps it off the public network. */
public final class Nabu {
  private static final String LOOPBACK = "/ip4/127.0.0.1/tcp/";

  private Nabu() {}

  /** Skips the test without NABU_JAR, and fails it outside the network namespace. */
  public static Path jar() {
    String name = System.getenv().getOrDefault("NABU_JAR", "");
    assumeTrue(!name.isEmpty(), "NABU_JAR is unset: it names a jar of Nabu with its dependencies");
    Network.requireIsolation();
    Path jar = Checkout.root().resolve(name);
    assertThat(jar).as("NABU_JAR").isRegularFile();
    return jar;
  }

  /** The root of the daemon's RPC routes, e.g. api(repo).resolve("block/put"). */
  public static URI api(Repo repo) throws IOException {
    String port = repo.get("Addresses.API").substring(LOOPBACK.length());
    return URI.create("http://127.0.0.1:" + port + "/api/v0/");
  }

  static String address(Repo repo) throws IOException {
    return repo.get("Addresses.Swarm.0") + "/p2p/" + repo.get("Identity.PeerID");
  }

  static void configure(Repo repo) throws IOException {
    var unused = jar();
    Files.writeString(repo.config(), NabuConfig.create(Network::reservePort).toString());
    repo.set("Addresses.Swarm", List.of("/ip4/" + Network.ip() + "/tcp/" + Network.reservePort()));
  }

  /** The API is the last thing that the daemon starts. */
  static void awaitApi(Child process, Repo repo, String loopback) throws IOException {
    int port = api(repo).getPort();
    await("Nabu's API")
        .failFast("Nabu has ended", () -> !process.process().isAlive())
        .ignoreException(ConnectException.class)
        .untilAsserted(() -> new Socket(InetAddress.getByName(loopback), port).close());
  }
}
