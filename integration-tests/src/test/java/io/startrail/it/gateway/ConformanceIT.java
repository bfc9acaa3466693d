package io.startrail.it.gateway;

import static io.startrail.it.harness.Wait.await;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.startrail.it.harness.Child;
import io.startrail.it.harness.Host;
import io.startrail.it.harness.NameServer;
import io.startrail.it.harness.OnEachHost;
import io.startrail.testbed.internet.Machine;
import io.startrail.testbed.kubo.Kubo;
import java.io.IOException;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * The public gateway-conformance suite, against a cache that has to fetch every fixture from a
 * Kubo. GATEWAY_CONFORMANCE names its test program, which must lie at the top of the suite's
 * source.
 */
class ConformanceIT extends OnEachHost {
  private static final int PORT = 8080;
  private static final Pattern DNSLINK =
      Pattern.compile("domain: (\\S+)(?:\\s+#.*)*\\s+path: (\\S+)");
  private static final Pattern RESULT = Pattern.compile("--- (PASS|FAIL|SKIP): (\\S+)");
  private static final String WITH_GROUPS = "TestRedirectsFileWithIfNoneMatchHeader";

  /** They look for the markup of Kubo's listings: its CSS classes, and its links to other hosts. */
  private static final List<String> OF_KUBOS_HTML =
      List.of(
          "TestDNSLinkGatewayUnixFSDirectoryListing/Regular_dir_listing_(TODO:_cleanup_Kubo-specifics)",
          "TestGatewaySubdomains/valid_breadcrumb_links_in_the_header_of_directory_listing_at_"
              + "{cid}.ipfs.example.com/sub/dir_(TODO:_cleanup_Kubo-specifics)",
          "TestUnixFSDirectoryListing/path_gw:_dir_listing_HTML_response_(TODO:_cleanup_Kubo-specifics)",
          "TestUnixFSDirectoryListingOnSubdomainGateway/Regular_dir_listing_HTML_(TODO:_cleanup_Kubo-specifics)");

  @Test
  void passesButForKubosOwnHtml() throws Exception {
    String program = System.getenv("GATEWAY_CONFORMANCE");
    assumeTrue(program != null, "GATEWAY_CONFORMANCE is not set");
    Path home = Path.of(program).getParent();
    Kubo server = lab.kubo(lab.internet().publicMachine()).start();
    Kubo origin =
        lab.kubo(lab.internet().publicMachine()).bootstrap(List.of(server.address())).start();
    load(home.resolve("fixtures"), origin);
    Machine machine = lab.internet().publicMachine();
    Host cache =
        lab.host(kind, machine)
            .bootstrap(server.address(), origin.address())
            .setting("Gateway.Listen", "127.0.0.1:" + PORT)
            .setting("Gateway.Subdomains", List.of("example.com"))
            .setting("Gateway.FetchOthers", true)
            .start();
    Web.of(cache, machine);

    ProcessBuilder command =
        new ProcessBuilder(machine.command(List.of(program, "-test.v", "-test.timeout=10m")));
    command.directory(lab.directory().toFile());
    command.environment().put("GATEWAY_CONFORMANCE_HOME", home.toString());
    command.environment().put("GATEWAY_URL", "http://127.0.0.1:" + PORT);
    command.environment().put("SUBDOMAIN_GATEWAY_URL", "http://example.com:" + PORT);
    Child suite = lab.start("conformance", command);
    assertThat(suite.process().waitFor(11, TimeUnit.MINUTES)).isTrue();
    Files.writeString(Path.of("target", "conformance-" + kind + ".log"), suite.stdout());

    Map<String, List<String>> byResult = casesByResult(suite.stdout());
    byResult.forEach((result, cases) -> System.out.println(result + " " + cases.size()));
    assertThat(byResult).containsOnlyKeys("PASS", "FAIL");
    assertThat(byResult.get("FAIL")).containsExactlyInAnyOrderElementsOf(OF_KUBOS_HTML);
  }

  private void load(Path fixtures, Kubo origin) throws IOException {
    await("the origin has a DHT server").until(() -> !origin.routingTable("wan").isEmpty());
    Map<String, String> dnsLinks = new HashMap<>();
    try (Stream<Path> files = Files.walk(fixtures)) {
      for (Path file : files.sorted().toList()) {
        String name = file.getFileName().toString();
        if (name.endsWith(".car")) {
          origin.cli("dag", "import", "--pin-roots=false", file.toString());
        } else if (name.endsWith(".ipns-record")) {
          publishIfValid(origin, name.split("[_.]", 2)[0], file);
        } else if (name.equals("dnslink.yml")) {
          DNSLINK
              .matcher(Files.readString(file))
              .results()
              .forEach(link -> dnsLinks.put(link.group(1), link.group(2)));
        }
      }
    }
    NameServer.withDnsLinks(lab, dnsLinks);
  }

  private static void publishIfValid(Kubo origin, String key, Path record) {
    try {
      origin.cli("routing", "put", "/ipns/" + key, record.toString());
    } catch (IOException e) {
      System.out.println("Kubo does not take " + record.getFileName());
    }
  }

  /**
   * A case is a child of one of the suite's Go tests, or of a group in one. Its checks are below.
   */
  private static Map<String, List<String>> casesByResult(String output) {
    Map<String, List<String>> cases = new TreeMap<>();
    for (MatchResult result : RESULT.matcher(output).results().toList()) {
      String name = result.group(2);
      if (name.split("/", -1).length == (name.startsWith(WITH_GROUPS) ? 3 : 2)) {
        cases
            .computeIfAbsent(result.group(1), first -> new ArrayList<>())
            .add(URLDecoder.decode(name, StandardCharsets.UTF_8));
      }
    }
    return cases;
  }
}
