package io.startrail.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import io.startrail.bitswap.Cid;
import io.startrail.cache.settings.ListenAddress;
import io.startrail.cache.settings.Options;
import io.startrail.cache.settings.SettingsReader;
import io.startrail.cache.store.CacheDirectory;
import io.startrail.cache.text.Messages;
import io.startrail.cache.upload.api.Refused;
import java.io.IOException;
import java.io.InputStream;
import java.net.HttpURLConnection;
import java.net.Proxy;
import java.net.SocketTimeoutException;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** The HTTP API of the agent that runs on one repo. */
final class AgentClient {
  private static final int TIMEOUT_MILLIS = 15_000;
  static final String LOOKUP = "/api/why";

  private static final String ABOUT_A_SITE = "/api/sites/";

  /** Longer than the agent waits for a change of a site. */
  private static final int CHANGE_TIMEOUT_MILLIS = 75_000;

  private static final int MAX_REPLY_BYTES = 4 << 20;
  private static final int MAX_LINE_BYTES = 512;

  final String url;
  private final Path repo;

  private AgentClient(Path repo, String url) {
    this.repo = repo;
    this.url = url;
  }

  /** Finds the agent's address, without yet connecting to it. */
  static AgentClient of(Path repo) {
    Path recorded = CacheDirectory.under(repo).resolve("api");
    if (Files.isRegularFile(recorded)) {
      return new AgentClient(repo, firstLine(recorded));
    }
    // An agent that is off, or could not lock its directory, answers but records no address.
    ListenAddress listen = SettingsReader.read(repo).settings().get(Options.LISTEN);
    if (listen.equals(ListenAddress.OFF)) {
      throw notRunning(repo, "Startrail.Listen is \"off\"");
    }
    if (listen.port() == 0) {
      throw notRunning(repo, "it has recorded no address");
    }
    boolean anyAddress = listen.host().equals("0.0.0.0") || listen.host().equals("::");
    return new AgentClient(repo, "http://" + (anyAddress ? "127.0.0.1:" + listen.port() : listen));
  }

  static boolean answersFor(Path repo) {
    try {
      return Files.exists(CacheDirectory.under(repo).resolve("api"))
          && of(repo).status().isObject();
    } catch (Failure e) {
      return false;
    }
  }

  /** Fails unless the agent is this repo's: an address can outlive its node and be reused. */
  JsonNode status() {
    JsonNode status = call("/api/status", null);
    if (!isOurRepo(status.path("repo").asText())) {
      throw notRunning(
          repo, url + " serves the repo " + Messages.quote(status.path("repo").asText()));
    }
    return status;
  }

  static String parameter(String name, String value) {
    return name + "=" + URLEncoder.encode(value, UTF_8);
  }

  JsonNode get(String route) {
    status();
    return call(route, null);
  }

  JsonNode purge(Cid cid, boolean recursive, boolean force) {
    return post("/api/purge?cid=" + cid + "&recursive=" + recursive + "&force=" + force);
  }

  /** For the routes that change something, and so need the token. */
  JsonNode post(String route) {
    // Check whose agent this is before sending it the token.
    status();
    return call(route, token());
  }

  String token() {
    Path file = CacheDirectory.under(repo).resolve("token");
    String token = firstLine(file);
    if (!token.matches("\\p{Graph}+")) {
      throw new Failure(file + " holds no token; delete it and restart the node");
    }
    return token;
  }

  private JsonNode call(String path, @Nullable String token) {
    try {
      HttpURLConnection http = open(path);
      if (token != null) {
        http.setRequestMethod("POST");
        http.setRequestProperty("Authorization", "Bearer " + token);
      }
      int code = http.getResponseCode();
      JsonNode reply;
      try (InputStream body = code < 400 ? http.getInputStream() : http.getErrorStream()) {
        reply = Json.MAPPER.readTree(body == null ? new byte[0] : body.readNBytes(MAX_REPLY_BYTES));
      }
      if (code >= 400 && reply.has("error")) {
        throw refusal(path, code, reply.path("error").asText());
      }
      if (code != HttpURLConnection.HTTP_OK || !reply.isObject() || reply.has("error")) {
        throw foreign();
      }
      return reply;
    } catch (JsonProcessingException e) {
      throw foreign();
    } catch (SocketTimeoutException e) {
      throw new Failure(url + " did not answer within " + timeoutMillis(path) / 1000 + " s");
    } catch (IOException e) {
      throw notRunning(repo, url + ": " + Messages.cause(e));
    }
  }

  private HttpURLConnection open(String path) throws IOException {
    try {
      URI uri = new URI(url + path);
      if ("http".equals(uri.getScheme()) && uri.getHost() != null && uri.getPort() <= 0xffff) {
        HttpURLConnection http = (HttpURLConnection) uri.toURL().openConnection(Proxy.NO_PROXY);
        http.setConnectTimeout(TIMEOUT_MILLIS);
        http.setReadTimeout(timeoutMillis(path));
        http.setInstanceFollowRedirects(false);
        return http;
      }
    } catch (URISyntaxException e) {
      // Reported below, like any other address that is not HTTP.
    }
    throw notRunning(repo, Messages.quote(url) + " is not an HTTP address");
  }

  private static int timeoutMillis(String path) {
    // A lookup may wait for a name to resolve.
    return path.matches(ABOUT_A_SITE + "(add|rm|rollback).*") || path.startsWith(LOOKUP + "?q=")
        ? CHANGE_TIMEOUT_MILLIS
        : TIMEOUT_MILLIS;
  }

  /** A conflict is the cache's own refusal, which no other way to it would avoid. */
  private static RuntimeException refusal(String path, int status, String error) {
    if (status == HttpURLConnection.HTTP_CONFLICT) {
      return new Refused(Refused.Reason.INVALID, error);
    }
    if (path.startsWith(LOOKUP) && status == HttpURLConnection.HTTP_BAD_REQUEST) {
      return new Failure(Exit.USAGE, error);
    }
    if (!path.startsWith(ABOUT_A_SITE)) {
      return new Failure("the agent refused: " + error);
    }
    if (error.equals("there is no such route")) {
      return new Failure("the running agent is too old for this command; restart the node");
    }
    return new Failure(
        switch (status) {
          case HttpURLConnection.HTTP_BAD_REQUEST -> Exit.USAGE;
          case HttpURLConnection.HTTP_NOT_FOUND -> Exit.NOT_CACHED;
          default -> Exit.FAILED;
        },
        error);
  }

  private boolean isOurRepo(String theirs) {
    try {
      return !theirs.isEmpty() && Files.isSameFile(repo, Path.of(theirs));
    } catch (IOException | IllegalArgumentException e) {
      return false;
    }
  }

  private Failure foreign() {
    return notRunning(repo, "some other program answers at " + url);
  }

  static Failure notRunning(Path repo, String why) {
    return new Failure(Exit.NOT_RUNNING, "no agent answers for " + repo + " (" + why + ")");
  }

  private static String firstLine(Path file) {
    try (InputStream in = Files.newInputStream(file)) {
      return new String(in.readNBytes(MAX_LINE_BYTES), ISO_8859_1)
          .lines()
          .findFirst()
          .orElse("")
          .strip();
    } catch (IOException e) {
      throw new Failure("cannot read " + file + ": " + Messages.cause(e));
    }
  }
}
