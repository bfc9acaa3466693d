package io.startrail.cli;

import static java.util.stream.Collectors.joining;

import io.startrail.cache.settings.ListenAddress;
import io.startrail.cache.settings.ListenerFlags;
import io.startrail.cache.settings.Option;
import io.startrail.cache.settings.Options;
import io.startrail.cache.settings.Settings;
import io.startrail.cache.settings.SettingsReader;
import io.startrail.cache.text.Messages;
import io.startrail.config.ConfigFile;
import io.startrail.node.NewRepo;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;

/** The node's flags that turn on the gateway and the endpoint for publishers. */
final class ListenerOptions {
  private record Listener(Option<ListenAddress> option, ListenAddress address) {
    /** An address that has been parsed needs no escapes. */
    String asJson() {
      String group = option.key().substring(0, option.key().indexOf('.'));
      return "    \"%s\" : { \"Listen\" : \"%s\" }".formatted(group, address);
    }
  }

  @CommandLine.Option(
      names = "--gateway",
      paramLabel = "HOST:PORT",
      description = "Serve browsers there, such as 127.0.0.1:8080. A new repo's config keeps it.")
  private @Nullable String gateway;

  @CommandLine.Option(
      names = "--publish",
      paramLabel = "HOST:PORT",
      description =
          "Take uploads there from publishers with a token. A new repo's config keeps it.")
  private @Nullable String publish;

  boolean areGiven() {
    return gateway != null || publish != null;
  }

  /**
   * Writes them in the config of a new repo. Returns the system properties for those that an
   * existing config does not have.
   */
  Map<String, String> applyTo(Path repo, boolean isPublic) throws IOException {
    List<Listener> given = new ArrayList<>();
    add("--gateway", gateway, Options.GATEWAY_LISTEN, given);
    add("--publish", publish, Options.PUBLISH_LISTEN, given);
    if (given.isEmpty()) {
      return Map.of();
    } else if (Files.notExists(ConfigFile.in(repo))) {
      String members = given.stream().map(Listener::asJson).collect(joining(",\n"));
      NewRepo.create(repo, isPublic, List.of("\"Startrail\" : {\n" + members + "\n  }"));
    }
    Settings configured = SettingsReader.read(repo).settings();
    Map<String, String> properties = new HashMap<>();
    for (Listener listener : given) {
      if (!configured.get(listener.option()).equals(listener.address())) {
        properties.put(ListenerFlags.propertyOf(listener.option()), listener.address().toString());
        System.err.printf(
            "startrail: Startrail.%s is %s for this run; the config stays as it is%n",
            listener.option().key(), listener.address());
      }
    }
    return properties;
  }

  private static void add(
      String flag, @Nullable String text, Option<ListenAddress> option, List<Listener> given) {
    if (text == null) {
      return;
    }
    try {
      given.add(new Listener(option, Settings.DEFAULTS.with(option, text).get(option)));
    } catch (IllegalArgumentException e) {
      throw new Failure(Exit.USAGE, flag + " is " + Messages.quote(text) + "; " + e.getMessage());
    }
  }
}
