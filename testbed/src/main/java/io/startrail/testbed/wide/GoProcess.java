package io.startrail.testbed.wide;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.MapperFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import io.startrail.testbed.internet.Machine;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/**
 * The Go program in {@code testbed/kubo/wide}, running either the DHT servers or the delay line. It
 * is asked in lines of JSON, and ends with its machine.
 */
final class GoProcess {
  private static final long PATIENCE_SECONDS = 120;
  private static final ObjectMapper JSON =
      JsonMapper.builder().enable(MapperFeature.ACCEPT_CASE_INSENSITIVE_PROPERTIES).build();

  private final Process process;
  private final Path log;

  GoProcess(Path binary, String half, Machine machine, Path directory, Map<String, ?> settings)
      throws IOException {
    log = directory.resolve("wide-" + half + ".log");
    process =
        new ProcessBuilder(machine.command(List.of(binary.toString(), half)))
            .redirectError(log.toFile())
            .start();
    send(settings);
  }

  synchronized <T> T ask(Map<String, ?> request, Class<T> reply) throws IOException {
    CompletableFuture<Boolean> answered = new CompletableFuture<>();
    var unused =
        answered
            .orTimeout(PATIENCE_SECONDS, TimeUnit.SECONDS)
            .exceptionally(timeout -> process.destroyForcibly().isAlive());
    try {
      send(request);
      String line = process.inputReader(UTF_8).readLine();
      if (line == null) {
        throw ended();
      }
      return JSON.readValue(line, reply);
    } finally {
      answered.complete(true);
    }
  }

  private void send(Map<String, ?> message) throws IOException {
    Writer input = process.outputWriter(UTF_8);
    try {
      input.write(JSON.writeValueAsString(message) + "\n");
      input.flush();
    } catch (IOException brokenPipe) {
      throw ended();
    }
  }

  private IOException ended() throws IOException {
    return new IOException("the wide network has ended: " + Files.readString(log).strip());
  }
}
