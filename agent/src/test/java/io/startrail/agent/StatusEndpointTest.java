package io.startrail.agent;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.startrail.cache.settings.ListenAddress;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StatusEndpointTest {
  @TempDir Path directory;

  @ParameterizedTest
  @CsvSource({
    "0.0.0.0, 0.0.0.0, 127.0.0.1, true",
    "::, [::], [::1], true",
    "0:0:0:0:0:0:0:0, [::], [::1], true",
    "127.0.0.1, 127.0.0.1, 127.0.0.1, false"
  })
  void messagesShowTheAddressAsBoundAndCommandsGetOneToDial(
      String host, String shown, String dialled, boolean isOpen) throws IOException {
    List<String> lines = new ArrayList<>();
    Log log = new Log(lines::add);
    Problems problems = new Problems(log);
    try (StatusEndpoint endpoint = new StatusEndpoint(() -> null, problems, log);
        ApiFiles files = new ApiFiles(problems)) {
      endpoint.follow(new ListenAddress(host, 0));
      assumeTrue(endpoint.url() != null || !host.contains(":"), "this machine has no IPv6");
      int port = URI.create(endpoint.url()).getPort();
      files.follow(directory, endpoint.url());

      assertThat(endpoint.url()).isEqualTo("http://" + shown + ":" + port);
      assertThat(directory.resolve("api")).hasContent("http://" + dialled + ":" + port);
      assertThat(lines).filteredOn(line -> line.contains("open to")).hasSize(isOpen ? 1 : 0);
    }
  }
}
