package io.startrail.it.ops;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.it.harness.Checkout;
import io.startrail.it.harness.Host;
import io.startrail.it.harness.HostKind;
import io.startrail.it.harness.Jdk;
import io.startrail.it.harness.Lab;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.jar.JarFile;
import java.util.regex.Pattern;
import java.util.zip.ZipEntry;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PackagingIT {
  private static final Pattern OURS =
      Pattern.compile(
          "io/startrail/agent/((gateway|listen|mdns|publish|status)/)?[\\w$-]+\\.(class|html|css|js)");
  private static final Pattern RELOCATED = Pattern.compile("io/startrail/agent/shaded/.+\\.class");
  private static final Pattern LEGAL =
      Pattern.compile("META-INF/(MANIFEST\\.MF|NOTICE|[\\w-]*LICENSE(\\.md)?|licenses/\\w+)");

  @RegisterExtension final Lab lab = new Lab();

  @Test
  void theJarHoldsOnlyOurOwnAndRelocatedPackages() throws IOException {
    assertThat(Files.size(Checkout.agentJar())).isLessThan(12_000_000);
    try (JarFile jar = new JarFile(Checkout.agentJar().toFile())) {
      List<String> files =
          jar.stream().filter(e -> !e.isDirectory()).map(ZipEntry::getName).toList();
      assertThat(files).contains("io/startrail/agent/Premain.class");
      assertThat(files.stream().filter(name -> !isAllowed(name))).isEmpty();
      assertThat(jar.getManifest().getMainAttributes().getValue("Class-Path")).isNull();
      assertThat(jar.getEntry("io/startrail/agent/Premain.class").getTimeLocal())
          .as("the pom's fixed time stamp, which makes the jar reproducible")
          .isEqualTo(jar.getEntry("META-INF/MANIFEST.MF").getTimeLocal())
          .satisfies(time -> assertThat(pom()).contains("outputTimestamp>" + time));
    }
  }

  @Test
  void everyLibraryInTheJarHasItsLicenceThere() throws IOException {
    try (JarFile jar = new JarFile(Checkout.agentJar().toFile())) {
      String index =
          new String(
              jar.getInputStream(jar.getEntry("META-INF/licenses/README")).readAllBytes(), UTF_8);
      assertThat(Pattern.compile("(?m)  (\\S*LICENSE\\S*|licenses/\\w+)$").matcher(index).results())
          .isNotEmpty()
          .allSatisfy(path -> assertThat(jar.getEntry("META-INF/" + path.group(1))).isNotNull());
      assertThat(
              jar.stream()
                  .map(ZipEntry::getName)
                  .filter(RELOCATED.asMatchPredicate())
                  .map(name -> name.split("/", -1)[4])
                  .filter(name -> !Files.isDirectory(Checkout.root().resolve(name)))
                  .distinct())
          .isNotEmpty()
          .allSatisfy(library -> assertThat(index.replace(" ", "")).containsIgnoringCase(library));
    }
  }

  /** Each hash function needs classes that minimising the jar could have taken out. */
  @ParameterizedTest
  @ValueSource(ints = {17, 25})
  void aCopyOutsideTheCheckoutCachesUnderEveryHash(int java) throws Exception {
    Path elsewhere = Files.createDirectory(lab.directory().resolve("some where"));
    Path copy = Files.copy(Checkout.agentJar(), elsewhere.resolve("renamed.jar"));
    Host host = lab.host(HostKind.EMBEDDED).jdk(Jdk.ofVersion(java)).agentJar(copy).start();
    Crowd crowd = Crowd.around(host, lab);

    for (String hash : List.of("sha2-256", "sha2-512", "blake2b-256", "blake3")) {
      crowd.read(hash);
    }

    host.agent().awaitMetric("startrail_fetches_total", "stored", stored -> stored == 4);
    assertThat(host.agent().get("/").body()).contains("Hottest files");
    assertThat(host.agent().get("/api/status").body()).containsPattern("\"version\":\"\\d+\\.");
  }

  private static String pom() throws IOException {
    return Files.readString(Checkout.root().resolve("pom.xml"));
  }

  private static boolean isAllowed(String name) {
    return List.of(OURS, RELOCATED, LEGAL).stream().anyMatch(p -> p.matcher(name).matches());
  }
}
